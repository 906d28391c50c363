#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Tells an organizer about something that happened to their booking without their doing.
struct OrganizerNotice {
    std::string_view subject;  ///< A catalogue key, whose text takes the event's title.
    std::string words;
    std::string partstat{};  ///< The resource's new answer; empty if it has not changed.
    std::optional<ical::Instant> occurrence{};  ///< Set if only this occurrence is affected.
};

/// Sends the notice by mail, and as the resource's REPLY in the organizer's inbox.
void tellOrganizer(Transaction& tx, const store::Record& event, const config::Resource& resource,
                   const OrganizerNotice& notice);

}  // namespace caviar::service
