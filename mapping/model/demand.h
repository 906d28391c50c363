#pragma once

#include "mapping/model/claims.h"

namespace caviar::mapping {

/// What an event asks of one resource. The times are instants, whatever the resource's kind.
struct Demand {
    core::Times times;
    /// In order. An endless series is listed only for the years over which series are compared.
    std::vector<ical::Occurrence> occurrences;
    int people = 0;  ///< At the largest occurrence.
    /// The largest number who need a bed and have no other hotel room in the event.
    int guests = 0;
    int passengers = 0;
    int lunches = 0;
    std::string equipment;

    /// The times, converted to the unit in which that kind of resource is held.
    core::Times held(Role role, const SiteZone& zone) const;
};

/// Works out the demand even if the resource has been refused. The result points into the event.
Demand demandOf(const ical::Object& event, const Roster& roster, const Party& resource,
                const SiteZone& zone);

}  // namespace caviar::mapping
