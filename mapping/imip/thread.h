#pragma once

#include "mapping/imip/recipients.h"

namespace caviar::mapping {

/// An organizer's messages about one event: the REQUESTs and CANCELs that still count. The event is
/// worked out from all of them, so the order in which they arrived does not matter.
class Thread {
public:
    /// `text` is what toString returned, or empty.
    Thread(std::string_view text, ical::ZonePtr floating);

    /// Gives each resource its present address. Call it before anything else.
    void readdress(const Recognise& recognise);

    /// Adds a message from Message::recognised. Returns whether a resource must reply even if the
    /// event is unchanged. Throws ical::Invalid, after which the thread must not be used.
    bool add(const Message& message);
    /// Whether no REQUEST with a higher SEQUENCE has replaced this one.
    bool isLatest(const Message& request) const;
    /// Whether the message was written after all others, but has a lower SEQUENCE than one of them.
    /// It is then outdated by RFC 5546, although its sender takes it for the latest.
    bool countsBackwards(const Message& message) const;

    /// Removes these addresses from the message's occurrences, as if the organizer had done so.
    void decline(const Message& message, const std::vector<std::string>& addresses);
    /// Undoes `decline`, and returns the addresses that had declined.
    std::set<std::string> reopen(const Message& message);
    /// The REQUESTs for the single occurrences that someone has declined.
    std::vector<Message> declined() const;

    /// Empty if nothing has been requested.
    std::optional<ical::Component> event() const;

    std::string toString() const;

private:
    void addRequest(ical::Component request);
    void addOverrides(const ical::Component& request);
    void addCancel(ical::Component cancel);
    std::vector<const ical::Component*> occurrencesOf(const Message& message) const;
    const ical::Component* series() const;
    void dropOutdated();

    ical::ZonePtr floating_;
    std::vector<ical::Component> requests_;  ///< A whole series first, then single occurrences.
    std::vector<ical::Component> cancels_;   ///< Each has one entry.
    Recipients recipients_;
};

}  // namespace caviar::mapping
