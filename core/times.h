#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/intervals.h"

namespace caviar::core {

/// Two series without an end are compared over this long: the cycle of weekdays and leap years.
constexpr Tick comparedFor = oneDay * 366 * 28;

struct Pattern;

/// Times that repeat for ever. Immutable and thread-safe. What it means is up to its author;
/// core only asks for the occurrences in a span.
class Rule {
public:
    /// More than 28 years of hourly occurrences. Bounds the work for a span of millennia.
    static constexpr std::size_t mostOccurrences = 300'000;

    virtual ~Rule() = default;

    /// The occurrences that meet `span`, uncut; the earliest `mostOccurrences` of them.
    virtual Intervals meeting(Interval span) const = 0;
    /// No occurrence begins earlier.
    virtual Tick start() const = 0;
    /// What a ledger stores. Rules with the same text are the same rule.
    virtual const std::string& text() const = 0;
    /// Where its occurrences can lie (pattern.h). A rule need not say: it is then compared with
    /// others by listing them, which gives the same answers more slowly.
    virtual const Pattern* pattern() const { return nullptr; }
};

/// The occurrences of a rule, less some finite exceptions.
struct Series {
    std::shared_ptr<const Rule> rule;
    Intervals except;

    /// The part of `spans` that the series covers.
    Intervals over(const Intervals& spans) const;
    bool sameRule(const Series& other) const { return rule->text() == other.rule->text(); }
    bool operator==(const Series& other) const { return sameRule(other) && except == other.except; }
};

/// A set of times that may go on for ever: listed intervals and endless series, one to a rule.
///
/// Everything here is exact, except between series of different rules, which are compared over
/// `comparedFor` from their start and again from their last exception.
class Times {
public:
    Times() = default;
    Times(std::initializer_list<Interval> listed) : listed_(listed) {}
    explicit Times(Intervals listed, const std::vector<Series>& endless = {});

    const Intervals& listed() const { return listed_; }
    const std::vector<Series>& endless() const { return endless_; }
    bool empty() const { return listed_.empty() && endless_.empty(); }

    /// The part of `spans` that the set covers.
    Intervals over(const Intervals& spans) const;
    /// The intervals of the set that meet `span`, uncut.
    Intervals meeting(Interval span) const;
    /// A finite set of intervals outside which the set has nothing.
    Intervals reach() const;
    /// The listed times, and each series for as long as series are compared.
    Intervals sample() const;
    /// The part of `sample()` that is in `spans`.
    Intervals sampleIn(const Intervals& spans) const;
    /// From here on the set has only its rules: no listed time, exception or start comes later.
    Tick settledFrom() const;
    /// Whether both follow the same rules, so that they differ in finitely many times.
    bool sameRules(const Times& other) const;

    friend Times operator|(const Times& a, const Times& b);
    friend Times operator-(const Times& a, const Times& b);
    friend Times operator&(const Times& a, const Times& b) { return a - (a - b); }

private:
    Intervals listed_;
    std::vector<Series> endless_;
};

/// Times that are in both sets; empty if the sets do not meet.
Intervals overlap(const Times& a, const Times& b);

/// Whether `overlap` has any. It stops at the first.
bool meet(const Times& a, const Times& b);

/// Times outside which `a` is nowhere within `gap` of `b`, for as long as they are compared. They
/// follow from the rules' patterns, so no occurrence is listed.
Intervals whereMayMeet(const Times& a, const Times& b, Tick gap = 0);

/// Times of `wanted` that `held` lacks; empty if it has them all.
Intervals missing(const Times& wanted, const Times& held);

/// A set of one of the specification's three units of time, so that they cannot be mixed up.
template <class Unit>
class SetOf : public Times {
public:
    using Times::Times;
    explicit SetOf(Times times) : Times(std::move(times)) {}
};

struct Date;     ///< A day in the site's zone: a whole day of ticks on its wall clock.
struct Session;  ///< Of a meeting.
struct Time;     ///< Of a journey.

using Dates = SetOf<Date>;
using Sessions = SetOf<Session>;
using JourneyTimes = SetOf<Time>;

}  // namespace caviar::core
