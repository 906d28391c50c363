#include "mapping/ical/sessions.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "mapping/ical/date_time.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/object.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

using Entries = std::vector<Splitter::Entry>;

/// As written, whatever the zone.
WallTime writtenTime(const Component& entry, std::string_view name) {
    return parseDateTime(entry.text(name)).value_or(DateTime{}).wall;
}

WallTime writtenStart(const Splitter::Entry& entry) {
    return writtenTime(entry.component, "DTSTART");
}

bool areSessions(const Entries& masters) {
    std::map<std::int64_t, WallTime> starts;
    return std::any_of(masters.begin(), masters.end(), [&](const Splitter::Entry& each) {
        return starts.emplace(sequenceOf(each.component), writtenStart(each)).first->second !=
               writtenStart(each);
    });
}

/// DTSTAMP is not used, since a feed may set it to the current time as it writes each entry.
std::pair<std::int64_t, WallTime> revisionOf(const Splitter::Entry& entry) {
    return {sequenceOf(entry.component), writtenTime(entry.component, "LAST-MODIFIED")};
}

/// The entries that no later revision replaces, sorted by start.
Entries latestOf(Entries masters) {
    const bool sessions = areSessions(masters);
    const auto keyOf = [&](const Splitter::Entry& each) {
        return sessions ? writtenStart(each) : WallTime();
    };
    std::map<WallTime, std::pair<std::int64_t, WallTime>> latest;
    for (const Splitter::Entry& each : masters) {
        auto& known = latest.emplace(keyOf(each), revisionOf(each)).first->second;
        known = std::max(known, revisionOf(each));
    }
    std::erase_if(masters,
                  [&](const auto& each) { return revisionOf(each) < latest[keyOf(each)]; });
    std::stable_sort(masters.begin(), masters.end(), [](const auto& a, const auto& b) {
        return writtenStart(a) < writtenStart(b);
    });
    return masters;
}

/// The session that starts at the instance which an override names, or else the last series that
/// starts before it. The two may be written in different zones.
std::size_t sessionOf(const Component& moved, const std::vector<Entries>& sessions) {
    const WallTime id = writtenTime(moved, "RECURRENCE-ID");
    std::size_t found = 0;
    Seconds nearest = std::chrono::hours(15);
    bool named = false;
    for (std::size_t place = 0; place < sessions.size(); ++place) {
        const Component& master = sessions[place].front().component;
        const WallTime start = writtenTime(master, "DTSTART");
        const bool repeats = master.find("RRULE") != nullptr || master.find("RDATE") != nullptr;
        if (std::chrono::abs(start - id) < nearest) {
            nearest = std::chrono::abs(start - id);
            named = true;
            found = place;
        } else if (!named && repeats && start < id) {
            found = place;
        }
    }
    return found;
}

void giveOwnUids(std::vector<Entries>& sessions) {
    const std::string uid = uidOf(sessions.front().front().component);
    std::map<WallTime, int> counts;
    for (Entries& session : sessions) {
        const WallTime start = writtenStart(session.front());
        const int count = ++counts[start];
        if (&session == &sessions.front()) continue;
        const std::string own = fmt::format("{}-{}{}", uid, toString(DateTime{start}),
                                            count > 1 ? fmt::format("-{}", count) : "");
        for (Splitter::Entry& each : session) each.component.set(Property::ofText("UID", own));
    }
}

}  // namespace

std::vector<Entries> sessionsIn(Entries entries) {
    const auto isMaster = [](const Splitter::Entry& each) {
        return each.component.find("RECURRENCE-ID") == nullptr;
    };
    std::vector<Entries> sessions;
    if (std::count_if(entries.begin(), entries.end(), isMaster) < 2) {
        sessions.push_back(std::move(entries));
        return sessions;
    }
    Entries masters;
    Entries overrides;
    for (Splitter::Entry& each : entries) {
        Entries& kind = isMaster(each) ? masters : overrides;
        kind.push_back(std::move(each));
    }
    for (Splitter::Entry& each : latestOf(std::move(masters))) {
        sessions.emplace_back().push_back(std::move(each));
    }
    for (Splitter::Entry& each : overrides) {
        Entries& session = sessions[sessionOf(each.component, sessions)];
        session.push_back(std::move(each));
    }
    giveOwnUids(sessions);
    return sessions;
}

std::vector<RivalOverride> rivalOverridesIn(const Component& calendar, const ZonePtr& floating) {
    std::vector<RivalOverride> rivals;
    if (calendar.entries().size() < 2) return rivals;
    const InstanceNames names(&calendar, floating);
    std::map<std::pair<Instant, bool>, std::vector<const Component*>> latest;
    for (const Component* entry : calendar.entries()) {
        const std::optional<Instant> id = names.of(*entry, calendar);
        if (!id) continue;
        std::vector<const Component*>& known = latest[{*id, isSingleOverride(*entry)}];
        if (!known.empty() && sequenceOf(*known.front()) < sequenceOf(*entry)) known.clear();
        if (known.empty() || sequenceOf(*known.front()) == sequenceOf(*entry)) {
            known.push_back(entry);
        }
    }
    for (auto& [instance, entries] : latest) {
        entries.pop_back();
        for (const Component* each : entries) {
            rivals.push_back(
                {*each, fmt::format(
                            "Several entries have the RECURRENCE-ID {} and the same SEQUENCE. Only "
                            "the last counts, so the one that starts at {} is left out.",
                            shortened(each->text("RECURRENCE-ID"), 30),
                            shortened(each->text("DTSTART"), 30))});
        }
    }
    return rivals;
}

}  // namespace caviar::ical
