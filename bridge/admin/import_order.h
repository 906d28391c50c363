#pragma once

// Exports may be imported in any order, also after the organizer's own event or their mail.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// What became of a room's copy that was imported after the organizer's own event.
struct Joined {
    std::optional<Error> refusal{};
};

/// Invites the calendar's resource to the organizer's own event, just as takeOver would have if the
/// copy had come first. Empty if the copy is to be saved in the resource's calendar instead.
/// Throws ical::Invalid.
std::optional<Joined> joinOrganizer(Transaction& tx, const store::Calendar& calendar,
                                    const ical::Object& copy);

/// Whether the organizer has since cancelled or replaced it by mail, for a resource that it would
/// book if it were imported into that calendar.
bool isOutdatedByMail(const Transaction& tx, const store::Calendar& calendar,
                      const ical::Object& event);

}  // namespace caviar::service
