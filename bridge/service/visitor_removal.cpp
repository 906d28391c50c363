#include "bridge/service/visitor_removal.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/service/bookings.h"
#include "bridge/service/books.h"
#include "bridge/service/directory.h"
#include "bridge/service/elsewhere.h"
#include "bridge/service/journal.h"
#include "bridge/service/removal_notices.h"
#include "bridge/service/shelf.h"
#include "bridge/service/visitor_data.h"
#include "bridge/store/forgotten.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/beds.h"
#include "mapping/entry.h"
#include "mapping/marks.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

using store::Record;

constexpr const char* tokenProperty = "X-CAVIAR-REMOVED";

bool needsVisitorOn(const Work& work, const mapping::Claims& claims, const std::string& address,
                    core::Interval dates) {
    return std::any_of(claims.begin(), claims.end(), [&](const auto& each) {
        if (each.first.visitor != address) return false;
        const core::Times days =
            each.first.isInDates() ? each.second : core::datesOf(each.second, work.setup.clock());
        return !days.over({dates}).empty();
    });
}

/// What the event would claim if nobody were refused, as its next save will ask.
mapping::Claims hopesOf(const Work& work, const Record& event, mapping::Roster roster) {
    for (const mapping::Party& party : roster.parties()) roster.refuse(party.address, "");
    return wishesOf(work.read(event), roster, work.setup.siteZone()).claims;
}

/// Those with a reception come last, since the others may need their registration.
std::vector<Record> bookingsConcerned(const Work& work, const std::string& address,
                                      core::Interval dates) {
    std::vector<Record> found;
    std::vector<Record> registering;
    for (const Record& event : work.objects.bookings()) {
        const store::Booking booking = work.bookingOf(event);
        if (booking.roster.find(address) == nullptr) continue;
        if (!needsVisitorOn(work, booking.claims, address, dates) &&
            !needsVisitorOn(work, hopesOf(work, event, booking.roster), address, dates)) {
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

/// Beside the event that it is split from, where its organizer will look for it; but a meeting
/// without a room is on site only in the visitor's own calendar.
std::optional<Error> book(Work& work, Bookings& bookings, const mapping::Remainder& remainder,
                          const Revision& source, const mapping::Roster& roster) {
    ical::Component text = remainder.event;
    mapping::setUid(text, store::randomHex(16) + "@caviar");
    const ical::Object event = work.objectOf(std::move(text));
    const bool beside = source.calendar.isPersonal() && !source.calendar.isElsewhere() &&
                        remainder.host.isResource();
    const store::Calendar calendar =
        beside ? source.calendar
               : ensureCalendar(work, remainder.host, caldav::defaultCalendarName);
    Revision revision{
        calendar,
        {.name = freeName(work, calendar.id, event.uid()), .owner = source.record.owner},
        event,
        Cause::Import};
    revision.formerly = &roster;
    revision.unruled = true;
    revision.adjust = [&](mapping::Party& each) {
        if (const mapping::Party* former = roster.find(each.address)) each.beds = former->beds;
    };
    return bookings.keep(revision);
}

/// A registration's remainder is booked before the event gives it up, since other bookings may
/// need it; a bed can be booked again only after.
std::optional<Error> takeOff(Work& work, Bookings& bookings, const Record& record,
                             const store::Removal& removal, mapping::Splitting splitting) {
    Revision revision = bookings.revise(record, Cause::Amendment);
    const mapping::Roster roster = work.bookingOf(record).roster;
    if (revision.calendar.owner == byMail ||
        work.correspondence.hasThreadWithTwin(roster.owner(), record.uid)) {
        splitting = mapping::Splitting::Never;
    }
    mapping::Absence absence = mapping::absenceFrom(
        revision.event, roster, removal.visitor, removal.dates, work.setup.siteZone(), splitting);
    absence.event.entries().front()->properties.emplace_back(tokenProperty, removal.token);
    revision.event = work.objectOf(std::move(absence.event));
    if (revision.event.text().size() > work.setup.limits().objectBytes) {
        return Error{413, describeBooking(work, record) +
                              " would outgrow limits.object_bytes. Take the visitor off that "
                              "series in its calendar first."};
    }
    work.removals.add(record.owner, record.uid, removal);
    for (const bool registrations : {true, false}) {
        if (auto refusal = registrations ? std::nullopt : bookings.keep(revision)) return refusal;
        for (const mapping::Remainder& each : absence.remainders) {
            if ((each.host.role == mapping::Role::Reception) != registrations) continue;
            if (auto refusal = book(work, bookings, each, revision, roster)) return refusal;
        }
    }
    return {};
}

bool hasSeen(const ical::Object& event, const store::Removal& removal) {
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* each : entry->all(tokenProperty)) {
            if (each->value() == removal.token) return true;
        }
    }
    return false;
}

/// A hotel room that goes with the visitor declines, so that its organizer knows.
void takeOffAgain(const Work& work, Revision& revision, const store::Booking& before,
                  const store::Removal& removal, std::vector<std::string>& remarks) {
    mapping::Roster roster = enrol(work, revision, before).roster;
    const mapping::Party* visitor = roster.find(removal.visitor);
    if (visitor == nullptr || revision.event.kind() != "VEVENT") return;
    assignBeds(revision.event, before.claims, work.setup.siteZone(), roster);
    ical::Component event = absenceFrom(revision.event, roster, removal.visitor, removal.dates,
                                        work.setup.siteZone(), mapping::Splitting::Never)
                                .event;
    if (event.toString() == revision.event.calendar().toString()) return;
    remarks.push_back(removalWords(work, *visitor, removal.dates));
    for (const mapping::Party& each : roster.parties()) {
        if (each.isResource() && revision.calendar.isPersonal() &&
            !mapping::isListed(event, each.address)) {
            revision.declined.emplace(each.address,
                                      refusal(core::Code::VisitorRemoved, remarks.back()));
        }
    }
    event.entries().front()->properties.emplace_back(tokenProperty, removal.token);
    revision.event = work.objectOf(std::move(event));
}

}  // namespace

std::variant<std::vector<std::string>, Error> removeVisitor(Work& work, const std::string& actor,
                                                            const std::string& address,
                                                            core::Interval dates,
                                                            mapping::Splitting splitting) {
    store::Savepoint whole(work.database);
    Bookings bookings(work, actor);
    RemovalNotices notices(work, address, dates);
    std::vector<std::string> changed;
    for (const Record& record : bookingsConcerned(work, address, dates)) {
        changed.push_back(describeBooking(work, record));
        notices.add(record);
        if (auto refusal =
                takeOff(work, bookings, record, {address, dates, store::randomHex(8)}, splitting)) {
            return std::move(*refusal);
        }
    }
    notices.send();
    core::Site site = work.site();
    site.deleteVisitor({dates}, core::Visitor(address));
    writeJournal(work, actor, "", site.steps());
    whole.keep();
    return changed;
}

void keepRemovedVisitorsOff(const Work& work, Revision& revision, const store::Booking& before) {
    const std::string uid = revision.event.uid();
    const bool mailed = revision.cause == Cause::Mail;
    if (!mailed && store::Forgotten(work.database).in(uid).empty()) return;
    if (auto aliased = withAliases(work, revision.event.calendar())) {
        revision.event = work.objectOf(std::move(*aliased));
    }
    std::vector<std::string> remarks;
    for (const std::string& series : mapping::uidsOfSeries(uid)) {
        for (const store::Removal& each : work.removals.of(revision.record.owner, series)) {
            if ((mailed || each.visitor.ends_with(aliasDomain)) && !hasSeen(revision.event, each)) {
                takeOffAgain(work, revision, before, each, remarks);
            }
        }
    }
    if (remarks.empty()) return;
    revision.adjust = [remark = mapping::joined(remarks, " ")](mapping::Party& each) {
        if (each.isResource()) each.remark = remark;
    };
}

std::optional<Error> refuseStaleCopy(const Work& work, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster) {
    for (const store::Removal& removal : work.removals.of(owner, event.uid())) {
        if (hasSeen(event, removal)) continue;
        if (!needsVisitorOn(work, wishesOf(event, roster, work.setup.siteZone()).claims,
                            removal.visitor, removal.dates)) {
            continue;
        }
        return refusal(
            core::Code::VisitorRemoved,
            fmt::format("{} was removed for {}, and this copy of the event is from before that. "
                        "Refresh your calendar, or invite them in a new event.",
                        nameOf(*roster.find(removal.visitor)), mapping::datesWords(removal.dates)));
    }
    return {};
}

}  // namespace caviar::service
