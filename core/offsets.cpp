#include "core/offsets.h"

#include <algorithm>

namespace caviar::core {

Offsets::Offsets(std::vector<Stretch> stretches) : stretches_(std::move(stretches)) {
    const auto [least, greatest] =
        std::minmax_element(stretches_.begin(), stretches_.end(),
                            [](const Stretch& a, const Stretch& b) { return a.offset < b.offset; });
    least_ = least->offset;
    greatest_ = greatest->offset;
    std::vector<Interval> changes;
    for (std::size_t next = 1; next < stretches_.size(); ++next) {
        const Interval walls = changeBetween(stretches_[next - 1], stretches_[next]);
        const Tick weeks = walls.begin / oneWeek * oneWeek;
        changes.push_back({walls.begin - weeks, walls.end - weeks});
    }
    changes_ = Intervals(std::move(changes));
}

Interval Offsets::changeBetween(const Stretch& before, const Stretch& after) {
    return {after.span.begin + std::min(before.offset, after.offset),
            after.span.begin + std::max(before.offset, after.offset)};
}

const Offsets& Offsets::none() {
    static const Offsets offsets(std::vector{Stretch{always, 0}});
    return offsets;
}

std::span<const Offsets::Stretch> Offsets::meeting(Interval span) const {
    const auto first =
        std::partition_point(stretches_.begin(), stretches_.end(),
                             [&](const Stretch& each) { return each.span.end <= span.begin; });
    const auto last = std::partition_point(
        first, stretches_.end(), [&](const Stretch& each) { return each.span.begin < span.end; });
    return {first, last};
}

}  // namespace caviar::core
