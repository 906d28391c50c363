#include "bridge/site/agenda/availability.h"

#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {

using core::Interval;
using core::Intervals;

std::vector<store::Closure> closuresOf(const Transaction& tx, const mapping::Resource& resource) {
    std::vector<store::Closure> found;
    for (const core::Neighbour& neighbour : resource.neighbours) {
        for (store::Closure& each : store::Closures(tx.database).of(neighbour.room.text())) {
            found.push_back(std::move(each));
        }
    }
    return found;
}

std::string wordsOf(const store::Closure& closure, const mapping::Words& say) {
    return mapping::datesWords(closure.dates, say) +
           (closure.reason.empty() ? "" : " (" + closure.reason + ')');
}

Intervals outsideHours(const SiteConfig& config, const core::Policy& policy,
                       const Intervals& times) {
    if (!policy.hours) return {};
    return core::outsideHours(times, *policy.hours, *config.clock(), [&](core::Tick wall) {
        return mapping::instantAt(wall, *config.zone());
    });
}

Intervals barredIn(const Transaction& tx, const mapping::Resource& resource, Interval span) {
    const core::Policy& policy = resource.policy;
    const core::SiteClock& clock = *tx.config.clock();
    const core::Tick now = mapping::tickOf(tx.now);
    Intervals barred =
        outsideHours(tx.config, policy, {span}) | core::onDates({span}, policy.holidays, clock);
    for (const store::Closure& each : closuresOf(tx, resource)) {
        barred = barred | core::instantsOn({each.dates}, clock);
    }
    if (policy.notice) barred = barred | core::tooSoon({span}, now, *policy.notice);
    if (policy.horizonDays) {
        barred = barred |
                 Intervals{{core::horizonOf(now, *policy.horizonDays, clock), core::always.end}};
    }
    return barred;
}

}  // namespace caviar::service
