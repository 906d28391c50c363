#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Something that has happened to a booking without its organizer.
struct OrganizerNotice {
    std::string_view subject;  ///< A key of the catalogue, for the event's title.
    std::string words;
    std::string partstat{};  ///< The resource's new answer; empty if it has not changed.
    std::optional<ical::Instant> occurrence{};  ///< If it is about that one alone.
};

/// As the resource's REPLY in their inbox, and by mail.
void tellOrganizer(Transaction& tx, const store::Record& event, const config::Resource& resource,
                   const OrganizerNotice& notice);

}  // namespace caviar::service
