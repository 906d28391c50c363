#include "bridge/web/parts.h"
#include "bridge/web/screens/screens.h"
#include "bridge/web/track.h"

namespace caviar::web {

std::string headlineOf(const Context& context, const service::Door& door) {
    if (door.now) return titleOf(context, *door.now);
    const std::vector<service::Appointment> later = laterToday(context, door);
    return later.empty() ? "" : context.say("door.then", titleOf(context, later.front()));
}

Html boardOfRooms(Context& context) {
    std::vector<std::pair<const config::Resource*, service::Door>> doors;
    Track track(context);
    for (const config::Resource& each : context.config.settings().resources) {
        if (each.role == mapping::Role::Conference) {
            makeRoom(context, doors.emplace_back(&each, doorOf(context.tx(), each)).second, track);
        }
    }
    Html tiles;
    for (const auto& [room, door] : doors) {
        const DoorWords words = wordsOf(context, door);
        tiles += context.html(
            R"(<li class="{}"><h2>{}<small>{}</small></h2><p><b><i></i>{}</b> {}<small>{}</small></p>{})",
            door.now ? "taken" : "free", room->name, room->location, words.state, words.until,
            headlineOf(context, door), stripOf(context, door, track));
    }
    return context.html(R"(<ul class="tiles {}{}" tabindex="0">{}</ul>)", track.classes(),
                        doors.size() > 9 ? " many" : "", tiles);
}

}  // namespace caviar::web
