#pragma once

#include <compare>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace caviar::core {

/// Seconds since 1970: UTC for sessions and journeys, the site's wall clock for dates.
using Tick = std::int64_t;

constexpr Tick oneDay = 86'400;

/// Half-open, so 10:00-11:00 and 11:00-12:00 do not meet.
struct Interval {
    Tick begin = 0;
    Tick end = 0;

    bool empty() const { return end <= begin; }
    bool meets(Interval other) const { return begin < other.end && other.begin < end; }
    auto operator<=>(const Interval&) const = default;
};

/// The times that are in both. It is empty if they do not meet.
constexpr Interval commonTo(Interval a, Interval b) {
    return {a.begin < b.begin ? b.begin : a.begin, a.end < b.end ? a.end : b.end};
}

/// Longer by `gap` at both ends.
constexpr Interval widened(Interval span, Tick gap) {
    return {span.begin - gap, span.end + gap};
}

/// Wider than the years 0 to 9999, and far from overflow.
constexpr Interval always{-(Tick{1} << 40), Tick{1} << 40};

/// A finite set of times, kept as sorted intervals that neither overlap nor touch.
class Intervals {
public:
    Intervals() = default;
    Intervals(std::initializer_list<Interval> intervals) : Intervals(std::vector(intervals)) {}
    explicit Intervals(std::vector<Interval> intervals);

    bool empty() const { return intervals_.empty(); }
    std::size_t size() const { return intervals_.size(); }
    auto begin() const { return intervals_.begin(); }
    auto end() const { return intervals_.end(); }
    Interval front() const { return intervals_.front(); }
    Interval back() const { return intervals_.back(); }

    /// The intervals that meet `span`, uncut.
    Intervals meeting(Interval span) const;
    bool meets(Interval span) const;
    /// Each interval longer by `gap` at both ends.
    Intervals widenedBy(Tick gap) const;
    /// Fewer and longer intervals that cover these, for work that costs more to begin than to go
    /// on with. Each is at most `longest`, unless one of these is.
    std::vector<Interval> clusters(Tick longest) const;

    friend Intervals operator|(const Intervals& a, const Intervals& b);
    friend Intervals operator&(const Intervals& a, const Intervals& b);
    friend Intervals operator-(const Intervals& a, const Intervals& b);
    bool operator==(const Intervals&) const = default;

private:
    std::vector<Interval>::const_iterator firstEndingAfter(Tick tick) const;

    std::vector<Interval> intervals_;
};

}  // namespace caviar::core
