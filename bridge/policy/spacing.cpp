#include "bridge/policy/spacing.h"

#include <fmt/core.h>

#include "bridge/site/journal.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr const char* olderPairs = "pairs older than the spacing";

bool isSpaced(const mapping::Resource& room) {
    return room.policy.buffer > 0 || room.neighbours.size() > 1;
}

/// By the numbers of the two meetings.
std::map<std::string, Crowding> crowdedPairs(Work& work) {
    std::map<std::string, Crowding> pairs;
    const core::Site site = work.site();
    const auto named = [&](const std::string& meeting) {
        const std::optional<store::Record> record = work.objects.find(objectIdOf(meeting));
        return record ? describeBooking(work, *record) : meeting;
    };
    for (const mapping::Resource& room : work.setup.resources()) {
        if (!isSpaced(room)) continue;
        for (const core::Breach& each : core::tooClose(
                 site.conference().rooms(), core::ConferenceRoom(room.id), room.neighbours)) {
            pairs[fmt::format("({} {})", each.subject, each.other)] = {
                fmt::format("parts and buffers of {}: {} is too close to {}, on {}", room.id,
                            named(each.subject), named(each.other),
                            mapping::spanWords(each.when, *work.setup.zone())),
                {objectIdOf(each.subject), objectIdOf(each.other)}};
        }
    }
    return pairs;
}

}  // namespace

std::vector<Crowding> findCrowding(Work& work) {
    const std::string older = work.facts.get(olderPairs).value_or("");
    std::vector<Crowding> found;
    for (const auto& [pair, each] : crowdedPairs(work)) {
        found.push_back({each.line, each.bookings, older.find(pair) != std::string::npos});
    }
    return found;
}

std::vector<std::string> adoptSpacing(Work& work) {
    std::string spacing;
    for (const mapping::Resource& room : work.setup.resources()) {
        for (const core::Neighbour& each : isSpaced(room) ? room.neighbours : core::Neighbours()) {
            spacing += fmt::format("{} {} {};", room.id, each.room.text(), each.gap);
        }
    }
    if (work.facts.get("spacing").value_or("") == spacing) return {};
    work.facts.set("spacing", spacing);
    std::string older;
    std::vector<std::string> lines;
    for (const auto& [pair, each] : crowdedPairs(work)) {
        older += pair;
        if (lines.size() < 20) lines.push_back("Older than the " + each.line);
    }
    work.facts.set(olderPairs, older);
    return lines;
}

}  // namespace caviar::service
