#pragma once

#include "bridge/web/context.h"

namespace caviar::web {

/// A visitor's own page, at their secret address.
Response serveVisit(Context& context, std::string_view token);

}  // namespace caviar::web
