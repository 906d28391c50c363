#include "bridge/cli/environment.h"

#include <Poco/Environment.h>
#include <fmt/core.h>

#include <cstdio>

#include "mapping/ical/system_zone.h"
#include "mapping/text/wording.h"

namespace caviar::cli {

namespace fs = std::filesystem;

fs::path configFile(const Arguments& arguments) {
    if (!arguments.config.empty()) return arguments.config;
    if (std::string named = Poco::Environment::get("CAVIAR_CONFIG", ""); !named.empty()) {
        return named;
    }
    for (const auto* usual : {"caviar.toml", "/etc/caviar/caviar.toml"}) {
        if (fs::exists(usual)) return usual;
    }
    throw config::Mistake(
        "There is no caviar.toml here or in /etc/caviar. Run \"caviar init\", or name one with "
        "--config.");
}

std::string localZoneName() {
    std::error_code ignored;
    for (const std::string& name :
         {Poco::Environment::get("TZ", ""), fs::read_symlink("/etc/localtime", ignored).string()}) {
        const std::size_t folder = name.find("zoneinfo/");
        if (const ical::ZonePtr zone =
                ical::systemZone(folder == std::string::npos ? name : name.substr(folder + 9))) {
            return zone->text();
        }
    }
    return "UTC";
}

core::Interval datesIn(const Arguments& arguments) {
    const auto dateIn = [](const std::string& text, std::string_view option) {
        const std::optional<core::Tick> date = mapping::readDate(text);
        if (!date) {
            throw config::Mistake(
                fmt::format("{} needs a date that exists, written as 2030-06-03.", option));
        }
        return *date;
    };
    const core::Interval dates{dateIn(arguments.from, "--from"),
                               dateIn(arguments.to, "--to") + core::oneDay};
    if (dates.empty()) throw config::Mistake("date-range-invalid: --to is before --from.");
    return dates;
}

std::string operatorName() {
    const std::string user =
        Poco::Environment::get("SUDO_USER", Poco::Environment::get("USER", ""));
    return user.empty() ? "(command line)"
                        : fmt::format("(command line: {})", mapping::printable(user));
}

Status report(const std::optional<service::Error>& error) {
    if (!error) return Done;
    fmt::print(stderr, "caviar: {}{}\n", error->code.empty() ? "" : error->code + ": ",
               mapping::printable(error->message));
    return Refused;
}

}  // namespace caviar::cli
