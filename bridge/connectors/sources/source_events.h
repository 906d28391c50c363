#pragma once

// The events of a source, as they are to be booked.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The UID of the booking for the source's event with that one.
std::string bookingUidOf(const config::Source& source, const std::string& uid);

/// The event without attendees, so that it books nothing else and invites nobody, and without the
/// properties that change at every fetch. Throws ical::Invalid.
ical::Object plainEventOf(ical::Component calendar, const std::string& uid,
                          const SiteConfig& config);

/// A source's people are not the site's, but a bed needs a guest and a lunch needs a number. This
/// adds them to a plain event, or to a part of one. Throws ical::Invalid.
ical::Object bookableOf(ical::Component plain, const config::Source& source,
                        const SiteConfig& config);

/// Whether the plain event has the resource to itself. Lunches with a number share their room.
bool takesAllOf(const config::Resource& resource, const ical::Object& plain);

/// Whether another event can hold this event's time for it. That is not so if it orders a lunch.
bool onlyWantsTimeIn(const config::Resource& resource, const ical::Object& plain);

}  // namespace caviar::service
