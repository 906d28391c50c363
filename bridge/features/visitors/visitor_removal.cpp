#include "bridge/features/visitors/visitor_removal.h"

#include <algorithm>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/removed_visitors.h"
#include "bridge/features/visitors/removal_notices.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/journal.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "bridge/store/people/removals.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using store::Record;

/// What the event would claim if nobody were refused, as its next save will ask.
mapping::Claims hopesOf(const Transaction& tx, const Record& event, mapping::Roster roster) {
    for (const mapping::Party& party : roster.parties()) roster.refuse(party.address, "");
    return wishesOf(tx.read(event), roster, tx.config.siteZone()).claims;
}

/// The bookings to change. Those with a reception come last: the others may need their
/// registration.
std::vector<Record> bookingsConcerned(const Transaction& tx, const std::string& address,
                                      core::Interval dates) {
    std::vector<Record> found;
    std::vector<Record> registering;
    for (const Record& event : tx.objects.bookings()) {
        const store::Booking booking = tx.bookingOf(event);
        if (booking.roster.find(address) == nullptr) continue;
        if (!needsVisitorOn(tx, booking.claims, address, dates) &&
            !needsVisitorOn(tx, hopesOf(tx, event, booking.roster), address, dates)) {
            continue;
        }
        const auto& parties = booking.roster.parties();
        const bool registers = std::any_of(
            parties.begin(), parties.end(),
            [](const mapping::Party& party) { return party.role == mapping::Role::Reception; });
        (registers ? registering : found).push_back(event);
    }
    found.insert(found.end(), registering.begin(), registering.end());
    return found;
}

/// Books a remainder in the calendar of the event that it is split from, where its organizer will
/// look. A meeting without a room goes in the visitor's own calendar: only there is it on site.
std::optional<Error> book(Transaction& tx, BookingService& bookings,
                          const mapping::Remainder& remainder, const Revision& source,
                          const mapping::Roster& roster) {
    ical::Component text = remainder.event;
    mapping::setUid(text, store::randomHex(16) + "@caviar");
    const ical::Object event = tx.objectOf(std::move(text));
    const bool beside = source.calendar.isPersonal() && !source.calendar.isExternal() &&
                        remainder.host.isResource();
    const store::Calendar calendar =
        beside ? source.calendar : ensureCalendar(tx, remainder.host, caldav::defaultCalendarName);
    Revision revision{
        calendar,
        {.name = freeName(tx, calendar.id, event.uid()), .owner = source.record.owner},
        event,
        Cause::Import};
    revision.formerly = &roster;
    revision.unruled = true;
    revision.adjust = [&](mapping::Party& each) {
        if (const mapping::Party* former = roster.find(each.address)) each.beds = former->beds;
    };
    return bookings.save(revision);
}

/// A registration's remainder is booked before the event releases it, since other bookings may need
/// it. A bed's remainder can be booked only afterwards.
std::optional<Error> takeOff(Transaction& tx, BookingService& bookings, const Record& record,
                             const store::Removal& removal, mapping::Splitting splitting) {
    Revision revision = bookings.revise(record, Cause::Amendment);
    const mapping::Roster roster = tx.bookingOf(record).roster;
    if (revision.calendar.owner == byMail || revision.calendar.owner == inWorkspace ||
        store::Correspondence(tx.database).hasThreadWithTwin(roster.owner(), record.uid)) {
        splitting = mapping::Splitting::Never;
    }
    mapping::Absence absence = mapping::absenceFrom(revision.event, roster, removal.visitor,
                                                    removal.dates, tx.config.siteZone(), splitting);
    absence.event.entries().front()->properties.emplace_back(tokenProperty, removal.token);
    revision.event = tx.objectOf(std::move(absence.event));
    if (revision.event.text().size() > tx.config.limits().objectBytes) {
        return Error{Error::TooLarge,
                     describeBooking(tx, record) +
                         " would outgrow limits.object_bytes. Take the visitor off that "
                         "series in its calendar first."};
    }
    store::Removals(tx.database).add(record.owner, record.uid, removal);
    for (const bool registrations : {true, false}) {
        if (auto refusal = registrations ? std::nullopt : bookings.save(revision)) return refusal;
        for (const mapping::Remainder& each : absence.remainders) {
            if ((each.host.role == mapping::Role::Reception) != registrations) continue;
            if (auto refusal = book(tx, bookings, each, revision, roster)) return refusal;
        }
    }
    return {};
}

}  // namespace

std::variant<std::vector<std::string>, Error> removeVisitor(Transaction& tx,
                                                            const std::string& actor,
                                                            const std::string& address,
                                                            core::Interval dates,
                                                            mapping::Splitting splitting) {
    store::Savepoint whole(tx.database);
    BookingService bookings(tx, actor);
    RemovalNotices notices(tx, address, dates);
    std::vector<std::string> changed;
    for (const Record& record : bookingsConcerned(tx, address, dates)) {
        changed.push_back(describeBooking(tx, record));
        notices.add(record);
        if (auto refusal =
                takeOff(tx, bookings, record, {address, dates, store::randomHex(8)}, splitting)) {
            return std::move(*refusal);
        }
    }
    notices.send();
    core::Site site = tx.site();
    site.deleteVisitor({dates}, core::Visitor(address));
    writeJournal(tx, actor, "", site.steps());
    whole.keep();
    return changed;
}

}  // namespace caviar::service
