#pragma once

// What a guest's mail says beside the event: where they sleep, and the links to their itinerary.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Such as "Lodge 3 (Garden wing)": the places of an entry that are this participant's.
std::string placesFor(const Transaction& tx, const ical::Component& entry,
                      const mapping::Roster& roster, const mapping::Party& person);

/// Paragraphs, each after an empty line: their hotel room, the site's address for a visitor, and
/// once in each visit the links to their page and feed.
std::string guestWords(Transaction& tx, const mapping::Party& guest, const ical::Object& event,
                       const mapping::Claims& claims);

/// For an event whose guests are invited by the organizer's own program. Each visitor gets a plain
/// message if they have not had their links, or if their hotel room is another than `before`.
void welcomeVisitors(Transaction& tx, const ical::Object& event, const store::Booking& before,
                     const store::Booking& after);

/// The ids of the hotel rooms that the guest holds.
std::vector<std::string> hotelRoomsOf(const mapping::Party& guest, const mapping::Claims& claims);

}  // namespace caviar::service
