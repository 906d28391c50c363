#include "core/noticeboard.h"

#include <algorithm>
#include <array>

namespace caviar::core {

bool Notices::keepsInvariant() const {
    return std::all_of(selections.begin(), selections.end(),
                       [&](const auto& each) { return pages.contains(each.second); });
}

std::string_view nameOf(NoticeRefusal refusal) {
    constexpr std::array<std::string_view, 5> names{"not-editor", "no-such-value", "out-of-range",
                                                    "no-such-page", "no-draft"};
    return names.at(static_cast<std::size_t>(refusal));
}

Noticeboard::Outcome Noticeboard::admit(const Attribute& attribute, double number) const {
    const auto range = ranges_.find(attribute);
    if (range == ranges_.end()) return NoticeRefusal::NoSuchValue;
    if (number >= range->second.least && number <= range->second.most) return {};
    return NoticeRefusal::OutOfRange;
}

Noticeboard::Outcome Noticeboard::updateDatabase(const std::map<Attribute, double>& readings,
                                                 Tick now) {
    for (const auto& [attribute, number] : readings) {
        if (const Outcome refusal = admit(attribute, number)) return refusal;
    }
    for (const auto& [attribute, number] : readings) {
        state_.values[attribute] = {number, now, false};
    }
    return {};
}

Noticeboard::Outcome Noticeboard::setDataValue(const Operator& by, const Attribute& attribute,
                                               double number, Tick now) {
    if (!by.isEditor) return NoticeRefusal::NotEditor;
    if (const Outcome refusal = admit(attribute, number)) return refusal;
    state_.values[attribute] = {number, now, true};
    return {};
}

Noticeboard::Outcome Noticeboard::displayPage(const Display& display, const Page& page) {
    if (!state_.pages.contains(page)) return NoticeRefusal::NoSuchPage;
    state_.selections[display] = page;
    return {};
}

void Noticeboard::dismissPage(const Display& display) {
    state_.selections.erase(display);
}

Noticeboard::Outcome Noticeboard::viewPage(const Operator& by, const Page& page,
                                           Contents contents) {
    if (!by.isEditor) return NoticeRefusal::NotEditor;
    state_.drafts[{page, by.name}] = std::move(contents);
    return {};
}

Noticeboard::Outcome Noticeboard::releasePage(const Operator& by, const Page& page,
                                              std::optional<Tick> at) {
    if (!by.isEditor) return NoticeRefusal::NotEditor;
    auto draft = state_.drafts.extract({page, by.name});
    if (!draft) return NoticeRefusal::NoDraft;
    if (at) {
        state_.queue[page] = {std::move(draft.mapped()), *at};
    } else {
        state_.queue.erase(page);
        state_.pages[page] = std::move(draft.mapped());
    }
    return {};
}

void Noticeboard::releasePagesFromQueue(Tick now) {
    const auto isDue = [&](const auto& each) { return each.second.release <= now; };
    for (const auto& each : state_.queue) {
        if (isDue(each)) state_.pages[each.first] = each.second.contents;
    }
    std::erase_if(state_.queue, isDue);
}

Noticeboard::Outcome Noticeboard::deletePage(const Operator& by, const Page& page) {
    if (!by.isEditor) return NoticeRefusal::NotEditor;
    const std::size_t drafts =
        std::erase_if(state_.drafts, [&](const auto& each) { return each.first.first == page; });
    if (drafts + state_.pages.erase(page) + state_.queue.erase(page) == 0) {
        return NoticeRefusal::NoSuchPage;
    }
    std::erase_if(state_.selections, [&](const auto& each) { return each.second == page; });
    return {};
}

}  // namespace caviar::core
