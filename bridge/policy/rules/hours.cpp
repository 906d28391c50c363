// `hours`: the resource can be booked only within its opening hours.

#include "bridge/policy/rule.h"
#include "bridge/site/availability.h"

namespace caviar::service {
namespace {

bool hasHours(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.hours.has_value();
}

Violations checkHours(const Proposal& proposal) {
    return {{outsideHours(proposal.tx.config, proposal.policy, proposal.added)}};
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
