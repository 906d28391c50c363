#include "bridge/store/events/times_text.h"

#include <fmt/core.h>

#include "bridge/store/database.h"
#include "mapping/ical/text.h"

namespace caviar::store {

std::string toText(const core::Intervals& intervals) {
    std::string text;
    for (const core::Interval span : intervals) {
        text += fmt::format("{}{} {}", text.empty() ? "" : " ", span.begin, span.end);
    }
    return text;
}

core::Intervals intervalsFromText(std::string_view text) {
    const std::vector<std::string_view> numbers = ical::split(text, ' ');
    std::vector<core::Interval> intervals;
    for (std::size_t at = 0; at < numbers.size(); at += 2) {
        const auto begin = ical::toInteger(numbers[at]);
        const auto end = at + 1 < numbers.size() ? ical::toInteger(numbers[at + 1]) : std::nullopt;
        if (!begin || !end) throw StorageError("A stored set of times is damaged.");
        intervals.push_back({*begin, *end});
    }
    return core::Intervals(std::move(intervals));
}

}  // namespace caviar::store
