#pragma once

// What a site rule is made of. docs/architecture.md, "Adding a site rule", has an example.

#include "bridge/site/transaction.h"
#include "mapping/model/demand.h"

namespace caviar::service {

/// What one rule objects to.
struct Violation {
    core::Intervals when;  ///< If this is empty, the rule has no objection after all.
    std::string detail{};  ///< Anything that the check wants to pass on to the sentence.
};
using Violations = std::vector<Violation>;

/// What a change asks of one resource. Times are seconds since 1970, in UTC.
struct Proposal {
    const Transaction& tx;
    store::ObjectId booking;
    const store::User& owner;
    const std::optional<store::User>& agent;  ///< Whoever books in the owner's name.
    const mapping::Resource& resource;
    const mapping::Demand& wanted;  ///< After the change.
    const mapping::Demand& held;    ///< Before the change.
    bool shrinks;                   ///< An occurrence may be cut to any length, as at a door.

    std::vector<core::Interval> occurrences{};  ///< All that are wanted.
    /// The wanted time that is not held yet. A rule judges only this, so that a booking which is
    /// older than the rule can still be edited.
    core::Intervals added{};
    std::vector<core::Interval> grown{};  ///< The occurrences that have some of the added time.

    const core::Policy& policy = resource.policy;
    const core::SiteClock& clock = *tx.config.clock();
    const mapping::Words& say = tx.config.words();
    core::Tick now = mapping::tickOf(tx.now);

    /// The value of a rule's key for this resource. The key must be set.
    const config::RuleValue& setting(const std::string& key) const;

    /// The first occurrence that the violation touches.
    core::Interval firstOccurrence(const Violation& violation) const;
    /// That occurrence in words, such as "Mon 3 Jun 2030, 10:00-11:00".
    std::string spanWords(const Violation& violation) const;
    /// The violation's first date in words, such as "Mon 3 Jun 2030".
    std::string dateWords(const Violation& violation) const;
};

struct Rule {
    /// The key in [policy] and [[resource]] that turns the rule on.
    std::optional<config::RuleKey> key{};
    /// In place of a key, for a rule that core::Policy or the database turns on. A rule with
    /// neither is always on.
    bool (*isOn)(const Transaction&, const mapping::Resource&) = nullptr;
    /// The refusal's name, which people and programs see, such as "too-long".
    std::string_view code{};
    /// Is called only if the rule is on.
    Violations (*check)(const Proposal&) = nullptr;
    /// Tells the organizer what the rule asks, and where the booking misses it.
    std::string (*sentence)(const Proposal&, const Violation&) = nullptr;
    /// The rule objects to single dates, so `max_clashes` may accept a series without them.
    bool skipsDates = false;
    /// The refusal of a series goes on to list the other dates that the rule objects to.
    bool listsDates = false;
};

}  // namespace caviar::service
