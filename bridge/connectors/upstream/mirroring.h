#pragma once

// Bookings for events that are stored on the upstream. Callers report an object as they found it
// there, and get back the text that it should have.

#include "bridge/connectors/upstream/upstream_outcomes.h"
#include "bridge/store/exchange/mirror.h"

namespace caviar::service {

/// An object on the upstream, as it is now.
struct UpstreamObject {
    std::string path;
    std::string etag;  ///< Empty if it is not known.
    std::string text;
    std::string user;    ///< The user whose login was used to read it.
    bool saved = false;  ///< The user has just saved it, so refused participants are retried.
};

struct UpstreamResult {
    Outcome outcome;  ///< Those it names have been told, unless the caller's response must do that.
    Arrival arrival;
    /// The object with the answers written in. Empty if it does not concern the site.
    std::string text{};
    bool agrees = true;  ///< Whether the upstream already has those answers.
    /// Set if the whole change was refused. The booking is unchanged.
    std::optional<Error> refusal{};
    std::string doubt{};  ///< A warning for the administrator.
};

/// Whether the text mentions a resource, or the path has a booking. If not, `takeUpstreamObject`
/// would only note the ETag.
bool concernsSite(const Transaction& tx, const std::string& path, std::string_view text);

/// Books, changes or frees what the object asks for.
UpstreamResult takeUpstreamObject(Transaction& tx, const UpstreamObject& seen);

/// Frees the booking of the deleted object at the path, or of all under a path that ends in a
/// slash. A booking that a law stops from being freed stays pending, and the first such refusal is
/// returned. With `asked`, the actor requested the deletion, and the caller gives them the refusal.
UpstreamResult takeLoss(Transaction& tx, const std::string& path, const std::string& actor,
                        bool asked);

/// Reports once that the object can no longer be read, so that its booking stays as it is.
Outcome takeDenial(Transaction& tx, const std::string& path, const std::string& actor);

/// The objects that `takeLoss` would handle for this path.
std::vector<store::Remote> remotesAt(const Transaction& tx, const std::string& path);

}  // namespace caviar::service
