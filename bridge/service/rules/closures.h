#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

/// The resource's own, and those of the rooms that share its space.
std::vector<store::Closure> closuresOf(const Work& work, const mapping::Resource& resource);

/// Its dates and its reason.
std::string wordsOf(const store::Closure& closure, const mapping::Words& say);

/// Returns a line about each booking that it threatens. Those stay, and their organizers are told.
std::vector<std::string> close(Work& work, const std::string& actor, const store::Closure& closure);

/// Returns whether any of the dates was closed.
bool reopen(Work& work, const std::string& actor, const std::string& resource,
            core::Interval dates);

}  // namespace caviar::service
