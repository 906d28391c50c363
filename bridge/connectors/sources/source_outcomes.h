#pragma once

// Reports what happened to a source's events. A source is fetched repeatedly, so each failure is
// reported and logged only once, for as long as it lasts.

#include "bridge/scheduling/outcome.h"
#include "bridge/store/exchange/mirror.h"

namespace caviar::service {

/// An event that failed. It becomes an Outcome once all faults have been reported in one mail.
struct SourceFault {
    Outcome::Kind kind = Outcome::Kind::Refused;
    std::string title;
    std::string start;
    std::string uid;
    std::string reason;
    /// Identifies the fault across fetches. The reason cannot, since it says what is free now.
    std::string key;
    bool isPrivate = false;
    bool wantsTime = true;  ///< False for a task or a note, which no resource could hold.

    std::string line() const;
};

/// Each of the source's entries, including removed ones, is in `outcomes` or in `faults`.
struct SourceReport {
    std::size_t events = 0;
    std::vector<Outcome> outcomes;
    std::vector<SourceFault> faults;
};

/// Call this after a complete fetch. Saves the state, and returns the faults that are new.
std::vector<SourceFault> concludePull(Transaction& tx, const config::Source& source,
                                      store::SourceState state, const SourceReport& report);

/// After a fetch that failed for `state.error`. Saves the state, and tells the resource's managers
/// if it has been failing for long.
void concludeFailedPull(Transaction& tx, const config::Source& source,
                        const store::SourceState& state);

/// A line for each fault of the last whole fetch.
std::vector<std::string> faultLinesOf(const store::SourceState& state);

}  // namespace caviar::service
