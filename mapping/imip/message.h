#pragma once

// Scheduling messages from outside (RFC 5546), which may come twice, late, or in any order.

#include "mapping/model/roster.h"

namespace caviar::mapping {

/// Orders messages about the same event or occurrence (RFC 5546, 2.1.5).
struct Version {
    std::int64_t sequence = 0;
    ical::Instant stamp{};

    auto operator<=>(const Version&) const = default;
};

Version versionOf(const ical::Component& entry);

/// Set on the ATTENDEE of a resource that a CANCEL both lists and was sent to.
constexpr const char* sentToParameter = "X-CAVIAR-SENT-TO";
/// Set on the ATTENDEE of a resource that the message named by a former address.
constexpr const char* formerParameter = "X-CAVIAR-FORMER";

/// A message about one event of one organizer. Its times are not checked yet.
class Message {
public:
    /// Throws ical::Invalid.
    explicit Message(ical::Component calendar);

    /// In upper case; empty if it has none.
    std::string method() const { return calendar_.keyword("METHOD"); }
    /// Empty only in an attendee's message, such as a REPLY: Exchange may leave the ORGANIZER out.
    const std::string& organizer() const { return organizer_; }
    const ical::Component& calendar() const { return calendar_; }
    const ical::Component& mainEntry() const { return mainEntryOf(calendar_); }
    std::string uid() const { return ical::uidOf(mainEntry()); }

    /// Whether that is the organizer's address, or the one in their SENT-BY.
    bool isSentBy(std::string_view address) const;
    /// Outlook sends to a resource as a blind copy, and may leave it out of the attendees.
    void addRecipient(const Party& resource);
    void removeRecipient(const std::string& address);

    /// A copy of the message that uses each resource's present address, with `resources` filled in.
    Message recognised(const Recognise& recognise) const;
    const std::vector<Party>& resources() const { return resources_; }

private:
    ical::Component calendar_;
    std::string organizer_;
    std::vector<Party> resources_;
};

/// Replaces the former addresses of resources by their present ones. Returns the resources.
std::vector<Party> readdressResources(ical::Component& calendar, const Recognise& recognise);

}  // namespace caviar::mapping
