#include "bridge/policy/spacing.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/site/journal.h"
#include "bridge/store/facts.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr const char* recordedSpacing = "spacing";
constexpr const char* olderPairs = "pairs older than the spacing";

bool isSpaced(const mapping::Resource& room) {
    return room.policy.buffer > 0 || room.neighbours.size() > 1;
}

/// One "room neighbour gap" for each neighbour.
std::vector<std::string> spacingOf(const mapping::Resource& room) {
    std::vector<std::string> entries;
    for (const core::Neighbour& each : isSpaced(room) ? room.neighbours : core::Neighbours()) {
        entries.push_back(fmt::format("{} {} {}", room.id, each.room.text(), each.gap));
    }
    return entries;
}

/// Reads a fact in which each entry is followed by `end`.
std::set<std::string> entriesIn(const Transaction& tx, const char* fact, char end) {
    const std::string text = store::Facts(tx.database).get(fact).value_or("");
    std::set<std::string> entries;
    for (const std::string_view each : ical::split(text, end)) {
        if (!each.empty()) entries.emplace(each);
    }
    return entries;
}

template <class Entries>
void storeEntries(Transaction& tx, const char* fact, const Entries& entries, char end) {
    std::string text;
    for (const std::string& each : entries) text.append(each).push_back(end);
    store::Facts facts(tx.database);
    if (facts.get(fact).value_or("") != text) facts.set(fact, text);
}

struct CrowdedPair {
    std::string room;
    core::Breach breach;
};
/// A pair's key is "(" and the numbers of its two meetings. It is stored with ")" after it.
using CrowdedPairs = std::map<std::string, CrowdedPair>;

void addCrowdedPairs(Transaction& tx, const mapping::Resource& room, CrowdedPairs& pairs) {
    const core::Site site = tx.site();
    for (const core::Breach& each : core::tooClose(
             site.conference().rooms(), core::ConferenceRoom(room.id), room.neighbours)) {
        pairs[fmt::format("({} {}", each.subject, each.other)] = {room.id, each};
    }
}

std::string describePair(const Transaction& tx, const CrowdedPair& pair) {
    const auto named = [&](const std::string& meeting) {
        const std::optional<store::Record> record = tx.objects.find(objectIdOf(meeting));
        return record ? describeBooking(tx, *record) : meeting;
    };
    return fmt::format("parts and buffers of {}: {} is too close to {}, on {}", pair.room,
                       named(pair.breach.subject), named(pair.breach.other),
                       mapping::spanWords(pair.breach.when, *tx.config.zone()));
}

}  // namespace

std::vector<Crowding> findCrowding(Transaction& tx) {
    CrowdedPairs pairs;
    for (const mapping::Resource& room : tx.config.resources()) {
        if (isSpaced(room)) addCrowdedPairs(tx, room, pairs);
    }
    const std::set<std::string> older = entriesIn(tx, olderPairs, ')');
    std::vector<Crowding> found;
    found.reserve(pairs.size());
    for (const auto& [pair, each] : pairs) {
        found.push_back({describePair(tx, each),
                         {objectIdOf(each.breach.subject), objectIdOf(each.breach.other)},
                         older.contains(pair)});
    }
    return found;
}

SpacingChange::SpacingChange(const Transaction& tx) {
    std::set<std::string> recorded = entriesIn(tx, recordedSpacing, ';');
    for (const mapping::Resource& room : tx.config.resources()) {
        for (const std::string& each : spacingOf(room)) {
            if (recorded.erase(each) == 0) changedRooms_.insert(room.id);
        }
    }
    hasDropped_ = !recorded.empty();
    differs_ = hasDropped_ || !changedRooms_.empty();
}

void SpacingChange::look(Transaction& tx) {
    constexpr std::size_t mostLines = 20;
    CrowdedPairs pairs;
    for (const std::string& id : changedRooms_) addCrowdedPairs(tx, *tx.config.withId(id), pairs);
    const std::set<std::string> older = entriesIn(tx, olderPairs, ')');
    for (const auto& [key, pair] : pairs) {
        found_.insert(key);
        if (!older.contains(key) && lines_.size() < mostLines) {
            lines_.push_back("Older than the " + describePair(tx, pair));
        }
    }
    if (!hasDropped_) return;
    for (const std::string& pair : older) {
        if (!found_.contains(pair) && !isInUnchangedRoom(tx, pair.substr(1, pair.find(' ') - 1))) {
            outdated_.insert(pair);
        }
    }
}

bool SpacingChange::isInUnchangedRoom(Transaction& tx, const std::string& meeting) const {
    const core::Site site = tx.site();
    const auto uses = site.conference().rooms().usesOf(core::Meeting(meeting));
    return std::any_of(uses.begin(), uses.end(), [&](const auto& use) {
        const mapping::Resource* room = tx.config.withId(use.resource.text());
        return room != nullptr && isSpaced(*room) && !changedRooms_.contains(room->id);
    });
}

std::vector<std::string> SpacingChange::record(Transaction& tx, bool isFinal) const {
    std::vector<std::string> spacing;
    for (const mapping::Resource& room : tx.config.resources()) {
        if (!isFinal && changedRooms_.contains(room.id)) continue;
        for (std::string& each : spacingOf(room)) spacing.push_back(std::move(each));
    }
    storeEntries(tx, recordedSpacing, spacing, ';');

    std::set<std::string> older = entriesIn(tx, olderPairs, ')');
    for (const std::string& each : outdated_) older.erase(each);
    older.insert(found_.begin(), found_.end());
    storeEntries(tx, olderPairs, older, ')');
    return lines_;
}

}  // namespace caviar::service
