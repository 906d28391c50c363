#pragma once

#include <memory>

#include "bridge/connectors/workspace/api.h"

namespace caviar::workspace {

/// Google refuses a whole token if one of its scopes was not delegated. So each has its own, and
/// only `caviar connect` needs the last two.
constexpr const char* googleEventsScope = "https://www.googleapis.com/auth/calendar.events";
constexpr const char* googleCalendarsScope =
    "https://www.googleapis.com/auth/calendar.calendars.readonly";
constexpr const char* googleRoomsScope =
    "https://www.googleapis.com/auth/admin.directory.resource.calendar.readonly";

/// Tokens for the service account, which acts as `subject` if there is one (RFC 7523, 2.1).
std::unique_ptr<TokenSource> googleTokens(const config::Google& settings, const std::string& scope);

/// The number by which the Admin console knows the service account; empty if the key is unreadable.
std::string googleClientId(const config::Google& settings);

}  // namespace caviar::workspace
