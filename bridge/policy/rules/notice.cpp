// `notice_minutes`: a booking must start at least this long from now. 0 refuses only the past.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasNotice(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.notice.has_value();
}

Violations checkNotice(const Proposal& proposal) {
    return {{core::tooSoon(proposal.added, proposal.now, proposal.policy.notice.value_or(0))}};
}

std::string explainNotice(const Proposal& proposal, const Violation& violation) {
    const mapping::Words& say = proposal.say;
    const core::Tick notice = proposal.policy.notice.value_or(0);
    if (notice == 0) return say("rule.past", proposal.resource.name, proposal.spanWords(violation));
    return say("rule.too_soon", proposal.resource.name, mapping::lengthWords(notice, say),
               mapping::instantWords(proposal.now + notice, proposal.now,
                                     *proposal.tx.config.zone(), say));
}

}  // namespace

Rule noticeRule() {
    return {.isOn = hasNotice, .code = "too-soon", .check = checkNotice, .sentence = explainNotice};
}

}  // namespace caviar::service
