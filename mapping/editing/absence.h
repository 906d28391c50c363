#pragma once

#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {

/// A part of an occurrence that continues as a separate event. The caller must give it a UID.
struct Remainder {
    Party host;  ///< The resource that it holds, or else the visitor.
    ical::Component event;
};

struct Absence {
    ical::Component event;
    std::vector<Remainder> remainders;
};

enum class Splitting : std::uint8_t {
    Allowed,
    Never,  ///< There are no remainders: the visitor is marked absent where one would be needed.
};

/// Takes the visitor off the event on those dates, and keeps all its other claims. A stay of their
/// own is trimmed or split, and a series gets overrides. They leave the whole of a trip that
/// touches the dates. If the dates span over ten years, they leave an endless series permanently.
Absence absenceFrom(const ical::Object& event, const Roster& roster, const std::string& visitor,
                    core::Interval dates, const SiteZone& zone, Splitting splitting);

}  // namespace caviar::mapping
