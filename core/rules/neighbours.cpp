#include "core/rules/neighbours.h"

namespace caviar::core {
namespace {

Intervals widened(const Intervals& times, Tick gap) {
    std::vector<Interval> wide;
    wide.reserve(times.size());
    for (const Interval each : times) wide.push_back({each.begin - gap, each.end + gap});
    return Intervals(std::move(wide));
}

/// Calls `visit` for each other meeting, with its use and the times of `wanted` that are too close.
template <class Visit>
void forEachInTheWay(const Conference::Rooms& rooms, const Neighbours& neighbours,
                     const Meeting& own, const Times& wanted, const Visit& visit) {
    const Intervals sample = wanted.sample();
    for (const auto& [room, gap] : neighbours) {
        const Intervals around = widened(sample, gap);
        for (const auto& use : rooms.usesOf(room, Sessions(widened(wanted.reach(), gap)))) {
            if (use.user == own) continue;
            const Intervals theirs = use.times.over(around) |
                                     (wanted.endless().empty() ? Intervals() : use.times.sample());
            const Intervals close = wanted.over(widened(theirs, gap));
            if (!close.empty()) visit(use, close, gap);
        }
    }
}

}  // namespace

Outcome requireClear(const Conference::Rooms& rooms, const Neighbours& neighbours,
                     const Meeting& own, const Times& wanted, const Times& held) {
    Outcome first;
    Intervals all;
    forEachInTheWay(
        rooms, neighbours, own, wanted, [&](const auto& use, const Intervals& close, Tick gap) {
            const Intervals added = close - held.over(close);
            if (added.empty()) return;
            all = all | added;
            if (first && first->when.front() <= added.front()) return;
            const Interval theirs =
                use.times.meeting(widened({added.front()}, gap).front()).front();
            first = Refusal{Code::RoomTaken, use.resource.text(), use.user.text(), added, theirs};
        });
    if (first) first->when = std::move(all);
    return first;
}

Intervals blockedIn(const Conference::Rooms& rooms, const Neighbours& neighbours,
                    const Meeting& own, Interval span) {
    std::vector<Interval> blocked;
    forEachInTheWay(rooms, neighbours, own, {span},
                    [&](const auto& /*use*/, const Intervals& close, Tick /*gap*/) {
                        blocked.insert(blocked.end(), close.begin(), close.end());
                    });
    return Intervals(std::move(blocked));
}

std::vector<Breach> tooClose(const Conference::Rooms& rooms, const ConferenceRoom& room,
                             const Neighbours& neighbours) {
    std::vector<Breach> found;
    for (const auto& own : rooms.usesOf(room)) {
        forEachInTheWay(
            rooms, neighbours, own.user, own.times,
            [&](const auto& use, const Intervals& close, Tick /*gap*/) {
                if (own.user < use.user) {
                    found.push_back({1, own.user.text(), use.user.text(), close.front()});
                }
            });
    }
    return found;
}

}  // namespace caviar::core
