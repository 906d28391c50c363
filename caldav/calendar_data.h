#pragma once

#include <functional>

#include "caldav/xml.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// Which parts of an object a CALDAV:calendar-data element asks for (RFC 4791, 9.6).
class DataRequest {
public:
    /// The element must outlive this. Throws Failure.
    explicit DataRequest(const Element& element);

    using Output = std::function<void(std::string_view)>;

    /// If so, the stored text is the answer, and need not be parsed.
    bool wantsAll() const { return selection_ == nullptr && !expand_ && !limit_; }
    /// Writes an expansion one instance at a time. Throws ical::Invalid if it has more than
    /// `mostInstances`.
    void write(const ical::Object& object, const ical::ZonePtr& floating, std::size_t mostInstances,
               const Output& output) const;

private:
    std::string textOf(ical::Component calendar) const;

    const Element* selection_;
    std::optional<ical::Period> expand_;
    std::optional<ical::Period> limit_;
};

}  // namespace caviar::caldav
