#pragma once

#include <memory>

#include "bridge/connectors/workspace/api.h"

namespace caviar::workspace {

/// Tokens for Graph by client credentials (RFC 6749, 4.4), with the secret or the certificate.
std::unique_ptr<TokenSource> microsoft365Tokens(const config::Microsoft365& settings);

}  // namespace caviar::workspace
