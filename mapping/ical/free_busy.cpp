#include "mapping/ical/free_busy.h"

#include <algorithm>

namespace caviar::ical {

Busy busyByStatus(const Component& event) {
    const std::string status = event.keyword("STATUS");
    if (status == "CANCELLED") return Busy::Free;
    return status == "TENTATIVE" ? Busy::Tentative : Busy::Busy;
}

Component freeBusyOf(std::vector<BusyTime> times, Period range, Instant now) {
    std::sort(times.begin(), times.end(),
              [](const BusyTime& a, const BusyTime& b) { return a.period < b.period; });
    Component result{"VFREEBUSY",
                     {{"DTSTAMP", toString(now)},
                      {"DTSTART", toString(range.begin)},
                      {"DTEND", toString(range.end)}}};
    for (const Busy type : {Busy::Busy, Busy::Tentative}) {
        std::vector<Period> merged;
        for (const BusyTime& each : times) {
            const Period period{std::max(each.period.begin, range.begin),
                                std::min(each.period.end, range.end)};
            if (each.type != type || period.end <= period.begin) continue;
            if (!merged.empty() && period.begin <= merged.back().end) {
                merged.back().end = std::max(merged.back().end, period.end);
            } else {
                merged.push_back(period);
            }
        }
        const std::vector<Parameter> parameters{
            {"FBTYPE", type == Busy::Busy ? "BUSY" : "BUSY-TENTATIVE"}};
        for (const Period period : merged) {
            result.properties.emplace_back(
                "FREEBUSY", toString(period.begin) + '/' + toString(period.end), parameters);
        }
    }
    return result;
}

}  // namespace caviar::ical
