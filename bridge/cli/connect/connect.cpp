#include <fmt/core.h>

#include "bridge/cli/connect/choice.h"
#include "bridge/cli/open_site.h"
#include "bridge/connectors/workspace/rooms.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

/// `name` is a service, a room, or empty for all.
std::vector<const config::Resource*> roomsNamed(const service::SiteConfig& config,
                                                const std::string& name) {
    const std::optional<Provider> provider = providerNamed(name);
    if (!name.empty() && !provider) return {&connectedRoom(config, name)};
    std::vector<const config::Resource*> rooms = workspace::connectedRooms(config);
    std::erase_if(rooms,
                  [&](const auto* each) { return provider && providerOf(*each) != provider; });
    if (rooms.empty()) {
        throw config::Mistake("No room is connected. \"caviar connect\" prints the steps.");
    }
    return rooms;
}

Status rehearseMovingIn(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Rehearse);
    const std::vector<const config::Resource*> rooms = roomsNamed(site.config(), arguments.name);
    const auto results = workspace::rehearse(site.session(), rooms);
    Status status = Done;
    for (std::size_t place = 0; place < rooms.size(); ++place) {
        const config::Resource* room = rooms[place];
        const auto& lines = results[place];
        if (const auto* fault = std::get_if<workspace::Fault>(&lines)) {
            status = reportFault(room->id, *fault, remedyFor(*fault, *room));
            continue;
        }
        fmt::print("{} ({})\n", room->name, room->id);
        const auto& steps = std::get<std::vector<std::string>>(lines);
        for (const std::string& each : steps) fmt::print("  {}\n", mapping::printable(each));
        if (steps.empty()) fmt::print("  There is nothing to do.\n");
    }
    (void)std::fflush(stdout);
    fmt::print(stderr, "This was a dry run. Nothing was changed, here or there.\n");
    return status;
}

}  // namespace

Status connect(const Arguments& arguments) {
    if (arguments.dryRun) return rehearseMovingIn(arguments);
    const service::SiteConfig config(loadSettings(configFile(arguments)));
    const config::Settings& settings = config.settings();
    std::vector<Provider> providers{Provider::Microsoft365, Provider::Google};
    if (const std::optional<Provider> named = providerNamed(arguments.name)) {
        providers = {*named};
    } else if (!arguments.name.empty()) {
        providers = {providerOf(connectedRoom(config, arguments.name))};
    } else if (settings.microsoft365 || settings.google) {
        providers = configuredProviders(settings);
    }
    for (const Provider each : providers) fmt::print("{}\n", setUpSteps(settings, each));
    fmt::print(
        "caviar has been tested only with stand-ins for these services, so try one room first.\n");
    return Done;
}

Status disconnectRoom(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const config::Resource& room = connectedRoom(site.config(), arguments.name);
    const std::unique_ptr<workspace::Service> service = workspace::serviceFor(site.config(), room);
    const auto removed = workspace::disconnect(site.session(), room, *service->open(room, {}));
    if (const auto* fault = std::get_if<workspace::Fault>(&removed)) {
        return reportFault(room.id, *fault,
                           remedyFor(*fault, room) +
                               " The room is disconnected, so its requests get no answer, but our "
                               "appointments are still there. Run this again to remove them.");
    }
    fmt::print(
        "{} is disconnected. Removed {} from its calendar.\n", room.name,
        mapping::counted(static_cast<std::int64_t>(std::get<std::size_t>(removed)), "appointment"));
    if (!isOnlyMirrored(site.config().settings(), providerOf(room))) {
        fmt::print("\n{}", howToGiveAnswersBack(room));
    }
    fmt::print(
        "\nThen take {} out of its [[resource]]. \"caviar connect resume {}\" connects it again.\n",
        room.microsoft365 ? "microsoft365" : "google", room.id);
    return Done;
}

Status resumeRoom(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const config::Resource& room = connectedRoom(site.config(), arguments.name);
    const bool wasDisconnected = site.session().write([&](service::Transaction& tx) {
        if (!workspace::healthOf(tx, room).isDisconnected) return false;
        workspace::reconnect(tx, room);
        return true;
    });
    fmt::print("{} is connected {}.\n", room.name, wasDisconnected ? "again" : "already");
    if (wasDisconnected && !isOnlyMirrored(site.config().settings(), providerOf(room))) {
        fmt::print("It must no longer answer by itself. {}\n", howToStopItsAnswers(room));
    }
    return Done;
}

}  // namespace caviar::cli
