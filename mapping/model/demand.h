#pragma once

#include "mapping/model/claims.h"

namespace caviar::mapping {

/// What an event asks of one resource, in instants whatever the resource's kind.
struct Demand {
    core::Times times;
    /// In order. Of a series without an end, as many years as series are compared for.
    std::vector<ical::Occurrence> occurrences;
    int people = 0;  ///< At the largest occurrence.
    int guests = 0;  ///< The most who need a bed and have no other hotel room in the event.
    int passengers = 0;
    int lunches = 0;
    std::string equipment;

    /// In the unit in which a resource of that kind is held.
    core::Times held(Role role, const SiteZone& zone) const;
};

/// Whether or not the resource has been refused. It points into the event.
Demand demandOf(const ical::Object& event, const Roster& roster, const Party& resource,
                const SiteZone& zone);

}  // namespace caviar::mapping
