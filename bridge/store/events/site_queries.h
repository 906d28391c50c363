#pragma once

// Questions about all the resources or visitors of the site at once, each in one or two statements.

#include <map>
#include <set>
#include <string>
#include <vector>

#include "bridge/store/events/objects.h"
#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"

namespace caviar::store {

/// An object that may have occurrences in a span.
struct Upcoming {
    core::Tick notBefore = 0;  ///< None of them begins earlier, unless it is before the span.
    ObjectId object = ObjectId::None;

    auto operator<=>(const Upcoming&) const = default;
};

/// The objects in the calendars of all owners with that role, in no order. One may appear twice.
std::vector<Upcoming> upcomingFor(Database& database, mapping::Role role, core::Interval span,
                                  const mapping::SiteZone& zone);

/// At least the conference rooms in which a meeting has asked for equipment in the span.
std::set<std::string> roomsWithEquipment(Database& database, core::Interval span);

/// The revision of each resource's calendar, by the resource's id.
std::map<std::string, std::int64_t, std::less<>> revisionsOfResources(Database& database);

}  // namespace caviar::store
