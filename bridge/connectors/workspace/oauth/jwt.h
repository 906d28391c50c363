#pragma once

// Signed JSON Web Tokens (RFC 7519), with which an application proves that it has a key.

#include "bridge/connectors/workspace/json.h"

namespace caviar::workspace {

/// Text in PEM, and the file that it came from, for messages.
struct Pem {
    std::string text;
    std::string file;
};

/// Signs by the header's `alg`, which is RS256 or PS256 (RFC 7518, 3.3 and 3.5). Throws
/// net::Failure unless `pem` has an RSA key without a password.
std::string signedToken(const Json& header, const Json& claims, const Pem& pem);

/// The header x5t#S256 (RFC 7515, 4.1.8) for the certificate in `pem` that belongs to its key.
/// Throws net::Failure if there is none.
std::string thumbprintOf(const Pem& pem);

/// Seconds since 1970 by the system's clock, which is the one that the other side compares.
std::int64_t numericDateNow();

}  // namespace caviar::workspace
