#pragma once

// Compares a room's calendar with what was last judged, books the difference, and reports on it.

#include <span>

#include "bridge/connectors/workspace/judging.h"

namespace caviar::workspace {

/// One meeting to judge.
struct Case {
    const Meeting* meeting = nullptr;
    Grounds grounds = Grounds::Request;
    bool isTakenOver = false;  ///< It was accepted before the room was connected.
};

struct Difference {
    std::vector<store::RoomMeeting> gone;
    std::set<std::string> cancelled;  ///< The keys of those that the calendar shows as cancelled.
    /// In the order in which they get their time: what is accepted there comes before requests.
    std::vector<Case> changed;
    std::vector<Case> facts;
    std::vector<Case> requests;
};

/// The result points into `meetings`.
Difference compare(const service::Transaction& tx, const config::Resource& room,
                   const Meetings& meetings);

struct Applied {
    std::vector<std::string> lines{};    ///< One for each meeting, for an administrator.
    std::vector<std::string> clashes{};  ///< Those of the lines that are about a new clash.
    bool hasOpenDates =
        false;  ///< A series was taken over whose unanswered dates are still to judge.
};

/// These two are one transaction's work. They store the verdicts and queue the mail about them.
Applied applyDepartures(service::Transaction& tx, const config::Resource& room,
                        const Difference& difference);
Applied applyCases(service::Transaction& tx, const config::Resource& room,
                   std::span<const Case> cases);

/// Records that the room's accepted meetings have been taken over.
void noteStart(service::Transaction& tx, const config::Resource& room,
               const Difference& difference);

}  // namespace caviar::workspace
