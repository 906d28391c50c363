#pragma once

#include "bridge/web/context.h"

namespace caviar::web {

/// The page behind the link that an organizer is sent. Only its button checks in, since mail
/// programs follow links by themselves.
Response serveCheckIn(Context& context, std::string_view token);

}  // namespace caviar::web
