#include "bridge/policy/spacing.h"

#include <fmt/core.h>

#include "bridge/site/journal.h"
#include "bridge/store/facts.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr const char* olderPairs = "pairs older than the spacing";

bool isSpaced(const mapping::Resource& room) {
    return room.policy.buffer > 0 || room.neighbours.size() > 1;
}

/// By the numbers of the two meetings.
std::map<std::string, Crowding> crowdedPairs(Transaction& tx) {
    std::map<std::string, Crowding> pairs;
    const core::Site site = tx.site();
    const auto named = [&](const std::string& meeting) {
        const std::optional<store::Record> record = tx.objects.find(objectIdOf(meeting));
        return record ? describeBooking(tx, *record) : meeting;
    };
    for (const mapping::Resource& room : tx.config.resources()) {
        if (!isSpaced(room)) continue;
        for (const core::Breach& each : core::tooClose(
                 site.conference().rooms(), core::ConferenceRoom(room.id), room.neighbours)) {
            pairs[fmt::format("({} {})", each.subject, each.other)] = {
                fmt::format("parts and buffers of {}: {} is too close to {}, on {}", room.id,
                            named(each.subject), named(each.other),
                            mapping::spanWords(each.when, *tx.config.zone())),
                {objectIdOf(each.subject), objectIdOf(each.other)}};
        }
    }
    return pairs;
}

}  // namespace

std::vector<Crowding> findCrowding(Transaction& tx) {
    const std::string older = store::Facts(tx.database).get(olderPairs).value_or("");
    std::vector<Crowding> found;
    for (const auto& [pair, each] : crowdedPairs(tx)) {
        found.push_back({each.line, each.bookings, older.find(pair) != std::string::npos});
    }
    return found;
}

std::vector<std::string> applySpacing(Transaction& tx) {
    std::string spacing;
    for (const mapping::Resource& room : tx.config.resources()) {
        for (const core::Neighbour& each : isSpaced(room) ? room.neighbours : core::Neighbours()) {
            spacing += fmt::format("{} {} {};", room.id, each.room.text(), each.gap);
        }
    }
    if (store::Facts(tx.database).get("spacing").value_or("") == spacing) return {};
    store::Facts(tx.database).set("spacing", spacing);
    std::string older;
    std::vector<std::string> lines;
    for (const auto& [pair, each] : crowdedPairs(tx)) {
        older += pair;
        if (lines.size() < 20) lines.push_back("Older than the " + each.line);
    }
    store::Facts(tx.database).set(olderPairs, older);
    return lines;
}

}  // namespace caviar::service
