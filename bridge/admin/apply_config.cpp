#include "bridge/admin/apply_config.h"

#include <fmt/format.h>

#include "bridge/admin/former_zones.h"
#include "bridge/admin/shifts.h"
#include "bridge/policy/spacing.h"
#include "bridge/site/busy_time.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/directory.h"
#include "bridge/site/journal.h"
#include "bridge/site/object_writer.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/booking/reconcile.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

using store::Record;
using Lines = std::vector<std::string>;

/// Raised whenever stored events may be read at other times than before, so that they follow.
constexpr const char* readingOfTimes = ", reading 2";

std::string zoneRulesInUse() {
    return ical::systemZoneVersion() + readingOfTimes;
}

[[noreturn]] void refuse(const Work& work, const std::string& why, Lines bookings = {}) {
    constexpr std::size_t most = 20;
    if (bookings.size() > most) {
        bookings[most] = fmt::format("and {} more", bookings.size() - most);
        bookings.resize(most + 1);
    }
    throw config::Mistake(fmt::format("{}: {}{}{}", work.setup.settings().file.string(), why,
                                      bookings.empty() ? "" : "\n  ", fmt::join(bookings, "\n  ")));
}

Lines describeAll(const Work& work, const std::vector<Record>& records) {
    std::set<std::string> lines;
    for (const Record& each : records) {
        if (!each.isSlip()) lines.insert(describeBooking(work, each));
    }
    return {lines.begin(), lines.end()};
}

/// An empty calendar may stay after its resource has gone: a running server may still have it.
void requireNoOrphans(Work& work) {
    for (const store::Calendar& calendar : work.calendars.all()) {
        if (calendar.isPersonal() || calendar.role == mapping::Role::Visitor) continue;
        const config::Resource* resource = work.setup.resource(calendar.owner);
        if (resource != nullptr && partyOf(*resource).role == calendar.role) continue;
        if (Lines bookings = describeAll(work, work.objects.in(calendar.id)); !bookings.empty()) {
            refuse(work,
                   fmt::format("the {} resource \"{}\" is {}, but it has these bookings. Put it "
                               "back, or delete them first:",
                               nameOf(calendar.role), calendar.owner,
                               resource != nullptr ? "now of another kind" : "gone"),
                   std::move(bookings));
        }
        if (resource != nullptr) dropLeftovers(work, calendar.owner);
    }
}

void requireSeats(Work& work, const config::Resource& resource, const store::Calendar& calendar) {
    const core::Site site = work.site();
    std::vector<core::Breach> breaches;
    if (resource.kind == config::Kind::Dining) {
        site.dining().audit(core::DiningRoom(resource.id), breaches);
    }
    if (resource.kind == config::Kind::Transport) {
        site.transport().audit(core::Vehicle(resource.id), breaches);
    }
    std::vector<Record> records;
    for (const core::Breach& breach : breaches) {
        if (breach.subject != resource.id) continue;
        const core::Interval when =
            resource.kind == config::Kind::Dining
                ? core::instantsOn({breach.when}, *work.setup.clock()).front()
                : breach.when;
        for (Record& each : work.occurrences.allIn(calendar.id, mapping::periodOf(when))) {
            records.push_back(std::move(each));
        }
    }
    if (records.empty()) return;
    refuse(work,
           fmt::format("\"{}\" now has {} seats, fewer than these bookings take:", resource.id,
                       resource.seats),
           describeAll(work, records));
}

/// Remembers the value, and says whether another was there before.
bool changes(Work& work, const std::string& fact, const std::string& value) {
    const std::optional<std::string> before = work.facts.get(fact);
    work.facts.set(fact, value);
    return before && before != value;
}

void adoptResource(Work& work, const config::Resource& resource, Adopter adopter) {
    if (work.users.named(resource.id)) {
        refuse(work, fmt::format("the id \"{}\" is the name of a user. Give the resource another.",
                                 resource.id));
    }
    if (const auto user = work.users.withEmail(resource.email)) {
        refuse(work,
               fmt::format("the email of \"{}\" is that of the user {}. Give the resource another.",
                           resource.id, user->name));
    }
    const store::Calendar calendar =
        ensureCalendar(work, partyOf(resource), caldav::defaultCalendarName);
    rememberAddress(work, resource);
    // The seats stand checked only once no server can still be booking more.
    const std::string seats = std::to_string(resource.seats);
    if (work.facts.get(seatsFact(resource.id)) != seats) {
        requireSeats(work, resource, calendar);
        work.facts.set(seatsFact(resource.id), adopter == Adopter::Server ? seats : "");
    }
    if (adopter == Adopter::Command) return;
    const std::string since = "check-in of " + resource.id;
    if (work.facts.get(since).value_or("").empty() == resource.policy.checkInWithin.has_value()) {
        work.facts.set(
            since, resource.policy.checkInWithin ? std::to_string(mapping::tickOf(work.now)) : "");
    }
    if (changes(work, "managers of " + resource.id,
                fmt::format("{}", fmt::join(resource.managers, " ")))) {
        work.calendars.startNewEpoch(calendar.id);
    }
}

std::vector<Shift> reindex(Work& work) {
    std::vector<Shift> shifts;
    for (const store::Calendar& calendar : work.calendars.all()) {
        if (calendar.name == caldav::inboxName) continue;
        for (const Record& record : work.objects.in(calendar.id)) {
            const ical::Object object = work.read(record);
            const store::Timetable timetable = timetableOf(work, calendar, object);
            if (timetable != work.occurrences.of(record)) work.occurrences.write(record, timetable);
            store::Booking booking = work.bookingOf(record);
            const bool registered = booking.roster.registers();
            booking.roster.setRegisters(work.setup.registersAutomatically());
            mapping::Claims wanted = wishesOf(object, booking.roster, work.setup.siteZone()).claims;
            if (record.is(Record::Booked) && (registered != booking.roster.registers() ||
                                              !mapping::sameClaims(booking.claims, wanted))) {
                shifts.push_back({record, std::move(booking), std::move(wanted)});
            }
        }
    }
    return shifts;
}

Lines followZoneAndRegistration(Work& work) {
    const bool newBasis = changes(work, "basis", basisOf(work.setup));
    const bool newRules = changes(work, "zone database", zoneRulesInUse());
    if (!newBasis && !newRules) return {};

    store::Savepoint attempt(work.database);
    Lines failures;
    for (const FailedShift& each : shiftAll(work, reindex(work))) {
        failures.push_back(describeBooking(work, each.record) + ": " + each.reason);
    }
    if (failures.empty()) attempt.keep();
    if (!failures.empty() && newBasis) {
        refuse(work,
               "with this time zone and registration, these bookings would break a law:", failures);
    }
    // Nobody chose a new zone database, so it must not keep the site from starting.
    for (std::string& each : failures) {
        each.insert(0, "With the new zone database, bookings keep their old times because of ");
    }
    return failures;
}

/// It comes before all else, which could not read some events without it.
Lines followReading(Work& work) {
    const std::string rules = work.facts.get("zone database").value_or(readingOfTimes);
    return rules.find(", reading") == std::string::npos ? followWindowsZones(work) : Lines();
}

/// Not a mistake: the user may be added later.
void warnOfUnknownManagers(const Work& work, Lines& warnings) {
    Lines users;
    for (const store::User& each : work.users.active()) users.push_back(each.name);
    for (const config::Resource& resource : work.setup.settings().resources) {
        for (const std::string& manager : resource.managers) {
            if (std::binary_search(users.begin(), users.end(), manager)) continue;
            warnings.push_back(fmt::format(R"(The manager "{}" of {} is not a user.{})", manager,
                                           resource.id, config::suggestionFor(manager, users)));
        }
    }
}

}  // namespace

std::vector<std::string> adopt(Work& work, Adopter adopter) {
    Lines warnings = followReading(work);
    requireNoOrphans(work);
    if (!work.facts.get(formSecret)) work.facts.set(formSecret, store::randomHex(20));
    for (const config::Resource& resource : work.setup.settings().resources) {
        adoptResource(work, resource, adopter);
    }
    for (std::string& each : followZoneAndRegistration(work)) warnings.push_back(std::move(each));
    for (const config::Pool& pool : work.setup.settings().pools) {
        if (const auto user = work.users.withEmail(pool.email)) {
            refuse(work, fmt::format("the email of the pool \"{}\" is that of the user {}.",
                                     pool.id, user->name));
        }
    }
    if (adopter == Adopter::Command) return warnings;
    warnOfUnknownManagers(work, warnings);
    for (std::string& each : adoptSpacing(work)) warnings.push_back(std::move(each));
    for (const config::Resource& each : work.setup.settings().resources) {
        work.freed.insert(each.id);  // A rule may have been eased.
    }
    return warnings;
}

bool lagsBehindZoneRules(const Work& work) {
    return isAdopted(work) && work.facts.get("zone database") != zoneRulesInUse();
}

std::vector<std::string> followZoneRules(Work& work) {
    Lines warnings = followReading(work);
    for (std::string& each : followZoneAndRegistration(work)) warnings.push_back(std::move(each));
    return warnings;
}

}  // namespace caviar::service
