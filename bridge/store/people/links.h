#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// A secret address. Its token has 160 random bits.
struct Link {
    std::string token;
    std::string kind;
    std::string subject;
    std::int64_t made = 0;
};

class Links {
public:
    explicit Links(Database& database) : database_(database) {}

    std::optional<Link> find(std::string_view token) const;
    std::optional<Link> find(std::string_view kind, std::string_view subject) const;
    std::vector<Link> all() const;
    /// The tokens of all kinds but these two.
    std::vector<std::string> tokensExcept(std::string_view kind, std::string_view other) const;
    /// The subject's token, made if there is none.
    std::string tokenFor(std::string_view kind, std::string_view subject, std::int64_t now);
    void revoke(std::string_view kind, std::string_view subject);
    void revokeAll(std::string_view subject);

private:
    Database& database_;
};

}  // namespace caviar::store
