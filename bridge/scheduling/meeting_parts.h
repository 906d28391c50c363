#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bridge/site/events/shared_copies.h"
#include "mapping/scheduling/outline.h"

namespace caviar::service {

/// Whether the participants' copies are stored in parts. See SharedCopies.
bool isLargeMeeting(const ical::Object& event, const mapping::Roster& roster);

/// What others see of one version of an event. Most participants see the same, so each different
/// part is made once, when it is first needed.
class MeetingParts {
public:
    struct Part {
        ical::Object object;  ///< In a large meeting, an outline.
        std::string digest{};
        OutlinePtr outline{};
        OutlinePtr message{};
    };

    /// The event and the roster must outlive it.
    MeetingParts(const Transaction& tx, const ical::Object& event, const mapping::Roster& roster,
                 bool isLarge);

    const ical::Object& event() const { return event_; }
    /// Null unless the meeting is large.
    const mapping::SplitMeeting* split() const { return split_.get(); }

    /// The entries in which a resource or visitor takes part, or of which a colleague is told. Null
    /// if there are none.
    const mapping::EntryMask* entriesOf(const mapping::Party& party) const;
    Part& of(const mapping::EntryMask& entries);
    /// Differs between two versions if the participant needs a message.
    const std::string& digestOf(Part& part);

    /// The attendee's PARTSTAT in an entry of a part; empty if it does not list them.
    std::string answerIn(const ical::Component& entry, const std::string& address) const;

private:
    const std::string& contentAt(std::string_view key);

    const Transaction& tx_;
    const ical::Object& event_;
    const mapping::Roster& roster_;
    ical::Component
        seen_;  ///< The event without the organizer's private parts, unless it is split.
    std::unique_ptr<mapping::SplitMeeting> split_;
    std::vector<mapping::EntryMask> entries_;  ///< In the order of the roster.
    std::map<mapping::EntryMask, Part> parts_;
    std::map<std::size_t, std::string> contents_;  ///< By the entry's position.
    /// Hashes of the attendees, by their lines and the organizer.
    std::map<std::pair<const char*, std::string>, std::string> lists_;
};

/// Stores an attendee's own version of their copy of `event`, with the others' latest answers.
void writeOwnCopy(Transaction& tx, const store::Calendar& calendar, store::Record& record,
                  const ical::Object& copy, const std::string& address, const store::Record& origin,
                  const ical::Object& event);

}  // namespace caviar::service
