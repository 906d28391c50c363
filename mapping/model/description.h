#pragma once

#include "mapping/ical/component.h"

namespace caviar::mapping {

/// An entry's description as its author saw it, in plain text with ordinary spaces. Google Calendar
/// writes HTML into DESCRIPTION, and Outlook into X-ALT-DESC. An item of an HTML list becomes a
/// line that begins with "- ", indented by its depth.
std::string descriptionOf(const ical::Component& entry);

}  // namespace caviar::mapping
