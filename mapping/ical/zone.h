#pragma once

#include <memory>
#include <string>

#include "mapping/ical/date_time.h"

namespace caviar::core {
class Offsets;
}  // namespace caviar::core

namespace caviar::ical {

/// A time zone. Immutable and thread-safe.
class Zone {
public:
    virtual ~Zone() = default;

    /// A time in a gap takes the offset from before it, and a repeated time is its first
    /// (RFC 5545, 3.3.5).
    virtual Instant toInstant(WallTime wall) const = 0;
    virtual WallTime toWall(Instant instant) const = 0;
    /// An IANA name, or the text of a VTIMEZONE: all that zoneFromText needs.
    virtual const std::string& text() const = 0;
    /// The same zone as a table (zone_offsets.h). It need not have one.
    virtual const core::Offsets* offsets() const { return nullptr; }
};

using ZonePtr = std::shared_ptr<const Zone>;

}  // namespace caviar::ical
