#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

/// Refuses with `user-exists`. A removed user who is added with the same name and address gets
/// their calendars and bookings back; with another address it is another person, who gets none.
[[nodiscard]] std::optional<Error> addUser(Work& work, const store::User& user);

// Each refuses with `no-such-user`.
[[nodiscard]] std::optional<Error> removeUser(Work& work, const std::string& name);
[[nodiscard]] std::optional<Error> setPassword(Work& work, const std::string& name,
                                               const std::string& hash);
/// Replaces those who may read the owner's calendars, or those who may also act for them.
[[nodiscard]] std::optional<Error> setProxies(Work& work, const std::string& owner, bool writes,
                                              const std::vector<std::string>& proxies);

Error noSuchUser(const std::string& name);

}  // namespace caviar::service
