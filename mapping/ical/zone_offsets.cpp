#include "mapping/ical/zone_offsets.h"

namespace caviar::ical {
namespace {

core::Tick secondsOf(Instant instant) {
    return instant.time_since_epoch().count();
}

}  // namespace

core::Offsets offsetsOf(Seconds first, const std::vector<Transition>& transitions) {
    const core::Tick end = secondsOf(tabledYears.end);
    std::vector<core::Offsets::Stretch> stretches{
        {{secondsOf(tabledYears.begin), end}, first.count()}};
    for (const Transition& each : transitions) {
        if (each.at <= tabledYears.begin || each.at >= tabledYears.end) continue;
        core::Offsets::Stretch& last = stretches.back();
        last.span.end = secondsOf(each.at);
        if (last.offset != each.before.count() ||
            last.span.end - last.span.begin <= 2 * core::Offsets::widestChange) {
            stretches.clear();
        }
        stretches.push_back({{secondsOf(each.at), end}, each.after.count()});
    }
    return core::Offsets(std::move(stretches));
}

Instant InstantFinder::lookUp(WallTime wall) {
    const core::Tick near = secondsOf(asUtc(wall));
    const core::Offsets* table = zone_.offsets();
    if (table == nullptr) return zone_.toInstant(wall);
    for (const core::Offsets::Stretch& each : table->meeting({near, near + 1})) {
        // No offset is as much as a day, so these are clear of the changes at both ends.
        from_ = WallTime(Seconds(each.span.begin + core::oneDay));
        to_ = WallTime(Seconds(each.span.end - core::oneDay));
        offset_ = Seconds(each.offset);
    }
    return from_ <= wall && wall < to_ ? asUtc(wall) - offset_ : zone_.toInstant(wall);
}

}  // namespace caviar::ical
