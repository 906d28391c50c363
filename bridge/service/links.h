#pragma once

// Secret addresses, which need no login.

#include "bridge/service/work.h"

namespace caviar::service {

enum class Link : std::uint8_t { Feed, Visit };

/// The whole URL, made if there is none. `rotate` revokes the one before.
std::string linkFor(Work& work, Link kind, const std::string& subject, bool rotate = false);

/// Whom the token is for.
std::optional<mapping::Party> partyOfLink(const Work& work, Link kind, std::string_view token);

}  // namespace caviar::service
