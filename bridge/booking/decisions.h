#pragma once

// What becomes of the bookings that wait.

#include "bridge/site/write_target.h"

namespace caviar::service {

/// By a manager of its resource. `note` is passed on to the organizer.
[[nodiscard]] std::optional<Error> decide(Transaction& tx, const store::User& manager,
                                          const store::Request& request, bool approved,
                                          const std::string& note = "");

/// What a manager's save says, if it answers a request: in the event in which they were asked, or
/// in the resource's own calendar.
struct Ruling {
    store::Request request;
    bool approved = false;
};
std::optional<Ruling> answerIn(const Transaction& tx, const store::User& user,
                               const WriteTarget& target, const ical::Object& sent);

/// Takes the resource away from the whole booking, and tells its organizer why.
[[nodiscard]] std::optional<Error> takeAway(Transaction& tx, const std::string& actor,
                                            const store::Record& event,
                                            const config::Resource& resource, core::Code code,
                                            const std::string& words);

void expireRequests(Transaction& tx);

/// Gives what this transaction has freed to those who have waited longest and can use it.
void serveWaitingLists(Transaction& tx);

}  // namespace caviar::service
