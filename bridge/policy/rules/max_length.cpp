// `max_minutes`: an occurrence may last this long at most.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasMaxLength(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.longest.has_value();
}

Violations checkMaxLength(const Proposal& proposal) {
    return {{core::tooLong(proposal.grown, proposal.policy.longest.value_or(0))}};
}

std::string explainMaxLength(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.too_long", proposal.resource.name,
                        mapping::lengthWords(proposal.policy.longest.value_or(0), proposal.say),
                        proposal.spanWords(violation));
}

}  // namespace

Rule maxLengthRule() {
    return {.isOn = hasMaxLength,
            .code = "too-long",
            .check = checkMaxLength,
            .sentence = explainMaxLength};
}

}  // namespace caviar::service
