#include "mapping/booking/reconcile.h"

#include <algorithm>

#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

using Kind = Claim::Kind;

struct Difference {
    Claims gone;
    Claims come;
};

const core::Times& timesOf(const Claims& claims, const Claim& claim) {
    static const core::Times never;
    const auto found = claims.find(claim);
    return found == claims.end() ? never : found->second;
}

void include(Claims& claims, const Claim& claim, const core::Times& times) {
    if (!times.empty()) claims[claim] = timesOf(claims, claim) | times;
}

/// Endless series can be subtracted only if they have the same rule. So if a rule changes,
/// everything is cancelled and booked again, except registrations, which never clash.
bool changesRule(const Claims& held, const Claims& wanted) {
    return std::any_of(held.begin(), held.end(), [&](const auto& each) {
        const auto next = wanted.find(each.first);
        return next != wanted.end() && !each.second.sameRules(next->second);
    });
}

Difference differenceOf(const Claims& held, const Claims& wanted, const SiteZone& zone) {
    const bool afresh = changesRule(held, wanted);
    const auto without = [&](const Claims& some, const Claims& others) {
        Claims rest;
        for (const auto& [claim, times] : some) {
            const bool whole = afresh && claim.kind != Kind::Registration;
            include(rest, claim, whole ? times : times - timesOf(others, claim));
        }
        return rest;
    };
    Difference difference{without(held, wanted), without(wanted, held)};

    // Cancel-Meeting is refused while there is a lunch that day, even for a move within the day.
    const core::Times leaving =
        core::datesOf(timesOf(difference.gone, {Kind::Meeting}), zone.clock());
    for (const auto& [claim, dates] : held) {
        if (claim.kind != Kind::Lunch || afresh || !wanted.contains(claim)) continue;
        const core::Times again = dates & leaving & wanted.at(claim);
        include(difference.gone, claim, again);
        include(difference.come, claim, again);
    }
    return difference;
}

const ClaimOperations& operationsFor(Kind kind) {
    for (const ResourceKind& resourceKind : resourceKinds()) {
        for (const ClaimOperations& each : resourceKind.operations) {
            if (each.kind == kind) return each;
        }
    }
    throw std::logic_error("No kind of resource has operations for that claim.");
}

/// Runs the operations for the claims that name no resource, and leaves the others to their kinds.
class Operator {
public:
    Operator(core::Site& site, core::Meeting booking) : site_(site), meeting_(std::move(booking)) {}

    core::Outcome book(const Claim& claim, const core::Times& when) {
        const core::Visitor visitor(claim.visitor);
        switch (claim.kind) {
            case Kind::Registration:
                site_.createVisitor(core::Dates(when), visitor, sponsorOf(claim));
                return {};
            case Kind::Meeting: site_.createMeeting(core::Sessions(when), meeting_); return {};
            case Kind::Attendance:
                return site_.addVisitorToMeeting(core::Sessions(when), meeting_, visitor);
            default: return operationsFor(claim.kind).book(site_, meeting_, claim, when);
        }
    }

    core::Outcome cancel(const Claim& claim, const core::Times& when) {
        const core::Visitor visitor(claim.visitor);
        switch (claim.kind) {
            case Kind::Registration:
                return site_.destroyVisitor(core::Dates(when), visitor, sponsorOf(claim));
            case Kind::Meeting: return site_.cancelMeeting(core::Sessions(when), meeting_);
            case Kind::Attendance:
                return site_.removeVisitorFromMeeting(core::Sessions(when), meeting_, visitor);
            default: return operationsFor(claim.kind).cancel(site_, meeting_, claim, when);
        }
    }

private:
    core::Sponsor sponsorOf(const Claim& claim) const {
        return core::Sponsor(meeting_.text() + claim.note);
    }

    core::Site& site_;
    core::Meeting meeting_;
};

bool isArrangement(const Claim& claim) {
    return claim.kind == Kind::Room || claim.kind == Kind::Lunch;
}

/// A meeting that gives up both its rooms and its lunch altogether does so in one operation.
bool endsAllArrangements(const Claims& held, const Claims& wanted) {
    const auto has = [](const Claims& claims, Kind kind) {
        return std::any_of(claims.begin(), claims.end(),
                           [&](const auto& each) { return each.first.kind == kind; });
    };
    return has(held, Kind::Room) && has(held, Kind::Lunch) && !has(wanted, Kind::Room) &&
           !has(wanted, Kind::Lunch);
}

std::vector<const Claims::value_type*> inBookingOrder(const Claims& claims, const Roster& roster) {
    std::map<std::string_view, std::size_t> places;
    for (const Party& party : roster.parties()) {
        places.emplace(party.isResource() ? party.id : party.address, places.size());
    }
    const auto rank = [&](const Claim& claim) {
        const auto place = places.find(claim.visitor.empty() ? claim.resource : claim.visitor);
        return std::pair(claim.kind, place == places.end() ? 0 : place->second);
    };
    std::vector<const Claims::value_type*> ordered;
    for (const auto& each : claims) ordered.push_back(&each);
    std::stable_sort(ordered.begin(), ordered.end(),
                     [&](const auto* a, const auto* b) { return rank(a->first) < rank(b->first); });
    return ordered;
}

bool covers(const Claims& a, const Claims& b) {
    return std::all_of(b.begin(), b.end(), [&](const auto& each) {
        return missing(each.second, timesOf(a, each.first)).empty();
    });
}

}  // namespace

std::vector<Denial> reconcile(core::Site& site, const core::Meeting& booking, const Claims& held,
                              const Claims& wanted, const Roster& roster, const SiteZone& zone) {
    Difference difference = differenceOf(held, wanted, zone);
    if (endsAllArrangements(held, wanted)) {
        site.cancelMeetingArrangements(booking);
        std::erase_if(difference.gone, [](const auto& each) { return isArrangement(each.first); });
    }
    Operator operations(site, booking);
    std::vector<Denial> denials;
    const auto cancelAll = [&](bool registrations) {
        for (auto each = difference.gone.rbegin(); each != difference.gone.rend(); ++each) {
            if ((each->first.kind == Kind::Registration) != registrations) continue;
            if (auto refusal = operations.cancel(each->first, each->second)) {
                denials.push_back({std::move(*refusal), each->first, each->second, true});
            }
        }
    };
    cancelAll(false);
    for (const auto* each : inBookingOrder(difference.come, roster)) {
        if (auto refusal = operations.book(each->first, each->second)) {
            denials.push_back({std::move(*refusal), each->first, wanted.at(each->first)});
        }
    }
    cancelAll(true);  // Last, so that a registration is judged by the state that it leads to.
    return denials;
}

bool sameClaims(const Claims& a, const Claims& b) {
    return covers(a, b) && covers(b, a);
}

}  // namespace caviar::mapping
