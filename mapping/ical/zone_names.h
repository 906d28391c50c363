#pragma once

// The TZIDs that components define and use.

#include <set>

#include "mapping/ical/component.h"

namespace caviar::ical {

std::string tzidOf(const Component& zone);
void collectZones(const Component& component, std::set<std::string>& tzids);
void renameZone(Component& component, const std::string& from, const std::string& to);

}  // namespace caviar::ical
