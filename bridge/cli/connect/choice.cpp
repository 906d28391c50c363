#include "bridge/cli/connect/choice.h"

#include <fmt/core.h>

#include "bridge/connectors/workspace/rooms.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {

std::optional<Provider> providerNamed(const std::string& name) {
    if (name == "microsoft365") return Provider::Microsoft365;
    if (name == "google") return Provider::Google;
    return {};
}

std::vector<Provider> configuredProviders(const config::Settings& settings) {
    std::vector<Provider> providers;
    if (settings.microsoft365) providers.push_back(Provider::Microsoft365);
    if (settings.google) providers.push_back(Provider::Google);
    if (providers.empty()) {
        throw config::Mistake(settings.file.string() +
                              " has no [microsoft365] and no [google]. \"caviar connect\" prints "
                              "the steps.");
    }
    return providers;
}

const config::Resource& connectedRoom(const service::SiteConfig& config, const std::string& id) {
    std::vector<std::string> ids;
    for (const config::Resource* each : workspace::connectedRooms(config)) {
        if (each->id == id) return *each;
        ids.push_back(each->id);
    }
    if (config.resource(id) != nullptr) {
        throw config::Mistake(
            fmt::format("The resource {} has neither microsoft365 = true nor google = \"...\".",
                        ical::inQuotes(id)));
    }
    throw config::Mistake(fmt::format("There is no connected room {}.{}", ical::inQuotes(id),
                                      config::suggestionFor(id, ids)));
}

Status reportFault(const std::string& subject, const workspace::Fault& fault,
                   const std::string& remedy) {
    fmt::print(stderr, "caviar: {}: {}\n{}\n", subject, mapping::printable(fault.message), remedy);
    return Refused;
}

}  // namespace caviar::cli
