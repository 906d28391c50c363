#include <algorithm>
#include <array>
#include <regex>
#include <utility>

#include "config/rules.h"

namespace caviar::config {
namespace {

using core::oneDay;
using core::Tick;

std::optional<Tick> weekdayNamed(const std::string& word) {
    constexpr std::array<std::string_view, 7> names{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};
    const auto* found = std::find_if(names.begin(), names.end(),
                                     [&](std::string_view each) { return each.starts_with(word); });
    return found != names.end() ? std::optional<Tick>(found - names.begin()) : std::nullopt;
}

/// Collects days until their times follow. The next day after that starts a new group.
class HoursReader {
public:
    bool addDays(const std::string& from, const std::string& to) {
        const std::optional<Tick> first = weekdayNamed(from);
        const std::optional<Tick> last = to.empty() ? first : weekdayNamed(to);
        if (!first || !last) return false;
        if (std::exchange(timed_, false)) days_.clear();
        for (Tick count = 0; count <= (*last - *first + 7) % 7; ++count) {
            days_.push_back((*first + count) % 7);
        }
        return true;
    }

    bool addTimes(Tick begin, Tick end) {
        if (begin >= oneDay || end > oneDay || begin == end) return false;
        if (days_.empty()) addDays("mon", "sun");
        for (const Tick day : days_) {
            open_.push_back({day * oneDay + begin, (day + (end < begin ? 1 : 0)) * oneDay + end});
        }
        timed_ = true;
        return true;
    }

    std::optional<core::Intervals> finish() const {
        return timed_ ? std::optional(core::Intervals(open_)) : std::nullopt;
    }

private:
    std::vector<Tick> days_;
    std::vector<core::Interval> open_;
    bool timed_ = false;
};

}  // namespace

std::optional<core::Intervals> parseHours(std::string_view text) {
    static const std::regex item(
        R"([ ,;]*(?:([a-z]{3,9})(?: *(?:-|–) *([a-z]{3,9}))?|(\d\d?):([0-5]\d) *(?:-|–) *(\d\d?):([0-5]\d))[ ,;]*)");
    if (text.size() > 1'000) return {};
    std::string rest = lowerCase(std::string(text));
    HoursReader reader;
    for (std::smatch found; !rest.empty(); rest = found.suffix()) {
        if (!std::regex_search(rest, found, item, std::regex_constants::match_continuous)) {
            return {};
        }
        const auto clock = [&](std::size_t at) {
            return 60 * (60 * std::stol(found[at]) + std::stol(found[at + 1]));
        };
        if (!(found[1].matched ? reader.addDays(found[1], found[2])
                               : reader.addTimes(clock(3), clock(5)))) {
            return {};
        }
    }
    return reader.finish();
}

}  // namespace caviar::config
