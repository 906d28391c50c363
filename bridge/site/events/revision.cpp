#include "bridge/site/events/revision.h"

#include "bridge/site/people/directory.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Booking;
using store::Record;

/// A user's name may have passed to someone else since the roster was made.
mapping::Roster withCurrentAccounts(const Transaction& tx, const mapping::Roster& stored) {
    mapping::Roster roster(stored.owner(), stored.host(), stored.registers());
    roster.setReading(stored.reading());
    for (Party party : stored.parties()) {
        if (party.role == mapping::Role::Colleague) {
            party.id = tx.users.withEmail(party.address).value_or(store::User{}).name;
        }
        roster.add(std::move(party));
    }
    return roster;
}

}  // namespace

ical::Object spelledOut(const Transaction& tx, const Revision& revision) {
    const ical::Object& event = revision.event;
    const ical::Component& master = event.mainEntry();
    const bool invites = master.find("ATTENDEE") != nullptr;
    const bool cancelled = (!revision.calendar.isPersonal() || invites) &&
                           master.find("RECURRENCE-ID") == nullptr && mapping::isCancelled(master);
    if (!cancelled && !invites && event.calendar().entries().size() == 1) return event;
    ical::Component calendar = event.calendar();
    bool changed = false;
    mapping::editAttendees(calendar, [&](ical::Property& line) {
        const config::Resource* renamed = formerHolderOf(tx, mapping::addressOf(line));
        if (renamed != nullptr) line.setValue("mailto:" + renamed->email);
        changed = changed || renamed != nullptr;
    });
    for (ical::Component* entry : calendar.entries()) {
        if (!cancelled || mapping::isCancelled(*entry)) continue;
        entry->set({"STATUS", "CANCELLED"});
        changed = true;
    }
    return changed ? tx.objectOf(std::move(calendar)) : event;
}

Booking enrol(const Transaction& tx, const Revision& revision, const Booking& before) {
    if (!revision.asksAgain() && revision.record.is(Record::Booked)) {
        return {withCurrentAccounts(tx, before.roster), {}, before.sender};
    }
    const std::string host =
        revision.calendar.isPersonal() ? "" : addressOfOwner(tx, revision.calendar);
    const std::string owner = tx.users.named(revision.record.owner).value_or(store::User{}).email;
    Booking booking{{owner, host, tx.config.registersAutomatically()},
                    {},
                    revision.cause == Cause::Save ? revision.sender : before.sender};
    if (revision.event.kind() != "VEVENT") return booking;
    if (!host.empty() && revision.calendar.role == mapping::Role::Visitor) {
        booking.roster.add({host, mapping::Role::Visitor, host});
    }
    booking.roster.enrol(revision.event,
                         [&](const std::string& address) { return recognise(tx, address); });
    for (const auto& [address, reason] : revision.declined) {
        booking.roster.add(recognise(tx, address));  // It may no longer be listed.
    }
    // Former guests stay on the roster, so that a title naming them is hidden in others' feeds.
    for (const Party& each :
         revision.formerly != nullptr ? revision.formerly->parties() : before.roster.parties()) {
        if (each.role == mapping::Role::Visitor && booking.roster.onSite()) {
            booking.roster.add({each.address, each.role, each.id, each.name});
        }
    }
    // Without an ORGANIZER it is no invitation (RFC 6638, 3.1), unless it books something.
    if (!booking.roster.onSite() && revision.event.mainEntry().find("ORGANIZER") == nullptr) {
        booking.sender.clear();
    }
    return booking;
}

}  // namespace caviar::service
