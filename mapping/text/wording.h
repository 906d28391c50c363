#pragma once

// Times and lists as people read them, in the site's zone.

#include <string>
#include <vector>

#include "mapping/ical/object.h"
#include "mapping/model/site_zone.h"
#include "mapping/text/words.h"

namespace caviar::mapping {

/// "10:00".
std::string clockWords(core::Tick wall);
/// "2030-06-03".
std::string isoDate(core::Tick wall);
/// Parses such a date, with or without the dashes. Empty if there is no such date.
std::optional<core::Tick> readDate(std::string text);

/// "Mon 3 Jun 2030".
std::string dateWords(core::Tick date, const Words& say = Words::english());
/// "Monday 3 June 2030".
std::string longDateWords(core::Tick date, const Words& say);
/// "Mon 3 Jun 2030", or "Mon 3 Jun 2030 to Wed 5 Jun 2030" with both included.
std::string datesWords(core::Interval dates, const Words& say = Words::english());
/// "Mon 3 Jun 2030, 10:00-11:00".
std::string spanWords(core::Interval span, const ical::Zone& zone,
                      const Words& say = Words::english());
/// "at 11:00" if it is on the same day as `near`, else "on Tue 4 Jun 2030 at 11:00".
std::string instantWords(core::Tick instant, core::Tick near, const ical::Zone& zone,
                         const Words& say);
/// "2030-06-03 10:00:00", for a log.
std::string timestamp(core::Tick instant, const ical::Zone& zone);

/// Describes the first interval, and says how many follow. `zone` is null for dates.
std::string timesWords(const core::Times& times, const ical::Zone* zone,
                       const Words& say = Words::english());

/// The same for an event, or "cancelled".
std::string whenWords(const ical::Object& event, const SiteZone& zone,
                      const Words& say = Words::english());

/// "90 minutes" or "2 hours".
std::string lengthWords(core::Tick seconds, const Words& say);

/// "a, b and c".
std::string listWords(const std::vector<std::string>& items, const Words& say = Words::english());
/// Joins the items that are not empty.
std::string joined(const std::vector<std::string>& items, std::string_view separator);

/// "1 seat", "2 seats".
std::string counted(std::int64_t count, std::string_view noun);

/// Users' text on one line, with nothing that a terminal would act on.
std::string printable(std::string_view text);

}  // namespace caviar::mapping
