#pragma once

#include <utility>

#include "caldav/body.h"
#include "mapping/ical/bundle.h"

namespace caviar::caldav {

/// An answer that joins any number of objects into one VCALENDAR, in little memory.
class CalendarFile {
public:
    /// Replaces the objects' own property of that name.
    void set(ical::Property property) { bundle_.set(std::move(property)); }

    void add(ical::Component object) {
        bundle_.add(std::move(object));
        entries_.append(bundle_.takeEntries());
    }

    /// The zones are known only now, and go in front of the entries.
    Response finish() {
        entries_.append(ical::Bundle::closing);
        return entries_.finish(calendarResponse(bundle_.opening()));
    }

private:
    ical::Bundle bundle_;
    BodyWriter entries_;
};

}  // namespace caviar::caldav
