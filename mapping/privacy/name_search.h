#pragma once

#include "mapping/model/roster.h"

namespace caviar::mapping {

/// Whether words that staff wrote name another guest: by their address, or by a whole word of their
/// name that the visitor's own name does not have. Letter case and accents do not count.
bool namesAnother(std::string_view words, const Roster& roster, const Party& visitor);

}  // namespace caviar::mapping
