#pragma once

// Approves, declines and expires requests for approval.

#include "bridge/site/events/write_target.h"
#include "bridge/store/events/requests.h"

namespace caviar::service {

/// The actor in the journal for what the site decides by itself.
constexpr const char* bySiteRules = "(site rules)";

/// Approves or declines a request, as a manager of its resource. The organizer is sent `note`.
[[nodiscard]] std::optional<Error> decide(Transaction& tx, const store::User& manager,
                                          const store::Request& request, bool approved,
                                          const std::string& note = "");

/// A manager's answer to a request. They give it by saving either the event that asked them, or the
/// booking in the resource's own calendar.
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

}  // namespace caviar::service
