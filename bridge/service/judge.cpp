#include "bridge/service/judge.h"

#include <algorithm>

#include "bridge/service/explain.h"
#include "bridge/service/wording.h"
#include "mapping/reconcile.h"

namespace caviar::service {
namespace {

using core::Code;
using mapping::Denial;

/// A later kind of refusal may be a mere consequence of an earlier, so each waits for its turn.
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
std::vector<std::string> addressesRefusedBy(const Denial& denial, const mapping::Roster& roster) {
    const bool resource = turnOf(denial) == Turn::Resource;
    std::vector<std::string> addresses;
    if (!resource) addresses.push_back(denial.claim.visitor);
    if (!resource && denial.claim.kind != mapping::Claim::Kind::Bed) return addresses;
    for (const mapping::Party& party : roster.parties()) {
        if (party.isResource() && party.id == denial.claim.resource) {
            addresses.push_back(party.address);
        }
    }
    return addresses;
}

bool isInDates(core::Operation operation) {
    using core::Operation;
    return operation == Operation::BookDiningRoom || operation == Operation::CancelDiningRoom ||
           operation == Operation::CreateVisitor || operation == Operation::DestroyVisitor ||
           operation == Operation::BookHotelRoom || operation == Operation::CancelHotelRoom ||
           operation == Operation::DeleteVisitor;
}

}  // namespace

/// Tries everything. If something is refused it undoes the attempt, leaves out whoever was refused,
/// and tries again, so that what is kept is exactly what the final roster claims.
Verdict judge(Work& work, store::ObjectId booking, const mapping::Claims& held,
              const ical::Object* event, mapping::Roster& roster, Judgement judgement) {
    const core::Meeting meeting = meetingOf(booking);
    const mapping::SiteZone& zone = work.setup.siteZone();
    Verdict verdict;
    while (true) {
        auto [claims, denials] =
            event != nullptr ? wishesOf(*event, roster, zone) : mapping::Wishes{};
        store::Savepoint attempt(work.database);
        core::Site site = work.site();
        for (Denial& each : reconcile(site, meeting, held, claims, roster, zone)) {
            denials.push_back(std::move(each));
        }
        if (denials.empty()) {
            attempt.keep();
            return {{}, std::move(claims), site.steps(), std::move(verdict.declined)};
        }
        const Denial& first = *std::min_element(
            denials.begin(), denials.end(),
            [](const Denial& a, const Denial& b) { return turnOf(a) < turnOf(b); });
        const std::size_t before = verdict.declined.size();
        for (const Denial& each : denials) {
            if (judgement == Judgement::AllOrNothing || turnOf(first) == Turn::Whole ||
                turnOf(each) != turnOf(first)) {
                continue;
            }
            for (const std::string& address : addressesRefusedBy(each, roster)) {
                if (verdict.declined.contains(address)) continue;
                verdict.declined.emplace(address, explain(work, site, meeting, each, roster));
                roster.refuse(address, nameOf(each.refusal.code));
            }
        }
        if (verdict.declined.size() == before) {
            return {explain(work, site, meeting, first, roster), {}, {}, {}};
        }
    }
}

void writeJournal(Work& work, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps) {
    for (const core::Step& step : steps) {
        std::string detail;
        for (const std::string& part :
             {step.resource, step.visitor,
              timesWords(step.when,
                         isInDates(step.operation) ? nullptr : work.setup.zone().get())}) {
            if (!part.empty()) detail.append(detail.empty() ? "" : ", ").append(part);
        }
        work.journal.add(
            {mapping::tickOf(work.now), actor, std::string(nameOf(step.operation)), uid, detail});
    }
}

}  // namespace caviar::service
