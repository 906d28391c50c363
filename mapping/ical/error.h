#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace caviar::ical {

/// Calendar data that cannot be accepted. `what()` gives the cause, for the person who sent it.
class Invalid : public std::runtime_error {
public:
    enum class Kind : std::uint8_t {
        Syntax,     ///< Not iCalendar, or a value that means nothing.
        Structure,  ///< iCalendar, but not one calendar object (RFC 4791, 4.1).
        Component,  ///< A kind of component that cannot be stored here.
        EndsBeforeStart,
        TooLarge,
        TooManyAttendees,
        TooManyOccurrences,
    };

    explicit Invalid(const std::string& cause, Kind kind = Kind::Syntax)
        : std::runtime_error(cause), kind_(kind) {}

    Kind kind() const { return kind_; }

private:
    Kind kind_;
};

}  // namespace caviar::ical
