#pragma once

#include <string>
#include <string_view>

namespace caviar::auth {

/// Argon2id with 19 MiB and two passes, in the usual encoding with its salt and parameters.
std::string hashPassword(std::string_view password);

/// Whether this is a real hash. An account on the upstream has only a placeholder.
bool isPasswordHash(std::string_view hash);

bool verifyPassword(std::string_view password, const std::string& hash);

}  // namespace caviar::auth
