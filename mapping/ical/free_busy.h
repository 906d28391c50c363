#pragma once

#include "mapping/ical/component.h"
#include "mapping/ical/date_time.h"

namespace caviar::ical {

/// These numbers are stored in databases, so they must never change.
enum class Busy : std::uint8_t { Free = 0, Tentative = 1, Busy = 2 };

struct BusyTime {
    Period period;
    Busy type = Busy::Busy;
};

/// By the event's STATUS alone (RFC 4791, 7.10).
Busy busyByStatus(const Component& event);

/// A VFREEBUSY for the range, with the times cut to it, sorted and merged.
Component freeBusyOf(std::vector<BusyTime> times, Period range, Instant now);

}  // namespace caviar::ical
