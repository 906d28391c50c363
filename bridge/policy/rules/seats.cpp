// `enforce_seats`: a meeting may not have more people than the room has seats.

#include "bridge/policy/rule.h"
#include "core/rules/rules.h"

namespace caviar::service {
namespace {

bool hasSeats(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.enforcesSeats;
}

Violations checkSeats(const Proposal& proposal) {
    const bool addsTime = !proposal.added.empty();
    if (proposal.shrinks && !addsTime) return {};
    if (!core::hasTooManyPeople(proposal.wanted.people, proposal.held.people, addsTime,
                                proposal.resource.seats)) {
        return {};
    }
    return {{core::Intervals(proposal.occurrences)}};
}

std::string explainSeats(const Proposal& proposal, const Violation& /*violation*/) {
    return proposal.say("rule.too_many_people", proposal.resource.name,
                        proposal.say.count("count.seats", proposal.resource.seats),
                        std::to_string(proposal.wanted.people));
}

}  // namespace

Rule seatsRule() {
    return {
        .isOn = hasSeats, .code = "too-many-people", .check = checkSeats, .sentence = explainSeats};
}

}  // namespace caviar::service
