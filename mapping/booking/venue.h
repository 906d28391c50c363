#pragma once

#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"
#include "mapping/text/words.h"

namespace caviar::mapping {

/// The fixed facts about a site: its zone, its mail domains and its resources. Immutable.
class Venue : public core::Premises {
public:
    /// `pools` are addresses that stand for any of several resources.
    /// Throws std::invalid_argument if there is no zone, or an id or an address is used twice.
    Venue(ical::ZonePtr zone, std::vector<std::string> domains, std::vector<Resource> resources,
          const Words& words = Words::english(), std::vector<Party> pools = {});

    const SiteZone& siteZone() const { return zone_; }
    const ical::ZonePtr& zone() const { return zone_.zone(); }
    const std::vector<Resource>& resources() const { return resources_; }

    /// The language of its refusals and pages.
    const Words& words() const { return *words_; }

    /// Each is null if there is none. Addresses are given in lower case.
    const Resource* withId(std::string_view id) const;
    const Resource* withEmail(std::string_view email) const;
    const Resource* reception() const;
    /// Whether the address is in one of the site's domains.
    bool isLocal(std::string_view address) const;
    /// Who has the address, as far as can be told without knowing the accounts.
    Party recognise(const std::string& address) const;

    std::shared_ptr<const core::SiteClock> clock() const override { return zone_.clock(); }
    int seatsOf(std::string_view id) const override;

private:
    using Places = std::map<std::string, std::size_t, std::less<>>;

    void findNeighbours();
    const Resource* find(const Places& places, std::string_view key) const;

    SiteZone zone_;
    std::vector<std::string> domains_;
    std::vector<Resource> resources_;
    const Words* words_;
    std::vector<Party> pools_;
    Places byId_;
    Places byEmail_;
};

}  // namespace caviar::mapping
