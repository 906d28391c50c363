// `quota_hours_per_week`: one organizer may have the resource this long in a week, from Monday.

#include <algorithm>
#include <set>

#include "bridge/policy/rule.h"
#include "caldav/paths.h"
#include "core/rules/rules.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasQuota(const Transaction& /*tx*/, const mapping::Resource& resource) {
    return resource.policy.weeklyQuota.has_value();
}

/// It includes what is cancelled or excluded, which only the events themselves tell.
core::Times indexedTimes(const Transaction& tx, const std::vector<store::IndexEntry>& entries) {
    std::vector<core::Interval> listed;
    std::vector<core::Series> endless;
    for (const store::IndexEntry& each : entries) {
        if (each.rule.empty()) {
            listed.push_back(each.time);
        } else {
            endless.push_back({tx.config.siteZone().readRule(each.rule), {}});
        }
    }
    return core::Times(core::Intervals(std::move(listed)), endless);
}

core::Intervals bookedTimes(const Transaction& tx, const std::vector<store::IndexEntry>& entries,
                            core::Interval span) {
    for (const store::IndexEntry& entry : entries) {
        tx.database.readAhead([&] {
            tx.objects.find(entry.object);
            tx.objects.data(entry.object);
        });
    }
    std::set<store::ObjectId> seen;
    std::vector<core::Interval> times;
    for (const store::IndexEntry& entry : entries) {
        if (!seen.insert(entry.object).second) continue;
        const ical::Object event = tx.read(tx.objects.find(entry.object).value());
        const ical::Component* standing = nullptr;  // The last entry that was not cancelled.
        event.timeline().forEach(mapping::periodOf(span), [&](const ical::Occurrence& each) {
            if (each.entry == standing || !mapping::isCancelled(*each.entry)) {
                standing = each.entry;
                times.push_back(mapping::intervalOf(each.period));
            }
            return true;
        });
    }
    // Each event's times are in order already, which suits a merge sort.
    std::stable_sort(times.begin(), times.end());
    return core::Intervals(std::move(times));
}

Violations checkQuota(const Proposal& proposal) {
    if (proposal.added.empty()) return {};
    const core::Interval span{proposal.added.front().begin - 8 * core::oneDay,
                              proposal.added.back().end + 8 * core::oneDay};
    const core::Tick quota = proposal.policy.weeklyQuota.value_or(0);
    const auto calendar =
        proposal.tx.calendars.find(proposal.resource.id, caldav::defaultCalendarName);
    const std::vector<store::IndexEntry> entries =
        calendar ? proposal.tx.occurrences.ofOwner(calendar->id, mapping::periodOf(span),
                                                   proposal.owner.name, proposal.booking)
                 : std::vector<store::IndexEntry>();
    if (core::isPlainlyWithinQuota(proposal.wanted.times, indexedTimes(proposal.tx, entries), span,
                                   quota, proposal.clock)) {
        return {};
    }
    const core::Intervals others = bookedTimes(proposal.tx, entries, span);
    const core::Intervals weeks =
        core::overQuota(proposal.wanted.times.over({span}), proposal.held.times.over({span}),
                        others, quota, proposal.clock);
    if (weeks.empty()) return {};
    const core::Tick monday = weeks.front().begin;
    const core::Intervals thatWeek = others & core::Intervals{{monday, monday + 7 * core::oneDay}};
    core::Tick had = 0;
    for (const core::Interval each : thatWeek) had += each.end - each.begin;
    return {{weeks, mapping::lengthWords(had, proposal.say)}};
}

std::string explainQuota(const Proposal& proposal, const Violation& violation) {
    return proposal.say("rule.over_quota", proposal.resource.name,
                        mapping::lengthWords(proposal.policy.weeklyQuota.value_or(0), proposal.say),
                        proposal.dateWords(violation), violation.detail);
}

}  // namespace

Rule quotaRule() {
    return {.isOn = hasQuota, .code = "over-quota", .check = checkQuota, .sentence = explainQuota};
}

}  // namespace caviar::service
