#include "bridge/booking/session.h"

#include "bridge/booking/decisions.h"
#include "bridge/site/config_guard.h"

namespace caviar::service {

StaleConfiguration::StaleConfiguration() : caldav::Failure(notAdopted()) {}

/// Those who wait are served in the same transaction, so that nobody can come between.
void Session::transact(const std::function<void(Work&)>& change, store::Size size, Guard guard) {
    const auto whole = [&](store::Database& database) {
        Work work(database, setup_, now_);
        if (guard == Guard::On && !isAdopted(work)) throw StaleConfiguration();
        change(work);
        if (guard == Guard::On || (!work.freed.empty() && isAdopted(work))) serveWaitingLists(work);
    };
    store_.write(whole, size);
}

}  // namespace caviar::service
