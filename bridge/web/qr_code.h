#pragma once

#include "bridge/web/html.h"

namespace caviar::web {

/// As inline SVG, black on white in either colour scheme. Empty if the text is too long for one.
Html qrCodeOf(const Pen& html, const std::string& text, std::string_view label);

}  // namespace caviar::web
