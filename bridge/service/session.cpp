#include "bridge/service/session.h"

#include "bridge/service/rules/decisions.h"

namespace caviar::service {

/// Those who wait are served in the same transaction, so that nobody can come between.
void Session::transact(const std::function<void(Work&)>& change, store::Size size) {
    const auto whole = [&](store::Database& database) {
        Work work(database, setup_, now_);
        change(work);
        serveWaitingLists(work);
    };
    store_.write(whole, size);
}

}  // namespace caviar::service
