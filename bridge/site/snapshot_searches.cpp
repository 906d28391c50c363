#include "bridge/site/snapshot_searches.h"

#include <utility>

namespace caviar::service {
namespace {

/// Each search costs another run of the change.
constexpr std::size_t mostSnapshotSearches = 3;

}  // namespace

std::optional<SnapshotSearches::Found> SnapshotSearches::result(Transaction& tx,
                                                                const std::string& name,
                                                                Search search) {
    // A snapshot would not show what this change has freed.
    if (tx.searches == nullptr || !tx.freed.empty()) return {};
    SnapshotSearches& searches = *tx.searches;
    if (const auto done = searches.results_.find(name); done != searches.results_.end()) {
        return done->second;
    }
    if (searches.results_.size() == mostSnapshotSearches) return {};
    searches.pending_.emplace(name, std::move(search));
    throw Postponed();
}

void SnapshotSearches::runPending(Transaction& snapshot) {
    const auto [name, search] = std::exchange(pending_, std::nullopt).value();
    try {
        results_[name] = search(snapshot);
    } catch (const std::exception&) {
        // For example, the booking was deleted meanwhile. The change searches for itself.
        results_[name] = std::nullopt;
    }
}

}  // namespace caviar::service
