#pragma once

#include "bridge/connectors/mail/intake/intake.h"

namespace caviar::mail {

constexpr std::size_t largestMessage = std::size_t{64} << 20U;

/// Reads a message of RFC 5322 and MIME. Empty if it is none. `trusted` is `trusted_authserv`.
std::optional<service::Incoming> read(std::string_view bytes, std::string_view trusted);

}  // namespace caviar::mail
