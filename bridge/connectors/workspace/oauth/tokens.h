#pragma once

#include <functional>
#include <memory>

#include "bridge/connectors/workspace/api.h"

namespace caviar::workspace {

/// A call to an OAuth 2 token endpoint (RFC 6749, 3.2).
struct TokenRequest {
    config::Url url;
    std::vector<std::pair<std::string, std::string>> form;
    std::string secret;  ///< The value in `form` that no message may repeat.
};

/// `request` is called for each new token, so a secret that was replaced in its file is used
/// without a restart. It throws net::Failure if the secret is unusable. After a failure the
/// endpoint is not asked again for `pause`, however many rooms want a token.
std::unique_ptr<TokenSource> tokensFrom(std::function<TokenRequest()> request,
                                        std::chrono::milliseconds pause);

}  // namespace caviar::workspace
