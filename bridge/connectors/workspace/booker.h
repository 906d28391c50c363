#pragma once

// Saves a meeting through BookingService. A room may do without some dates of a series.

#include "bridge/connectors/workspace/stored_meeting.h"
#include "bridge/site/events/revision.h"

namespace caviar::workspace {

/// What a resource is known not to take, before the laws and rules are asked.
struct Declined {
    std::string whole{};                           ///< A refusal's code, or empty.
    std::map<ical::Instant, std::string> dates{};  ///< The code for each instance.
};
/// By the resource's address.
using Declines = std::map<std::string, Declined>;

struct Attempt {
    std::optional<service::Revision> saved{};  ///< Empty if nothing was stored.
    /// Why the room was refused, or why nothing was stored.
    std::optional<service::Error> refusal{};
};

class Booker {
public:
    enum class Manner : std::uint8_t {
        Request,    ///< The rules apply, and visitors get their links.
        Rehearsal,  ///< The rules apply, and nobody is mailed.
        Fact,       ///< Only the laws apply, and nobody is mailed.
    };

    /// `stored` is null for a new meeting.
    Booker(service::Transaction& tx, const config::Resource& room, const StoredMeeting* stored,
           Manner manner)
        : tx_(tx), room_(room), stored_(stored), manner_(manner) {}

    Attempt save(const ical::Object& event, const Declines& declines);
    /// Like `save`, but undoes it, and returns only the refusal.
    std::optional<service::Error> test(const ical::Object& event, const Declines& declines);

    /// Finds those of the dates that the room must do without to have the rest, each with its
    /// refusal. Empty if doing without all of them would not help.
    std::optional<std::map<ical::Instant, service::Error>> findClashes(
        const ical::Object& event, Declines declines, const std::vector<ical::Occurrence>& dates);

private:
    service::Revision revisionOf(const ical::Object& event, const Declines& declines);
    std::string ownerOf(const ical::Object& event);

    service::Transaction& tx_;
    const config::Resource& room_;
    const StoredMeeting* stored_;
    Manner manner_;
};

}  // namespace caviar::workspace
