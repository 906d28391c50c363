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

/// The same in three steps, between which the caller keeps the entries.
class Splitter {
public:
    struct Entry {
        std::size_t calendar = 0;  ///< Which of the file's VCALENDARs it is in.
        Component component;
    };

    /// For each entry. Those that get the same key belong together.
    std::string note(std::size_t calendar, const Component& entry);
    /// The file without its entries.
    void setCalendars(std::vector<Component> calendars);
    /// For each key.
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
