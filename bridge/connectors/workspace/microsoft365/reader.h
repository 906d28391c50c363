#pragma once

#include <chrono>

#include "bridge/connectors/workspace/microsoft365/changes.h"
#include "bridge/connectors/workspace/microsoft365/series.h"

namespace caviar::workspace::graph {

/// Reads a room's calendar: a view of the window, the master of each series in it, and each event
/// outside it that is known or that the delta has named.
class Reader {
public:
    Reader(Mailbox& mailbox, ical::ZonePtr site) : mailbox_(mailbox), site_(std::move(site)) {}

    Result<Entries> read(const Query& query);

    /// The id of a series' occurrence in the last read; empty if it had none.
    std::string occurrenceId(const std::string& series, ical::Instant start) const;
    /// Call this before changing an event.
    void forget(const std::string& id) { masters_.erase(id); }

private:
    using Clock = std::chrono::steady_clock;

    /// A master is read again when its occurrences or the delta show a change, or it is old.
    struct Master {
        Json event;
        std::string digestOfView;
        Clock::time_point read;
    };
    class Reading;

    std::optional<Fault> listen(ical::Period window);
    std::optional<Fault> lookAhead(ical::Period window);

    Mailbox& mailbox_;
    ical::ZonePtr site_;
    Changes changes_{mailbox_};
    Changes::Hint hint_;  ///< All that the delta has said since the last whole read.
    std::map<std::string, Master> masters_;
    std::set<std::string> outside_;  ///< The ids of events after the window.
    std::set<std::string> missed_;  ///< Those that the last view lacked, although they can be read.
    std::map<std::string, std::map<ical::Instant, std::string>> occurrenceIds_;
};

}  // namespace caviar::workspace::graph
