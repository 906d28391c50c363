#pragma once

#include "bridge/site/booking_store.h"
#include "mapping/model/demand.h"

namespace caviar::service {

/// Asks the site's rules about one organizer's booking. It changes nothing.
class RuleChecker {
public:
    /// `agent` is the address of whoever books in the owner's name, or empty. Then both need the
    /// right to book, and a manager's privileges count only if both are managers.
    RuleChecker(Transaction& tx, store::ObjectId booking, const std::string& owner,
                const std::string& agent);

    /// What each rule of the resource objects to, in what `wanted` adds to `held`. With `shrinks`,
    /// an occurrence may be cut to any length.
    std::vector<core::Refusal> objections(const mapping::Resource& resource,
                                          const mapping::Demand& wanted,
                                          const mapping::Demand& held = {},
                                          bool shrinks = false) const;

    bool isManager(const mapping::Resource& resource) const;

private:
    class Check;

    bool isManager(const store::User& user, const mapping::Resource& resource) const;

    Transaction& tx_;
    store::ObjectId booking_;
    store::User owner_;
    std::optional<store::User> agent_;
};

}  // namespace caviar::service
