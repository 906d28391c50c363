#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

struct AppPassword {
    std::string label;
    std::int64_t made = 0;
};

/// Passwords for one calendar client each. They are long and random, so a fast hash is enough.
class AppPasswords {
public:
    explicit AppPasswords(Database& database) : database_(database) {}

    /// Creates a password and returns it; it cannot be retrieved later. Replaces one with that
    /// label.
    std::string add(std::string_view user, const AppPassword& about);
    std::vector<AppPassword> of(std::string_view user) const;
    /// Returns whether there was one.
    bool revoke(std::string_view user, std::string_view label);
    bool accepts(std::string_view user, std::string_view password) const;

private:
    Database& database_;
};

}  // namespace caviar::store
