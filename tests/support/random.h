#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <set>

#include "tests/support/premises.h"

namespace caviar::test {

/// Runs a RapidCheck property, which picks its own values, as part of a test. One that is slow
/// can ask for only `percent` of the usual number of cases.
inline void forAll(const std::function<void()>& property, int percent = 100) {
    rc::detail::TestParams params = rc::detail::configuration().testParams;
    params.maxSuccess = params.maxSuccess * percent / 100;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
    if (result.is<rc::detail::SuccessResult>()) return;
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    ADD_FAILURE() << report.str();
}

/// From 0 to below `limit`, evenly at any size of test.
inline int pick(int limit) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, limit));
}

/// A naive set of times: the numbers of the units that it has.
using Units = std::set<int>;

/// One or two short runs.
inline Units pickUnits(int limit) {
    Units units;
    for (int runs = 1 + pick(2); runs > 0; --runs) {
        const int first = pick(limit);
        for (int unit = std::min(limit - 1, first + pick(3)); unit >= first; --unit) {
            units.insert(unit);
        }
    }
    return units;
}

inline Intervals intervalsOf(const Units& units, Tick length, Tick origin = 0) {
    std::vector<Interval> spans;
    for (const int unit : units) {
        spans.push_back({origin + unit * length, origin + (unit + 1) * length});
    }
    return Intervals(std::move(spans));
}

inline Units unitsOf(const Intervals& intervals, Tick length, Tick origin = 0) {
    Units units;
    for (const Interval span : intervals) {
        for (Tick at = span.begin; at < span.end; at += length) {
            units.insert(static_cast<int>((at - origin) / length));
        }
    }
    return units;
}

}  // namespace caviar::test
