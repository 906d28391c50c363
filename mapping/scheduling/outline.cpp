#include "mapping/scheduling/outline.h"

#include <algorithm>
#include <array>
#include <utility>

#include "mapping/model/entry.h"
#include "mapping/model/occurrence_index.h"
#include "mapping/scheduling/itip.h"

namespace caviar::mapping {
namespace {

constexpr std::string_view seriesKey = "series";
constexpr std::string_view rangeKey = "from";
constexpr std::array<std::string_view, 3> longTextNames{"DESCRIPTION", "X-ALT-DESC", "ATTACH"};
constexpr std::size_t shortestSharedText = 200;

/// The placeholder goes where the first of the lines was.
void putPlaceholder(ical::Component& entry, const Placeholder& placeholder) {
    *entry.find(placeholder.name) = placeholder.property();
    entry.remove(placeholder.name);
}

bool haveSameLines(const ical::Component& a, const ical::Component& b, std::string_view name) {
    const std::vector<const ical::Property*> one = a.all(name);
    const std::vector<const ical::Property*> other = b.all(name);
    return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                      [](const ical::Property* x, const ical::Property* y) {
                          return x->unfolded() == y->unfolded();
                      });
}

}  // namespace

SplitMeeting::SplitMeeting(ical::Component calendar, const ical::ZonePtr& floating, Sharing sharing)
    : whole_(std::move(calendar)), names_(&whole_, floating), sharing_(sharing) {
    removePlaceholders(whole_);
    outline_ = whole_;
    SharedLinesWriter writer;
    for (ical::Component& entry : outline_.children) {
        std::string& key = keys_.emplace_back();
        if (!entry.isEntry()) continue;
        key = keyOf(entry, whole_);
        if (places_.contains(key)) key.append("/").append(std::to_string(keys_.size()));
        places_.emplace(key, keys_.size() - 1);
        for (const std::string_view name : sharedNamesIn(entry)) {
            writer.add(key, entry.all(name));
            putPlaceholder(entry, {name, key, seriesKey});
        }
    }
    lines_ = writer.finish();
    view_.emplace(lines_);
}

/// An instant, since clients write one RECURRENCE-ID in different zones.
std::string SplitMeeting::keyOf(const ical::Component& entry,
                                const ical::Component& calendar) const {
    const std::optional<ical::Instant> id = names_.of(entry, calendar);
    if (!id) return std::string(seriesKey);
    return std::string(ical::isSingleOverride(entry) ? "" : rangeKey) +
           std::to_string(id->time_since_epoch().count());
}

std::vector<std::string_view> SplitMeeting::sharedNamesIn(const ical::Component& entry) const {
    std::vector<std::string_view> names;
    if (entry.find("ATTENDEE") != nullptr) names.emplace_back("ATTENDEE");
    if (sharing_ == Sharing::Attendees) return names;
    for (const std::string_view name : longTextNames) {
        std::size_t length = 0;
        for (const ical::Property* each : entry.all(name)) length += each->value().size();
        if (length >= shortestSharedText) names.push_back(name);
    }
    return names;
}

std::string SplitMeeting::linesForVisitors(const Roster& roster) const {
    SharedLinesWriter writer;
    for (const auto& [key, place] : places_) {
        for (const std::string_view name : sharedNamesIn(whole_.children[place])) {
            std::vector<const ical::Property*> lines = whole_.children[place].all(name);
            std::erase_if(lines, [&](const ical::Property* each) {
                if (name != "ATTENDEE") return false;
                const Party* party = roster.find(addressOf(*each));
                return party == nullptr || !party->isResource();
            });
            lines.empty() ? writer.addEmpty(key) : writer.add(key, lines);
        }
    }
    return writer.finish();
}

std::optional<std::size_t> SplitMeeting::placeOf(std::string_view key) const {
    const auto found = places_.find(key);
    return found != places_.end() ? std::optional(found->second) : std::nullopt;
}

bool SplitMeeting::fills(const OutlineView& outline, const EntryMask& entries) const {
    return std::all_of(outline.pieces.begin(), outline.pieces.end(), [&](const auto& each) {
        const Placeholder& wanted = each.second;
        const std::string_view key = placeOf(wanted.key) ? wanted.key : wanted.fallback;
        return view_->find(wanted.name, key) != nullptr && entries.at(placeOf(key).value());
    });
}

OwnParts SplitMeeting::partsOf(const ical::Object& copy, const ical::Object& event,
                               const EntryMask& entries, std::string_view address) const {
    const OccurrenceIndex index(event);
    OwnParts parts{copy.calendar(), ""};
    removePlaceholders(parts.outline);
    SharedLinesWriter own;
    std::set<std::string> seen;
    for (ical::Component* entry : parts.outline.entries()) {
        const std::string key = keyOf(*entry, copy.calendar());
        std::optional<std::size_t> source = placeOf(key);
        const auto id = source ? std::nullopt : names_.of(*entry, copy.calendar());
        if (const auto usual = id ? index.find(*id) : std::nullopt) {
            source = static_cast<std::size_t>(usual->entry - event.calendar().children.data());
        }
        if (source && entries.at(*source) && seen.insert(key).second) {
            adopt(*entry, key, *source, address, own);
        }
    }
    parts.lines = own.finish();
    return parts;
}

void SplitMeeting::adopt(ical::Component& entry, const std::string& key, std::size_t source,
                         std::string_view address, SharedLinesWriter& own) const {
    const ical::Component& theirs = whole_.children.at(source);
    const std::string_view fallback = keys_[source] != key ? keys_[source] : seriesKey;
    for (const std::string_view name : sharedNamesIn(theirs)) {
        if (name == "ATTENDEE" ? entry.find(name) == nullptr
                               : !haveSameLines(entry, theirs, name)) {
            continue;
        }
        if (name == "ATTENDEE") {
            const LineBlock& listed = *view_->find(name, keys_[source]);
            std::vector<const ical::Property*> lines = entry.all(name);
            std::erase_if(lines, [&](const ical::Property* each) {
                const std::string other = addressOf(*each);
                return other != address && listed.lists(other);
            });
            own.add(key, lines);
        }
        putPlaceholder(entry, {name, key, fallback});
    }
}

void SplitMeeting::nameNewOverrides(ical::Component& outline) const {
    for (ical::Component* entry : outline.entries()) {
        if (!ical::isSingleOverride(*entry)) continue;
        for (ical::Property& line : entry->properties) {
            if (line.name() != placeholderName) continue;
            const Placeholder old = Placeholder::in(line.value());
            if (old.key != seriesKey && !old.key.starts_with(rangeKey)) continue;
            line = Placeholder{old.name, keyOf(*entry, outline), old.key}.property();
        }
    }
}

void removePlaceholders(ical::Component& component) {
    if (component.find(placeholderName) != nullptr) component.remove(placeholderName);
    for (ical::Component& child : component.children) removePlaceholders(child);
}

std::optional<ical::Component> partOf(const ical::Component& calendar, const EntryMask& entries) {
    return partOf(calendar, [&](const ical::Component& each) {
        return entries.at(static_cast<std::size_t>(&each - calendar.children.data()));
    });
}

std::optional<Placeholder> firstPlaceholder(const ical::Component& entry) {
    const ical::Property* line = entry.find(placeholderName);
    return line != nullptr ? std::optional(Placeholder::in(line->value())) : std::nullopt;
}

std::optional<Placeholder> attendeesPlaceholder(const ical::Component& entry) {
    for (const ical::Property& line : entry.properties) {
        if (line.name() == placeholderName && line.value().starts_with("ATTENDEE ")) {
            return Placeholder::in(line.value());
        }
    }
    return {};
}

std::string ownLinesOf(const OutlineView& outline, const SharedLines& shared,
                       const std::set<std::string>& addresses) {
    SharedLinesWriter own;
    for (const auto& [before, placeholder] : outline.pieces) {
        const LineBlock* block = shared.find(placeholder);
        if (block == nullptr) continue;
        std::vector<SharedAttendee> lines;
        for (const std::string& address : addresses) {
            for (const SharedAttendee& each : block->attendees(address)) lines.push_back(each);
        }
        own.add(placeholder.key, lines);
    }
    return own.finish();
}

}  // namespace caviar::mapping
