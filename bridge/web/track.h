#pragma once

// A day as a strip. What lies on it has the classes b and e with its beginning and its end, in
// steps of five minutes since midnight; the strip has them for the hours that it shows.

#include "bridge/site/agenda.h"
#include "bridge/web/context.h"

namespace caviar::web {

class Track {
public:
    explicit Track(const Context& context) : context_(context) {}

    /// Shows more than the office hours if that is needed for this.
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
