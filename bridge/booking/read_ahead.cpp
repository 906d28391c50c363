#include "bridge/booking/read_ahead.h"

#include "bridge/policy/rule_checker.h"
#include "bridge/policy/rule_table.h"
#include "bridge/scheduling/calendar_clients.h"
#include "bridge/site/agenda/availability.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/aliases.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/events/copies.h"
#include "bridge/store/events/draft_ledger.h"
#include "bridge/store/events/requests.h"
#include "bridge/store/exchange/correspondence.h"
#include "bridge/store/people/removals.h"
#include "caldav/paths.h"
#include "mapping/booking/reconcile.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Record;

/// An address gives an account, that gives a calendar, and that gives the objects in it.
constexpr store::ReadAhead toObjects{.steps = 3};
/// Each participant's rows are read after those of the one before were written.
constexpr store::ReadAhead forDelivery{.despiteWrites = true};
constexpr std::size_t mostTextsAhead = 20;

void readForNewCopy(const Transaction& tx, const Party& party, const std::string& uid) {
    if (party.role == mapping::Role::Colleague) tx.objects.withUid(party.id, uid);
    const auto calendar = tx.calendars.find(party.id, caldav::defaultCalendarName);
    if (!calendar) return;
    if (party.role != mapping::Role::Colleague) tx.objects.withUid(calendar->id, uid);
    freeName(tx, calendar->id, uid);
}

void readAttendee(const Transaction& tx, const std::string& address, const std::string& uid,
                  const std::string& owner, bool isNew) {
    formerHolderOf(tx, address);
    const Party party = recognise(tx, address);
    if (party.id.empty() || party.id == owner) return;
    if (party.role == mapping::Role::Colleague) tx.users.named(party.id);
    if (const auto* resource = party.isResource() ? tx.config.withId(party.id) : nullptr) {
        closuresOf(tx, *resource);
        tx.calendars.find(party.id, caldav::defaultCalendarName);
    }
    tx.database.readAhead(
        [&] {
            if (party.role == mapping::Role::Colleague) {
                tx.calendars.find(party.id, caldav::inboxName);
            }
            if (isNew) readForNewCopy(tx, party, uid);
        },
        forDelivery);
}

void readForMail(const Transaction& tx, const std::string& address, const ical::Object& event) {
    const Party party = recognise(tx, address);
    if (party.isResource()) return;
    if (party.role == mapping::Role::Colleague && !party.id.empty()) {
        hasCalendarClient(tx, party.id);
    }
    const auto reads = [&] {
        store::Correspondence(tx.database)
            .invitation(mapping::organizerOf(event.mainEntry()), event.uid(), address);
    };
    tx.database.readAhead(reads, forDelivery);
}

void readEvent(const Transaction& tx, const ical::Object& event, const std::string& owner,
               bool isNew) {
    const std::string& uid = event.uid();
    aliasesIn(tx, event.calendar());
    tx.objects.bookingsWithUid(uid);
    tx.calendars.find(byMail, caldav::defaultCalendarName);
    store::Removals(tx.database).of(owner, uid);
    if (isNew) tx.objects.nextId();
    std::set<std::string> addresses;
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            addresses.insert(mapping::addressOf(*line));
        }
    }
    for (const std::string& each : addresses) {
        readAttendee(tx, each, uid, owner, isNew);
        if (tx.config.settings().mail) readForMail(tx, each, event);
    }
    const std::optional<store::User> user = tx.users.named(owner);
    if (!user || addresses.empty()) return;
    tx.users.withEmail(user->email);
    tx.database.readAhead([&] { tx.calendars.find(owner, caldav::inboxName); }, forDelivery);
}

/// What `writeObject` compares a new version with.
void readStoredVersion(const Transaction& tx, store::ObjectId id) {
    tx.objects.find(id);
    tx.objects.hasAlarms(id);
    tx.objects.data(id);
}

void readCopy(const Transaction& tx, const store::StoredCopy& copy, bool withText) {
    if (copy.calendar.isPersonal()) {
        tx.users.named(copy.calendar.owner);
        tx.calendars.find(copy.calendar.owner, caldav::inboxName);
    }
    if (withText) readStoredVersion(tx, copy.record.id);
}

void readBooking(const Transaction& tx, const Record& record) {
    if (!record.exists()) return;
    tx.objects.nextId();
    store::Requests(tx.database).of(record.id);
    store::Correspondence(tx.database).invitationsTo(record.id);
    tx.database.readAhead([&] { tx.calendars.get(record.calendar); });
    tx.database.readAhead([&] { tx.objects.booking(record.id); });
    tx.database.readAhead([&] { readStoredVersion(tx, record.id); });
    tx.objects.withOrigin(record.id);
    const std::vector<store::StoredCopy> copies = copiesOf(tx.database, record.id);
    for (const store::StoredCopy& copy : copies) {
        // The texts of a large meeting would take too much memory.
        const bool withText = !copy.parts && copies.size() <= mostTextsAhead;
        tx.database.readAhead([&] { readCopy(tx, copy, withText); }, forDelivery);
    }
}

}  // namespace

void readAheadAt(Transaction& tx, const store::User& user, const Place& place,
                 const ical::Object* sent) {
    const auto reads = [&] {
        partyNamed(tx, place.owner);
        tx.users.proxyFor(user.name, true);
        const auto calendar = tx.calendars.find(place.owner, place.calendar);
        const auto record = calendar ? tx.objects.find(calendar->id, place.name) : std::nullopt;
        if (sent != nullptr) {
            const bool isPersonal = calendar && calendar->isPersonal();
            if (calendar) tx.objects.withUid(calendar->id, sent->uid());
            readEvent(tx, *sent, isPersonal ? place.owner : user.name, !record);
        }
        if (record) readBooking(tx, *record);
    };
    // The calendar, the object, its copies, their calendars, and their owners' inboxes.
    tx.database.readAhead(reads, {.steps = 5});
}

void readAheadParticipants(Transaction& tx, const Revision& revision) {
    const Record& record = revision.record;
    const auto reads = [&] {
        readEvent(tx, revision.event, record.owner, !record.exists());
        readBooking(tx, record);
    };
    tx.database.readAhead(reads, toObjects);
}

void readAheadHolds(Transaction& tx, const Record& record, const store::Booking& before,
                    const ical::Object* event, const mapping::Roster& roster) {
    const auto reads = [&] {
        hasCurrentSeats(tx, roster);
        const mapping::SiteZone& zone = tx.config.siteZone();
        store::DraftLedger draft(tx.ledger);
        core::Site site(draft, tx.config);
        reconcile(site, meetingOf(record.id), before.claims,
                  event != nullptr ? wishesOf(*event, roster, zone).claims : mapping::Claims(),
                  roster, zone);
    };
    // A cancellation goes on only when it has found the holds that it is to end.
    tx.database.readAhead(reads, {.steps = before.claims.empty() ? 1 : 3});
}

void readAheadRules(Transaction& tx, const Revision& revision, const mapping::Roster& roster) {
    const Record& record = revision.record;
    tx.database.readAhead([&] { tx.objects.find(record.id); });
    tx.database.readAhead([&] { tx.objects.withOrigin(record.id); });
    tx.database.readAhead([&] { copiesOf(tx.database, record.id); });
    tx.database.readAhead([&] { store::Requests(tx.database).of(record.id); });
    for (const Party& each : roster.parties()) {
        const mapping::Resource* resource = each.isResource() ? tx.config.withId(each.id) : nullptr;
        if (resource == nullptr || !each.refused.empty()) continue;
        tx.database.readAhead([&] {
            if (!isRestricted(tx, *resource) && resource->neighbours.size() == 1) return;
            RuleChecker(tx, record.id, record.owner, revision.agent)
                .objections(*resource,
                            demandOf(revision.event, roster, each, tx.config.siteZone()));
        });
    }
}

}  // namespace caviar::service
