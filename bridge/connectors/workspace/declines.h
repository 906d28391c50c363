#pragma once

// What the connected rooms of one meeting have declined, and what follows for the others.

#include "bridge/connectors/workspace/booker.h"
#include "bridge/connectors/workspace/stored_meeting.h"
#include "bridge/store/exchange/connected_rooms.h"

namespace caviar::workspace {

bool isOfConnectedRoom(const service::Transaction& tx, const mapping::Party& party);

/// What the party has declined of the stored meeting, as far as the new version has the same times.
Declined stillDeclined(const service::Transaction& tx, const mapping::Party& party,
                       const StoredMeeting& stored, const ical::Object& event);

/// Other connected rooms are asked again only through their own calendars, or at another time.
Declines declinesOfOthers(const service::Transaction& tx, const store::RoomMeeting& row,
                          const StoredMeeting& stored, const ical::Object& event);

/// Gives the other connected rooms the reasons for their own answers.
void passOnRefusals(service::Transaction& tx, const service::Revision& saved,
                    const std::string& own);

/// Whether the room's calendar lost the meeting through the room's own decline.
bool wasDeclinedBy(const service::Transaction& tx, const mapping::Party* party);

/// The guests and other resources that are booked, if every connected room has declined.
std::vector<std::string> unfollowedIn(const service::Transaction& tx,
                                      const mapping::Roster& roster);

}  // namespace caviar::workspace
