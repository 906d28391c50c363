#include "bridge/dav/client_requests.h"

#include <chrono>

#include "bridge/scheduling/calendar_clients.h"
#include "bridge/store/events/client_syncs.h"
#include "caldav/paths.h"

namespace caviar::service {
namespace {

constexpr std::chrono::hours syncNotedEvery(1);

}  // namespace

bool isClientRequestNews(Session& session, const std::string& user, std::string_view path) {
    if (!session.config().settings().mail) return false;
    const std::vector<std::string> segments =
        caldav::segmentsOf(path).value_or(std::vector<std::string>());
    const bool inCalendars = segments.size() > 2 && segments[1] == "calendars";
    if (!inCalendars) return false;
    const Transaction& tx = session.read();
    // The request itself reads these next.
    tx.database.readAhead([&] {
        tx.users.proxyFor(user, true);
        tx.calendars.find(segments[2], caldav::defaultCalendarName);
    });
    return !hasSyncedWithin(tx, user, syncNotedEvery);
}

void noteClientRequest(Session& session, const std::string& user) {
    session.writeUnguarded([&](Transaction& tx) {
        store::ClientSyncs(tx.database).note(user, mapping::tickOf(tx.now));
    });
}

}  // namespace caviar::service
