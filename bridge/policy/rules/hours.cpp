// `hours`: the resource can be booked only within its opening hours.

#include "bridge/policy/rule.h"
#include "bridge/site/agenda/availability.h"
#include "core/rules/rules.h"

namespace caviar::service {
namespace {

bool hasHours(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.hours.has_value();
}

Violations checkHours(const Proposal& proposal) {
    const core::Intervals doubtful =
        core::whereMayLeaveHours(proposal.wanted.times, proposal.added,
                                 proposal.policy.hours.value_or(core::Intervals()), proposal.clock);
    return {{outsideHours(proposal.tx.config, proposal.policy, doubtful)}};
}

std::string explainHours(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.outside_hours", proposal.resource.name, proposal.policy.hoursInWords,
                        proposal.spanWords(violation));
}

}  // namespace

Rule hoursRule() {
    return {.isOn = hasHours,
            .code = "outside-hours",
            .check = checkHours,
            .sentence = explainHours,
            .skipsDates = true,
            .listsDates = true};
}

}  // namespace caviar::service
