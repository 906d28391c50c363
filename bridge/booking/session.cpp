#include "bridge/booking/session.h"

#include "bridge/booking/waiting_lists.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/snapshot_searches.h"

namespace caviar::service {

StaleConfiguration::StaleConfiguration() : Failure(staleConfigError()) {}

/// The waiting lists are served in the same transaction, so that nobody else gets freed time first.
void Session::transact(const std::function<void(Transaction&)>& change, store::Size size,
                       Guard guard) {
    SnapshotSearches searches;
    const auto whole = [&](store::Database& database) {
        Transaction tx(database, config_, now_);
        // In PostgreSQL a long search holds up only the changes that concern the same resources.
        if (size == store::Size::Small && database.dialect() == store::Dialect::Sqlite) {
            tx.searches = &searches;
        }
        if (guard == Guard::On && !isConfigCurrent(tx)) throw StaleConfiguration();
        change(tx);
        // The change may have caught the exception that should have ended it.
        if (searches.hasPending()) throw SnapshotSearches::Postponed();
        if (guard == Guard::On || (!tx.freed.empty() && isConfigCurrent(tx))) serveWaitingLists(tx);
    };
    for (;;) {
        try {
            return store_.write(whole, size);
        } catch (...) {
            if (!searches.hasPending()) throw;
        }
        searches.runPending(read());
        rest();
    }
}

}  // namespace caviar::service
