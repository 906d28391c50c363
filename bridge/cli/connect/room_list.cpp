#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "bridge/cli/connect/choice.h"
#include "bridge/cli/environment.h"
#include "bridge/connectors/workspace/google/administration.h"
#include "bridge/connectors/workspace/microsoft365/places.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using workspace::ListedRoom;

std::string forToml(const std::string& text) {
    std::string quoted = "\"";
    for (const char each : mapping::printable(text)) {
        if (each == '"' || each == '\\') quoted += '\\';
        quoted += each;
    }
    return quoted + '"';
}

/// Prints rooms as TOML that can be appended to the configuration.
class RoomPrinter {
public:
    explicit RoomPrinter(const config::Settings& settings) : settings_(settings) {
        for (const config::Resource& each : settings.resources) {
            taken_.insert({each.id, each.email});
        }
        for (const config::Pool& each : settings.pools) taken_.insert({each.id, each.email});
    }

    void print(const ListedRoom& room, Provider provider) {
        const std::string address = ical::lower(room.address);
        const bool isGoogle = provider == Provider::Google;
        const std::string key = isGoogle ? "google = " + forToml(address) : "microsoft365 = true";
        const std::string name = mapping::printable(room.name.empty() ? address : room.name);
        const config::Resource* known = configured(address, isGoogle ? name : "");
        if (!config::isValidAddress(address)) {
            fmt::print("\n# {} has no usable address.\n", name);
        } else if (known != nullptr && (known->microsoft365 || !known->google.empty())) {
            fmt::print("\n# {} is connected, as \"{}\".\n", name, known->id);
        } else if (known != nullptr) {
            fmt::print("\n# {} is the resource \"{}\". Add to that: {}\n", name, known->id, key);
        } else {
            fmt::print("\n[[resource]]\nid = \"{}\"\nkind = \"conference\"\nname = {}\n",
                       newId(isGoogle ? name : address.substr(0, address.find('@'))),
                       forToml(name));
            if (!isGoogle || settings_.site.domains.empty()) {
                fmt::print("email = {}\n", forToml(address));
            }
            if (room.seats > 0 && room.seats <= 100'000) fmt::print("seats = {}\n", room.seats);
            fmt::print("{}\n", key);
        }
    }

private:
    /// Google's addresses are not ones that people use, so its rooms are also matched by name.
    const config::Resource* configured(const std::string& address, const std::string& name) const {
        const config::Resource* namesake = nullptr;
        for (const config::Resource& each : settings_.resources) {
            if (each.email == address || each.google == address) return &each;
            if (each.name == name && each.google.empty() && !each.microsoft365) namesake = &each;
        }
        return namesake;
    }

    std::string newId(const std::string& text) {
        std::vector<std::string> words = ical::searchWords(text);
        std::erase_if(words, [](const std::string& each) { return !config::isValidName(each); });
        const std::string stem = words.empty() ? "room" : mapping::joined(words, "-").substr(0, 50);
        const std::vector<std::string>& domains = settings_.site.domains;
        const std::string domain = domains.empty() ? "" : '@' + domains.front();
        std::string id = stem;
        for (int number = 2; taken_.contains(id + domain) || !taken_.insert(id).second; ++number) {
            id = fmt::format("{}-{}", stem, number);
        }
        return id;
    }

    const config::Settings& settings_;
    std::set<std::string> taken_;  ///< Ids and addresses.
};

}  // namespace

Status listWorkspaceRooms(const Arguments& arguments) {
    const config::Settings settings = loadSettings(configFile(arguments));
    RoomPrinter printer(settings);
    Status status = Done;
    for (const Provider provider : configuredProviders(settings)) {
        const workspace::Result<std::vector<ListedRoom>> rooms =
            provider == Provider::Google
                ? workspace::googleRooms(settings.google.value())
                : workspace::microsoft365Rooms(settings.microsoft365.value());
        if (const auto* fault = std::get_if<workspace::Fault>(&rooms)) {
            status = reportFault(nameOf(provider), *fault, remedyForListing(*fault, provider));
            continue;
        }
        const auto& listed = std::get<std::vector<ListedRoom>>(rooms);
        fmt::print("\n# {} lists {}.\n", nameOf(provider),
                   mapping::counted(std::ssize(listed), "room"));
        for (const ListedRoom& each : listed) printer.print(each, provider);
    }
    return status;
}

}  // namespace caviar::cli
