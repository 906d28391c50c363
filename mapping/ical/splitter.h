#pragma once

// A file holds a whole calendar; a server keeps one object for each UID.

#include <map>
#include <set>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// One VCALENDAR for each UID, or each session that shares one (see sessions.h), in the file's
/// order, with the zones that it uses and the file's own properties. A missing UID or DTSTAMP is
/// made up, the same each time. Nothing is checked here, so that one bad event does not keep the
/// others out.
std::vector<Component> splitIntoObjects(std::vector<Component> calendars);

/// Does the work of splitIntoObjects in three steps. The caller stores the entries in between.
class Splitter {
public:
    struct Entry {
        std::size_t calendar = 0;  ///< Which of the file's VCALENDARs it is in.
        Component component;
    };

    /// Step 1: call this for each entry. Entries that get the same key belong together.
    std::string note(std::size_t calendar, const Component& entry);
    /// Step 2: pass the file without its entries.
    void setCalendars(std::vector<Component> calendars);
    /// Step 3: call this with the entries of each key.
    std::vector<Component> objectsOf(std::vector<Entry> entries);

private:
    struct Source {
        std::vector<Property> head;
        std::map<std::string, Component> zones;
        std::set<std::string> used;
    };

    void addEntry(Entry entry, Component& object) const;

    std::map<std::size_t, Source> sources_;
    std::vector<Component> strays_;
};

}  // namespace caviar::ical
