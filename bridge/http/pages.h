#pragma once

// What is served beside CalDAV. `file` is the last segment of the path.

#include "bridge/service/session.h"
#include "caldav/message.h"

namespace caviar::http {

caldav::Response notFound();

caldav::Response health(service::Session& session);

caldav::Response feed(service::Session& session, const caldav::Request& request,
                      std::string_view file);

/// For someone who has logged in.
caldav::Response freeBusy(service::Session& session, std::string_view file);
/// For anyone, if the site allows that for this name.
std::optional<caldav::Response> publicFreeBusy(service::Session& session, std::string_view file);

}  // namespace caviar::http
