#include "mapping/booking/judge.h"

#include <algorithm>

#include "mapping/booking/explain.h"
#include "mapping/booking/reconcile.h"
#include "mapping/model/beds.h"

namespace caviar::mapping {
namespace {

using core::Code;

/// The order in which kinds of refusal are handled. A later kind may only be a consequence of an
/// earlier one, so each attempt handles just the earliest.
enum class Turn : std::uint8_t { Resource, Visitor, NoSeatLeft, Whole };

Turn turnOf(const Denial& denial) {
    const Code code = denial.refusal.code;
    if (denial.withdrawal || code == Code::NoSuchMeeting) return Turn::Whole;
    if (code == Code::TransportFull) return Turn::NoSeatLeft;
    return denial.claim.visitor.empty() || code == Code::HotelTaken || code == Code::TransportTaken
               ? Turn::Resource
               : Turn::Visitor;
}

/// A refused guest holds no bed, so their room is refused with them.
std::vector<std::string> addressesRefusedBy(const Denial& denial, const Roster& roster) {
    const bool resource = turnOf(denial) == Turn::Resource;
    std::vector<std::string> addresses;
    if (!resource) addresses.push_back(denial.claim.visitor);
    if (!resource && denial.claim.kind != Claim::Kind::Bed) return addresses;
    for (const Party& party : roster.parties()) {
        if (party.isResource() && party.id == denial.claim.resource) {
            addresses.push_back(party.address);
        }
    }
    return addresses;
}

/// Marks as refused the participants with the earliest kind of refusal. Returns whether any is new.
bool leaveOut(const std::vector<Denial>& denials, const std::function<Reason(const Denial&)>& why,
              Roster& roster, Verdict& verdict) {
    const Turn turn = turnOf(denials.front());
    const std::size_t before = verdict.declined.size();
    for (const Denial& each : denials) {
        if (turn == Turn::Whole || turnOf(each) != turn) break;
        for (const std::string& address : addressesRefusedBy(each, roster)) {
            if (verdict.declined.contains(address)) continue;
            verdict.declined.emplace(address, why(each));
            roster.refuse(address, nameOf(each.refusal.code));
        }
    }
    return verdict.declined.size() > before;
}

}  // namespace

/// Tries everything. If something is refused it undoes the attempt, leaves out whoever was refused,
/// and tries again, so that what is kept is exactly what the final roster claims.
Verdict judge(BookingStore& bookingStore, const core::Meeting& booking, const Claims& held,
              const ical::Object* event, Roster& roster, Judgement judgement) {
    const SiteZone& zone = bookingStore.venue().siteZone();
    if (event != nullptr) assignBeds(*event, held, zone, roster);
    Verdict verdict;
    const auto tryAll = [&] {
        auto [claims, denials] = event != nullptr ? wishesOf(*event, roster, zone) : Wishes{};
        core::Site site = bookingStore.site();
        for (Denial& each : reconcile(site, booking, held, claims, roster, zone)) {
            denials.push_back(std::move(each));
        }
        if (denials.empty()) {
            verdict.claims = std::move(claims);
            verdict.steps = site.steps();
            return true;
        }
        std::stable_sort(denials.begin(), denials.end(),
                         [](const Denial& a, const Denial& b) { return turnOf(a) < turnOf(b); });
        const auto why = [&](const Denial& each) {
            return explain(bookingStore, site, booking, each, roster);
        };
        if (judgement == Judgement::AllOrNothing || !leaveOut(denials, why, roster, verdict)) {
            verdict = {why(denials.front())};
        }
        return false;
    };
    while (!bookingStore.attempt(tryAll) && !verdict.refusal) {
    }
    return verdict;
}

}  // namespace caviar::mapping
