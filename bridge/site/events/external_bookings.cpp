#include "bridge/site/events/external_bookings.h"

#include <algorithm>

#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "caldav/paths.h"
#include "mapping/model/comparison.h"
#include "mapping/model/occasions.h"

namespace caviar::service {
namespace {

using store::Record;

std::optional<ical::Period> firstPeriodOf(const ical::Object& event,
                                          const mapping::SiteZone& zone) {
    const std::vector<mapping::Occasion> occasions = mapping::occasionsOf(event.timeline());
    const core::Intervals times =
        occasions.empty() ? core::Intervals() : occasions.front().times(zone).sample();
    return times.empty() ? std::nullopt : std::optional(mapping::periodOf(times.front()));
}

/// The bookings that have one of the roster's resources when the event first takes place.
std::vector<Record> rivalsOf(const Transaction& tx, const ical::Object& event,
                             const mapping::Roster& roster) {
    std::vector<Record> found;
    const std::optional<ical::Period> first = firstPeriodOf(event, tx.config.siteZone());
    for (const mapping::Party& party : roster.parties()) {
        const auto calendar = party.isResource() && first
                                  ? tx.calendars.find(party.id, caldav::defaultCalendarName)
                                  : std::nullopt;
        if (!calendar) continue;
        for (const Record& each : tx.occurrences.allIn(calendar->id, *first)) {
            if (!each.isSlip()) found.push_back(tx.eventOf(each));
        }
    }
    return found;
}

}  // namespace

store::Calendar externalCalendar(Transaction& tx, std::string_view where) {
    return ensureCalendar(tx, {"", mapping::Role::Colleague, std::string(where)},
                          caldav::defaultCalendarName);
}

std::optional<Record> findBooking(const Transaction& tx, std::string_view where,
                                  const std::string& organizer, const std::string& uid) {
    for (Record& each : tx.objects.bookingsWithUid(uid)) {
        const store::Calendar calendar = tx.calendars.get(each.calendar);
        const bool there = where.empty() ? calendar.owner != byMail : calendar.owner == where;
        if (there && tx.bookingOf(each).roster.owner() == organizer) return std::move(each);
    }
    return {};
}

std::optional<Record> findTwin(const Transaction& tx, const ical::Object& event,
                               const mapping::Roster& roster, bool mailed) {
    const std::string& organizer = roster.owner();
    if (auto same = findBooking(tx, mailed ? byMail : "", organizer, event.uid())) return same;
    for (Record& each : rivalsOf(tx, event, roster)) {
        if ((tx.calendars.get(each.calendar).owner == byMail) != mailed ||
            tx.bookingOf(each).roster.owner() != organizer ||
            store::Correspondence(tx.database)
                .hasThreadWithTwin(organizer, mailed ? event.uid() : each.uid)) {
            continue;
        }
        if (mapping::timesDigest(tx.read(each)) == mapping::timesDigest(event)) {
            return std::move(each);
        }
    }
    return {};
}

std::string serviceNameOf(const config::Resource& resource) {
    return resource.microsoft365 ? "Microsoft 365" : "Google Workspace";
}

bool isOnlyMirrored(const SiteConfig& config, const config::Resource& resource) {
    if (!isConnected(resource)) return false;
    const config::Settings& settings = config.settings();
    return (resource.microsoft365 ? settings.microsoft365.value().mode
                                  : settings.google.value().mode) == config::WorkspaceMode::Mirror;
}

bool isOnlyMirrored(const Transaction& tx, const Record& record) {
    const config::Settings& settings = tx.config.settings();
    if (!settings.microsoft365 && !settings.google) return false;
    const Record event = tx.eventOf(record);
    if (tx.calendars.get(event.calendar).owner != inWorkspace) return false;
    const mapping::Roster roster = tx.bookingOf(event).roster;
    return std::any_of(roster.parties().begin(), roster.parties().end(), [&](const auto& each) {
        const config::Resource* resource =
            each.isResource() ? tx.config.resource(each.id) : nullptr;
        return resource != nullptr && isOnlyMirrored(tx.config, *resource);
    });
}

}  // namespace caviar::service
