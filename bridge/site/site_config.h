#pragma once

#include "bridge/base/clock.h"
#include "config/settings.h"
#include "mapping/booking/venue.h"

namespace caviar::service {

/// The configuration, ready for use. Immutable: a reload makes another.
class SiteConfig final : public mapping::Venue {
public:
    /// Throws config::Mistake.
    explicit SiteConfig(config::Settings settings, TimeSource timeSource = currentTime);

    /// The time for every session, timed job and mail sender that uses this configuration.
    ical::Instant now() const { return timeSource_(); }

    const config::Settings& settings() const { return settings_; }
    ical::Limits limits() const;
    bool registersAutomatically() const {
        return settings_.site.registration == config::Registration::Automatic;
    }
    /// What people type to reach the server, without a slash at the end.
    std::string publicUrl() const;

    const config::Resource* resource(std::string_view id) const;
    const config::Resource* resourceWithEmail(std::string_view email) const;

private:
    const config::Resource* settingsOf(const mapping::Resource* resource) const;

    config::Settings settings_;
    TimeSource timeSource_;
};

mapping::Party partyOf(const mapping::Resource& resource);

}  // namespace caviar::service
