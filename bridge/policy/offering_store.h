#pragma once

#include "bridge/policy/rule_checker.h"
#include "bridge/site/events/revision.h"

namespace caviar::service {

/// The bookings as one revision is judged against them. A refusal offers only what the site's rules
/// would allow.
class OfferingStore final : public SqlBookingStore {
public:
    OfferingStore(Transaction& tx, const Revision& revision, const mapping::Roster& roster)
        : SqlBookingStore(tx), tx_(tx), revision_(revision), roster_(roster) {}

    bool allows(const mapping::Resource& other, const mapping::Resource& refused) const override;
    bool offersAlternatives() const override { return revision_.offersAlternatives; }
    std::optional<const mapping::Resource*> foundElsewhere(
        const core::Site& site, const mapping::Denial& denial) const override;

private:
    const mapping::Demand& demandOf(const mapping::Party& party) const;

    Transaction& tx_;
    const Revision& revision_;
    const mapping::Roster& roster_;
    mutable std::optional<RuleChecker> checker_;
    mutable std::map<std::string, mapping::Demand> demands_;  ///< By the resource's address.
};

}  // namespace caviar::service
