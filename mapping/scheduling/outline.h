#pragma once

// Takes a large meeting, or someone's copy of it, apart into the parts of shared_lines.h. An
// outline is still a calendar object with all the times, so most work can be done on it.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mapping/ical/instances.h"
#include "mapping/model/roster.h"
#include "mapping/scheduling/shared_lines.h"

namespace caviar::mapping {

/// For each component of a calendar, in order, whether someone takes part in it.
using EntryMask = std::vector<bool>;

/// The parts of a copy that only its owner has.
struct OwnParts {
    ical::Component outline;
    std::string lines;
};

class SplitMeeting {
public:
    enum class Sharing : std::uint8_t { Attendees, AttendeesAndLongTexts };

    /// `calendar` is a checked object. Throws ical::Invalid.
    SplitMeeting(ical::Component calendar, const ical::ZonePtr& floating, Sharing sharing);

    const ical::Component& whole() const { return whole_; }
    /// Has the components of `whole` in the same order.
    const ical::Component& outline() const { return outline_; }
    const std::string& lines() const { return lines_; }
    const SharedLines& view() const { return *view_; }
    /// The same without the lines of people, since visitors see only the resources.
    std::string linesForVisitors(const Roster& roster) const;
    /// The position of the entry with that key; empty if there is none.
    std::optional<std::size_t> placeOf(std::string_view key) const;

    /// Whether each of the outline's placeholders stands for lines of one of `entries`.
    bool fills(const OutlineView& outline, const EntryMask& entries) const;

    /// Takes apart an attendee's copy. It keeps their own line, and those that they have added. The
    /// other attendees are the meeting's from now on. `event` has the meeting's times.
    OwnParts partsOf(const ical::Object& copy, const ical::Object& event, const EntryMask& entries,
                     std::string_view address) const;

    /// An override that was made from an outline's series gets placeholders for its own date.
    void nameNewOverrides(ical::Component& outline) const;

    SplitMeeting(const SplitMeeting&) = delete;
    SplitMeeting& operator=(const SplitMeeting&) = delete;
    ~SplitMeeting() = default;

private:
    std::string keyOf(const ical::Component& entry, const ical::Component& calendar) const;
    std::vector<std::string_view> sharedNamesIn(const ical::Component& entry) const;
    void adopt(ical::Component& entry, const std::string& key, std::size_t source,
               std::string_view address, SharedLinesWriter& own) const;

    ical::Component whole_;
    ical::InstanceNames names_;
    Sharing sharing_;
    ical::Component outline_;
    std::vector<std::string> keys_;  ///< For each component; empty if it is not an entry.
    std::map<std::string, std::size_t, std::less<>> places_;
    std::string lines_;
    std::optional<SharedLines> view_;
};

/// Removes properties that would be taken for placeholders, at any depth.
void removePlaceholders(ical::Component& component);

/// Like the `partOf` of itip.h.
std::optional<ical::Component> partOf(const ical::Component& calendar, const EntryMask& entries);

std::optional<Placeholder> firstPlaceholder(const ical::Component& entry);
/// The placeholder for the attendees of an outline's entry, if it has one.
std::optional<Placeholder> attendeesPlaceholder(const ical::Component& entry);

/// The own lines that an outline needs to show these attendees as `shared` has them.
std::string ownLinesOf(const OutlineView& outline, const SharedLines& shared,
                       const std::set<std::string>& addresses);

}  // namespace caviar::mapping
