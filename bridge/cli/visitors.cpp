#include <fmt/core.h>

#include "bridge/cli/open_site.h"
#include "bridge/features/reports/table_text.h"
#include "bridge/features/visitors/visitor_data.h"
#include "bridge/features/visitors/visitor_removal.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using service::Transaction;

std::string visitorIn(const Arguments& arguments, const Transaction& tx) {
    std::string address = ical::lower(ical::trim(arguments.name));
    if (!config::isValidAddress(address)) {
        throw config::Mistake(mapping::printable(ical::inQuotes(address)) +
                              " is not a mail address.");
    }
    if (service::recognise(tx, address).role != mapping::Role::Visitor &&
        tx.calendars.ownedBy(address).empty()) {
        throw std::runtime_error(address + " belongs to the site, and is no visitor.");
    }
    return address;
}

}  // namespace

Status removeVisitor(const Arguments& arguments) {
    const core::Interval dates = datesIn(arguments);
    OpenSite site(arguments, OpenSite::Use::Write);
    const auto result = site.session().write(
        [&](Transaction& tx) {
            return service::removeVisitor(tx, operatorName(), visitorIn(arguments, tx), dates);
        },
        store::Size::Bulk);
    if (const auto* error = std::get_if<service::Error>(&result)) return report(*error);
    const auto& changed = std::get<std::vector<std::string>>(result);
    for (const std::string& each : changed) fmt::print("changed {}\n", each);
    fmt::print("{} changed\n", mapping::counted(std::ssize(changed), "event"));
    return Done;
}

Status exportVisitor(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const Transaction& tx = site.session().read();
    const service::Table data = service::dataOn(tx, visitorIn(arguments, tx));
    const auto write = arguments.format == "csv" ? service::writeCsv : service::writeJson;
    write(sourceOf(data), [](std::string_view text) { fmt::print("{}", text); });
    return Done;
}

Status forgetVisitor(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const auto result = site.session().write(
        [&](Transaction& tx) {
            const std::string address = visitorIn(arguments, tx);
            if (tx.users.withEmail(address)) {
                throw std::runtime_error(address + " is the address of a user.");
            }
            return service::forgetVisitor(tx, operatorName(), address);
        },
        store::Size::Bulk);
    if (const auto* error = std::get_if<service::Error>(&result)) return report(*error);
    site.store().wipeDeleted();
    fmt::print("Forgotten in {}.\n",
               mapping::counted(static_cast<std::int64_t>(std::get<std::size_t>(result)),
                                "calendar object"));
    return Done;
}

}  // namespace caviar::cli
