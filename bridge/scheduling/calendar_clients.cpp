#include "bridge/scheduling/calendar_clients.h"

#include "bridge/store/client_syncs.h"

namespace caviar::service {
namespace {

constexpr ical::Days syncCountsFor(30);

}  // namespace

bool hasSyncedWithin(const Work& work, const std::string& user, ical::Seconds time) {
    return store::ClientSyncs(work.database).lastOf(user) > mapping::tickOf(work.now - time);
}

bool hasCalendarClient(const Work& work, const std::string& user) {
    return hasSyncedWithin(work, user, syncCountsFor);
}

}  // namespace caviar::service
