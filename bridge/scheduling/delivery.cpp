#include "bridge/scheduling/delivery.h"

#include <algorithm>

#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/parser.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/answers.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"
#include "mapping/scheduling/own_settings.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;
using mapping::Role;
using store::Record;

/// In a larger meeting each answer would rewrite too many copies; they catch up at the next update.
constexpr std::size_t mostCopiesRefreshed = 50;

using Entries = std::set<const Component*>;

/// The entries in which each resource and visitor takes part, and of which each colleague is told.
std::map<std::string, Entries> participation(const ical::Object& event,
                                             const mapping::Roster& roster) {
    std::map<std::string, Entries> found;
    for (const Component* entry : event.calendar().entries()) {
        const mapping::Company company(*entry, roster);
        for (const Party* each : company.resources) found[each->address].insert(entry);
        if (company.isOnSite(roster)) {
            for (const Party* each : company.visitors) found[each->address].insert(entry);
        }
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            const Party* party = roster.find(mapping::addressOf(*line));
            if (party != nullptr && party->role == Role::Colleague &&
                mapping::wasDelivered(*line)) {
                found[party->address].insert(entry);
            }
        }
    }
    return found;
}

bool hasDeclined(const Component& calendar, const std::string& address) {
    return allEntries(calendar, [&](const Component& entry) {
        const ical::Property* own = mapping::attendee(entry, address);
        return own == nullptr || mapping::partstatOf(*own) == "DECLINED";
    });
}

}  // namespace

struct Delivery::Part {
    ical::Object object;
    std::string digest;
};

/// What others see of one version of the event. Most participants see the same, so it is made once.
class Delivery::Parts {
public:
    Parts(const Transaction& tx, const ical::Object& event, const store::Booking& booking)
        : tx_(tx),
          event_(event),
          roster_(booking.roster),
          entries_(participation(event, roster_)) {}

    const Part* of(const Party& party) {
        const auto entries = entries_.find(party.address);
        if (entries == entries_.end()) return nullptr;
        auto known = parts_.find(entries->second);
        if (known == parts_.end()) {
            known = parts_.emplace(entries->second, make(entries->second)).first;
        }
        return &known->second;
    }

private:
    Part make(const Entries& entries) const {
        Component part =
            mapping::forOthers(mapping::partOf(event_.calendar(), [&](const Component& each) {
                                   return entries.contains(&each);
                               }).value());
        for (Component* entry : part.entries()) {
            if (entry->find("ORGANIZER") != nullptr || entry->find("ATTENDEE") == nullptr) continue;
            entry->set(mapping::personProperty("ORGANIZER", roster_.owner(),
                                               recognise(tx_, roster_.owner()).name));
        }
        ical::Object object = tx_.objectOf(std::move(part));
        std::string digest = contentDigest(object, mapping::Answers::Ignored);
        return {std::move(object), std::move(digest)};
    }

    const Transaction& tx_;
    const ical::Object& event_;
    const mapping::Roster& roster_;
    std::map<std::string, Entries> entries_;
    std::map<Entries, Part> parts_;
};

Delivery::Delivery(Transaction& tx, const Record& event) : tx_(tx), event_(event) {
    for (Record& each : tx.objects.withOrigin(event.id)) {
        if (each.isCopy()) {
            copies_.emplace(tx.calendars.get(each.calendar).owner, std::move(each));
        }
    }
}

/// Finds the colleague's copy. An invitation from the same organizer that arrived in another way
/// also counts. Sets `blocked` if an unrelated object has the UID.
std::optional<Record> Delivery::copyFor(const Party& colleague, const std::string& uid,
                                        const std::string& sender, bool& blocked) const {
    if (const auto own = copies_.find(colleague.id); own != copies_.end()) return own->second;
    for (Record& each : tx_.objects.withUid(colleague.id, uid)) {
        const bool unattached =
            each.origin == store::ObjectId::None && !each.is(Record::Booked) && !each.isSlip();
        if (unattached && mapping::organizerOf(tx_.read(each).mainEntry()) == sender) {
            return std::move(each);
        }
        blocked = true;
    }
    return {};
}

bool Delivery::reaches(const Party& colleague, const std::string& uid,
                       const std::string& sender) const {
    bool blocked = false;
    return copyFor(colleague, uid, sender, blocked) || !blocked;
}

void Delivery::update(const ical::Object* before, const ical::Object& after,
                      const store::Booking& booking, News news,
                      const std::set<std::string>& forced) {
    Parts parts(tx_, after, booking);
    std::optional<Parts> earlier;
    if (before != nullptr) earlier.emplace(tx_, *before, booking);
    const bool refresh = news == News::Announced || copies_.size() <= mostCopiesRefreshed;
    for (const Party& party : booking.roster.parties()) {
        const bool colleague = party.role == Role::Colleague;
        const bool holds = party.isResource() || colleague || isClaimed(booking.claims, party);
        const Part* part = holds && party.refused.empty() && party.address != booking.roster.host()
                               ? parts.of(party)
                               : nullptr;
        if (part == nullptr || (colleague && (booking.sender.empty() || party.id.empty()))) {
            continue;
        }
        if (!colleague) {
            serveHolder(party, part->object.calendar(), booking.roster);
        } else if (refresh) {
            const Part* was = earlier ? earlier->of(party) : nullptr;
            const bool changed =
                was == nullptr || was->digest != part->digest || forced.contains(party.address);
            serveColleague(party, *part, was, changed && news == News::Announced, booking.sender);
        }
        copies_.erase(party.id);
    }
    withdraw();
}

void Delivery::serveHolder(const Party& party, const Component& part,
                           const mapping::Roster& roster) {
    const store::Calendar calendar = ensureCalendar(tx_, party, caldav::defaultCalendarName);
    Record copy = copies_.contains(party.id) ? copies_.at(party.id) : Record{};
    if (!copy.exists()) {
        // A calendar holds a UID once, and another owner may be using this one.
        copy.uid = tx_.objects.withUid(calendar.id, event_.uid) ? store::randomHex(16) + "@caviar"
                                                                : event_.uid;
        copy.name = freeName(tx_, calendar.id, copy.uid);
        copy.origin = event_.id;
    }
    copy.owner = event_.owner;
    Component text = party.pending ? mapping::withStatus(part, "TENTATIVE") : part;
    if (copy.uid != event_.uid) mapping::setUid(text, copy.uid);
    if (party.role == Role::Visitor) hideOtherPeople(text, party, roster);
    writeObject(tx_, calendar, copy, tx_.objectOf(std::move(text)));
}

void Delivery::serveColleague(const Party& party, const Part& part, const Part* was, bool announce,
                              const std::string& sender) {
    const Component& invitation = part.object.calendar();
    bool blocked = false;
    Record copy = copyFor(party, event_.uid, sender, blocked).value_or(Record{});
    const bool cancelled = allEntries(invitation, mapping::isCancelled);
    if (!copy.exists() &&
        (blocked || !announce || cancelled || hasDeclined(invitation, party.address))) {
        return;
    }
    if (announce) {
        putInInbox(tx_, party,
                   mapping::messageOf(invitation, cancelled ? "CANCEL" : "REQUEST", tx_.now));
        copy.scheduleTag = store::randomHex(8);
    }
    copy.origin = event_.id;
    copy.owner = party.id;
    if (!copy.exists()) {
        const store::Calendar calendar = ensureCalendar(tx_, party, caldav::defaultCalendarName);
        copy.name = freeName(tx_, calendar.id, event_.uid);
        writeObject(tx_, calendar, copy, part.object);
        return;
    }
    const ical::Object own = tx_.read(copy);
    const ical::Object* former = was != nullptr ? &was->object : nullptr;
    const auto updated = announce ? mapping::withOwnSettings(part.object, own, former,
                                                             party.address, tx_.config.zone())
                                  : mapping::withOthersAnswers(own, part.object, party.address);
    writeObject(tx_, tx_.calendars.get(copy.calendar), copy, tx_.objectOf(updated));
}

void Delivery::withdraw() {
    for (auto& [owner, copy] : copies_) {
        const store::Calendar calendar = tx_.calendars.get(copy.calendar);
        if (!calendar.isPersonal()) {
            tx_.objects.remove(copy);
            continue;
        }
        const Component own = ical::parse(tx_.objects.data(copy.id));
        const bool known = allEntries(own, mapping::isCancelled);
        const Component notice = known ? own : mapping::cancelled(own);
        if (!known) {
            putInInbox(tx_, {"", Role::Colleague, owner},
                       mapping::messageOf(mapping::forOthers(notice), "CANCEL", tx_.now));
        }
        copy.origin = store::ObjectId::None;
        copy.scheduleTag = store::randomHex(8);
        writeObject(tx_, calendar, copy, tx_.objectOf(notice));
    }
    copies_.clear();
}

}  // namespace caviar::service
