#pragma once

#include <string>
#include <string_view>

namespace caviar::auth {

/// Argon2id with 19 MiB and two passes, in the usual encoding with its salt and parameters.
std::string hashPassword(std::string_view password);

/// Whether any password could have it. That of an account on the upstream is only a stand-in.
bool isPasswordHash(std::string_view hash);

bool verifyPassword(std::string_view password, const std::string& hash);

}  // namespace caviar::auth
