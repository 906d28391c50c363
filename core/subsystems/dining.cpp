#include "core/subsystems/dining.h"

#include <algorithm>
#include <charconv>

#include "core/pattern.h"

namespace caviar::core {
namespace {

/// The part of `dates` on which the sittings together take more than `most` seats.
Intervals overfull(const std::vector<Sitting>& sittings, const Intervals& dates,
                   std::int64_t most) {
    std::vector<std::pair<Tick, std::int64_t>> changes;
    for (const Sitting& sitting : sittings) {
        for (const Interval span : sitting.dates.over(dates)) {
            changes.emplace_back(span.begin, sitting.seats);
            changes.emplace_back(span.end, -sitting.seats);
        }
    }
    std::stable_sort(changes.begin(), changes.end());
    std::vector<Interval> found;
    std::int64_t taken = 0;
    Tick since = always.begin;
    for (const auto& [tick, change] : changes) {
        if (taken > most) found.push_back({since, tick});
        taken += change;
        since = tick;
    }
    return Intervals(std::move(found));
}

/// Whether a series among `dates` may fall on `day`, or whole cycles later, before `end`.
bool mayRecurOn(const Times& dates, Interval day, Tick end) {
    return std::any_of(dates.endless().begin(), dates.endless().end(), [&](const Series& each) {
        const Pattern* pattern = each.rule->pattern();
        return pattern == nullptr || commonCycle % pattern->period != 0 ||
               each.rule->start() < pattern->known.begin || end > pattern->known.end ||
               mostTimeIn(*pattern, day) > 0;
    });
}

/// A quick test before `overfull` for all the years of a series. The listed dates are counted, and
/// the others follow from the rules' patterns. False means that every date must be counted.
bool plainlyFit(const std::vector<Sitting>& sittings, const Times& when, std::int64_t most) {
    std::vector<Interval> listed(when.listed().begin(), when.listed().end());
    Tick settled = when.settledFrom();
    for (const Sitting& each : sittings) {
        listed.insert(listed.end(), each.dates.listed().begin(), each.dates.listed().end());
        settled = std::max(settled, each.dates.settledFrom());
    }
    for (Interval day{0, oneDay}; day.end <= commonCycle; day = {day.end, day.end + oneDay}) {
        if (!mayRecurOn(when, day, settled + comparedFor)) continue;
        std::int64_t taken = 0;
        for (const Sitting& each : sittings) {
            if (mayRecurOn(each.dates, day, settled + comparedFor)) {
                taken += std::max(each.seats, 0);
            }
        }
        if (taken > most) return false;
    }
    return overfull(sittings, when.over(Intervals(std::move(listed))), most).empty();
}

bool areApart(const Times& a, const Times& b) {
    return a.over(b.listed()).empty() && b.over(a.listed()).empty() &&
           whereMayMeet(Times({}, a.endless()), Times({}, b.endless())).empty();
}

Outcome refuseOn(const Intervals& dates, Code code, const std::string& subject) {
    if (dates.empty()) return {};
    return Refusal{code, subject, "", dates, dates.front()};
}

}  // namespace

Seats::Seats(const std::string& text) {
    std::from_chars(text.data(), text.data() + text.size(), count_);
}

Dates datesOf(const std::vector<Sitting>& sittings) {
    Times all;
    for (const Sitting& sitting : sittings) all = all | sitting.dates;
    return Dates(all);
}

Outcome Dining::book(const std::vector<Sitting>& sittings, const DiningRoom& room,
                     const Meeting& meeting, const LunchInformation& information) {
    Times all;
    for (const Sitting& sitting : sittings) {
        if (auto twice =
                refuseOn(overlap(all, sitting.dates), Code::OneDiningRoom, meeting.text())) {
            return twice;
        }
        all = all | sitting.dates;
    }
    const Dates when(all);
    if (auto refusal = refuse(Code::OneDiningRoom, rooms_.mayBook(when, room, meeting))) {
        return refusal;
    }
    Intervals full;
    for (const Sitting& sitting : sittings) {
        full = full | datesTooFull(sitting.dates, room, sitting.seats);
    }
    if (auto refusal = refuseOn(full, Code::DiningFull, room.text())) return refusal;

    rooms_.extend(when, room, meeting);
    information_.record(when, meeting, information);
    for (const Sitting& sitting : sittings) {
        seats_.record(sitting.dates, meeting, Seats(sitting.seats));
    }
    return {};
}

Outcome Dining::cancel(const Dates& when, const Meeting& meeting) {
    if (auto refusal = refuse(Code::NotBooked, rooms_.deleteUser(when, meeting))) return refusal;
    forget(when, meeting);
    return {};
}

void Dining::release(const Meeting& meeting) {
    const Dates when = rooms_.timesOf(meeting);
    rooms_.release(when, meeting);
    forget(when, meeting);
}

void Dining::forget(const Dates& when, const Meeting& meeting) {
    information_.release(when, meeting);
    seats_.release(when, meeting);
}

Intervals Dining::datesTooFull(const Dates& when, const DiningRoom& room, int seats) const {
    const int capacity = premises_->seatsOf(room.text());
    if (seats < 1 || seats > capacity) return when.sample();
    std::vector<Rooms::Use> uses = rooms_.usesOf(room, when);
    std::erase_if(uses, [&](const Rooms::Use& use) { return areApart(use.times, when); });
    const std::vector<Sitting> sittings = sittingsOf(uses);
    if (plainlyFit(sittings, when, capacity - seats)) return {};
    return overfull(sittings, overlap(rooms_.timesOf(room, when), when), capacity - seats);
}

std::vector<Sitting> Dining::sittingsOf(const std::vector<Rooms::Use>& uses) const {
    std::vector<Sitting> sittings;
    for (const Rooms::Use& use : uses) {
        for (const SeatsReserved::Entry& entry : seats_.entriesOf(use.user, use.times)) {
            sittings.push_back({Dates(entry.times & use.times), entry.note.count()});
        }
    }
    return sittings;
}

void Dining::audit(std::vector<Breach>& breaches) const {
    report(3, rooms_.breaches(), breaches);
    report(4, information_.breachesAgainst(rooms_, rooms_.users()), breaches);
    report(4, seats_.breachesAgainst(rooms_, rooms_.users()), breaches);
    for (const DiningRoom& room : rooms_.resources()) audit(room, breaches);
}

void Dining::audit(const DiningRoom& room, std::vector<Breach>& breaches) const {
    const std::vector<Sitting> sittings = sittingsOf(rooms_.usesOf(room));
    const Dates used = rooms_.timesOf(room);
    const int capacity = premises_->seatsOf(room.text());
    Intervals wrong;
    if (!plainlyFit(sittings, used, capacity)) wrong = overfull(sittings, used.sample(), capacity);
    for (const Sitting& sitting : sittings) {
        if (sitting.seats < 1) wrong = wrong | sitting.dates.sample();
    }
    for (const Interval dates : wrong) breaches.push_back({4, room.text(), "", dates});
}

}  // namespace caviar::core
