#include "bridge/scheduling/meeting_parts.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/line_memo.h"
#include "mapping/ical/text.h"
#include "mapping/model/companies.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/answers.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::EntryMask;
using mapping::Party;

constexpr std::size_t fewestSharingParties = 5;

std::size_t placeInRoster(const mapping::Roster& roster, const Party& party) {
    return static_cast<std::size_t>(&party - roster.parties().data());
}

const Party* colleagueToldBy(const ical::Property& line, const mapping::Roster& roster) {
    const Party* party = roster.find(mapping::addressOf(line));
    const bool isColleague = party != nullptr && party->role == mapping::Role::Colleague;
    return isColleague && mapping::wasDelivered(line) ? party : nullptr;
}

/// Someone who takes part in nothing has an empty mask.
std::vector<EntryMask> participation(const Component& calendar, const mapping::Roster& roster) {
    std::vector<EntryMask> found(roster.parties().size());
    mapping::Companies companies(roster);
    ical::LineMemo<const Party*> told;
    for (const Component* entry : calendar.entries()) {
        const auto add = [&](const Party* party) {
            EntryMask& mask = found[placeInRoster(roster, *party)];
            mask.resize(calendar.children.size());
            mask[static_cast<std::size_t>(entry - calendar.children.data())] = true;
        };
        const mapping::Company& company = companies.of(*entry);
        std::for_each(company.resources.begin(), company.resources.end(), add);
        if (company.isOnSite(roster)) {
            std::for_each(company.visitors.begin(), company.visitors.end(), add);
        }
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            const Party* party = told.get(*line, [&] { return colleagueToldBy(*line, roster); });
            if (party != nullptr) add(party);
        }
    }
    return found;
}

Component seenByOthers(const Transaction& tx, const Component& event,
                       const mapping::Roster& roster) {
    Component seen = mapping::forOthers(event);
    for (Component* entry : seen.entries()) {
        if (entry->find("ORGANIZER") != nullptr || entry->find("ATTENDEE") == nullptr) continue;
        entry->set(mapping::personProperty("ORGANIZER", roster.owner(),
                                           recognise(tx, roster.owner()).name));
    }
    return seen;
}

}  // namespace

bool isLargeMeeting(const ical::Object& event, const mapping::Roster& roster) {
    return event.text().size() >= shortestSharedMeeting &&
           roster.parties().size() >= fewestSharingParties;
}

MeetingParts::MeetingParts(const Transaction& tx, const ical::Object& event,
                           const mapping::Roster& roster, bool isLarge)
    : tx_(tx),
      event_(event),
      roster_(roster),
      seen_(seenByOthers(tx, event.calendar(), roster)),
      entries_(participation(event.calendar(), roster)) {
    if (!isLarge) return;
    split_ = std::make_unique<mapping::SplitMeeting>(
        std::exchange(seen_, {}), tx.config.zone(),
        mapping::SplitMeeting::Sharing::AttendeesAndLongTexts);
}

const EntryMask* MeetingParts::entriesOf(const Party& party) const {
    const EntryMask& entries = entries_.at(placeInRoster(roster_, party));
    return entries.empty() ? nullptr : &entries;
}

MeetingParts::Part& MeetingParts::of(const EntryMask& entries) {
    if (const auto known = parts_.find(entries); known != parts_.end()) return known->second;
    const Component& all = split_ ? split_->outline() : seen_;
    return parts_.emplace(entries, Part{tx_.objectOf(mapping::partOf(all, entries).value())})
        .first->second;
}

const std::string& MeetingParts::digestOf(Part& part) {
    if (!part.digest.empty()) return part.digest;
    part.digest = mapping::digestOf(part.object, [&](const Component& entry) {
        const auto shared = split_ ? mapping::firstPlaceholder(entry) : std::nullopt;
        if (!shared) return mapping::comparedContent(entry, mapping::Answers::Ignored);
        return contentAt(shared->key) + (mapping::isPrivate(entry) ? " private" : "");
    });
    return part.digest;
}

/// A hash of what is compared of a split entry. Each different list of attendees is read once.
const std::string& MeetingParts::contentAt(std::string_view key) {
    const auto [content, isNew] = contents_.try_emplace(split_->placeOf(key).value());
    if (!isNew) return content->second;
    Component entry = split_->whole().children[content->first];
    const mapping::LineBlock* list = split_->view().find("ATTENDEE", key);
    std::string& people =
        lists_[{list != nullptr ? list->lines.data() : nullptr, mapping::organizerOf(entry)}];
    if (people.empty()) {
        Component attendees = entry;
        attendees.removeIf([](const ical::Property& each) {
            return each.name() != "ATTENDEE" && each.name() != "ORGANIZER";
        });
        people = ical::stableHash(mapping::comparedContent(attendees, mapping::Answers::Ignored));
    }
    entry.remove("ATTENDEE");
    content->second =
        ical::stableHash(people + mapping::comparedContent(entry, mapping::Answers::Ignored));
    return content->second;
}

std::string MeetingParts::answerIn(const Component& entry, const std::string& address) const {
    const auto shared = split_ ? mapping::attendeesPlaceholder(entry) : std::nullopt;
    return shared
               ? std::string(answerAt(*shared, split_->view(), mapping::SharedLines(""), address))
               : mapping::answerIn(entry, address);
}

void writeOwnCopy(Transaction& tx, const store::Calendar& calendar, store::Record& record,
                  const ical::Object& copy, const std::string& address, const store::Record& origin,
                  const ical::Object& event) {
    const mapping::Roster roster = event.text().size() >= shortestSharedMeeting
                                       ? tx.bookingOf(origin).roster
                                       : mapping::Roster();
    const Party* party = roster.find(address);
    std::optional<MeetingParts> parts;
    if (party != nullptr && isLargeMeeting(event, roster) && copy.kind() == event.kind()) {
        parts.emplace(tx, event, roster, true);
    }
    const EntryMask* entries = parts ? parts->entriesOf(*party) : nullptr;
    if (entries == nullptr) {
        writeObject(tx, calendar, record,
                    tx.objectOf(mapping::withOthersAnswers(copy, event, address)));
        return;
    }
    mapping::OwnParts own = parts->split()->partsOf(copy, event, *entries, address);
    SharedCopies copies(tx, copy.uid());
    copies.write({calendar, tx.objects.find(record.id).value_or(store::Record{}),
                  store::SharedTexts(tx.database).partsOf(record.id)},
                 record, address,
                 {copies.outlineOf(tx.objectOf(std::move(own.outline))),
                  copies.linesOf(parts->split()->lines()), std::move(own.lines)});
    copies.finish();
}

}  // namespace caviar::service
