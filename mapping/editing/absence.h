#pragma once

#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {

/// A part of an occurrence that goes on as an event of its own. It still needs its own UID.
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

/// The event without the visitor on those dates, and with all else that it claims. A stay of their
/// own is trimmed or split, and a series gets overrides. A journey that touches the dates goes
/// whole. Dates that span over ten years take the visitor off an endless series for good.
Absence absenceFrom(const ical::Object& event, const Roster& roster, const std::string& visitor,
                    core::Interval dates, const SiteZone& zone, Splitting splitting);

}  // namespace caviar::mapping
