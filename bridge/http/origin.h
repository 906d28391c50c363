#pragma once

// Where a call comes from, and by which address it reached the server.

#include "bridge/http/handler.h"
#include "bridge/site/site_config.h"

namespace caviar::http {

/// The client's address, or for IPv6 its network.
std::string clientOf(const Call& call, const config::Server& server);

/// Such as https://cal.example.org.
std::string originOf(const Call& call, const service::SiteConfig& config);

/// The path under which a proxy serves the site, such as /rooms. Mostly it is empty.
std::string prefixOf(const Call& call, const config::Server& server);

/// The two together.
std::string siteUrlOf(const Call& call, const service::SiteConfig& config);

}  // namespace caviar::http
