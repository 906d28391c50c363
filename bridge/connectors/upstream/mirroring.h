#pragma once

// Bookings for events that are kept on the upstream. Whoever talks to it says here what they have
// seen, and learns what it should have.

#include "bridge/connectors/upstream/upstream_outcomes.h"

namespace caviar::service {

/// An object on the upstream, as it is now.
struct UpstreamObject {
    std::string path;
    std::string etag;  ///< Empty if it is not known.
    std::string text;
    std::string user;    ///< By whose login it was seen.
    bool saved = false;  ///< They have just saved it, so whoever was refused is tried again.
};

struct UpstreamResult {
    Outcome outcome;  ///< Whom it names has been told, unless that is for the caller's answer.
    Arrival arrival;
    /// The object with the answers written in; empty if it is none of the site's business.
    std::string text{};
    bool agrees = true;              ///< Whether it says that already.
    std::optional<Error> refusal{};  ///< Of the whole change. The booking stays as it was.
    std::string doubt{};             ///< For the administrator.
};

/// Whether the text mentions a resource, or the path has a booking. If not, `takeUpstreamObject`
/// would only note the ETag.
bool concernsSite(const Transaction& tx, const std::string& path, std::string_view text);

/// Books, changes or frees what the object asks for.
UpstreamResult takeUpstreamObject(Transaction& tx, const UpstreamObject& seen);

/// Frees what was held for the object at the path, or for all under a path that ends in a slash.
/// What a law keeps from being freed stays pending, and the first such refusal is returned. If the
/// actor has `asked` for it, the caller gives them that refusal.
UpstreamResult takeLoss(Transaction& tx, const std::string& path, const std::string& actor,
                        bool asked);

/// Says once that the object's booking stays as it is, since the object cannot be read any more.
Outcome takeDenial(Transaction& tx, const std::string& path, const std::string& actor);

/// The objects of which `takeLoss` would think.
std::vector<store::Remote> remotesAt(const Transaction& tx, const std::string& path);

}  // namespace caviar::service
