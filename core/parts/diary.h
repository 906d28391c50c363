#pragma once

#include "core/parts/relation.h"

namespace caviar::core {

/// Diary[T,X,I]: at most one note for each X at each time.
template <class T, class X, class I>
class Diary {
public:
    using When = SetOf<T>;

    struct Entry {
        I note;
        When times;
    };

    Diary(Ledger& ledger, Part part) : notes_(ledger, part) {}

    /// Needs no note recorded at any of the times.
    [[nodiscard]] Objection add(const When& when, const X& subject, const I& note) {
        if (auto conflict = notes_.requireFree(Side::Resource, subject.text(), when)) {
            return conflict;
        }
        notes_.add(subject.text(), note.text(), when);
        return {};
    }

    /// Needs a note recorded at every time.
    [[nodiscard]] Objection erase(const When& when, const X& subject) {
        if (auto conflict = notes_.requireHeld(Side::Resource, subject.text(), when)) {
            return conflict;
        }
        release(when, subject);
        return {};
    }

    // The same effects, for a subsystem whose own law has established the precondition.
    void record(const When& when, const X& subject, const I& note) {
        notes_.add(subject.text(), note.text(), when);
    }
    void release(const When& when, const X& subject) {
        notes_.removeAll(Side::Resource, subject.text(), when);
    }

    /// Each note with at least its times that meet `when`.
    std::vector<Entry> entriesOf(const X& subject, const When& when = {always}) const {
        std::vector<Entry> entries;
        for (Holding& each : notes_.holdings(Side::Resource, subject.text(), when)) {
            entries.push_back({I(each.user), When(std::move(each.times))});
        }
        return entries;
    }

    /// Where a subject has two notes at once.
    std::vector<Conflict> breaches() const { return notes_.sharing(Side::Resource); }

    /// The same, and where it has a note but is in no pair of `uses`, or the reverse.
    template <class Uses>
    std::vector<Conflict> breachesAgainst(const Uses& uses, const Keys<X>& subjects) const {
        std::vector<Conflict> found = breaches();
        const auto compare = [&](const X& subject, const Times& used) {
            const Times noted = notes_.timesOf(Side::Resource, subject.text(), {always});
            const Intervals wrong = missing(used, noted) | missing(noted, used);
            if (wrong.empty()) return;
            found.push_back({Conflict::Kind::Absent, subject.text(), "", wrong, wrong.front()});
        };
        for (const X& each : subjects) compare(each, uses.timesOf(each));
        for (const X& each : notes_.keys<X>(Side::Resource)) {
            if (uses.timesOf(each).empty()) compare(each, {});
        }
        return found;
    }

private:
    Relation notes_;
};

}  // namespace caviar::core
