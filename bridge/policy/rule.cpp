#include "bridge/policy/rule.h"

#include <algorithm>

#include "mapping/text/wording.h"

namespace caviar::service {

const config::RuleValue& Proposal::setting(const std::string& key) const {
    return tx.config.resource(resource.id)->ruleValues.at(key);
}

core::Interval Proposal::firstOccurrence(const Violation& violation) const {
    const core::Interval first = violation.when.front();
    const auto found = std::find_if(occurrences.begin(), occurrences.end(),
                                    [&](core::Interval each) { return each.meets(first); });
    return found != occurrences.end() ? *found : first;
}

std::string Proposal::spanWords(const Violation& violation) const {
    return mapping::spanWords(firstOccurrence(violation), *tx.config.zone(), say);
}

std::string Proposal::dateWords(const Violation& violation) const {
    return mapping::dateWords(clock.dateOf(violation.when.front().begin), say);
}

}  // namespace caviar::service
