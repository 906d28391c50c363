#include "bridge/cli/open_site.h"
#include "bridge/features/displays/notices.h"
#include "mapping/ical/text.h"

namespace caviar::cli {

Status updateValue(const Arguments& arguments) {
    const std::optional<double> number = service::readNumber(arguments.value);
    if (!number) {
        throw config::Mistake(ical::inQuotes(arguments.value) + " is no number such as 21.5.");
    }
    OpenSite site(arguments, OpenSite::Use::Write);
    return report(site.session().write([&](service::Transaction& tx) {
        return changeNotices(tx, [&](core::Noticeboard& board) {
            return board.updateDatabase({{core::Attribute(arguments.name), *number}},
                                        mapping::tickOf(tx.now));
        });
    }));
}

}  // namespace caviar::cli
