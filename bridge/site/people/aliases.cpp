#include "bridge/site/people/aliases.h"

#include "bridge/store/people/forgotten.h"
#include "mapping/model/entry.h"

namespace caviar::service {

std::vector<mapping::Alias> aliasesIn(const Transaction& tx, const ical::Component& calendar) {
    if (calendar.entries().empty()) return {};
    std::vector<mapping::Alias> aliases;
    for (const std::string& uid : mapping::uidsOfSeries(ical::uidOf(mainEntryOf(calendar)))) {
        for (const store::ForgottenVisitor& each : store::Forgotten(tx.database).in(uid)) {
            aliases.push_back(mapping::Alias::recognisedIn(calendar, each.alias, each.digests));
        }
    }
    return aliases;
}

std::optional<ical::Component> withAliases(const Transaction& tx, const ical::Component& calendar) {
    const std::vector<mapping::Alias> aliases = aliasesIn(tx, calendar);
    if (aliases.empty()) return {};
    ical::Component result = calendar;
    for (const mapping::Alias& each : aliases) each.apply(result);
    if (result.toString() == calendar.toString()) return {};
    return result;
}

}  // namespace caviar::service
