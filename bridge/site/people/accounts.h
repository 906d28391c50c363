#pragma once

#include <array>
#include <variant>

#include "bridge/site/transaction.h"
#include "config/user_names.h"

namespace caviar::service {

constexpr std::array<std::pair<std::string_view, store::User::Role>, 3> roles{
    {{"admin", store::User::Admin}, {"desk", store::User::Desk}, {"editor", store::User::Editor}}};

/// Builds a user, without a password, from what an administrator typed. Errors have status 400.
std::variant<store::User, Error> userFrom(std::string_view name, std::string_view email,
                                          std::string_view fullName,
                                          const std::vector<std::string>& roleNames,
                                          const mapping::Words& say,
                                          config::NamedBy namer = config::NamedBy::Administrator);

/// Refuses with `user-exists`. A removed user who is added with the same name and address gets
/// their calendars and bookings back. With a different address, they count as a new person.
[[nodiscard]] std::optional<Error> addUser(Transaction& tx, const store::User& user);

// Each refuses with `no-such-user`.
[[nodiscard]] std::optional<Error> removeUser(Transaction& tx, const std::string& name);
[[nodiscard]] std::optional<Error> setPassword(Transaction& tx, const std::string& name,
                                               const std::string& hash);
/// Updates the full name and the roles, and also the password unless it is empty.
[[nodiscard]] std::optional<Error> amendUser(Transaction& tx, const store::User& amended);
/// Replaces those who may read the owner's calendars, or those who may also act for them.
[[nodiscard]] std::optional<Error> setProxies(Transaction& tx, const std::string& owner,
                                              bool writes, const std::vector<std::string>& proxies);

/// Creates an app password and returns it.
std::variant<std::string, Error> addAppPassword(Transaction& tx, const std::string& name,
                                                const std::string& label);

/// Also true with a directory or an upstream, since those create accounts as people log in.
bool anybodyCanLogIn(const Transaction& tx);

}  // namespace caviar::service
