#include "bridge/site/events/shared_copies.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include "bridge/site/events/busy_time.h"
#include "bridge/site/events/object_writer.h"
#include "mapping/ical/parser.h"
#include "mapping/model/alarms.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/marks.h"
#include "mapping/scheduling/outline.h"

namespace caviar::service {
namespace {

using store::Record;
using store::SharedTexts;

std::vector<std::string_view> piecesOfCopy(const CopyText& text) {
    return piecesOf(text.outline->view, text.lines->view, mapping::SharedLines(text.own));
}

/// Whether the two give the same text, wherever each is cut.
bool joinToTheSame(std::vector<std::string_view> a, std::vector<std::string_view> b) {
    std::erase(a, "");
    std::erase(b, "");
    auto one = a.begin();
    auto other = b.begin();
    while (one != a.end() && other != b.end()) {
        const std::size_t length = std::min(one->size(), other->size());
        if (one->data() != other->data() && one->substr(0, length) != other->substr(0, length)) {
            return false;
        }
        one->remove_prefix(length);
        other->remove_prefix(length);
        if (one->empty()) ++one;
        if (other->empty()) ++other;
    }
    return one == a.end() && other == b.end();
}

std::string answersOfOwner(const CopyText& text, const std::string& address) {
    return answersIn(text.outline->view, text.lines->view, mapping::SharedLines(text.own), address);
}

/// Everyone may have a text of their own, so only the last few are kept.
template <class Text>
std::shared_ptr<const Text> loadOnce(store::Database& database, const std::string& id,
                                     std::map<std::string, std::shared_ptr<const Text>>& known) {
    constexpr std::size_t mostKept = 16;
    if (const auto found = known.find(id); found != known.end()) return found->second;
    if (known.size() == mostKept) known.clear();
    return known[id] = std::make_shared<Text>(id, SharedTexts(database).text(id));
}

}  // namespace

OutlinePtr SharedCopies::outlineOf(const ical::Object& outline) const {
    auto made = std::make_shared<Outline>(SharedTexts::idOf(uid_, outline.text()), outline.text());
    made->parsed = outline;
    return made;
}

OutlinePtr SharedCopies::outlineOfMessage(const ical::Component& message) const {
    const std::string text = message.toString();
    return std::make_shared<Outline>(SharedTexts::idOf(uid_, text), text);
}

LinesPtr SharedCopies::linesOf(std::string text) const {
    std::string id = SharedTexts::idOf(uid_, text);
    return std::make_shared<SharedText<mapping::SharedLines>>(std::move(id), std::move(text));
}

CopyText SharedCopies::load(const store::CopyParts& parts) {
    return {loadOnce(tx_.database, parts.outline, outlines_),
            loadOnce(tx_.database, parts.lines, lines_), parts.own};
}

/// People's outlines mostly differ in one entry, so each different entry is parsed once.
const ical::Object& SharedCopies::objectOf(const Outline& outline) {
    if (outline.parsed) return *outline.parsed;
    constexpr std::string_view opening = "\nBEGIN:VEVENT\r\n";
    constexpr std::string_view closing = "\nEND:VEVENT\r";
    std::vector<ical::Component> entries;
    std::string frame;
    std::string_view rest = outline.text;
    for (auto start = rest.find(opening); start != std::string_view::npos;
         start = rest.find(opening)) {
        const std::size_t end = std::min(rest.find(closing, start), rest.size());
        frame += rest.substr(0, start);
        entries.push_back(entryOf(rest.substr(start + 1, end - start + closing.size())));
        rest = rest.substr(end + closing.size());
    }
    ical::Component calendar = ical::parse(frame.append(rest));
    std::move(entries.begin(), entries.end(), std::back_inserter(calendar.children));
    return outline.parsed.emplace(tx_.objectOf(std::move(calendar)));
}

const ical::Component& SharedCopies::entryOf(std::string_view text) {
    constexpr std::size_t mostKept = 2'000;
    if (const auto known = entries_.find(text); known != entries_.end()) return known->second;
    if (entries_.size() == mostKept) entries_.clear();
    return entries_.emplace(text, ical::parsePart(text)).first->second;
}

bool SharedCopies::write(const store::StoredCopy& stored, Record& record,
                         const std::string& address, const CopyText& text, Renewal renewal) {
    const Record& before = stored.record;
    const auto old = stored.parts ? std::optional(load(*stored.parts)) : std::nullopt;
    const bool moved =
        before.exists() && (before.calendar != stored.calendar.id || before.name != record.name);
    const bool changed = !before.exists() || moved || !hasText(before, old, text);
    const bool sameOutline = old && old->outline->id == text.outline->id;
    record.calendar = stored.calendar.id;
    if (!sameOutline) describe(before, *text.outline, record);
    if (moved) tx_.objects.bury(before);
    if (changed && renewal == Renewal::NewTag) stamp(record, tx_);
    if (changed && renewal == Renewal::Bump) {
        ++record.etagBumps;
        record.modified = mapping::tickOf(tx_.now);
    }
    if (changed || record != before) tx_.objects.write(record);
    if (stored.parts != store::CopyParts{text.outline->id, text.lines->id, text.own}) {
        if (old) left_.insert({old->outline->id, old->lines->id});
        if (!old && before.exists()) SharedTexts(tx_.database).dropWholeText(record.id);
        writeParts(record.id, text);
    }
    if (changed &&
        (moved || !sameOutline || answersOfOwner(*old, address) != answersOfOwner(text, address))) {
        index(stored.calendar, record, address, text);
    }
    return changed;
}

bool SharedCopies::hasText(const Record& record, const std::optional<CopyText>& old,
                           const CopyText& text) const {
    if (old && old->outline->id == text.outline->id && old->lines->id == text.lines->id &&
        old->own == text.own) {
        return true;
    }
    if (old) return joinToTheSame(piecesOfCopy(*old), piecesOfCopy(text));
    const std::string whole = tx_.objects.data(record.id);
    return joinToTheSame({whole}, piecesOfCopy(text));
}

const SharedCopies::Traits& SharedCopies::traitsOf(const Outline& outline) {
    const auto [known, isNew] = traits_.try_emplace(outline.id);
    Traits& traits = known->second;
    if (!isNew) return traits;
    const ical::Component& calendar = objectOf(outline).calendar();
    traits.isPrivate = mapping::hasPrivateEntry(calendar);
    traits.isPersonal = mapping::hasAlarms(calendar) || mapping::isMarked(calendar);
    for (const ical::Component* entry : calendar.entries()) {
        traits.named.insert(mapping::organizerOf(*entry));
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            traits.named.insert(mapping::addressOf(*line));
        }
    }
    return traits;
}

void SharedCopies::describe(const Record& stored, const Outline& outline, Record& record) {
    const Traits& traits = traitsOf(outline);
    record.uid = uid_;
    record.kind = objectOf(outline).kind();
    record.set(Record::Private, traits.isPrivate);
    record.set(Record::Personal, traits.isPersonal || (stored.is(Record::Personal) &&
                                                       tx_.objects.hasAlarms(stored.id)));
    record.set(Record::Booked, false);
}

void SharedCopies::writeParts(store::ObjectId id, const CopyText& text) {
    SharedTexts texts(tx_.database);
    if (added_.empty()) tx_.objects.dependOnUid(uid_);
    const auto add = [&](const auto& shared) {
        if (added_.insert(shared.id).second) texts.add(shared.id, shared.text);
    };
    add(*text.outline);
    add(*text.lines);
    texts.write(id, {text.outline->id, text.lines->id, text.own});
}

void SharedCopies::index(const store::Calendar& calendar, const Record& record,
                         const std::string& address, const CopyText& text) {
    std::string key = text.outline->id;
    key.append(nameOf(calendar.role)).append(answersOfOwner(text, address));
    if (traitsOf(*text.outline).named.contains(address)) key.append(address);
    const auto [model, isFirst] = models_.try_emplace(std::move(key), record);
    if (!isFirst) return indexLike(tx_.database, record, model->second);
    const mapping::SharedLines own(text.own);
    const auto answerOfOwner = [&](const ical::Component& entry) {
        const auto placeholder = mapping::attendeesPlaceholder(entry);
        return placeholder ? answerAt(*placeholder, text.lines->view, own, address) : "";
    };
    tx_.occurrences.write(record,
                          timetableOf(tx_, calendar, objectOf(*text.outline), answerOfOwner));
}

void SharedCopies::putInInbox(const mapping::Party& user, const CopyText& message) {
    writeParts(addToInbox(tx_, user, uid_, "VEVENT"), message);
}

void SharedCopies::finish() {
    for (const std::string& id : left_) {
        if (!added_.contains(id)) SharedTexts(tx_.database).dropIfUnused(id);
    }
    left_.clear();
    added_.clear();
}

}  // namespace caviar::service
