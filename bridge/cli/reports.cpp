#include <fmt/core.h>

#include "bridge/cli/open_site.h"
#include "bridge/features/reports/reports.h"
#include "bridge/features/reports/table_text.h"

namespace caviar::cli {

Status printReport(const Arguments& arguments) {
    const core::Interval dates = datesIn(arguments);
    if (dates.end - dates.begin > core::oneDay * 366 * 200) {
        throw config::Mistake("A report covers 200 years at most.");
    }
    OpenSite site(arguments, OpenSite::Use::Read);
    store::User reader;
    if (arguments.privateNotes) reader.roles = store::User::Admin;
    const auto source = [&](service::TableWriter& table) {
        service::reportNamed(arguments.kind)->make(site.session().read(), dates, reader, table);
    };
    const auto write = arguments.format == "csv"
                           ? service::writeCsv
                           : (arguments.format == "json" ? service::writeJson : service::writeText);
    write(source, [](std::string_view text) { fmt::print("{}", text); });
    return Done;
}

}  // namespace caviar::cli
