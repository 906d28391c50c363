#include "bridge/site/config_guard.h"

#include <algorithm>

#include "bridge/store/facts.h"
#include "mapping/ical/text.h"
#include "mapping/model/resource_kind.h"

namespace caviar::service {

std::string basisOf(const SiteConfig& config) {
    return config.zone()->text() + (config.registersAutomatically() ? " automatic" : " required");
}

std::string seatsFact(const std::string& resource) {
    return "seats of " + resource;
}

bool isConfigCurrent(const Transaction& tx) {
    return store::Facts(tx.database).get("basis") == basisOf(tx.config);
}

bool hasCurrentSeats(const Transaction& tx, const mapping::Roster& roster) {
    return std::all_of(
        roster.parties().begin(), roster.parties().end(), [&](const mapping::Party& each) {
            if (!each.isResource() || !kindOf(each.role).limitsSeats) return true;
            const config::Resource* own = tx.config.resource(each.id);
            const auto applied =
                ical::toInteger(store::Facts(tx.database).get(seatsFact(each.id)).value_or(""));
            return own == nullptr || !applied || own->seats <= *applied;
        });
}

Error staleConfigError() {
    return {Error::Unavailable,
            "The site's zone, registration or seats were changed. The server must be reloaded."};
}

}  // namespace caviar::service
