#include "bridge/auth/passwords.h"

#include <argon2.h>

#include <stdexcept>

#include "bridge/store/random.h"

namespace caviar::auth {

std::string hashPassword(std::string_view password) {
    constexpr std::uint32_t passes = 2;
    constexpr std::uint32_t kibibytes = 19 * 1024;
    constexpr std::uint32_t hashBytes = 32;
    const std::string salt = store::randomHex(16);
    std::string encoded(
        argon2_encodedlen(passes, kibibytes, 1, static_cast<std::uint32_t>(salt.size()), hashBytes,
                          Argon2_id),
        '\0');
    const int result =
        argon2id_hash_encoded(passes, kibibytes, 1, password.data(), password.size(), salt.data(),
                              salt.size(), hashBytes, encoded.data(), encoded.size());
    if (result != ARGON2_OK) throw std::runtime_error(argon2_error_message(result));
    return encoded.substr(0, encoded.find('\0'));
}

bool verifyPassword(std::string_view password, const std::string& hash) {
    return argon2id_verify(hash.c_str(), password.data(), password.size()) == ARGON2_OK;
}

bool isPasswordHash(std::string_view hash) {
    return hash.starts_with("$argon2");
}

}  // namespace caviar::auth
