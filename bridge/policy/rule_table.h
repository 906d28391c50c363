#pragma once

#include "bridge/policy/rule.h"

namespace caviar::service {

/// All rules, in the order in which they are asked. The organizer hears the first that objects.
const std::vector<Rule>& siteRules();

/// The keys that the rules declare, for config::parseSettings.
std::vector<config::RuleKey> siteRuleKeys();

bool isOn(const Rule& rule, const Transaction& tx, const mapping::Resource& resource);

/// Whether a rule may refuse a booking of the resource, or accept it only in part or tentatively.
bool isRestricted(const Transaction& tx, const mapping::Resource& resource);

}  // namespace caviar::service
