#pragma once

// Imports and exports a whole calendar as one file.

#include "bridge/admin/import_file.h"
#include "bridge/booking/calendar_editor.h"
#include "bridge/store/store.h"

namespace caviar::service {

/// From "oak", "alice" or "alice/holidays"; empty if there is no such calendar.
std::optional<store::Calendar> calendarNamed(const Transaction& tx, std::string_view name);

/// Writes the calendar's objects as they are stored, except slips.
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

/// Books each object in turn, as the user or else as its ORGANIZER. An object replaces one with the
/// same UID in the calendar. `progress` receives the number done. Other writers can work between
/// batches. The caller must show the refusals to whoever runs the import.
ImportReport importObjects(store::Store& store, const SiteConfig& config,
                           const std::optional<store::User>& user, const store::Calendar& calendar,
                           ImportFile& file, const std::function<void(std::size_t)>& progress);

}  // namespace caviar::service
