#include "bridge/admin/apply_config.h"

#include <fmt/format.h>

#include "bridge/admin/former_zones.h"
#include "bridge/admin/shifts.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/events/busy_time.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/journal.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/facts.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/booking/reconcile.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

using store::Record;
using Lines = std::vector<std::string>;

/// Raise this number when a code change alters the times of stored events. Bookings are then
/// recomputed.
constexpr const char* readingOfTimes = ", reading 2";

std::string zoneRulesInUse() {
    return ical::systemZoneVersion() + readingOfTimes;
}

[[noreturn]] void refuse(const Transaction& tx, const std::string& why, Lines bookings = {}) {
    constexpr std::size_t most = 20;
    if (bookings.size() > most) {
        bookings[most] = fmt::format("and {} more", bookings.size() - most);
        bookings.resize(most + 1);
    }
    throw config::Mistake(fmt::format("{}: {}{}{}", tx.config.settings().file.string(), why,
                                      bookings.empty() ? "" : "\n  ", fmt::join(bookings, "\n  ")));
}

Lines describeAll(const Transaction& tx, const std::vector<Record>& records) {
    std::set<std::string> lines;
    for (const Record& each : records) {
        if (!each.isSlip()) lines.insert(describeBooking(tx, each));
    }
    return {lines.begin(), lines.end()};
}

/// An empty calendar may stay after its resource has gone: a running server may still have it.
void requireNoOrphans(Transaction& tx) {
    for (const store::Calendar& calendar : tx.calendars.all()) {
        if (calendar.isPersonal() || calendar.role == mapping::Role::Visitor) continue;
        const config::Resource* resource = tx.config.resource(calendar.owner);
        if (resource != nullptr && partyOf(*resource).role == calendar.role) continue;
        if (Lines bookings = describeAll(tx, tx.objects.in(calendar.id)); !bookings.empty()) {
            refuse(tx,
                   fmt::format("the {} resource \"{}\" is {}, but it has these bookings. Put it "
                               "back, or delete them first:",
                               nameOf(calendar.role), calendar.owner,
                               resource != nullptr ? "now of another kind" : "gone"),
                   std::move(bookings));
        }
        if (resource != nullptr) dropLeftovers(tx, calendar.owner);
    }
}

std::vector<Record> bookingsOverSeats(Transaction& tx, const config::Resource& resource,
                                      const store::Calendar& calendar) {
    const core::Site site = tx.site();
    std::vector<core::Breach> breaches;
    if (resource.role == mapping::Role::Dining) {
        site.dining().audit(core::DiningRoom(resource.id), breaches);
    }
    if (resource.role == mapping::Role::Transport) {
        site.transport().audit(core::Vehicle(resource.id), breaches);
    }
    std::vector<Record> records;
    for (const core::Breach& breach : breaches) {
        if (breach.subject != resource.id) continue;
        const core::Interval when =
            resource.role == mapping::Role::Dining
                ? core::instantsOn({breach.when}, *tx.config.clock()).front()
                : breach.when;
        for (Record& each : tx.occurrences.allIn(calendar.id, mapping::periodOf(when))) {
            records.push_back(std::move(each));
        }
    }
    return records;
}

void requireSeats(Transaction& tx, const config::Resource& resource,
                  const store::Calendar& calendar, const ConfigSurvey& survey) {
    // Whatever takes a seat changes the resource's calendar.
    const auto seen = survey.seatsSufficeAt.find(resource.id);
    if (seen != survey.seatsSufficeAt.end() && seen->second == calendar.revision) return;
    const std::vector<Record> records = bookingsOverSeats(tx, resource, calendar);
    if (records.empty()) return;
    refuse(tx,
           fmt::format("\"{}\" now has {} seats, fewer than these bookings take:", resource.id,
                       resource.seats),
           describeAll(tx, records));
}

/// Stores the value, and returns whether it replaced a different one.
bool changes(Transaction& tx, const std::string& fact, const std::string& value) {
    const std::optional<std::string> before = store::Facts(tx.database).get(fact);
    store::Facts(tx.database).set(fact, value);
    return before && before != value;
}

std::string checkInFact(const config::Resource& resource) {
    return "check-in of " + resource.id;
}

std::string managersFact(const config::Resource& resource) {
    return "managers of " + resource.id;
}

std::string managersText(const config::Resource& resource) {
    return fmt::format("{}", fmt::join(resource.managers, " "));
}

bool hasSeatsRecorded(const Transaction& tx, const config::Resource& resource) {
    return store::Facts(tx.database).get(seatsFact(resource.id)) == std::to_string(resource.seats);
}

bool hasCheckInRecorded(const Transaction& tx, const config::Resource& resource) {
    return store::Facts(tx.database).get(checkInFact(resource)).value_or("").empty() !=
           resource.policy.checkInWithin.has_value();
}

/// Whether `applyResource` would neither refuse nor write anything.
bool isApplied(const Transaction& tx, const config::Resource& resource, AppliedBy appliedBy) {
    const store::Facts facts(tx.database);
    return !tx.users.named(resource.id) && !tx.users.withEmail(resource.email) &&
           findCalendar(tx, partyOf(resource), caldav::defaultCalendarName) &&
           isAddressRemembered(tx, resource) && hasSeatsRecorded(tx, resource) &&
           (appliedBy == AppliedBy::Command ||
            (hasCheckInRecorded(tx, resource) &&
             facts.get(managersFact(resource)) == managersText(resource)));
}

void applyResource(Transaction& tx, const config::Resource& resource, AppliedBy appliedBy,
                   const ConfigSurvey& survey) {
    if (tx.users.named(resource.id)) {
        refuse(tx, fmt::format("the id \"{}\" is the name of a user. Give the resource another.",
                               resource.id));
    }
    if (const auto user = tx.users.withEmail(resource.email)) {
        refuse(tx,
               fmt::format("the email of \"{}\" is that of the user {}. Give the resource another.",
                           resource.id, user->name));
    }
    const store::Calendar calendar =
        ensureCalendar(tx, partyOf(resource), caldav::defaultCalendarName);
    rememberAddress(tx, resource);
    // Only a server records the seats as checked: until then a running one may book more.
    const std::string seats = std::to_string(resource.seats);
    if (!hasSeatsRecorded(tx, resource)) {
        requireSeats(tx, resource, calendar, survey);
        store::Facts(tx.database)
            .set(seatsFact(resource.id), appliedBy == AppliedBy::Server ? seats : "");
    }
    if (appliedBy == AppliedBy::Command) return;
    if (!hasCheckInRecorded(tx, resource)) {
        store::Facts(tx.database)
            .set(checkInFact(resource),
                 resource.policy.checkInWithin ? std::to_string(mapping::tickOf(tx.now)) : "");
    }
    if (changes(tx, managersFact(resource), managersText(resource))) {
        tx.calendars.startNewEpoch(calendar.id);
    }
}

std::vector<Shift> reindex(Transaction& tx) {
    std::vector<Shift> shifts;
    for (const store::Calendar& calendar : tx.calendars.all()) {
        if (calendar.name == caldav::inboxName) continue;
        for (const Record& record : tx.objects.in(calendar.id)) {
            const ical::Object object = tx.read(record);
            const store::Timetable timetable = timetableOf(tx, calendar, object);
            if (timetable != tx.occurrences.of(record)) tx.occurrences.write(record, timetable);
            store::Booking booking = tx.bookingOf(record);
            const bool registered = booking.roster.registers();
            booking.roster.setRegisters(tx.config.registersAutomatically());
            mapping::Claims wanted = wishesOf(object, booking.roster, tx.config.siteZone()).claims;
            if (record.is(Record::Booked) && (registered != booking.roster.registers() ||
                                              !mapping::sameClaims(booking.claims, wanted))) {
                shifts.push_back({record, std::move(booking), std::move(wanted)});
            }
        }
    }
    return shifts;
}

Lines followZoneAndRegistration(Transaction& tx) {
    const bool newBasis = changes(tx, "basis", basisOf(tx.config));
    const bool newRules = changes(tx, "zone database", zoneRulesInUse());
    if (!newBasis && !newRules) return {};

    store::Savepoint attempt(tx.database);
    Lines failures;
    for (const FailedShift& each : shiftAll(tx, reindex(tx))) {
        failures.push_back(describeBooking(tx, each.record) + ": " + each.reason);
    }
    if (failures.empty()) attempt.keep();
    if (!failures.empty() && newBasis) {
        refuse(tx,
               "with this time zone and registration, these bookings would break a law:", failures);
    }
    // Nobody chose a new zone database, so it must not keep the site from starting.
    for (std::string& each : failures) {
        each.insert(0, "With the new zone database, bookings keep their old times because of ");
    }
    return failures;
}

/// This runs first, because the other steps could not read some events without it.
Lines followReading(Transaction& tx) {
    const std::string rules =
        store::Facts(tx.database).get("zone database").value_or(readingOfTimes);
    return rules.find(", reading") == std::string::npos ? followWindowsZones(tx) : Lines();
}

/// Not a mistake: the user may be added later.
void warnOfUnknownManagers(const Transaction& tx, Lines& warnings) {
    Lines users;
    for (const store::User& each : tx.users.active()) users.push_back(each.name);
    for (const config::Resource& resource : tx.config.settings().resources) {
        for (const std::string& manager : resource.managers) {
            if (std::binary_search(users.begin(), users.end(), manager)) continue;
            warnings.push_back(fmt::format(R"(The manager "{}" of {} is not a user.{})", manager,
                                           resource.id, config::suggestionFor(manager, users)));
        }
    }
}

}  // namespace

ConfigSurvey surveyConfig(Transaction& snapshot, AppliedBy appliedBy) {
    // With other zone rules every booking is worked out again, and some may not be readable before.
    if (!isConfigCurrent(snapshot) || lagsBehindZoneRules(snapshot)) return {};
    const std::vector<config::Resource>& resources = snapshot.config.settings().resources;
    snapshot.database.readAhead(
        [&] {
            for (const config::Resource& each : resources) isApplied(snapshot, each, appliedBy);
        },
        {.steps = 5});
    ConfigSurvey survey;
    for (const config::Resource& each : resources) {
        if (isApplied(snapshot, each, appliedBy)) {
            survey.unchanged.insert(each.id);
            continue;
        }
        const auto calendar = findCalendar(snapshot, partyOf(each), caldav::defaultCalendarName);
        if (calendar && !hasSeatsRecorded(snapshot, each) &&
            bookingsOverSeats(snapshot, each, *calendar).empty()) {
            survey.seatsSufficeAt[each.id] = calendar->revision;
        }
    }
    return survey;
}

std::vector<std::string> applyConfig(Transaction& tx, AppliedBy appliedBy,
                                     const ConfigSurvey& survey) {
    Lines warnings = followReading(tx);
    requireNoOrphans(tx);
    if (!store::Facts(tx.database).get(formSecret)) {
        store::Facts(tx.database).set(formSecret, store::randomHex(20));
    }
    for (const config::Resource& resource : tx.config.settings().resources) {
        if (!survey.unchanged.contains(resource.id)) applyResource(tx, resource, appliedBy, survey);
    }
    for (std::string& each : followZoneAndRegistration(tx)) warnings.push_back(std::move(each));
    for (const config::Pool& pool : tx.config.settings().pools) {
        if (const auto user = tx.users.withEmail(pool.email)) {
            refuse(tx, fmt::format("the email of the pool \"{}\" is that of the user {}.", pool.id,
                                   user->name));
        }
    }
    if (appliedBy == AppliedBy::Server) warnOfUnknownManagers(tx, warnings);
    return warnings;
}

bool lagsBehindZoneRules(const Transaction& tx) {
    return isConfigCurrent(tx) &&
           store::Facts(tx.database).get("zone database") != zoneRulesInUse();
}

std::vector<std::string> followZoneRules(Transaction& tx) {
    Lines warnings = followReading(tx);
    for (std::string& each : followZoneAndRegistration(tx)) warnings.push_back(std::move(each));
    return warnings;
}

}  // namespace caviar::service
