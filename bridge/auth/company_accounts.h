#pragma once

// Accounts that a company's directory keeps. Each is made here at its first login.

#include "bridge/booking/session.h"

namespace caviar::auth {

/// Whether the directory manages that account, or would manage a name that has none yet.
bool isCompanyAccount(const store::User& user, const config::Settings& settings);

/// The account for a login, also if only the directory has linked the two. This checks no password.
std::optional<store::User> accountKnownAs(const service::Transaction& tx, const std::string& login);

/// Their account, with the roles that their groups give now; empty if the password is wrong.
/// Throws net::Failure, or service::Failure if they can have no account.
std::optional<store::User> logInByDirectory(service::Session& session, const std::string& login,
                                            const std::string& password);

/// Ends the logins of all who have left the directory, and brings the others' roles up to date.
void followDirectory(service::Session& session);

/// Ends the logins of someone who has left the directory. They get their account back if they
/// return.
void putOut(service::Session& session, const store::User& user);

}  // namespace caviar::auth
