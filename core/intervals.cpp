#include "core/intervals.h"

#include <algorithm>
#include <iterator>

namespace caviar::core {

Intervals::Intervals(std::vector<Interval> intervals) : intervals_(std::move(intervals)) {
    if (!std::is_sorted(intervals_.begin(), intervals_.end())) {
        std::sort(intervals_.begin(), intervals_.end());
    }
    std::size_t kept = 0;
    for (const Interval next : intervals_) {
        if (next.empty()) continue;
        if (kept > 0 && next.begin <= intervals_[kept - 1].end) {
            intervals_[kept - 1].end = std::max(intervals_[kept - 1].end, next.end);
        } else {
            intervals_[kept++] = next;
        }
    }
    intervals_.resize(kept);
}

std::vector<Interval>::const_iterator Intervals::firstEndingAfter(Tick tick) const {
    return std::partition_point(begin(), end(), [&](Interval each) { return each.end <= tick; });
}

Intervals Intervals::meeting(Interval span) const {
    Intervals result;
    for (auto each = firstEndingAfter(span.begin); each != end() && each->meets(span); ++each) {
        result.intervals_.push_back(*each);
    }
    return result;
}

bool Intervals::meets(Interval span) const {
    const auto first = firstEndingAfter(span.begin);
    return first != end() && first->meets(span);
}

Intervals Intervals::widenedBy(Tick gap) const {
    if (gap == 0) return *this;
    std::vector<Interval> wide = intervals_;
    for (Interval& each : wide) each = widened(each, gap);
    return Intervals(std::move(wide));
}

std::vector<Interval> Intervals::clusters(Tick longest) const {
    std::vector<Interval> result;
    for (const Interval span : intervals_) {
        if (!result.empty() && span.begin - result.back().end < 32 * oneDay &&
            span.end - result.back().begin < longest) {
            result.back().end = span.end;
        } else {
            result.push_back(span);
        }
    }
    return result;
}

Intervals operator|(const Intervals& a, const Intervals& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    std::vector<Interval> both;
    both.reserve(a.size() + b.size());
    std::merge(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
    return Intervals(std::move(both));
}

Intervals operator&(const Intervals& a, const Intervals& b) {
    const Intervals& few = a.size() <= b.size() ? a : b;
    const Intervals& many = a.size() <= b.size() ? b : a;
    Intervals result;
    for (const Interval span : few) {
        for (auto it = many.firstEndingAfter(span.begin); it != many.end() && it->meets(span);
             ++it) {
            result.intervals_.push_back(
                {std::max(span.begin, it->begin), std::min(span.end, it->end)});
        }
    }
    return result;
}

Intervals operator-(const Intervals& a, const Intervals& b) {
    if (b.empty()) return a;
    Intervals result;
    for (Interval rest : a) {
        for (auto cut = b.firstEndingAfter(rest.begin); cut != b.end() && cut->begin < rest.end;
             ++cut) {
            if (rest.begin < cut->begin) result.intervals_.push_back({rest.begin, cut->begin});
            rest.begin = cut->end;
        }
        if (!rest.empty()) result.intervals_.push_back(rest);
    }
    return result;
}

}  // namespace caviar::core
