#pragma once

#include "bridge/policy/rule.h"
#include "bridge/site/events/booking_store.h"

namespace caviar::service {

/// One reason why a resource cannot be had.
struct Objection {
    /// Null if another meeting is in the room, in a room that shares its space, or in its buffer.
    const Rule* rule = nullptr;
    core::Refusal refusal;   ///< Of a rule's objection, only the subject and the times are filled.
    std::string sentence{};  ///< The rule's.

    std::string_view code() const { return rule != nullptr ? rule->code : nameOf(refusal.code); }
};

/// Asks the site's rules about one organizer's booking. It changes nothing.
class RuleChecker {
public:
    /// `agent` is the address of whoever books in the owner's name, or empty. Then both need the
    /// right to book, and a manager's privileges count only if both are managers.
    RuleChecker(Transaction& tx, store::ObjectId booking, const std::string& owner,
                const std::string& agent);

    /// What each rule of the resource objects to, in what `wanted` adds to `held`. With `shrinks`,
    /// an occurrence may be cut to any length. Of a series without an end, an objection may leave
    /// out the later dates if it has more than a refusal lists and than the resource tolerates.
    std::vector<Objection> objections(const mapping::Resource& resource,
                                      const mapping::Demand& wanted,
                                      const mapping::Demand& held = {}, bool shrinks = false) const;

    /// Whether there would be no objection. It stops at the first.
    bool allows(const mapping::Resource& resource, const mapping::Demand& wanted,
                const mapping::Demand& held = {}) const;

    bool isManager(const mapping::Resource& resource) const;

private:
    bool isManager(const store::User& user, const mapping::Resource& resource) const;

    Transaction& tx_;
    store::ObjectId booking_;
    store::User owner_;
    std::optional<store::User> agent_;
};

}  // namespace caviar::service
