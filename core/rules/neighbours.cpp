#include "core/rules/neighbours.h"

#include <algorithm>
#include <optional>
#include <set>

namespace caviar::core {
namespace {

using RoomUse = Conference::Rooms::Use;

/// Finds the times of one meeting that are within a gap of another's.
class Closeness {
public:
    Closeness(const Times& wanted, Tick gap)
        : wanted_(wanted), gap_(gap), around_(wanted.listed().widenedBy(gap)) {}

    Intervals all(const Times& theirs) const {
        if (wanted_.endless().empty()) return near(theirs.over(around_));
        if (theirs.endless().empty()) return near(theirs.listed());
        return among(theirs, whereMayMeet(wanted_, theirs, gap_));
    }

    /// The first of `all`. Two series that clash nearly always do so at once, so it looks at a
    /// fortnight and at a year before it looks at everything.
    std::optional<Interval> first(const Times& theirs) const {
        if (wanted_.endless().empty() || theirs.endless().empty()) return frontOf(all(theirs));
        const Intervals doubtful = whereMayMeet(wanted_, theirs, gap_);
        if (doubtful.empty()) return {};
        for (const Tick days : {15, 367}) {
            const Tick end = doubtful.front().begin + days * oneDay;
            const Intervals close = among(theirs, doubtful & Intervals{{always.begin, end}});
            if (!close.empty() && close.front().end + 2 * gap_ < end) return close.front();
        }
        return frontOf(among(theirs, doubtful));
    }

private:
    static std::optional<Interval> frontOf(const Intervals& times) {
        return times.empty() ? std::nullopt : std::optional(times.front());
    }

    Intervals near(const Intervals& times) const { return wanted_.over(times.widenedBy(gap_)); }

    /// Two series are compared for as long as either has a sample.
    Intervals among(const Times& theirs, const Intervals& doubtful) const {
        if (doubtful.empty()) return {};
        // Their own sample has all their times until then.
        const Tick sampled = theirs.reach().front().begin + comparedFor - gap_;
        const Intervals later = doubtful & Intervals{{sampled, always.end}};
        return near(theirs.over(wanted_.sampleIn(later).widenedBy(gap_)) |
                    theirs.sampleIn(doubtful.widenedBy(gap_)));
    }

    const Times& wanted_;
    Tick gap_;
    Intervals around_;
};

/// The meetings of a room, sorted by time so that its whole history is checked in n log n.
class RoomIndex {
public:
    explicit RoomIndex(std::vector<RoomUse> uses) : uses_(std::move(uses)) {
        for (const RoomUse& use : uses_) {
            if (!use.times.endless().empty()) endless_.insert(&use);
            for (const Interval span : use.times.listed()) rows_.push_back({span, &use});
        }
        std::sort(rows_.begin(), rows_.end(),
                  [](const Row& a, const Row& b) { return a.span < b.span; });
        Tick reached = always.begin;
        for (Row& row : rows_) row.reached = reached = std::max(reached, row.span.end);
    }
    RoomIndex(const RoomIndex&) = delete;
    RoomIndex& operator=(const RoomIndex&) = delete;

    /// Those that have a series, or a listed time in `spans`, in the order given.
    std::set<const RoomUse*> candidatesIn(const Intervals& spans) const {
        std::set<const RoomUse*> found = endless_;
        for (const Interval span : spans) {
            auto row = std::partition_point(rows_.begin(), rows_.end(), [&](const Row& each) {
                return each.reached <= span.begin;
            });
            for (; row != rows_.end() && row->span.begin < span.end; ++row) {
                if (row->span.meets(span)) found.insert(row->use);
            }
        }
        return found;
    }

private:
    struct Row {
        Interval span;
        const RoomUse* use = nullptr;
        Tick reached = 0;  ///< The latest end of this row and those before it.
    };

    std::vector<RoomUse> uses_;
    std::set<const RoomUse*> endless_;
    std::vector<Row> rows_;
};

/// Calls `visit` with each other meeting that may be too close, until it returns false.
template <class Visit>
bool forEachNearby(const Conference::Rooms& rooms, const Neighbours& neighbours, const Meeting& own,
                   const Times& wanted, const Visit& visit) {
    for (const auto& [room, gap] : neighbours) {
        const Closeness closeness(wanted, gap);
        for (const RoomUse& use : rooms.usesOf(room, Sessions(wanted.reach().widenedBy(gap)))) {
            if (use.user != own && !visit(use, closeness, gap)) return false;
        }
    }
    return true;
}

}  // namespace

Outcome requireClear(const Conference::Rooms& rooms, const Neighbours& neighbours,
                     const Meeting& own, const Times& wanted, const Times& held) {
    Outcome first;
    std::vector<Interval> all;
    forEachNearby(
        rooms, neighbours, own, wanted,
        [&](const RoomUse& use, const Closeness& closeness, Tick gap) {
            const Intervals close = closeness.all(use.times);
            const Intervals added = close - held.over(close);
            all.insert(all.end(), added.begin(), added.end());
            if (added.empty() || (first && first->when.front() <= added.front())) return true;
            const Interval theirs = use.times.meeting(widened(added.front(), gap)).front();
            first = Refusal{
                Code::RoomTaken, use.resource.text(), use.user.text(), {added.front()}, theirs};
            return true;
        });
    if (first) first->when = Intervals(std::move(all));
    return first;
}

bool isClear(const Conference::Rooms& rooms, const Neighbours& neighbours, const Meeting& own,
             const Times& wanted) {
    return forEachNearby(rooms, neighbours, own, wanted,
                         [](const RoomUse& use, const Closeness& closeness, Tick /*gap*/) {
                             return !closeness.first(use.times);
                         });
}

Intervals blockedIn(const Conference::Rooms& rooms, const Neighbours& neighbours,
                    const Meeting& own, Interval span) {
    const Outcome refusal = requireClear(rooms, neighbours, own, {span});
    return refusal ? refusal->when : Intervals();
}

std::vector<Breach> tooClose(const Conference::Rooms& rooms, const ConferenceRoom& room,
                             const Neighbours& neighbours) {
    const std::vector<RoomUse> meetings = rooms.usesOf(room);
    std::vector<Breach> found;
    for (const auto& [other, gap] : neighbours) {
        const RoomIndex index(other == room ? meetings : rooms.usesOf(other));
        for (const RoomUse& own : meetings) {
            const Closeness closeness(own.times, gap);
            for (const RoomUse* use : index.candidatesIn(own.times.reach().widenedBy(gap))) {
                const auto close =
                    own.user < use->user ? closeness.first(use->times) : std::nullopt;
                if (close) found.push_back({1, own.user.text(), use->user.text(), *close});
            }
        }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Breach& a, const Breach& b) { return a.subject < b.subject; });
    return found;
}

}  // namespace caviar::core
