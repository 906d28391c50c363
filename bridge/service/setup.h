#pragma once

#include <map>

#include "config/settings.h"
#include "mapping/roster.h"
#include "mapping/site_zone.h"

namespace caviar::service {

/// The configuration, ready for use. Immutable: a reload makes another.
class Setup final : public core::Premises {
public:
    /// Throws config::Mistake.
    explicit Setup(config::Settings settings);

    const config::Settings& settings() const { return settings_; }
    const mapping::SiteZone& siteZone() const { return zone_; }
    const ical::ZonePtr& zone() const { return zone_.zone(); }
    ical::Limits limits() const;
    bool registersAutomatically() const {
        return settings_.site.registration == config::Registration::Automatic;
    }
    /// What people type to reach the server, without a slash at the end.
    std::string publicUrl() const;

    const config::Resource* resource(std::string_view id) const;
    const config::Resource* resourceWithEmail(std::string_view email) const;
    /// Whether the address is in one of the site's domains.
    bool isLocal(std::string_view address) const;

    std::shared_ptr<const core::SiteClock> clock() const override { return zone_.clock(); }
    int seatsOf(std::string_view id) const override;

private:
    config::Settings settings_;
    mapping::SiteZone zone_;
    std::map<std::string, std::size_t, std::less<>> places_;  ///< By id and by email.
};

mapping::Party partyOf(const config::Resource& resource);

}  // namespace caviar::service
