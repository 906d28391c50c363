#include "bridge/scheduling/calendar_clients.h"

#include "bridge/store/events/client_syncs.h"

namespace caviar::service {
namespace {

constexpr ical::Days syncCountsFor(30);

}  // namespace

bool hasSyncedWithin(const Transaction& tx, const std::string& user, ical::Seconds time) {
    return store::ClientSyncs(tx.database).lastOf(user) > mapping::tickOf(tx.now - time);
}

bool hasCalendarClient(const Transaction& tx, const std::string& user) {
    return hasSyncedWithin(tx, user, syncCountsFor);
}

}  // namespace caviar::service
