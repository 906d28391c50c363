#include <fmt/core.h>

#include "bridge/admin/audit.h"
#include "bridge/cli/open_site.h"
#include "bridge/store/journal.h"
#include "mapping/text/wording.h"

namespace caviar::cli {

Status printJournal(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    store::Journal(site.session().read().database)
        .forEach(arguments.uid, [&](const store::JournalEntry& entry) {
            fmt::print("{}\t{}\t{}\t{}\t{}\n",
                       mapping::timestamp(entry.time, *site.config().zone()), entry.actor,
                       entry.operation, mapping::printable(entry.detail),
                       mapping::printable(entry.uid));
        });
    return Done;
}

Status check(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    if (!site.exists()) {
        fmt::print(stderr, "There is no site in {} yet.\n",
                   app::nameOf(site.config().settings().storage));
    }
    // Otherwise a check right after an update would report each shifted event as a breach.
    if (service::lagsBehindZoneRules(site.session().read())) {
        for (const std::string& each :
             site.session().write(service::followZoneRules, store::Size::Bulk)) {
            fmt::print(stderr, "{}\n", each);
        }
    }
    const service::Audit audit = service::audit(site.session().read());
    for (const std::string& note : audit.notes) fmt::print("older than the {}\n", note);
    for (const std::string& breach : audit.breaches) fmt::print("{}\n", breach);
    if (!audit.breaches.empty()) return Refused;
    if (const auto mistake = site.session().writeUnguarded(mistakeInConfiguration)) {
        fmt::print("configuration: {}\n", *mistake);
        return Refused;
    }
    fmt::print("ok: laws 1 to 10 and the gluing invariant hold for {} among {}\n",
               mapping::counted(static_cast<std::int64_t>(audit.bookings), "booking"),
               mapping::counted(static_cast<std::int64_t>(audit.objects), "calendar object"));
    return Done;
}

}  // namespace caviar::cli
