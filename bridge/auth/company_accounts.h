#pragma once

// Accounts that a company's directory keeps. Each is made here at its first login.

#include "bridge/booking/session.h"

namespace caviar::auth {

/// Whether the directory has the say on that account, or on a name that has none yet.
bool isCompanyAccount(const store::User& user, const config::Settings& settings);

/// Whom a login stands for, also if only the directory has matched it with them. It proves nothing.
std::optional<store::User> accountKnownAs(const service::Transaction& tx, const std::string& login);

/// Their account, with the roles that their groups give now; empty if the password is wrong.
/// Throws net::Failure, or service::Failure if they can have no account.
std::optional<store::User> logInByDirectory(service::Session& session, const std::string& login,
                                            const std::string& password);

/// Ends the logins of all who have left the directory, and brings the others' roles up to date.
void followDirectory(service::Session& session);

/// Ends the logins of one who has left the directory. They have their account again if they return.
void putOut(service::Session& session, const store::User& user);

}  // namespace caviar::auth
