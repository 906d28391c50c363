#include "bridge/app/configuration.h"

#include "bridge/base/log.h"
#include "bridge/booking/session.h"

namespace caviar::app {

void applyConfig(store::Store& store, const service::SiteConfig& config,
                 service::AppliedBy appliedBy) {
    const auto change = [&](service::Transaction& tx) {
        return service::applyConfig(tx, appliedBy);
    };
    for (const std::string& warning :
         service::Session(store, config).writeUnguarded(change, store::Size::Bulk)) {
        log::warn(warning);
    }
}

}  // namespace caviar::app
