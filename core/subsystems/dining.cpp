#include "core/subsystems/dining.h"

#include <charconv>
#include <map>

namespace caviar::core {
namespace {

/// The part of `dates` on which the sittings together take more than `most` seats.
Intervals overfull(const std::vector<Sitting>& sittings, const Intervals& dates,
                   std::int64_t most) {
    std::map<Tick, std::int64_t> changes;
    for (const Sitting& sitting : sittings) {
        for (const Interval span : sitting.dates.over(dates)) {
            changes[span.begin] += sitting.seats;
            changes[span.end] -= sitting.seats;
        }
    }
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
    const Intervals shared = overlap(rooms_.timesOf(room, when), when);
    return overfull(sittingsIn(room, when), shared, capacity - seats);
}

std::vector<Sitting> Dining::sittingsIn(const DiningRoom& room, const Dates& when) const {
    std::vector<Sitting> sittings;
    for (const Rooms::Use& use : rooms_.usesOf(room, when)) {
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
    const std::vector<Sitting> sittings = sittingsIn(room, {always});
    Intervals wrong =
        overfull(sittings, rooms_.timesOf(room).sample(), premises_->seatsOf(room.text()));
    for (const Sitting& sitting : sittings) {
        if (sitting.seats < 1) wrong = wrong | sitting.dates.sample();
    }
    for (const Interval dates : wrong) breaches.push_back({4, room.text(), "", dates});
}

}  // namespace caviar::core
