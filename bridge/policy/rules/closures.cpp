// A resource cannot be booked on dates on which it, or a room that shares its space, is closed.

#include "bridge/store/events/closures.h"
#include "bridge/policy/rule.h"
#include "bridge/site/agenda/availability.h"
#include "core/rules/rules.h"

namespace caviar::service {
namespace {

bool hasClosures(const Transaction& tx, const mapping::Resource& resource) {
    return !closuresOf(tx, resource).empty();
}

/// A hotel room is judged by its nights, so a guest may leave on the morning of the first date.
core::Intervals addedOnDates(const Proposal& proposal, core::Interval dates) {
    const mapping::Role role = proposal.resource.role;
    if (role == mapping::Role::Hotel) {
        const mapping::SiteZone& zone = proposal.tx.config.siteZone();
        const core::Times nights =
            proposal.wanted.held(role, zone) - proposal.held.held(role, zone);
        return core::instantsOn(nights.over({dates}), proposal.clock);
    }
    const core::Intervals closed = core::instantsOn({dates}, proposal.clock);
    return missing(core::Times(proposal.wanted.times.over(closed)), proposal.held.times);
}

Violations checkClosures(const Proposal& proposal) {
    if (proposal.added.empty()) return {};
    Violations found;
    for (const store::Closure& each : closuresOf(proposal.tx, proposal.resource)) {
        found.push_back({addedOnDates(proposal, each.dates), wordsOf(each, proposal.say)});
    }
    return found;
}

std::string explainClosures(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.closed", proposal.resource.name, violation.detail);
}

}  // namespace

Rule closuresRule() {
    return {.isOn = hasClosures,
            .code = "closed",
            .check = checkClosures,
            .sentence = explainClosures,
            .skipsDates = true};
}

}  // namespace caviar::service
