#include "mapping/ical/rule.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

struct NumberList {
    std::string_view name;
    std::vector<int> Rule::*member;
    int least;
    int most;
};

constexpr std::array<NumberList, 8> numberLists{{
    {"BYSECOND", &Rule::bySecond, 0, 60},
    {"BYMINUTE", &Rule::byMinute, 0, 59},
    {"BYHOUR", &Rule::byHour, 0, 23},
    {"BYMONTHDAY", &Rule::byMonthDay, -31, 31},
    {"BYYEARDAY", &Rule::byYearDay, -366, 366},
    {"BYWEEKNO", &Rule::byWeekNo, -53, 53},
    {"BYMONTH", &Rule::byMonth, 1, 12},
    {"BYSETPOS", &Rule::bySetPos, -366, 366},
}};

constexpr std::array<std::string_view, 7> frequencies{"SECONDLY", "MINUTELY", "HOURLY", "DAILY",
                                                      "WEEKLY",   "MONTHLY",  "YEARLY"};
constexpr std::array<std::string_view, 7> weekdays{"SU", "MO", "TU", "WE", "TH", "FR", "SA"};

/// One NAME=value of a rule, with the means to report an error in it.
struct RulePart {
    std::string_view name;
    std::string_view value;

    [[noreturn]] void fail(std::string_view cause) const {
        throw Invalid(fmt::format("In the RRULE, {} {}.",
                                  inQuotes(fmt::format("{}={}", name, value)), cause));
    }

    /// Zero is allowed only where it is the least value: there is no 0th day.
    std::int64_t number(std::string_view text, std::int64_t least, std::int64_t most) const {
        const auto read = toInteger(text);
        if (!read || *read < least || *read > most || (*read == 0 && least != 0)) {
            fail(fmt::format("needs a number from {} to {}{}", least, most,
                             least < 0 ? ", not 0" : ""));
        }
        return *read;
    }

    unsigned oneOf(const std::array<std::string_view, 7>& words, std::string_view word,
                   std::string_view what) const {
        const auto* found = std::find(words.begin(), words.end(), word);
        if (found == words.end()) fail(fmt::format("is not {}", what));
        return static_cast<unsigned>(found - words.begin());
    }

    std::chrono::weekday weekday(std::string_view word) const {
        return std::chrono::weekday(oneOf(weekdays, word, "a day of the week"));
    }

    std::vector<int> numbers(const NumberList& list) const {
        std::set<int> found;
        for (const auto each : split(value, ',')) {
            found.insert(static_cast<int>(number(each, list.least, list.most)));
        }
        return {found.begin(), found.end()};
    }

    std::vector<NthWeekday> days() const {
        std::vector<NthWeekday> found;
        for (const std::string_view each : split(value, ',')) {
            const std::size_t digits = each.size() - std::min<std::size_t>(each.size(), 2);
            const std::chrono::weekday day = weekday(each.substr(digits));
            const NthWeekday next{
                digits > 0 ? static_cast<int>(number(each.substr(0, digits), -53, 53)) : 0, day};
            if (std::find(found.begin(), found.end(), next) == found.end()) found.push_back(next);
        }
        return found;
    }
};

void read(const RulePart& part, Rule& rule) {
    constexpr std::int64_t most = 2'147'483'647;
    for (const NumberList& list : numberLists) {
        if (part.name != list.name) continue;
        rule.*list.member = part.numbers(list);
        return;
    }
    if (part.name == "FREQ") {
        rule.frequency = static_cast<Frequency>(part.oneOf(frequencies, part.value, "a frequency"));
    } else if (part.name == "INTERVAL") {
        rule.interval = part.number(part.value, 1, most);
    } else if (part.name == "COUNT") {
        // Some producers write a COUNT of 0 or -1 beside UNTIL, to say that there is none.
        const bool none = (part.value == "0" || part.value == "-1") &&
                          rule.text.find("UNTIL") != std::string::npos;
        if (!none) rule.count = part.number(part.value, 1, most);
    } else if (part.name == "UNTIL") {
        rule.until = parseDateTime(part.value.size() == 9 && part.value.ends_with('Z')
                                       ? part.value.substr(0, 8)
                                       : part.value);
        if (!rule.until) part.fail("is not a date or a time");
    } else if (part.name == "BYDAY") {
        rule.byDay = part.days();
    } else if (part.name == "WKST") {
        rule.weekStart = part.weekday(part.value);
    } else if (!part.name.starts_with("X-")) {
        part.fail("is unknown");
    }
}

/// Reads the parts that RFC 7529 adds or widens. Returns whether this was one of them.
bool readScalePart(const RulePart& part, Rule& rule) {
    if (part.name == "SKIP") {
        const bool moves = part.value == "BACKWARD" || part.value == "FORWARD";
        if (moves ? rule.scale.empty() : part.value != "OMIT") part.fail("is not supported");
        rule.skip = part.value;
        return true;
    }
    if (part.name == "BYMONTH" && !rule.scale.empty() && rule.scale != "GREGORIAN") {
        for (std::string_view month : split(part.value, ',')) {
            rule.leapMonth = month.ends_with('L');
            if (rule.leapMonth) month.remove_suffix(1);
            rule.byMonth.push_back(static_cast<int>(part.number(month, 1, 13)));
        }
        return true;
    }
    if (part.name == "RSCALE" && part.value.empty()) part.fail("is not supported");
    return part.name == "RSCALE";
}

}  // namespace

Rule parseRule(std::string_view text) {
    Rule rule;
    rule.text = upper(trim(text));
    std::set<std::string_view> seen;
    std::vector<RulePart> parts;
    for (const std::string_view each : split(rule.text, ';')) {
        const std::size_t equals = std::min(each.find('='), each.size());
        const RulePart part{trim(each.substr(0, equals)),
                            trim(each.substr(std::min(equals + 1, each.size())))};
        if (!seen.insert(part.name).second) part.fail("is given twice");
        if (part.name == "RSCALE") rule.scale = part.value;
        parts.push_back(part);
    }
    for (const RulePart& part : parts) {
        if (!readScalePart(part, rule)) read(part, rule);
    }
    if (rule.scale == "GREGORIAN" && rule.skip == "OMIT") rule.scale.clear();
    if (!seen.contains("FREQ")) throw Invalid("The RRULE " + inQuotes(text) + " has no FREQ.");
    return rule;
}

}  // namespace caviar::ical
