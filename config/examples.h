#pragma once

#include <string>
#include <string_view>

namespace caviar::config {

/// What `caviar init` writes: a working site with one room, and the usual keys explained.
std::string exampleFile(std::string_view timezone);

/// The site of `caviar demo`, which has every kind of resource.
std::string demoFile(std::string_view timezone);

}  // namespace caviar::config
