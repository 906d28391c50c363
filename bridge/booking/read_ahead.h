#pragma once

// Names in advance what a save will read, so that PostgreSQL needs only a few round trips for it.
// Nothing here changes a result: a query that is missing only costs a round trip of its own.

#include "bridge/base/place.h"
#include "bridge/site/events/revision.h"

namespace caviar::service {

/// What CalendarEditor reads before it changes that place. `sent` is null for a deletion.
void readAheadAt(Transaction& tx, const store::User& user, const Place& place,
                 const ical::Object* sent);

/// The accounts, calendars and copies of those who take part in the new version or the stored one.
void readAheadParticipants(Transaction& tx, const Revision& revision);

/// The holds that are looked at when the booking changes. A null event claims nothing.
void readAheadHolds(Transaction& tx, const store::Record& record, const store::Booking& before,
                    const ical::Object* event, const mapping::Roster& roster);

/// What the site's rules look at.
void readAheadRules(Transaction& tx, const Revision& revision, const mapping::Roster& roster);

}  // namespace caviar::service
