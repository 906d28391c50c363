#pragma once

// Style sheets, scripts and the icon, which are part of the program.

#include "caldav/message.h"

namespace caviar::web {

/// Changes whenever any of them does, so browsers may keep them for good.
const std::string& assetsVersion();
std::string assetPath(std::string_view name);

std::optional<caldav::Response> serveAsset(const caldav::Request& request, std::string_view name);

}  // namespace caviar::web
