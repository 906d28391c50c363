#pragma once

#include "mapping/imip/message.h"

namespace caviar::mapping {

/// The latest answers that one attendee has mailed for a series and for its single occurrences.
class Rsvps {
public:
    /// `text` is what toString returned, or empty.
    explicit Rsvps(std::string_view text);

    /// Records a REPLY to `invitation`, the version that the attendee was last sent. Returns false
    /// if it is a repeat, is superseded by a later reply, or answers an earlier version. Throws
    /// ical::Invalid.
    bool add(const Message& reply, std::string_view address, const ical::Object& invitation,
             const ical::ZonePtr& floating);

    /// The event with these answers; empty if it has them already.
    std::optional<ical::Component> applyTo(const ical::Object& event, std::string_view address,
                                           const ical::ZonePtr& floating) const;

    std::string toString() const;

private:
    struct Rsvp {
        Version version;
        std::string partstat;
    };

    std::map<std::optional<ical::Instant>, Rsvp> answers_;  ///< The series has an empty key.
};

/// Removes the hotel rooms of guests who have declined, so that the other guests keep theirs. A
/// stay in a room's own calendar is cancelled if it has no guest left.
ical::Component withoutSpareBeds(ical::Component event, const Roster& roster);

}  // namespace caviar::mapping
