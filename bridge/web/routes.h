#pragma once

// The pages that people log in to. Each is at a path of one segment.

#include "bridge/web/context.h"

namespace caviar::web {

bool isRoute(std::string_view name);

/// A name and a password that a form asks to have checked.
struct Claim {
    std::string name;
    std::string password;
};

/// Finds out who is logged in. If this returns a claim, the caller checks it, and sets `proven` or
/// an error.
std::optional<Claim> prepare(Context& context, std::string_view name);

Response serve(Context& context, std::string_view name);

}  // namespace caviar::web
