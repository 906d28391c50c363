#include "bridge/policy/rule_checker.h"

#include <algorithm>
#include <span>

#include "bridge/policy/rule_table.h"
#include "bridge/site/people/access.h"
#include "core/rules/neighbours.h"
#include "core/rules/rules.h"
#include "mapping/booking/explain.h"

namespace caviar::service {
namespace {

/// Fills in the proposal's times from the first `count` occurrences.
Proposal withTimes(Proposal proposal, std::size_t count) {
    std::vector<core::Interval>& all = proposal.occurrences;
    all.reserve(count);
    for (const ical::Occurrence& each : std::span(proposal.wanted.occurrences).first(count)) {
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
    return proposal;
}

/// The first occurrences of a series without an end. What objects to such a series nearly always
/// objects to these, and then the later years need not be judged.
class Beginning {
public:
    /// `bare` has no times yet. Empty if the series has an end, or too few occurrences to gain.
    static std::optional<Beginning> of(const Proposal& bare) {
        constexpr std::ptrdiff_t regularOccurrences = 256;  // More than max_clashes can tolerate.
        if (bare.wanted.times.endless().empty()) return {};
        // Before this, a series may do without dates that are past or that it has given up.
        const core::Tick settled =
            std::max({bare.now, bare.wanted.times.settledFrom(), bare.held.times.settledFrom()});
        const std::vector<ical::Occurrence>& all = bare.wanted.occurrences;
        const auto regular = std::partition_point(all.begin(), all.end(), [&](const auto& each) {
            return mapping::tickOf(each.period.begin) <= settled;
        });
        if (all.end() - regular < 2 * regularOccurrences) return {};
        const auto next = regular + regularOccurrences;
        return Beginning(withTimes(bare, static_cast<std::size_t>(next - all.begin())), settled,
                         mapping::tickOf(next->period.begin));
    }

    const Proposal& proposal() const { return proposal_; }

    /// Whether an objection to these times holds for the whole series. One to the last days may
    /// not, since a rule can judge a week as a whole.
    bool decides(const core::Intervals& when) const {
        return when.meets({core::always.begin, end_ - 8 * core::oneDay});
    }

    /// Whether they are more than a refusal lists, and more than the series may do without.
    bool isEnough(const core::Intervals& when) const {
        const auto clashes = std::count_if(
            proposal_.occurrences.begin(), proposal_.occurrences.end(),
            [&](core::Interval each) { return each.begin > settled_ && when.meets(each); });
        const core::Times known(when & core::Intervals{{core::always.begin, end_}});
        const core::Dates dates = core::datesOf(known, proposal_.tx.config.clock());
        core::Tick days = 0;
        for (const core::Interval each : dates.listed()) {
            days += (each.end - each.begin) / core::oneDay;
        }
        return known.listed().size() > 1 && days > mapping::mostDatesNamed && clashes > 0 &&
               !toleratesClashes(proposal_.policy, static_cast<std::size_t>(clashes),
                                 proposal_.wanted.occurrences.size());
    }

private:
    Beginning(Proposal proposal, core::Tick settled, core::Tick end)
        : proposal_(std::move(proposal)), settled_(settled), end_(end) {}

    Proposal proposal_;
    core::Tick settled_;
    core::Tick end_;  ///< When the first occurrence that is left out begins.
};

Violations violationsOf(const Rule& rule, const Proposal& whole,
                        const std::optional<Beginning>& beginning) {
    if (beginning && rule.listsDates) {
        Violations early = rule.check(beginning->proposal());
        if (early.size() == 1 && beginning->isEnough(early.front().when)) return early;
    }
    return rule.check(whole);
}

void addObjections(const Rule& rule, const Proposal& proposal, const Violations& violations,
                   std::vector<Objection>& found) {
    for (const Violation& each : violations) {
        if (each.when.empty()) continue;
        found.push_back({&rule,
                         {.subject = proposal.resource.id,
                          .obstacle = "",
                          .when = each.when,
                          .held = proposal.firstOccurrence(each)},
                         rule.sentence(proposal, each)});
    }
}

template <class Counts>
bool anyRuleObjects(const Proposal& proposal, const Counts& counts) {
    return std::any_of(siteRules().begin(), siteRules().end(), [&](const Rule& rule) {
        if (!isOn(rule, proposal.tx, proposal.resource)) return false;
        const Violations found = rule.check(proposal);
        return std::any_of(found.begin(), found.end(),
                           [&](const Violation& each) { return counts(each.when); });
    });
}

/// Another meeting that is in the room, in a room that shares its space, or in its buffer.
core::Outcome clashOf(const Proposal& whole, const std::optional<Beginning>& beginning,
                      const core::Site& site) {
    if (whole.added.empty() || whole.resource.role != mapping::Role::Conference) return {};
    const core::Conference::Rooms& rooms = site.conference().rooms();
    const core::Neighbours& neighbours = whole.resource.neighbours;
    const core::Meeting own = meetingOf(whole.booking);
    if (beginning) {
        if (isClear(rooms, neighbours, own, whole.wanted.times)) return {};
        core::Outcome early =
            requireClear(rooms, neighbours, own, core::Times(beginning->proposal().added));
        if (early && beginning->isEnough(early->when)) return early;
    }
    return requireClear(rooms, neighbours, own, whole.wanted.times, whole.held.times);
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
    const Proposal bare{tx_, booking_, owner_, agent_, resource, wanted, held, shrinks};
    const std::optional<Beginning> beginning = Beginning::of(bare);
    const Proposal whole = withTimes(bare, wanted.occurrences.size());
    std::vector<Objection> found;
    for (const Rule& rule : siteRules()) {
        if (!isOn(rule, tx_, resource)) continue;
        addObjections(rule, whole, violationsOf(rule, whole, beginning), found);
    }
    if (auto clash = clashOf(whole, beginning, tx_.site())) {
        found.push_back({nullptr, std::move(*clash)});
    }
    return found;
}

bool RuleChecker::allows(const mapping::Resource& resource, const mapping::Demand& wanted,
                         const mapping::Demand& held) const {
    const Proposal bare{tx_, booking_, owner_, agent_, resource, wanted, held, false};
    const std::optional<Beginning> beginning = Beginning::of(bare);
    if (beginning && anyRuleObjects(beginning->proposal(), [&](const core::Intervals& when) {
            return beginning->decides(when);
        })) {
        return false;
    }
    const Proposal whole = withTimes(bare, wanted.occurrences.size());
    return !anyRuleObjects(whole, [](const core::Intervals& when) { return !when.empty(); }) &&
           !clashOf(whole, beginning, tx_.site());
}

bool RuleChecker::isManager(const mapping::Resource& resource) const {
    return isManager(owner_, resource) && (!agent_ || isManager(*agent_, resource));
}

bool RuleChecker::isManager(const store::User& user, const mapping::Resource& resource) const {
    return user.isActive() && manages(user, *tx_.config.resource(resource.id));
}

}  // namespace caviar::service
