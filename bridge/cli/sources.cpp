#include <fmt/core.h>

#include "bridge/cli/open_site.h"
#include "bridge/connectors/sources/fetching.h"
#include "bridge/net/failure.h"
#include "bridge/store/exchange/mirror.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

std::vector<std::string> idsIn(const config::Settings& settings) {
    std::vector<std::string> ids;
    for (const config::Source& each : settings.sources) ids.push_back(each.id);
    return ids;
}

bool has(const std::vector<std::string>& ids, const std::string& id) {
    return std::find(ids.begin(), ids.end(), id) != ids.end();
}

[[noreturn]] void unknown(const std::string& id, const std::vector<std::string>& ids) {
    throw std::runtime_error(fmt::format("There is no source {}.{}", ical::inQuotes(id),
                                         config::suggestionFor(id, ids)));
}

bool pullOne(service::Session& session, const config::Source& source) {
    try {
        const service::SourceReport pulled = remote::pull(session, source);
        const auto unbooked = std::count_if(pulled.faults.begin(), pulled.faults.end(),
                                            [](const auto& each) { return each.wantsTime; });
        const auto others = std::ssize(pulled.faults) - unbooked;
        fmt::print("{}: {}, {} not booked{}\n", source.id,
                   mapping::counted(static_cast<std::int64_t>(pulled.events), "event"), unbooked,
                   others == 0
                       ? ""
                       : fmt::format("; {} left out", mapping::counted(others, "other item")));
        for (const service::SourceFault& each : pulled.faults) fmt::print("  {}\n", each.line());
        return unbooked == 0;
    } catch (const net::Failure& failure) {
        report(service::Error{service::Error::Unavailable,
                              fmt::format("{}: {} Nothing was changed.", source.id,
                                          mapping::printable(failure.what()))});
        return false;
    }
}

}  // namespace

Status listSources(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const service::Transaction& tx = site.session().read();
    const std::vector<std::string> configured = idsIn(site.config().settings());
    std::vector<std::string> ids = configured;
    for (const std::string& each : store::Mirror(tx.database).sourceIds()) {
        if (!has(configured, each)) ids.push_back(each);
    }
    for (const std::string& id : ids) {
        const store::SourceState state = store::Mirror(tx.database).source(id);
        fmt::print(
            "{}\t{}\t{}\t{}\n", id,
            mapping::counted(static_cast<std::int64_t>(bookingsOfSource(tx, id).size()), "booking"),
            state.fetched == 0 ? "never fetched"
                               : mapping::timestamp(state.fetched, *tx.config.zone()),
            has(configured, id) ? mapping::printable(state.error)
                                : "It is no longer in the configuration.");
        for (const std::string& each : service::faultLinesOf(state)) {
            fmt::print("  Not booked: {}\n", each);
        }
    }
    return Done;
}

Status pullSources(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const config::Settings& settings = site.config().settings();
    if (settings.sources.empty()) {
        throw config::Mistake(settings.file.string() + " has no [[source]].");
    }
    const bool all = arguments.name.empty();
    if (!all && !has(idsIn(settings), arguments.name)) unknown(arguments.name, idsIn(settings));
    bool whole = true;
    for (const config::Source& each : settings.sources) {
        if (all || each.id == arguments.name) whole = pullOne(site.session(), each) && whole;
    }
    return whole ? Done : Refused;
}

Status dropSource(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const std::string& id = arguments.name;
    if (has(idsIn(site.config().settings()), id)) {
        throw config::Mistake("Take the source out of the configuration first, or it comes back.");
    }
    const std::vector<std::string> known =
        store::Mirror(site.session().read().database).sourceIds();
    if (!has(known, id)) unknown(id, known);
    const std::size_t ended =
        site.session().write([&](service::Transaction& tx) { return service::dropSource(tx, id); });
    fmt::print("Ended {}.\n", mapping::counted(static_cast<std::int64_t>(ended), "booking"));
    return Done;
}

}  // namespace caviar::cli
