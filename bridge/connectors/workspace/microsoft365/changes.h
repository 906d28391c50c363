#pragma once

#include <set>

#include "bridge/connectors/workspace/microsoft365/mailbox.h"

namespace caviar::workspace::graph {

/// Follows a mailbox's delta, which is only a hint: it misses some deletions, gives occurrences
/// without their details, and calls a change outside its window a removal.
class Changes {
public:
    struct Hint {
        bool isAny = false;
        bool isFresh = false;  ///< The delta has begun anew, so anything may have changed unseen.
        std::set<std::string> ids{};      ///< Of the events and series that it names.
        std::set<std::string> removed{};  ///< Those of them that it calls removed.

        void add(const Hint& later);
    };

    explicit Changes(Mailbox& mailbox) : mailbox_(mailbox) {}

    /// What may have changed since the last call. If the delta is broken, that is everything. The
    /// result is a Fault only if other calls are of no use either.
    Result<Hint> next(ical::Period window);
    /// Whether the last call ended with a link for the next.
    bool isFollowing() const { return !link_.empty(); }

private:
    Mailbox& mailbox_;
    ical::Period window_{};  ///< A link keeps the window of the first request.
    std::string link_;
    bool hasLinkFailed_ = false;  ///< No link has worked since one got no answer.
};

}  // namespace caviar::workspace::graph
