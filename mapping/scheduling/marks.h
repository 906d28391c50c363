#pragma once

// Clients do not show a server's words, so a refusal is written into the event itself, as
// "[Not booked: ...] " in front of its title. Marks come back with the next save, from clients
// that keep X- properties and from clients that do not, and are then removed. They are
// written in the site's language, and recognised in every language, since the site's may change.

#include "mapping/ical/component.h"
#include "mapping/text/words.h"

namespace caviar::mapping {

/// Puts `reason` in front of the entry's title.
void mark(ical::Component& entry, std::string_view reason, const Words& say = Words::english());

/// Turns a refused event into a slip: cancelled, and marked with the whole reason.
void makeSlip(ical::Component& calendar, std::string_view code, std::string_view reason,
              const Words& say = Words::english());

/// Removes every mark, and the STATUS of a slip.
/// `slip` is the stored slip that this is an edit of, for clients that drop X- properties.
void unmark(ical::Component& calendar, const ical::Component* slip = nullptr);

/// Whether a title has exactly the mark of that stored slip.
bool comesFrom(const ical::Component& calendar, const ical::Component& slip);

/// Whether any title has a mark.
bool isMarked(const ical::Component& calendar);

/// Removes the marks from titles alone, for everyone but the organizer.
void hideMarks(ical::Component& calendar);

/// An entry's title as everyone but the organizer sees it.
std::string plainTitleOf(const ical::Component& entry);

}  // namespace caviar::mapping
