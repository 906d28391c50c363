#include "bridge/policy/rule_checker.h"

#include "bridge/policy/rule_table.h"
#include "bridge/site/access.h"
#include "core/rules/neighbours.h"

namespace caviar::service {
namespace {

void workOutTimes(Proposal& proposal) {
    std::vector<core::Interval>& all = proposal.occurrences;
    all.reserve(proposal.wanted.occurrences.size());
    for (const ical::Occurrence& each : proposal.wanted.occurrences) {
        all.push_back(mapping::intervalOf(each.period));
    }
    proposal.added = core::Intervals(all);
    if (!proposal.held.times.empty()) {
        proposal.added = proposal.added - proposal.held.times.over(proposal.added);
    }
    // Both are in order, so one pass will do.
    auto added = proposal.added.begin();
    const auto end = proposal.added.end();
    for (const core::Interval each : all) {
        while (added != end && added->end <= each.begin) ++added;
        if (added == end) break;
        if (added->meets(each)) proposal.grown.push_back(each);
    }
}

void askRule(const Rule& rule, const Proposal& proposal, std::vector<Objection>& found) {
    for (const Violation& each : rule.check(proposal)) {
        if (each.when.empty()) continue;
        found.push_back({&rule,
                         {.subject = proposal.resource.id,
                          .obstacle = "",
                          .when = each.when,
                          .held = proposal.firstOccurrence(each)},
                         rule.sentence(proposal, each)});
    }
}

}  // namespace

RuleChecker::RuleChecker(Transaction& tx, store::ObjectId booking, const std::string& owner,
                         const std::string& agent)
    : tx_(tx), booking_(booking), owner_(tx.users.named(owner).value_or(store::User{})) {
    if (!agent.empty()) {
        agent_ = tx.users.withEmail(agent).value_or(store::User{agent, agent, agent});
    }
}

std::vector<Objection> RuleChecker::objections(const mapping::Resource& resource,
                                               const mapping::Demand& wanted,
                                               const mapping::Demand& held, bool shrinks) const {
    Proposal proposal{tx_, booking_, owner_, agent_, resource, wanted, held, shrinks};
    workOutTimes(proposal);
    std::vector<Objection> found;
    for (const Rule& rule : siteRules()) {
        if (isOn(rule, tx_, resource)) askRule(rule, proposal, found);
    }
    if (proposal.added.empty() || resource.role != mapping::Role::Conference) return found;
    const core::Site site = tx_.site();
    if (auto clash = core::requireClear(site.conference().rooms(), resource.neighbours,
                                        meetingOf(booking_), wanted.times, held.times)) {
        found.push_back({nullptr, std::move(*clash)});
    }
    return found;
}

bool RuleChecker::isManager(const mapping::Resource& resource) const {
    return isManager(owner_, resource) && (!agent_ || isManager(*agent_, resource));
}

bool RuleChecker::isManager(const store::User& user, const mapping::Resource& resource) const {
    return user.isActive() && manages(user, *tx_.config.resource(resource.id));
}

}  // namespace caviar::service
