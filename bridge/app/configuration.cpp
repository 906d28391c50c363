#include "bridge/app/configuration.h"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <system_error>

#include "bridge/base/log.h"
#include "bridge/booking/session.h"
#include "bridge/policy/rule_table.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/system_zone.h"
#include "mapping/text/wording.h"

namespace caviar::app {

namespace fs = std::filesystem;

std::string readFile(const fs::path& file, std::size_t most) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
        std::fopen(file == "-" ? "/dev/stdin" : file.c_str(), "rbe"), std::fclose);
    std::string text;
    std::array<char, 65'536> buffer{};
    while (const std::size_t count =
               stream ? std::fread(buffer.data(), 1, buffer.size(), stream.get()) : 0) {
        text.append(buffer.data(), std::min(count, most - text.size()));
    }
    if (!stream || std::ferror(stream.get()) != 0) {
        throw std::runtime_error(
            fmt::format("{}: {}.", file.string(), std::generic_category().message(errno)));
    }
    return text;
}

config::Settings loadSettings(const fs::path& file) {
    std::string text;
    try {
        text = ical::narrowed(readFile(file));
    } catch (const std::runtime_error& error) {
        throw config::Mistake(error.what());
    }
    return config::parseSettings(text, file, ical::systemZoneNames(), mapping::Words::languages(),
                                 service::siteRuleKeys());
}

void applyConfig(store::Store& store, const service::SiteConfig& config,
                 service::AppliedBy appliedBy) {
    service::Session session(store, config);
    const service::ConfigSurvey survey = service::surveyConfig(session.read(), appliedBy);
    const auto change = [&](service::Transaction& tx) {
        return service::applyConfig(tx, appliedBy, survey);
    };
    for (const std::string& warning : session.writeUnguarded(change, store::Size::Bulk)) {
        log::warn(warning);
    }
}

}  // namespace caviar::app
