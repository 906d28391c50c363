#pragma once

// Clients rewrite an event each time they save it: they change the order of lines, zone names and
// timestamps, and add properties. These functions compare only what a person would notice.

#include <functional>
#include <string>

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// Equal for two versions that occur at the same times.
std::string timesDigest(const ical::Object& event);

enum class Answers : std::uint8_t { Ignored, Compared };

/// Equal for two versions with the same times, words and people. Alarms do not count.
std::string contentDigest(const ical::Object& event, Answers answers);

/// What `contentDigest` compares of one entry.
std::string comparedContent(const ical::Component& entry, Answers answers);

/// Equal for two versions with the same times, if `describe` says the same of each occurrence.
std::string digestOf(const ical::Object& event,
                     const std::function<std::string(const ical::Component&)>& describe);

/// Whether two entries have the same words and people, whatever their times and answers.
bool saysTheSame(const ical::Component& a, const ical::Component& b);

}  // namespace caviar::mapping
