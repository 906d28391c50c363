// `holidays`: the resource cannot be booked on the dates in this calendar file.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"

namespace caviar::service {
namespace {

bool hasHolidays(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return !resource.policy.holidays.empty();
}

Violations checkHolidays(const Proposal& proposal) {
    return {{core::onDates(proposal.added, proposal.policy.holidays, proposal.clock)}};
}

std::string explainHolidays(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.holiday", proposal.resource.name, proposal.dateWords(violation));
}

}  // namespace

Rule holidaysRule() {
    return {.isOn = hasHolidays,
            .code = "outside-hours",
            .check = checkHolidays,
            .sentence = explainHolidays,
            .skipsDates = true,
            .listsDates = true};
}

}  // namespace caviar::service
