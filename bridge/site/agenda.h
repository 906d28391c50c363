#pragma once

// What is booked when, occurrence by occurrence, for pages and displays.

#include "bridge/site/transaction.h"

namespace caviar::service {

struct Appointment {
    store::Record record;  ///< It may be a copy.
    ical::Instant id;      ///< Of the occurrence.
    core::Interval time;
    std::string title;  ///< Without marks.
    bool isPrivate = false;

    enum class Kind : std::uint8_t { Own, OfNeighbour, Closure };
    Kind kind = Kind::Own;  ///< A closure has no record.
};

/// From the midnight that begins the first date to the one that ends the last.
core::Interval instantsOf(core::Interval dates, const SiteConfig& config);
core::Tick dateOf(core::Tick instant, const SiteConfig& config);

/// Visits the occurrences that meet the span and are not cancelled, in no order.
void forEachAppointment(const store::Record& record, const ical::Object& event, core::Interval span,
                        const std::function<void(Appointment)>& visit);

/// The first that has not ended.
std::optional<Appointment> nextAppointment(const Transaction& tx, const store::Record& record,
                                           const ical::Object& event);

/// In order of their start; with an `owner`, only theirs.
std::vector<Appointment> appointmentsOf(const Transaction& tx, const config::Resource& resource,
                                        core::Interval span, std::string_view owner = {});

/// With its closures, and the appointments of the rooms that share its space.
std::vector<Appointment> scheduleOf(const Transaction& tx, const config::Resource& resource,
                                    core::Interval span);

/// By the ledger. A dining room is free if it has that many seats left, and a hotel room by night.
bool isFree(Transaction& tx, const config::Resource& resource, core::Interval time, int seats = 1,
            store::ObjectId apartFrom = store::ObjectId::None);

/// And open, and neither too soon nor too far ahead.
bool isAvailable(Transaction& tx, const config::Resource& resource, core::Interval time,
                 int seats = 1, store::ObjectId apartFrom = store::ObjectId::None);

struct Needs {
    config::Kind kind = config::Kind::Conference;
    core::Interval time;
    int seats = 0;
    std::vector<std::string> equipment{};
    store::ObjectId apartFrom = store::ObjectId::None;  ///< The booking that is to move.
};

bool suits(const config::Resource& resource, const Needs& needs);
/// The smallest first.
std::vector<const config::Resource*> findFree(Transaction& tx, const Needs& needs,
                                              std::size_t most = SIZE_MAX);

}  // namespace caviar::service
