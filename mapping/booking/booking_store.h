#pragma once

#include "core/site.h"
#include "mapping/booking/venue.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

/// Where a site's bookings are kept: a database, or memory.
class BookingStore {
public:
    virtual ~BookingStore() = default;

    virtual const Venue& venue() const = 0;
    virtual core::Site site() = 0;
    /// Runs `change`, and undoes all that it did unless it returns true. Returns its result.
    virtual bool attempt(const std::function<bool()>& change) = 0;

    /// A quick test, for sites with many conference rooms. True means that the room is certainly
    /// taken; false means that a full check is needed.
    virtual bool isPlainlyTaken(const Resource& /*room*/, core::Interval /*span*/,
                                const core::Meeting& /*apartFrom*/) const {
        return false;
    }

    /// Whether a refusal looks for another resource and another time.
    virtual bool offersAlternatives() const { return true; }
    /// What `freeInstead` would return, if the store has a better place to work that out.
    virtual std::optional<const Resource*> foundElsewhere(const core::Site& /*site*/,
                                                          const Denial& /*denial*/) const {
        return {};
    }

    /// Whether the site's rules let a refusal offer `other` in place of `refused`.
    virtual bool allows(const Resource& /*other*/, const Resource& /*refused*/) const {
        return true;
    }
    /// The part of `span` that the site's rules do not allow a refusal to offer.
    virtual core::Intervals barred(const Resource& /*resource*/, core::Interval /*span*/) const {
        return {};
    }

    /// These let a refusal name the conflicting booking. Both are empty for a private booking.
    virtual std::string ownerOf(const core::Meeting& booking) const = 0;
    virtual std::optional<std::string> titleOf(const core::Meeting& booking) const = 0;
};

}  // namespace caviar::mapping
