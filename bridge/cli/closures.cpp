#include <fmt/core.h>

#include "bridge/cli/open_site.h"
#include "bridge/features/closures/closures.h"
#include "bridge/site/agenda/availability.h"
#include "bridge/store/events/closures.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

std::string resourceIn(const Arguments& arguments, const service::SiteConfig& config) {
    if (const config::Resource* found = config.resource(ical::lower(arguments.name))) {
        return found->id;
    }
    std::vector<std::string> ids;
    for (const config::Resource& each : config.settings().resources) ids.push_back(each.id);
    throw std::runtime_error(
        mapping::printable(fmt::format("There is no resource \"{}\".{}", arguments.name,
                                       config::suggestionFor(arguments.name, ids))));
}

}  // namespace

Status closeResource(const Arguments& arguments) {
    const core::Interval dates = datesIn(arguments);
    OpenSite site(arguments, OpenSite::Use::Write);
    const store::Closure closure{
        resourceIn(arguments, site.config()), dates,
        ical::shortened(ical::trim(ical::decodeLine(arguments.reason)), 200)};
    const std::vector<std::string> threatened = site.session().write(
        [&](service::Transaction& tx) { return service::close(tx, operatorName(), closure); });
    for (const std::string& each : threatened) fmt::print("threatened: {}\n", each);
    fmt::print("{} is closed on {}; {} threatened\n", closure.resource, mapping::datesWords(dates),
               mapping::counted(std::ssize(threatened), "booking"));
    return Done;
}

Status reopenResource(const Arguments& arguments) {
    const core::Interval dates =
        arguments.from.empty() && arguments.to.empty() ? core::always : datesIn(arguments);
    OpenSite site(arguments, OpenSite::Use::Write);
    const std::string resource = resourceIn(arguments, site.config());
    if (!site.session().write([&](service::Transaction& tx) {
            return service::reopen(tx, operatorName(), resource, dates);
        })) {
        throw std::runtime_error(resource + (dates == core::always
                                                 ? " is not closed."
                                                 : " is not closed on those dates."));
    }
    for (const store::Closure& each :
         store::Closures(site.session().read().database).of(resource)) {
        fmt::print("still closed: {}\n",
                   mapping::printable(service::wordsOf(each, mapping::Words::english())));
    }
    return Done;
}

}  // namespace caviar::cli
