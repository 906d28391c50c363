#include "bridge/connectors/upstream/upstream_outcomes.h"

#include <fmt/core.h>

#include "bridge/store/done_tasks.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

using Telling = UpstreamFault::Telling;

constexpr int changesLoggedInHour = 10;

Told tellOfFault(Transaction& tx, const Arrival& arrival, const UpstreamFault& fault, bool isNew) {
    const std::optional<store::User> user = tx.users.named(arrival.sender);
    const bool forUser = user && user->isActive() && fault.telling != Telling::Summary;
    const Audience audience{.host = forUser ? user->email : ""};
    if (fault.telling == Telling::Answered) {
        return Told::directly(forUser ? user->email : arrival.sender);
    }
    if (!isNew || fault.telling == Telling::Replied) return Told::earlier(tx, audience);
    if (fault.telling == Telling::Summary) return Told::inSummary(tx, audience);
    return Told::byMail(tx, audience,
                        {tx.config.words()("upstream.check", arrival.subject),
                         fmt::format("{}\n\n{}", fault.consequence, fault.reason)});
}

}  // namespace

Outcome reportUpstreamFault(Transaction& tx, const Arrival& arrival, const std::string& path,
                            const UpstreamFault& fault) {
    const bool isNew = store::DoneTasks(tx.database)
                           .markDone("upstream " + ical::stableHash(path + '\n' + fault.key),
                                     mapping::tickOf(tx.now + ical::Days(30)));
    Told told = tellOfFault(tx, arrival, fault, isNew);
    Outcome outcome = fault.kind == Outcome::Kind::Refused
                          ? Outcome::refused(fault.reason, std::move(told))
                          : Outcome::unusable(fault.reason, std::move(told));
    if (isNew) logOutcome(tx, arrival, outcome);
    return outcome;
}

Outcome reportUpstreamChange(Transaction& tx, const Arrival& arrival, const std::string& what) {
    const auto hourEnd = std::chrono::floor<std::chrono::hours>(tx.now) + std::chrono::hours(1);
    const core::Tick until = mapping::tickOf(hourEnd);
    for (int place = 1; place <= changesLoggedInHour; ++place) {
        const std::string name =
            fmt::format("upstream change {} {} {}", until, place, ical::stableHash(arrival.sender));
        if (store::DoneTasks(tx.database).isDone(name)) continue;
        store::DoneTasks(tx.database).markDone(name, until);
        const char* more =
            place < changesLoggedInHour ? "" : "; their later changes of this hour are not listed";
        logOutcome(tx, arrival, Outcome::applied(what + more));
        break;
    }
    return Outcome::applied(what);
}

}  // namespace caviar::service
