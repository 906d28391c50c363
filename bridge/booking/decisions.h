#pragma once

// What becomes of the bookings that wait.

#include "bridge/site/write_target.h"

namespace caviar::service {

/// By a manager of its resource. `note` is passed on to the organizer.
[[nodiscard]] std::optional<Error> decide(Work& work, const store::User& manager,
                                          const store::Request& request, bool approved,
                                          const std::string& note = "");

/// What a manager's save says, if it answers a request: in the event in which they were asked, or
/// in the resource's own calendar.
struct Ruling {
    store::Request request;
    bool approved = false;
};
std::optional<Ruling> answerIn(const Work& work, const store::User& user, const Spot& spot,
                               const ical::Object& sent);

/// Takes the resource away from the whole booking, and tells its organizer why.
[[nodiscard]] std::optional<Error> takeAway(Work& work, const std::string& actor,
                                            const store::Record& event,
                                            const config::Resource& resource, core::Code code,
                                            const std::string& words);

void expireRequests(Work& work);

/// Gives what this transaction has freed to those who have waited longest and can use it.
void serveWaitingLists(Work& work);

}  // namespace caviar::service
