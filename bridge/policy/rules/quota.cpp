// `quota_hours_per_week`: one organizer may have the resource this long in a week, from Monday.

#include "bridge/policy/rule.h"
#include "bridge/site/agenda.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasQuota(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.weeklyQuota.has_value();
}

core::Intervals ownersOtherBookings(const Proposal& proposal, core::Interval span) {
    const Transaction& tx = proposal.tx;
    std::vector<core::Interval> times;
    for (const Appointment& each :
         appointmentsOf(tx, *tx.config.resource(proposal.resource.id), span, proposal.owner.name)) {
        if (tx.eventOf(each.record).id != proposal.booking) times.push_back(each.time);
    }
    return core::Intervals(std::move(times));
}

Violations checkQuota(const Proposal& proposal) {
    if (proposal.added.empty()) return {};
    const core::Interval span{proposal.added.front().begin - 8 * core::oneDay,
                              proposal.added.back().end + 8 * core::oneDay};
    const core::Intervals others = ownersOtherBookings(proposal, span);
    const core::Intervals weeks =
        core::overQuota(proposal.wanted.times.over({span}), proposal.held.times.over({span}),
                        others, proposal.policy.weeklyQuota.value_or(0), proposal.clock);
    if (weeks.empty()) return {};
    const core::Tick monday = weeks.front().begin;
    const core::Intervals thatWeek = others & core::Intervals{{monday, monday + 7 * core::oneDay}};
    core::Tick had = 0;
    for (const core::Interval each : thatWeek) had += each.end - each.begin;
    return {{weeks, mapping::lengthWords(had, proposal.say)}};
}

std::string explainQuota(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.over_quota", proposal.resource.name,
                        mapping::lengthWords(proposal.policy.weeklyQuota.value_or(0), proposal.say),
                        proposal.dateWords(violation), violation.detail);
}

}  // namespace

Rule quotaRule() {
    return {.isOn = hasQuota, .code = "over-quota", .check = checkQuota, .sentence = explainQuota};
}

}  // namespace caviar::service
