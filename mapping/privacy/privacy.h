#pragma once

#include "mapping/model/roster.h"

namespace caviar::mapping {

bool hasPrivateEntry(const ical::Component& calendar);

/// An entry's times and identity, and nothing that anyone wrote.
ical::Component timesOnly(const ical::Component& entry);

enum class Mask : std::uint8_t { None, Private, Everything };

/// Reduces entries to busy time: all, or the private ones. If the master is private, so are its
/// overrides.
void mask(ical::Component& calendar, Mask which);

/// Leaves only the resources and that visitor as attendees: guests learn nothing of each other.
void hideOtherPeople(ical::Component& calendar, const Party& visitor, const Roster& roster);

}  // namespace caviar::mapping
