#pragma once

#include "mapping/ical/component.h"

namespace caviar::mapping {

bool hasPrivateEntry(const ical::Component& calendar);

/// An entry's times and identity, and nothing that anyone wrote.
ical::Component timesOnly(const ical::Component& entry);

enum class Mask : std::uint8_t { None, Private, Everything };

/// Reduces entries to busy time: all, or the private ones. If the master is private, so are its
/// overrides.
void mask(ical::Component& calendar, Mask which);

}  // namespace caviar::mapping
