#pragma once

#include <optional>

#include "mapping/model/roster.h"

namespace caviar::mapping {

/// Works out who takes part in the entries of one event. A changed date mostly has the very lines
/// of the date before, and then it has its company too.
class Companies {
public:
    /// The roster and the entries must not change while it is used.
    explicit Companies(const Roster& roster);

    /// Valid until the next call.
    const Company& of(const ical::Component& entry);

private:
    bool hasLastPeople(const ical::Component& entry) const;

    const Roster& roster_;
    bool differsByDate_;  ///< Someone has declined single dates.
    const ical::Component* last_ = nullptr;
    std::optional<Company> company_;
};

}  // namespace caviar::mapping
