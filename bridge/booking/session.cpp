#include "bridge/booking/session.h"

#include "bridge/booking/decisions.h"
#include "bridge/site/config_guard.h"

namespace caviar::service {

StaleConfiguration::StaleConfiguration() : Failure(staleConfigError()) {}

/// The waiting lists are served in the same transaction, so that nobody else gets freed time first.
void Session::transact(const std::function<void(Transaction&)>& change, store::Size size,
                       Guard guard) {
    const auto whole = [&](store::Database& database) {
        Transaction tx(database, config_, now_);
        if (guard == Guard::On && !isConfigCurrent(tx)) throw StaleConfiguration();
        change(tx);
        if (guard == Guard::On || (!tx.freed.empty() && isConfigCurrent(tx))) serveWaitingLists(tx);
    };
    store_.write(whole, size);
}

}  // namespace caviar::service
