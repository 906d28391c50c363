#pragma once

#include "mapping/model/claims.h"
#include "mapping/model/companies.h"
#include "mapping/model/occasions.h"

namespace caviar::mapping {

using Parties = std::vector<const Party*>;

/// A claim's note is cut at this length.
constexpr std::size_t longestNote = 1'000;

Parties unrefused(Parties parties);

/// Gathers what the entries of one event claim. Each kind of resource adds its own claims.
class ClaimCollector {
public:
    ClaimCollector(const Roster& roster, const SiteZone& zone) : roster_(roster), zone_(zone) {}

    void add(const Occasion& occasion);
    Wishes finish();

    // For ResourceKind::addClaims, while an occasion is being added:

    const SiteZone& zone() const { return zone_; }
    /// The occasion's instants.
    const core::Times& times() const { return times_; }
    core::Times dates() const { return core::datesOf(times_, zone_.clock()); }

    /// Leaves out the dates on which the claim's visitor is absent.
    void want(const Claim& claim, core::Times times);
    /// Registers the guest, unless that is left to reception.
    void registerFor(const Party& guest, const core::Times& dates);
    /// Refuses those parties, whatever else is booked.
    void deny(core::Code code, const Parties& parties, const core::Times& times);
    void deny(Denial denial) { denials_.push_back(std::move(denial)); }

private:
    struct Pieces {
        std::vector<core::Interval> listed;
        std::vector<core::Series> endless;
    };

    void addMeeting(const Company& company);
    void readAbsences(const Occasion& occasion);

    const Roster& roster_;
    const SiteZone& zone_;
    Companies companies_{roster_};
    core::Times times_;
    std::map<std::string, core::Intervals> absences_;
    std::map<Claim, Pieces> pieces_;
    std::vector<Denial> denials_;
};

}  // namespace caviar::mapping
