#include "core/parts/relation.h"

#include <algorithm>
#include <set>

namespace caviar::core {
namespace {

class TimesBuilder {
public:
    void add(const Hold& row) {
        if (row.series) {
            endless_.push_back(*row.series);
        } else {
            listed_.push_back(row.span);
        }
    }
    Times build() && { return Times(Intervals(std::move(listed_)), endless_); }

private:
    std::vector<Interval> listed_;
    std::vector<Series> endless_;
};

Times timesIn(const std::vector<Hold>& rows) {
    TimesBuilder times;
    for (const Hold& row : rows) times.add(row);
    return std::move(times).build();
}

Conflict::Kind takenKind(Side side) {
    return side == Side::Resource ? Conflict::Kind::ResourceInUse : Conflict::Kind::UserEngaged;
}

Conflict inTheWay(Conflict::Kind kind, const Holding& holding, Intervals when) {
    const Interval held = holding.times.meeting(when.front()).front();
    return {kind, holding.resource, holding.user, std::move(when), held};
}

Objection absent(const std::string& resource, const std::string& user, Intervals when) {
    if (when.empty()) return {};
    const Interval first = when.front();
    return Conflict{Conflict::Kind::Absent, resource, user, std::move(when), first};
}

/// One sweep, so that a room's whole history is checked in n log n.
void findListedOverlaps(const std::vector<Holding>& holdings, Conflict::Kind kind,
                        std::vector<Conflict>& found) {
    std::vector<std::pair<Interval, std::size_t>> rows;
    for (std::size_t index = 0; index < holdings.size(); ++index) {
        for (const Interval span : holdings[index].times.listed()) rows.emplace_back(span, index);
    }
    std::sort(rows.begin(), rows.end());
    Tick reached = always.begin;
    for (const auto& [span, index] : rows) {
        if (span.begin < reached) {
            found.push_back(
                inTheWay(kind, holdings[index], {{span.begin, std::min(span.end, reached)}}));
        }
        reached = std::max(reached, span.end);
    }
}

void findEndlessOverlaps(const std::vector<Holding>& holdings, Conflict::Kind kind,
                         std::vector<Conflict>& found) {
    for (const Holding& one : holdings) {
        if (one.times.endless().empty()) continue;
        const Times endless({}, one.times.endless());
        for (const Holding& other : holdings) {
            if (&other == &one) continue;
            Intervals both = overlap(other.times, endless);
            if (!both.empty()) found.push_back(inTheWay(kind, other, std::move(both)));
        }
    }
}

}  // namespace

std::vector<Holding> Relation::holdings(Side side, const std::string& key,
                                        const Times& when) const {
    const std::vector<Hold> rows = ledger_->find(part_, side, key, when.reach());
    const Side other = side == Side::Resource ? Side::User : Side::Resource;
    std::vector<const Hold*> sorted;
    sorted.reserve(rows.size());
    for (const Hold& row : rows) sorted.push_back(&row);
    std::stable_sort(sorted.begin(), sorted.end(),
                     [&](const Hold* a, const Hold* b) { return a->on(other) < b->on(other); });
    std::vector<Holding> result;
    for (auto row = sorted.begin(); row != sorted.end();) {
        const Hold& first = **row;
        TimesBuilder times;
        for (; row != sorted.end() && (*row)->on(other) == first.on(other); ++row) times.add(**row);
        result.push_back({first.resource, first.user, std::move(times).build()});
    }
    return result;
}

Times Relation::timesOf(Side side, const std::string& key, const Times& when) const {
    return timesIn(ledger_->find(part_, side, key, when.reach()));
}

Times Relation::timesOf(const std::string& resource, const std::string& user,
                        const Times& when) const {
    return timesIn(rowsOf(resource, user, when));
}

Objection Relation::requireFree(Side side, const std::string& key, const Times& when) const {
    Objection first;
    std::vector<Interval> all;
    for (const Holding& holding : holdings(side, key, when)) {
        const Intervals both = overlap(holding.times, when);
        if (both.empty()) continue;
        all.insert(all.end(), both.begin(), both.end());
        if (!first || both.front() < first->when.front()) {
            first = inTheWay(takenKind(side), holding, both);
        }
    }
    if (first) first->when = Intervals(std::move(all));
    return first;
}

Objection Relation::requireHeld(Side side, const std::string& key, const Times& when) const {
    Intervals gaps = missing(when, timesOf(side, key, when));
    return side == Side::Resource ? absent(key, "", std::move(gaps))
                                  : absent("", key, std::move(gaps));
}

Objection Relation::requireAbsent(const std::string& resource, const std::string& user,
                                  const Times& when) const {
    const Holding holding{resource, user, timesOf(resource, user, when)};
    Intervals both = overlap(holding.times, when);
    if (both.empty()) return {};
    return inTheWay(Conflict::Kind::Present, holding, std::move(both));
}

Objection Relation::requirePresent(const std::string& resource, const std::string& user,
                                   const Times& when) const {
    return absent(resource, user, missing(when, timesOf(resource, user, when)));
}

std::vector<Conflict> Relation::sharing(Side side) const {
    std::vector<Conflict> found;
    for (const std::string& key : keys(side)) {
        const std::vector<Holding> all = holdings(side, key, {always});
        findListedOverlaps(all, takenKind(side), found);
        findEndlessOverlaps(all, takenKind(side), found);
    }
    return found;
}

void Relation::add(const std::string& resource, const std::string& user, const Times& when) {
    // A series changes no listed row, so those that it passes need not be read.
    const std::vector<Hold> rows = rowsOf(resource, user, Times(when.listed()));
    rewrite(rows, {resource, user, timesIn(rows) | when});
}

void Relation::remove(const std::string& resource, const std::string& user, const Times& when) {
    const std::vector<Hold> rows = rowsOf(resource, user, when);
    rewrite(rows, {resource, user, timesIn(rows) - when});
}

std::vector<Holding> Relation::removeAll(Side side, const std::string& key, const Times& when) {
    std::vector<Holding> removed;
    for (Holding& holding : holdings(side, key, when)) {
        holding.times = holding.times & when;
        if (holding.times.empty()) continue;
        remove(holding.resource, holding.user, holding.times);
        removed.push_back(std::move(holding));
    }
    return removed;
}

/// From the user's side where there is one: a meeting may have a thousand visitors.
std::vector<Hold> Relation::rowsOf(const std::string& resource, const std::string& user,
                                   const Times& when) const {
    const bool byUser = part_ < Part::Meetings;
    std::vector<Hold> rows = ledger_->find(part_, byUser ? Side::User : Side::Resource,
                                           byUser ? user : resource, when.reach());
    std::erase_if(rows,
                  [&](const Hold& row) { return row.resource != resource || row.user != user; });
    return rows;
}

/// Touches only the rows that differ.
void Relation::rewrite(const std::vector<Hold>& before, const Holding& after) {
    std::set<Interval> listed(after.times.listed().begin(), after.times.listed().end());
    std::vector<Series> endless = after.times.endless();
    for (const Hold& row : before) {
        const bool stays =
            (row.series ? std::erase(endless, *row.series) : listed.erase(row.span)) > 0;
        if (!stays) ledger_->erase(part_, row);
    }
    for (const Interval span : listed) {
        ledger_->insert(part_, {after.resource, after.user, span, {}});
    }
    for (const Series& series : endless) {
        ledger_->insert(part_, {after.resource, after.user, {}, series});
    }
}

}  // namespace caviar::core
