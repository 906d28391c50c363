#include "mapping/booking/alternatives.h"

#include <algorithm>
#include <queue>

#include "mapping/ical/text.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

/// These limit the search, so that a refusal does not delay other writes on a very large site.
constexpr int mostLookedAt = 50;
constexpr int mostFullChecks = 12;

bool hasEquipment(const Resource& resource, const std::vector<std::string_view>& items) {
    return std::all_of(items.begin(), items.end(), [&](std::string_view item) {
        return std::any_of(resource.equipment.begin(), resource.equipment.end(),
                           [&](const std::string& own) { return ical::sameLetters(own, item); });
    });
}

}  // namespace

bool isFree(const core::Site& site, const core::Meeting& booking, const Resource& resource,
            const core::Times& when, int seats) {
    return kindOf(resource.role).isFree({site, booking, resource, when, seats});
}

const Resource* freeInstead(const BookingStore& bookingStore, const core::Site& site,
                            const core::Meeting& booking, const Denial& denial,
                            const Roster& roster) {
    const Venue& venue = bookingStore.venue();
    const Resource* refused = venue.withId(denial.claim.resource);
    if (refused == nullptr || denial.refusal.when.empty()) return nullptr;
    // A heap, since one of the first few is nearly always free.
    using Ranked = std::tuple<bool, bool, int, const Resource*>;
    const std::vector<std::string_view> wanted = ical::split(denial.claim.note, ',');
    std::vector<Ranked> ranked;
    ranked.reserve(venue.resources().size());
    for (const Resource& each : venue.resources()) {
        if (each.role != refused->role) continue;
        ranked.emplace_back(each.role == Role::Conference && !hasEquipment(each, wanted),
                            each.seats < refused->seats, std::abs(each.seats - refused->seats),
                            &each);
    }
    std::priority_queue others(std::greater<>(), std::move(ranked));
    const core::Times firstClash{denial.refusal.when.front()};

    int checks = 0;
    for (int looked = 0; !others.empty() && looked++ < mostLookedAt; others.pop()) {
        const Resource* each = std::get<const Resource*>(others.top());
        if (roster.find(each->email) != nullptr ||
            bookingStore.isPlainlyTaken(*each, denial.refusal.when.front(), booking)) {
            continue;
        }
        if (!isFree(site, booking, *each, firstClash, denial.claim.seats)) continue;
        if (isFree(site, booking, *each, denial.wanted, denial.claim.seats) &&
            bookingStore.allows(*each, *refused)) {
            return each;
        }
        if (denial.isOfSeries() && ++checks == mostFullChecks) break;
    }
    return nullptr;
}

std::optional<core::Tick> nextFree(const BookingStore& bookingStore, const core::Site& site,
                                   const core::Meeting& booking, const Resource& room,
                                   core::Interval asked) {
    const core::Tick length = asked.end - asked.begin;
    if (length > 366 * core::oneDay) return {};
    for (const core::Tick days : {1, 16, 366}) {
        const core::Interval ahead{asked.begin, asked.end + days * core::oneDay};
        const core::Intervals taken =
            blockedIn(site.conference().rooms(), room.neighbours, booking, ahead) |
            bookingStore.barred(room, ahead);
        for (const core::Interval gap : core::Intervals{ahead} - taken) {
            if (gap.end - gap.begin >= length) return gap.begin;
        }
    }
    return {};
}

int seatsLeft(const Venue& venue, const core::Site& site, const core::Meeting& booking,
              const core::DiningRoom& room, core::Tick date) {
    const core::Dates day{{date, date + core::oneDay}};
    int left = venue.seatsOf(room.text());
    for (const auto& use : site.dining().rooms().usesOf(room, day)) {
        if (use.user == booking || overlap(use.times, day).empty()) continue;
        for (const auto& entry : site.dining().seats().entriesOf(use.user, day)) {
            if (!overlap(entry.times, day).empty()) left -= entry.note.count();
        }
    }
    return std::max(left, 0);
}

}  // namespace caviar::mapping
