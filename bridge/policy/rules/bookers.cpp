// `bookers`: only these people, and the managers, may book the resource.

#include "bridge/policy/rule.h"
#include "bridge/site/people/access.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasBookers(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.bookers || resource.policy.needsApproval;
}

/// A booking at a door has no address to which a manager's decision could be sent, so it is refused
/// where approval is needed.
bool isBooker(const Proposal& proposal, const store::User& user) {
    const core::Policy& policy = proposal.policy;
    if (user.isActive() && manages(user, *proposal.tx.config.resource(proposal.resource.id))) {
        return true;
    }
    const bool listed = !policy.bookers || core::mayBook(*policy.bookers, {user.name, user.email});
    return listed && !(policy.needsApproval && user.email.empty());
}

Violations checkBookers(const Proposal& proposal) {
    if (isBooker(proposal, proposal.owner) &&
        (!proposal.agent || isBooker(proposal, *proposal.agent))) {
        return {};
    }
    return {{proposal.added}};
}

std::string explainBookers(const Proposal& proposal, const Violation& /*violation*/) {
    std::vector<std::string> names;
    for (const std::string& each : proposal.tx.config.resource(proposal.resource.id)->managers) {
        if (const auto user = proposal.tx.users.named(each); user && user->isActive()) {
            names.push_back(user->fullName);
        }
    }
    const std::string managers = proposal.owner.email.empty() ? "" : mapping::joined(names, ", ");
    return managers.empty() ? proposal.say("rule.not_allowed", proposal.resource.name)
                            : proposal.say("rule.ask_managers", proposal.resource.name, managers);
}

}  // namespace

Rule bookersRule() {
    return {.isOn = hasBookers,
            .code = "not-allowed",
            .check = checkBookers,
            .sentence = explainBookers};
}

}  // namespace caviar::service
