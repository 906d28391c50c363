#pragma once

#include "mapping/imip/message.h"

namespace caviar::mapping {

/// What an organizer has said of one event: the REQUESTs and CANCELs that still count. The event is
/// worked out from all of them, so the order in which they came does not matter.
class Thread {
public:
    /// `text` is what toString returned, or empty.
    Thread(std::string_view text, ical::ZonePtr floating);

    /// These throw ical::Invalid, and the thread is then not to be used.
    void add(const Message& message);
    /// As if the organizer had taken them off the occurrences that the message is about.
    void decline(const Message& message, const std::vector<std::string>& addresses);
    /// Empty if nothing has been requested.
    std::optional<ical::Component> event() const;

    std::string toString() const;

private:
    void addRequest(ical::Component request);
    const ical::Component* series() const;
    void dropOutdated();

    ical::ZonePtr floating_;
    std::vector<ical::Component> requests_;  ///< A whole series first, then single occurrences.
    std::vector<ical::Component> cancels_;   ///< Of one entry each.
};

}  // namespace caviar::mapping
