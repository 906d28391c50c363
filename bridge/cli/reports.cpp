#include <fmt/core.h>

#include "bridge/cli/environment.h"
#include "bridge/service/notices.h"
#include "bridge/service/table_text.h"
#include "mapping/ical/text.h"

namespace caviar::cli {

Status printReport(const Arguments& arguments) {
    const core::Interval dates = datesIn(arguments);
    if (dates.end - dates.begin > core::oneDay * 366 * 200) {
        throw config::Mistake("A report covers 200 years at most.");
    }
    OpenSite site(arguments, OpenSite::Use::Read);
    const service::Table table =
        service::reportNamed(arguments.kind)->make(site.session().read(), dates);
    const auto write = arguments.format == "csv"
                           ? service::asCsv
                           : (arguments.format == "json" ? service::asJson : service::asText);
    fmt::print("{}", write(table));
    return Done;
}

Status updateValue(const Arguments& arguments) {
    const std::optional<double> number = service::readNumber(arguments.value);
    if (!number) {
        throw config::Mistake(ical::inQuotes(arguments.value) + " is no number such as 21.5.");
    }
    OpenSite site(arguments, OpenSite::Use::Write);
    return report(site.session().write([&](service::Work& work) {
        return changeNotices(work, [&](core::Noticeboard& board) {
            return board.updateDatabase({{core::Attribute(arguments.name), *number}},
                                        mapping::tickOf(work.now));
        });
    }));
}

}  // namespace caviar::cli
