#pragma once

// Builds responses that combine the upstream's people with the site's resources.

#include "bridge/connectors/upstream/routes.h"

namespace caviar::remote {

/// Adds the resources' calendars and the directory to the homes of the caller's principal, so that
/// a client finds them by itself.
caldav::Response withHomesOfSite(const caldav::Request& request, caldav::Response response,
                                 const service::SiteConfig& config, const Caller& caller);

/// A client that takes only one home is told instead that the caller is the resources' delegate.
caldav::Response withDelegationOfSite(const caldav::Request& request, caldav::Response response,
                                      const service::SiteConfig& config, const Caller& caller);

bool asksFreeBusy(const caldav::Request& request);
caldav::Response blendedFreeBusy(const caldav::Request& request, const service::SiteConfig& config,
                                 const Caller& caller, const Ask& upstream);

bool searchesPrincipals(const caldav::Request& request);
caldav::Response blendedSearch(const caldav::Request& request, const service::SiteConfig& config,
                               const Caller& caller, const Ask& upstream);

}  // namespace caviar::remote
