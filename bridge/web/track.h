#pragma once

// Lays out a day as a strip. Each item has the CSS classes b and e with its beginning and its end,
// in steps of five minutes since midnight. The strip has them for the hours that it shows.

#include "bridge/site/agenda/agenda.h"
#include "bridge/web/context.h"

namespace caviar::web {

class Track {
public:
    explicit Track(const Context& context) : context_(context) {}

    /// Widens the strip beyond the office hours if this time needs it.
    void makeRoomFor(core::Interval time, core::Tick date);

    std::string classes() const;
    std::string classesOf(core::Interval time, core::Tick date) const;
    Html hours() const;
    /// Empty unless it is today.
    Html markOfNow(core::Tick date) const;

private:
    core::Interval stepsOf(core::Interval time, core::Tick date) const;

    const Context& context_;
    core::Interval hours_{8, 18};
};

}  // namespace caviar::web
