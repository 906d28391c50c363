#pragma once

#include "mapping/model/claims.h"

namespace caviar::store {

/// Stored with an event that the site has acted on: who its participants were understood to be, and
/// what it holds. The next change starts from these claims, so that it frees exactly what was
/// booked even if the zone database has changed since.
struct Booking {
    mapping::Roster roster;
    mapping::Claims claims;
    /// The address in whose name colleagues are invited. Empty if nothing is sent.
    std::string sender;
};

/// As content lines, like iCalendar: a PARTY for each participant, a CLAIM for each claim.
std::string toText(const Booking& booking);

/// Throws StorageError or ical::Invalid.
Booking bookingFromText(std::string_view text, const mapping::SiteZone& zone);

}  // namespace caviar::store
