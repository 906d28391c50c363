#pragma once

#include "bridge/booking/session.h"

namespace caviar::service {

/// After a DAV request of the user's that succeeded. It counts if it was for calendars, and not for
/// the address book or a principal. It writes once an hour at most, and never on a site without
/// mail. Throws store::StorageError.
void noteClientRequest(Session& session, const std::string& user, std::string_view path);

}  // namespace caviar::service
