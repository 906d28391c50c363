#pragma once

#include "bridge/booking/session.h"

namespace caviar::service {

/// Whether a DAV request of the user's is to be noted if it succeeds. It counts if it is for
/// calendars, and not for the address book or a principal. That is so once an hour at most, and
/// never on a site without mail.
bool isClientRequestNews(Session& session, const std::string& user, std::string_view path);

/// Throws store::StorageError.
void noteClientRequest(Session& session, const std::string& user);

}  // namespace caviar::service
