#include "bridge/policy/offering_store.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/policy/rule_table.h"
#include "bridge/site/snapshot_searches.h"
#include "mapping/booking/alternatives.h"

namespace caviar::service {
namespace {

/// With fewer, the search takes less time than running the change again.
constexpr std::ptrdiff_t fewestForSnapshot = 4;

/// A search for one date is a few probes of an index. For beds and lunch, it depends on what this
/// change has booked already, which a snapshot does not show.
bool suitsSnapshot(const SiteConfig& config, const mapping::Denial& denial) {
    const mapping::Resource* refused = config.withId(denial.claim.resource);
    if (refused == nullptr || !denial.isOfSeries() || denial.claim.isInDates() ||
        denial.refusal.when.empty()) {
        return false;
    }
    return std::count_if(config.resources().begin(), config.resources().end(),
                         [&](const auto& each) { return each.role == refused->role; }) >=
           fewestForSnapshot;
}

}  // namespace

const mapping::Demand& OfferingStore::demandOf(const mapping::Party& party) const {
    if (const auto known = demands_.find(party.address); known != demands_.end()) {
        return known->second;
    }
    return demands_[party.address] =
               mapping::demandOf(revision_.event, roster_, party, tx_.config.siteZone());
}

bool OfferingStore::allows(const mapping::Resource& other, const mapping::Resource& refused) const {
    const mapping::Party* party = roster_.find(refused.email);
    if (party == nullptr) return true;
    if (refused.policy.enforcesSeats && other.seats > 0 && other.seats < demandOf(*party).people) {
        return false;
    }
    if (!isRestricted(tx_, other)) return true;
    if (!checker_) {
        checker_.emplace(tx_, revision_.record.id, revision_.record.owner, revision_.agent);
    }
    return checker_->allows(other, demandOf(*party));
}

std::optional<const mapping::Resource*> OfferingStore::foundElsewhere(
    const core::Site& site, const mapping::Denial& denial) const {
    if (tx_.searches == nullptr || !suitsSnapshot(tx_.config, denial)) return {};
    const core::Meeting meeting = meetingOf(revision_.record.id);
    const auto found = SnapshotSearches::result(
        tx_, fmt::format("instead of {} for {}", denial.claim.resource, revision_.event.uid()),
        [revision = revision_.detached(), roster = roster_, denial, meeting](Transaction& tx) {
            const mapping::Resource* other = freeInstead(OfferingStore(tx, revision, roster),
                                                         tx.site(), meeting, denial, roster);
            return other != nullptr ? std::vector{other->id} : SnapshotSearches::Found();
        });
    if (!found) return {};
    if (found->empty()) return nullptr;
    const mapping::Resource* other = tx_.config.withId(found->front());
    const bool stillFree =
        mapping::isFree(site, meeting, *other, denial.wanted, denial.claim.seats);
    return stillFree ? std::optional(other) : std::nullopt;
}

}  // namespace caviar::service
