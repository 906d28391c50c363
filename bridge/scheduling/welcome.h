#pragma once

// What a guest's mail says beside the event: where they sleep, and the links to their itinerary.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The entry's places that apply to this participant, such as "Lodge 3 (Garden wing)".
std::string placesFor(const Transaction& tx, const ical::Component& entry,
                      const mapping::Roster& roster, const mapping::Party& person);

/// Extra paragraphs for a guest's mail, each after an empty line: their hotel room, the site's
/// address for a visitor, and, once in each visit, the links to their page and feed.
std::string guestWords(Transaction& tx, const mapping::Party& guest, const ical::Object& event,
                       const mapping::Claims& claims);

/// For an event whose guests are invited by the organizer's own program. Mails each visitor who has
/// not had their links yet, or whose hotel room differs from that in `before`.
void welcomeVisitors(Transaction& tx, const ical::Object& event, const store::Booking& before,
                     const store::Booking& after);

/// The ids of the hotel rooms that the guest holds.
std::vector<std::string> hotelRoomsOf(const mapping::Party& guest, const mapping::Claims& claims);

}  // namespace caviar::service
