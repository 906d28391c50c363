#pragma once

#include "caldav/backend.h"
#include "caldav/budget.h"

namespace caviar::caldav {

struct Options {
    ical::ZonePtr zone;  ///< Of dates and floating times.
    ical::Limits limits{};
    std::size_t xmlDepth = 32;
    std::string origin{};  ///< Such as https://cal.example.org, as this client reaches the server.
    ical::Instant now{};
};

/// Answers a request for "/" or anything under /dav/, from the user that the backend stands for.
/// The request's body must be in memory. Throws Budget::Exceeded, and then nothing has changed.
Response serve(const Request& request, Backend& backend, const Options& options,
               Budget budget = Budget());

}  // namespace caviar::caldav
