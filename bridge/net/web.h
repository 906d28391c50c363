#pragma once

#include "bridge/net/bounds.h"
#include "bridge/net/failure.h"
#include "caldav/message.h"

namespace caviar::net {

enum class Redirects : std::uint8_t { Returned, Followed };

/// Sends the request to the host of `server`, and returns its answer, whatever the status. Each
/// thread keeps its connections. Throws Failure.
caldav::Response exchange(const config::Url& server, const caldav::Request& request,
                          const Bounds& bounds, Redirects redirects = Redirects::Returned);

/// The text of a key or a password, in UTF-8 even if PowerShell has saved it in UTF-16. Throws
/// Failure.
std::string readSecretFile(const std::filesystem::path& file);

/// The text, or the first line of the file. Throws Failure.
std::string reveal(const config::Secret& secret);

std::string base64(std::string_view text);

/// The Authorization header for the account; none if it has no user. Throws Failure.
caldav::Headers basicLogin(const config::Account& account);

}  // namespace caviar::net
