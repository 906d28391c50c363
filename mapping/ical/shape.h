#pragma once

#include "mapping/ical/moment.h"
#include "mapping/ical/repetition.h"

namespace caviar::ical {

/// An entry's own start and length.
struct Shape {
    Moment start;
    Duration length;

    Period period() const { return Placement{{}, length}.place(start.written.wall, *start.zone); }
};

/// Empty for an entry that has no time. Throws Invalid.
std::optional<Shape> shapeOf(const Component& entry, MomentReader& moments);

/// One value of an RDATE that is a PERIOD. Throws Invalid.
Shape shapeOf(const Property& dates, std::string_view period, MomentReader& moments);

/// A series' master, as the frame in which the times of its exceptions are read. Producers write
/// them in other zones and other forms than its DTSTART.
class Frame {
public:
    Frame(const Component& master, Shape shape);

    const Shape& shape() const { return shape_; }
    const Zone& zone() const { return *shape_.start.zone; }
    bool isAllDay() const { return shape_.start.written.isDate(); }

    /// The wall time in the series' zone that an RDATE stands for.
    WallTime wallOf(const Moment& moment) const;
    /// The same for an EXDATE or a RECURRENCE-ID.
    WallTime instanceOf(Moment moment) const;
    /// UNTIL, as a date if the series is of whole days.
    std::optional<DateTime> untilOf(const Rule& rule) const;
    /// An override that gives no times has those of its instance.
    std::optional<Shape> shapeOfOverride(const Component& entry, MomentReader& moments) const;

private:
    Day dayNamedBy(DateTime time) const;

    Shape shape_;
    bool oneTimeOfDay_;
};

}  // namespace caviar::ical
