#pragma once

#include <string_view>

#include "caldav/message.h"

namespace caviar::mail {

/// Exchange Online writes Authentication-Results without its own name, and none for mail within
/// the organization. This, as `trusted_authserv`, stands for it.
constexpr std::string_view microsoft365 = "microsoft365";

/// Whether the mail server `trusted` vouches for the address `from`, in its topmost
/// Authentication-Results (RFC 8601): by DMARC, by aligned DKIM or SPF, or because that very
/// address logged in to send. Addresses and `trusted` are in lower case.
bool isVouchedFor(std::string_view from, const caldav::Headers& headers, std::string_view trusted);

}  // namespace caviar::mail
