#pragma once

#include "bridge/store/people/users.h"

namespace caviar::store {

/// Logins to the pages. Only hashes of the cookies are stored, and a login is valid only while the
/// user's password stays the same.
class WebLogins {
public:
    explicit WebLogins(Database& database) : database_(database) {}

    std::optional<std::string> userOf(std::string_view hash, std::int64_t now) const;
    void begin(std::string_view hash, const User& user, std::int64_t now, std::int64_t until);
    void end(std::string_view hash);

private:
    Database& database_;
};

}  // namespace caviar::store
