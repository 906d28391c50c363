#pragma once

// A whole calendar into or out of one file.

#include "bridge/admin/import_file.h"
#include "bridge/booking/calendar_editor.h"
#include "bridge/store/store.h"

namespace caviar::service {

/// From "oak", "alice" or "alice/holidays"; empty if there is no such calendar.
std::optional<store::Calendar> calendarNamed(const Transaction& tx, std::string_view name);

/// All that the calendar holds but slips, as it is stored.
void exportCalendar(const Transaction& tx, const store::Calendar& calendar,
                    const std::function<void(std::string_view)>& write);

struct Refused {
    std::string uid;
    std::string title;
    Error reason;
    bool stored = false;  ///< The event went in, and only a participant was refused.
};

struct ImportReport {
    std::size_t imported = 0;
    std::vector<Refused> refused;
};

/// Books each of the objects in turn: as the user, or else as its ORGANIZER. One with a UID that
/// the calendar has replaces it. `progress` is told how many are done. Other writers get their turn
/// meanwhile. The caller must show what was refused to whoever runs the import.
ImportReport importObjects(store::Store& store, const SiteConfig& config,
                           const std::optional<store::User>& user, const store::Calendar& calendar,
                           ImportFile& file, const std::function<void(std::size_t)>& progress);

}  // namespace caviar::service
