#include "bridge/dav/user_view.h"

#include <fmt/format.h>

#include "bridge/scheduling/slips.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"

namespace caviar::service {

const Access& UserView::accessTo(const caldav::Principal& owner) {
    if (const auto known = access_.find(owner.name); known != access_.end()) return known->second;
    const Transaction& tx = session_.read();
    // Most requests go on to this calendar.
    tx.database.readAhead([&] { tx.calendars.find(owner.name, caldav::defaultCalendarName); });
    return access_
        .try_emplace(owner.name, tx, user_, owner.name, partyFor(owner, session_.config()).role)
        .first->second;
}

const store::Calendar& UserView::stored(const caldav::Calendar& calendar) {
    if (const auto known = calendars_.find(calendar.id); known != calendars_.end()) {
        return known->second;
    }
    // It may have been deleted since, and then has no objects.
    return calendars_[calendar.id] = session_.read()
                                         .calendars.find(calendar.owner.name, calendar.name)
                                         .value_or(store::Calendar{});
}

void UserView::settleWhatWasSeen() {
    if (unsettled_.empty()) return;
    if (!isConfigCurrent(session_.read())) return;  // Reading goes on until the reload.
    write([seen = std::move(unsettled_)](Transaction& tx) {
        for (const store::ObjectId id : seen) settle(tx, id);
        return true;
    });
}

mapping::Party partyFor(const caldav::Principal& principal, const SiteConfig& config) {
    if (const config::Resource* resource = config.resource(principal.name)) {
        return service::partyOf(*resource);
    }
    return {principal.address,
            principal.type == caldav::Principal::Type::Person ? mapping::Role::Colleague
                                                              : mapping::Role::Visitor,
            principal.name};
}

store::CalendarId idOf(const caldav::Calendar& calendar) {
    return store::CalendarId{calendar.id};
}

std::string tokenOf(std::string_view epoch, std::int64_t revision) {
    return fmt::format("urn:caviar:sync:{}:{}", epoch, revision);
}

}  // namespace caviar::service
