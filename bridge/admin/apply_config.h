#pragma once

#include <map>
#include <set>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Who applies the configuration. A running server keeps its own, whatever a command applies.
enum class AppliedBy : std::uint8_t { Server, Command };

/// What a look at a snapshot has shown, so that `applyConfig` need not hold up other writes for it.
struct ConfigSurvey {
    std::set<std::string> unchanged;  ///< Resources for which there is nothing to do.
    /// Resources whose new seats are enough, with the revision of their calendar at the time.
    std::map<std::string, std::int64_t> seatsSufficeAt;
};
ConfigSurvey surveyConfig(Transaction& snapshot, AppliedBy appliedBy);

/// Updates the database to match the configuration. Creates a calendar for each resource, and
/// recomputes every booking if the zone, the zone database or the registration has changed.
///
/// Throws config::Mistake, naming the bookings, if that would break a law or leave a booking
/// without its resource; the caller must then undo what it wrote. Returns warnings.
std::vector<std::string> applyConfig(Transaction& tx, AppliedBy appliedBy,
                                     const ConfigSurvey& survey = {});

/// Whether only the zone database, or the way that times are read, is newer than the stored data.
bool lagsBehindZoneRules(const Transaction& tx);
/// Applies only that change, as `applyConfig` would. Returns warnings.
std::vector<std::string> followZoneRules(Transaction& tx);

}  // namespace caviar::service
