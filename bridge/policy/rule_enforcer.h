#pragma once

#include "bridge/policy/rule_checker.h"
#include "bridge/site/events/revision.h"

namespace caviar::service {

/// Puts a revision before the site's rules, ahead of the laws. A resource that they refuse is
/// marked in the roster and in `revision.declined`; one that takes only part of a series changes
/// the event.
class RuleEnforcer {
public:
    RuleEnforcer(Transaction& tx, Revision& revision, const store::Booking& before,
                 mapping::Roster& roster);

    /// The refusal of the whole, if it is all or nothing.
    [[nodiscard]] std::optional<Error> run();

    /// The ids of the resources whose managers are to be asked afresh.
    const std::set<std::string>& asked() const { return asked_; }

private:
    bool concerns(const mapping::Party& party, const mapping::Resource& resource);
    std::optional<Error> screen(mapping::Party& party, const mapping::Resource& resource);
    mapping::Demand demandOf(const mapping::Party& party) const;
    mapping::Demand heldBy(const mapping::Party& party);
    std::vector<Objection> objections(const mapping::Party& party, const mapping::Demand& wanted,
                                      const mapping::Demand& held);
    bool cutAtHorizon(mapping::Party& party, const mapping::Resource& resource);
    bool skipClashes(mapping::Party& party, const mapping::Resource& resource,
                     const mapping::Demand& wanted, const std::vector<Objection>& refusals);
    std::string reasonsToSkip(const mapping::Party& party, const mapping::Resource& resource,
                              const std::vector<ical::Occurrence>& skipped,
                              const std::vector<Objection>& refusals);
    std::optional<Error> askApproval(mapping::Party& party, const mapping::Resource& resource,
                                     const mapping::Demand& wanted, const mapping::Demand& held);
    mapping::Reason reasonFor(const Objection& objection, const mapping::Claim& claim,
                              const core::Times& wanted);
    const ical::Object& stored();
    const RuleChecker& checker();

    Transaction& tx_;
    Revision& revision_;
    const store::Booking& before_;
    mapping::Roster& roster_;
    std::optional<ical::Object> stored_;
    std::optional<RuleChecker> checker_;
    std::set<std::string> asked_;
};

}  // namespace caviar::service
