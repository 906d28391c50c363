#pragma once

// Door displays and boards, at their secret addresses.

#include "bridge/features/displays/door.h"
#include "bridge/site/people/links.h"
#include "bridge/web/track.h"

namespace caviar::web {

/// `file` is a token, or a token and ".png".
Response serveScreen(Context& context, std::string_view file);

/// The room's state, for every kind of screen.
struct DoorWords {
    std::string state;  ///< "Free".
    std::string until;  ///< "until 11:00".
};
DoorWords wordsOf(const Context& context, const service::Door& door);

/// Those of today that have not begun.
std::vector<service::Appointment> laterToday(const Context& context, const service::Door& door);
/// The present booking's title, or else that of today's next.
std::string headlineOf(const Context& context, const service::Door& door);

/// Widens the track to the present and to today's bookings.
void makeRoom(const Context& context, const service::Door& door, Track& track);
Html stripOf(const Context& context, const service::Door& door, const Track& track);

/// A button that posts to the screen's own address.
Html screenButton(const Context& context, const Fields& fields, std::string_view words);

/// `notice`, unless it is empty, takes the place of the agenda.
Html doorDisplay(Context& context, const service::Screen& screen, const Html& notice);
Html boardOfRooms(Context& context);

/// A black-and-white PNG, of the size in the fields width and height.
Response pictureOf(Context& context, const service::Screen& screen);

}  // namespace caviar::web
