// `min_minutes`: an occurrence must last this long at least.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasMinLength(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.shortest.has_value();
}

Violations checkMinLength(const Proposal& proposal) {
    if (proposal.shrinks && !proposal.held.times.empty()) return {};
    const core::Tick shortest = proposal.policy.shortest.value_or(0);
    // Cutting an occurrence adds no time, so this looks at each one that has changed.
    std::vector<core::Interval> altered;
    for (const core::Interval each : proposal.occurrences) {
        if (each.end - each.begin < shortest &&
            (proposal.held.times.empty() ||
             proposal.held.times.meeting(each) != proposal.wanted.times.meeting(each))) {
            altered.push_back(each);
        }
    }
    return {{core::tooShort(altered, shortest)}};
}

std::string explainMinLength(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.too_short", proposal.resource.name,
                        mapping::lengthWords(proposal.policy.shortest.value_or(0), proposal.say),
                        proposal.spanWords(violation));
}

}  // namespace

Rule minLengthRule() {
    return {.isOn = hasMinLength,
            .code = "too-short",
            .check = checkMinLength,
            .sentence = explainMinLength};
}

}  // namespace caviar::service
