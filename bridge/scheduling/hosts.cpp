#include "bridge/scheduling/hosts.h"

#include <fmt/core.h>

#include "bridge/site/agenda/engagements.h"
#include "bridge/store/done_tasks.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/occasions.h"

namespace caviar::service {

std::vector<store::Invitation> currentInvitations(const Transaction& tx,
                                                  const std::string& address) {
    constexpr int most = 50;
    std::vector<store::Invitation> found =
        store::Correspondence(tx.database).invitationsOf(address, most);
    std::erase_if(found, [&](const store::Invitation& each) {
        return each.sent.empty() ||
               mapping::endOf(tx.objectOf(ical::parse(each.sent)).timeline()) <= tx.now;
    });
    return found;
}

std::set<std::string> hostsExpecting(const Transaction& tx, const std::string& visitor) {
    constexpr core::Tick lookAhead = core::oneDay * 366 * 5;
    const core::Tick today = dateOf(mapping::tickOf(tx.now), tx.config);
    std::set<std::string> hosts;
    for (const Engagement& each : itineraryOf(tx, visitor, {today, today + lookAhead})) {
        if (each.host.address != visitor) hosts.insert(each.host.address);
    }
    return hosts;
}

std::optional<Told> tellHostsUnreached(Transaction& tx, const std::string& visitor,
                                       const std::string& error) {
    const core::Tick now = mapping::tickOf(tx.now);
    const Explanation explanation{tx.config.words()("bounce.guest_subject", visitor),
                                  tx.config.words()("bounce.guest", visitor, error)};
    std::optional<Told> told;
    for (const std::string& host : hostsExpecting(tx, visitor)) {
        const std::string pair = ical::stableHash(fmt::format("{} {}", visitor, host));
        const bool first =
            store::DoneTasks(tx.database).markDone("unreached " + pair, now + 7 * core::oneDay);
        const Told one = first ? Told::byMail(tx, {.host = host}, explanation)
                               : Told::earlier(tx, {.host = host});
        told = told ? told->with(one) : one;
    }
    return told;
}

}  // namespace caviar::service
