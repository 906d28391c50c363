// `horizon_days`: an occurrence may begin at most this many days from today.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasHorizon(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.horizonDays.has_value();
}

core::Tick horizonFor(const Proposal& proposal) {
    return core::horizonOf(proposal.now, proposal.policy.horizonDays.value_or(0), proposal.clock);
}

Violations checkHorizon(const Proposal& proposal) {
    return {{core::tooFarAhead(proposal.grown, horizonFor(proposal))}};
}

std::string explainHorizon(const Proposal& proposal, const Violation& violation) {
    const mapping::Words& say = proposal.say;
    return say("rule.too_far_ahead", proposal.resource.name,
               say.count("count.days", proposal.policy.horizonDays.value_or(0)),
               mapping::dateWords(proposal.clock.dateOf(horizonFor(proposal) - 1), say),
               proposal.dateWords(violation));
}

}  // namespace

Rule horizonRule() {
    return {.isOn = hasHorizon,
            .code = "too-far-ahead",
            .check = checkHorizon,
            .sentence = explainHorizon};
}

}  // namespace caviar::service
