#pragma once

// What is booked when, occurrence by occurrence, for pages and displays.

#include "bridge/site/transaction.h"

namespace caviar::service {

struct Appointment {
    store::Record record;  ///< It may be a copy.
    ical::Instant id;      ///< Identifies the occurrence.
    core::Interval time;
    std::string title;  ///< Without marks.
    bool isPrivate = false;

    enum class Kind : std::uint8_t { Own, OfNeighbour, Closure };
    Kind kind = Kind::Own;  ///< A closure has no record.
};

/// Converts dates to instants, from the midnight before the first date to the one after the last.
core::Interval instantsOf(core::Interval dates, const SiteConfig& config);
core::Tick dateOf(core::Tick instant, const SiteConfig& config);

Appointment appointmentOf(const store::Record& record, const ical::Object& event,
                          const ical::Occurrence& occurrence);

/// Both visit the occurrences that overlap the span and are not cancelled, in no particular order.
void forEachHeld(const ical::Object& event, core::Interval span,
                 const std::function<void(const ical::Occurrence&)>& visit);
void forEachAppointment(const store::Record& record, const ical::Object& event, core::Interval span,
                        const std::function<void(Appointment)>& visit);

/// The event's first occurrence that has not ended.
std::optional<Appointment> nextAppointment(const Transaction& tx, const store::Record& record,
                                           const ical::Object& event);

/// What the resource's calendar may have in the span, each once and without slips.
std::vector<store::Record> eventsOf(const Transaction& tx, const config::Resource& resource,
                                    core::Interval span);

/// The resource's appointments, sorted by start. With an `owner`, only that person's.
std::vector<Appointment> appointmentsOf(const Transaction& tx, const config::Resource& resource,
                                        core::Interval span, std::string_view owner = {});

/// Like `appointmentsOf`, plus closures and the appointments of rooms that share its space.
std::vector<Appointment> scheduleOf(const Transaction& tx, const config::Resource& resource,
                                    core::Interval span);

/// Whether the ledger shows the resource as free. A dining room is free if it has that many seats
/// left. A hotel room is checked night by night.
bool isFree(Transaction& tx, const config::Resource& resource, core::Interval time, int seats = 1,
            store::ObjectId apartFrom = store::ObjectId::None);

/// Like `isFree`, but the resource must also be open, and the time not too soon or too far ahead.
bool isAvailable(Transaction& tx, const config::Resource& resource, core::Interval time,
                 int seats = 1, store::ObjectId apartFrom = store::ObjectId::None);

struct Needs {
    mapping::Role role = mapping::Role::Conference;
    core::Interval time;
    int seats = 0;
    std::vector<std::string> equipment{};
    store::ObjectId apartFrom = store::ObjectId::None;  ///< Ignored, as it is being moved.
};

bool suits(const config::Resource& resource, const Needs& needs);
/// Returns the free resources that meet the needs, smallest first.
std::vector<const config::Resource*> findFree(Transaction& tx, const Needs& needs,
                                              std::size_t most = SIZE_MAX);

}  // namespace caviar::service
