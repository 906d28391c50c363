#pragma once

#include "bridge/service/books.h"
#include "mapping/demand.h"

namespace caviar::service {

/// Whether the user manages the resource. An administrator manages all.
bool manages(const store::User& user, const config::Resource& resource);

/// The times in the span that a resource's hours, holidays, notice, horizon and closures rule out.
core::Intervals barredIn(const Work& work, const mapping::Resource& resource, core::Interval span);

/// Asks the site's rules about one organizer's booking. It changes nothing.
class Warden {
public:
    Warden(Work& work, store::ObjectId booking, const std::string& owner);

    /// What each rule of the resource objects to, in what `wanted` adds to `held`. With `shrinks`,
    /// an occurrence may be cut to any length.
    std::vector<core::Refusal> objections(const mapping::Resource& resource,
                                          const mapping::Demand& wanted,
                                          const mapping::Demand& held = {},
                                          bool shrinks = false) const;

    bool isManager(const mapping::Resource& resource) const;

private:
    class Hearing;

    Work& work_;
    store::ObjectId booking_;
    store::User owner_;
};

}  // namespace caviar::service
