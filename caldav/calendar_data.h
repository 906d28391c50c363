#pragma once

#include "caldav/xml.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// Which parts of an object a CALDAV:calendar-data element asks for (RFC 4791, 9.6).
class DataRequest {
public:
    /// The element must outlive this. Throws Failure.
    explicit DataRequest(const Element& element);

    /// Throws ical::Invalid if the expansion has more than `mostInstances`.
    std::string apply(std::string data, const ical::ZonePtr& floating,
                      std::size_t mostInstances) const;

private:
    const Element* selection_;
    std::optional<ical::Period> expand_;
    std::optional<ical::Period> limit_;
};

}  // namespace caviar::caldav
