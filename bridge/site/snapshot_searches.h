#pragma once

#include <functional>
#include <map>
#include <stdexcept>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Takes long searches out of SQLite's single writer. A change that needs one is undone, the search
/// runs on a snapshot, and the change is run again with the result. Session::write does this.
class SnapshotSearches {
public:
    using Found = std::vector<std::string>;  ///< The ids of resources.
    /// It outlives the change, so it must own all that it uses.
    using Search = std::function<Found(Transaction&)>;

    class Postponed : public std::runtime_error {
    public:
        Postponed() : std::runtime_error("The change waits for a search.") {}
    };

    /// Returns what the search with that name has found. If it has not run yet, this throws
    /// Postponed. Returns nothing if the caller must search for itself.
    ///
    /// Others may have booked since the snapshot, so the caller checks what was found.
    static std::optional<Found> result(Transaction& tx, const std::string& name, Search search);

    bool hasPending() const { return pending_.has_value(); }
    void runPending(Transaction& snapshot);

private:
    std::map<std::string, std::optional<Found>> results_;
    std::optional<std::pair<std::string, Search>> pending_;
};

}  // namespace caviar::service
