#include "core/times.h"

#include <algorithm>

#include "core/pattern.h"

namespace caviar::core {
namespace {

/// From here on the series follows its rule alone.
Tick settled(const Series& series) {
    const Tick start = series.rule->start();
    return series.except.empty() ? start : std::max(start, series.except.back().end);
}

Intervals comparedYears(Tick start, Tick settled) {
    return {{start, start + comparedFor}, {settled, settled + comparedFor}};
}

Intervals whereMayMeet(const Series& a, const Series& b) {
    const Tick start = std::max(a.rule->start(), b.rule->start());
    return whereMayMeet(a.rule->pattern(), b.rule->pattern(),
                        comparedYears(start, std::max(settled(a), settled(b))));
}

/// Two series that meet nearly always do so at once, so it looks at some weeks before the rest.
bool meet(const Series& a, const Series& b) {
    const Intervals doubtful = whereMayMeet(a, b);
    if (doubtful.empty()) return false;
    const Intervals early{{always.begin, doubtful.front().begin + 5 * oneWeek}};
    return !b.over(a.over(doubtful & early)).empty() || !b.over(a.over(doubtful - early)).empty();
}

Intervals overlap(const Series& series, const Times& times) {
    Intervals result = series.over(times.listed());
    for (const Series& other : times.endless()) {
        result = result | other.over(series.over(whereMayMeet(series, other)));
    }
    return result;
}

const Series* withSameRule(const Times& times, const Series& series) {
    for (const Series& each : times.endless()) {
        if (each.sameRule(series)) return &each;
    }
    return nullptr;
}

Intervals without(const Intervals& spans, const Times& times) {
    return spans - times.over(spans);
}

}  // namespace

Intervals Series::over(const Intervals& spans) const {
    if (!mayHaveTimeIn(rule->pattern(), spans)) return {};
    std::vector<Interval> found;
    for (const Interval cluster : spans.clusters(366 * oneDay)) {
        const Intervals occurrences = rule->meeting(cluster);
        found.insert(found.end(), occurrences.begin(), occurrences.end());
    }
    return (Intervals(std::move(found)) & spans) - except;
}

Times::Times(Intervals listed, const std::vector<Series>& endless) : listed_(std::move(listed)) {
    for (const Series& series : endless) {
        const auto known = std::find_if(endless_.begin(), endless_.end(),
                                        [&](const Series& each) { return each.sameRule(series); });
        if (known == endless_.end()) {
            endless_.push_back(series);
        } else {
            known->except = known->except & series.except;
        }
    }
}

Intervals Times::over(const Intervals& spans) const {
    Intervals result = listed_ & spans;
    for (const Series& series : endless_) result = result | series.over(spans);
    return result;
}

Intervals Times::meeting(Interval span) const {
    Intervals result = listed_.meeting(span);
    for (const Series& series : endless_) {
        result = result | (series.rule->meeting(span) - series.except).meeting(span);
    }
    return result;
}

Intervals Times::reach() const {
    Intervals result = listed_;
    for (const Series& series : endless_) {
        result = result | Intervals{{series.rule->start(), always.end}};
    }
    return result;
}

Intervals Times::sample() const {
    return listed_ | sampleIn({always});
}

Intervals Times::sampleIn(const Intervals& spans) const {
    Intervals result = listed_ & spans;
    for (const Series& series : endless_) {
        result = result | series.over(comparedYears(series.rule->start(), settled(series)) & spans);
    }
    return result;
}

Tick Times::settledFrom() const {
    Tick last = listed_.empty() ? always.begin : listed_.back().end;
    for (const Series& series : endless_) last = std::max(last, settled(series));
    return last;
}

bool Times::sameRules(const Times& other) const {
    return endless_.size() == other.endless_.size() &&
           std::all_of(endless_.begin(), endless_.end(),
                       [&](const Series& each) { return withSameRule(other, each) != nullptr; });
}

Times operator|(const Times& a, const Times& b) {
    std::vector<Series> endless = a.endless_;
    endless.insert(endless.end(), b.endless_.begin(), b.endless_.end());
    return Times(a.listed_ | b.listed_, endless);
}

Times operator-(const Times& a, const Times& b) {
    Intervals listed = without(a.listed_, b);
    std::vector<Series> endless;
    for (const Series& series : a.endless_) {
        if (const Series* same = withSameRule(b, series)) {
            listed = listed | without(series.over(same->except - series.except), b);
        } else {
            endless.push_back({series.rule, series.except | overlap(series, b)});
        }
    }
    return Times(std::move(listed), endless);
}

Intervals overlap(const Times& a, const Times& b) {
    Intervals result = b.over(a.listed());
    for (const Series& series : a.endless()) result = result | overlap(series, b);
    return result;
}

bool meet(const Times& a, const Times& b) {
    if (!b.over(a.listed()).empty()) return true;
    return std::any_of(a.endless().begin(), a.endless().end(), [&](const Series& one) {
        return !one.over(b.listed()).empty() ||
               std::any_of(b.endless().begin(), b.endless().end(),
                           [&](const Series& other) { return meet(one, other); });
    });
}

Intervals whereMayMeet(const Times& a, const Times& b, Tick gap) {
    Intervals result = a.listed() | b.listed().widenedBy(gap);
    const Tick end = std::max(a.settledFrom(), b.settledFrom()) + comparedFor + 2 * gap;
    for (const Series& one : a.endless()) {
        for (const Series& other : b.endless()) {
            const Intervals years{{std::max(one.rule->start(), other.rule->start() - gap), end}};
            result = result | whereMayMeet(one.rule->pattern(), other.rule->pattern(), years, gap);
        }
    }
    return result;
}

Intervals missing(const Times& wanted, const Times& held) {
    Intervals result = without(wanted.listed(), held);
    for (const Series& series : wanted.endless()) {
        const Series* same = withSameRule(held, series);
        const Intervals doubtful =
            same != nullptr ? same->except - series.except
                            : comparedYears(series.rule->start(),
                                            std::max(settled(series), held.settledFrom()));
        result = result | without(series.over(doubtful), held);
    }
    return result;
}

}  // namespace caviar::core
