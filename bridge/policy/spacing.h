#pragma once

// Bookings that parts and buffers would have kept apart.

#include <set>

#include "bridge/site/transaction.h"

namespace caviar::service {

struct Crowding {
    std::string line;
    std::set<store::ObjectId> bookings;
    bool predatesRule = false;
};

std::vector<Crowding> findCrowding(Transaction& tx);

/// When a server takes up other parts or buffers, the bookings that break them stay, and are
/// remembered as older than the rule. Only the rooms whose own spacing has changed are looked at.
class SpacingChange {
public:
    /// Compares the configuration with the spacing that was last recorded.
    explicit SpacingChange(const Transaction& tx);

    bool isEmpty() const { return !differs_; }
    /// Finds the crowded pairs. It only reads.
    void look(Transaction& tx);
    /// Returns lines about the first new pairs. Unless `isFinal`, bookings may still be made
    /// with the old spacing, so the same rooms count as changed the next time.
    std::vector<std::string> record(Transaction& tx, bool isFinal) const;

private:
    bool isInUnchangedRoom(Transaction& tx, const std::string& meeting) const;

    bool differs_ = false;
    bool hasDropped_ = false;  ///< Some of the recorded spacing no longer applies.
    std::set<std::string> changedRooms_;
    std::set<std::string> found_;
    std::vector<std::string> lines_;
    std::set<std::string> outdated_;  ///< Recorded pairs that are no longer crowded.
};

}  // namespace caviar::service
