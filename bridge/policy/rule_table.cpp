#include "bridge/policy/rule_table.h"

#include <algorithm>

namespace caviar::service {

// Each is defined in a file of its own, in rules/.
Rule bookersRule();
Rule horizonRule();
Rule noticeRule();
Rule maxLengthRule();
Rule minLengthRule();
Rule seatsRule();
Rule closuresRule();
Rule holidaysRule();
Rule hoursRule();
Rule quotaRule();

const std::vector<Rule>& siteRules() {
    // clang-format off
    static const std::vector<Rule> rules{
        bookersRule(),
        horizonRule(),
        noticeRule(),
        maxLengthRule(),
        minLengthRule(),
        seatsRule(),
        closuresRule(),
        holidaysRule(),
        hoursRule(),
        quotaRule(),
    };
    // clang-format on
    return rules;
}

std::vector<config::RuleKey> siteRuleKeys() {
    std::vector<config::RuleKey> keys;
    for (const Rule& each : siteRules()) {
        if (each.key) keys.push_back(*each.key);
    }
    return keys;
}

bool isOn(const Rule& rule, const Transaction& tx, const mapping::Resource& resource) {
    if (rule.key) return tx.config.resource(resource.id)->ruleValues.contains(rule.key->name);
    return rule.isOn == nullptr || rule.isOn(tx, resource);
}

bool isRestricted(const Transaction& tx, const mapping::Resource& resource) {
    return resource.policy.restricts() ||
           std::any_of(siteRules().begin(), siteRules().end(),
                       [&](const Rule& each) { return isOn(each, tx, resource); });
}

}  // namespace caviar::service
