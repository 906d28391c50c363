#include "bridge/service/revision.h"

#include "bridge/service/directory.h"
#include "bridge/service/visitor_removal.h"
#include "caldav/paths.h"
#include "mapping/entry.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Booking;
using store::Record;

/// A user's name may have passed to someone else since the roster was made.
mapping::Roster withCurrentAccounts(const Work& work, const mapping::Roster& stored) {
    mapping::Roster roster(stored.owner(), stored.host(), stored.registers());
    roster.setReading(stored.reading());
    for (Party party : stored.parties()) {
        if (party.role == mapping::Role::Colleague) {
            party.id = work.users.withEmail(party.address).value_or(store::User{}).name;
        }
        roster.add(std::move(party));
    }
    return roster;
}

/// Participants know a meeting by its organizer and UID, so only one event may speak for it
/// (RFC 6638, 3.2.4.1). Copies that each just hold a room do no harm.
std::optional<Error> refuseTwin(const Work& work, const Revision& revision,
                                const mapping::Roster& roster) {
    if (revision.record.is(Record::Booked) || !roster.invitesAnyone()) return {};
    for (const Record& other : work.objects.bookingsWithUid(revision.event.uid())) {
        if (other.owner != revision.record.owner || !work.bookingOf(other).roster.invitesAnyone()) {
            continue;
        }
        const store::Calendar calendar = work.calendars.get(other.calendar);
        const bool speaksForNobody = !calendar.isPersonal() && work.bookingOf(other).sender.empty();
        if (speaksForNobody) continue;  // As when each room's export of a meeting is imported.
        return Error{
            403,
            "You have this meeting in the calendar of " + calendar.owner +
                " already. Change or delete it there.",
            caldav::cal("unique-scheduling-object-resource"),
            caldav::calendarPath(calendar.owner, calendar.name) + caldav::encodeSegment(other.name),
            "not-allowed"};
    }
    return {};
}

ical::Frequency finestRule(const Setup& setup) {
    return setup.settings().limits.finestRule == config::FinestRule::Daily
               ? ical::Frequency::Daily
               : ical::Frequency::Hourly;
}

}  // namespace

ical::Object spelledOut(const Work& work, const Revision& revision) {
    const ical::Object& event = revision.event;
    const ical::Component& master = event.mainEntry();
    const bool invites = master.find("ATTENDEE") != nullptr;
    const bool cancelled = (!revision.calendar.isPersonal() || invites) &&
                           master.find("RECURRENCE-ID") == nullptr && mapping::isCancelled(master);
    if (!cancelled && !invites && event.calendar().entries().size() == 1) return event;
    ical::Component calendar = event.calendar();
    bool changed = false;
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property& line : entry->properties) {
            const config::Resource* renamed = line.name() == "ATTENDEE"
                                                  ? formerHolderOf(work, mapping::addressOf(line))
                                                  : nullptr;
            if (renamed != nullptr) line.setValue("mailto:" + renamed->email);
            changed = changed || renamed != nullptr;
        }
        if (!cancelled || mapping::isCancelled(*entry)) continue;
        entry->set({"STATUS", "CANCELLED"});
        changed = true;
    }
    return changed ? work.objectOf(std::move(calendar)) : event;
}

Booking enrol(const Work& work, const Revision& revision, const Booking& before) {
    if (!revision.isFresh() && revision.record.is(Record::Booked)) {
        return {withCurrentAccounts(work, before.roster), {}, before.sender};
    }
    const std::string host =
        revision.calendar.isPersonal() ? "" : addressOfOwner(work, revision.calendar);
    const std::string owner = work.users.named(revision.record.owner).value_or(store::User{}).email;
    Booking booking{{owner, host, work.setup.registersAutomatically()},
                    {},
                    revision.cause == Cause::Save ? revision.sender : before.sender};
    if (revision.event.kind() != "VEVENT") return booking;
    if (!host.empty() && revision.calendar.role == mapping::Role::Visitor) {
        booking.roster.add({host, mapping::Role::Visitor, host});
    }
    booking.roster.enrol(revision.event,
                         [&](const std::string& address) { return recognise(work, address); });
    for (const auto& [address, reason] : revision.declined) {
        booking.roster.add(recognise(work, address));  // It may no longer be listed.
    }
    // Former guests stay known, so that a title which names them is kept from the others' feeds.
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

std::optional<Error> admit(const Work& work, const Revision& revision,
                           const mapping::Roster& roster) {
    mapping::requireBookable(revision.event, finestRule(work.setup));
    if (roster.onSite()) {
        mapping::requireFewOccurrences(revision.event, roster, work.setup.limits().occurrences);
    }
    if (auto refusal = refuseTwin(work, revision, roster)) return refusal;
    return refuseStaleCopy(work, revision.record.owner, revision.event, roster);
}

}  // namespace caviar::service
