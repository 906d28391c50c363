#include "mapping/editing/absence.h"

#include <algorithm>

#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/model/alarms.h"
#include "mapping/model/beds.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Period;

constexpr std::size_t mostOverrides = 20'000;

/// Takes one visitor off one occurrence.
class Cut {
public:
    Cut(const ical::Object& event, const Roster& roster, const Party& visitor, core::Interval dates,
        const SiteZone& zone, const ical::Occurrence& occurrence)
        : event_(event),
          roster_(roster),
          visitor_(visitor),
          dates_(dates),
          zone_(zone),
          occurrence_(occurrence),
          company_(*occurrence.entry, roster) {
        takesPart_ = std::count(company_.visitors.begin(), company_.visitors.end(), &visitor) > 0 &&
                     !isCancelled(*occurrence.entry) && company_.isOnSite(roster);
        bed_ = lodgingOf(*occurrence.entry, company_).roomOf(visitor);
        for (const Party* each : company_.withRole(Role::Reception)) {
            if (each->refused.empty()) desk_ = each;
        }
    }

    bool isNeeded() const {
        const bool nights =
            bed_ != nullptr && zone_.measure(occurrence_.period, Measure::Nights).meets(dates_);
        const bool present =
            (bed_ == nullptr || desk_ != nullptr) && intervalOf(occurrence_.period).meets(away());
        return takesPart_ && (nights || present);
    }

    /// A meeting continues for the others, and overlapping occurrences would clash if they were
    /// split. In those cases the visitor stays listed, with the dates on which they are absent.
    void apply(Component& entry, bool overlapping, Splitting splitting,
               std::vector<Remainder>& remainders) const {
        const bool meeting = has(Role::Conference) || has(Role::Dining);
        const bool partly = !(bed_ != nullptr ? nightsKept() : timeKept()).empty();
        if ((partly && (meeting || overlapping)) ||
            (splitting == Splitting::Never && leavesRemainders(entry))) {
            for (ical::Property* line : listed(entry)) addAbsence(*line, dates_);
        } else {
            split(entry, remainders);
        }
        raiseSequence(entry);
    }

    /// Whether the visitor can leave the whole series without splitting off another guest's part.
    bool endsSeries() const {
        return takesPart_ &&
               (bed_ == nullptr || bed_->address != roster_.host() || isTheirsAlone());
    }

    void endSeries(Component& entry) const {
        std::vector<Remainder> none;
        leave(entry, none);
        raiseSequence(entry);
    }

private:
    /// The visitor's ATTENDEE lines. Adds one if needed: the calendar's owner may be unlisted.
    std::vector<ical::Property*> listed(Component& entry) const {
        if (attendee(entry, visitor_.address) == nullptr) {
            entry.properties.insert(entry.properties.begin(),
                                    personProperty("ATTENDEE", visitor_.address, visitor_.name));
        }
        return attendees(entry, visitor_.address);
    }

    bool leavesRemainders(Component entry) const {
        std::vector<Remainder> remainders;
        split(entry, remainders);
        return !remainders.empty();
    }

    void split(Component& entry, std::vector<Remainder>& remainders) const {
        std::vector<Period> kept = bed_ != nullptr ? nightsKept() : timeKept();
        const bool trimmed = isTheirsAlone() && !kept.empty();
        if (desk_ != nullptr) {
            for (const Period period : timeKept()) {
                if (!trimmed || period != kept.front()) {
                    remainders.push_back(remainder(*desk_, period));
                }
            }
        }
        if (trimmed) {
            setTimes(entry, kept.front());
            kept.erase(kept.begin());
        } else {
            leave(entry, remainders);
        }
        for (const Period period : goesOnAlone() ? kept : std::vector<Period>()) {
            remainders.push_back(remainder(bed_ != nullptr ? *bed_ : visitor_, period));
        }
    }

    core::Interval away() const { return core::instantsOn({dates_}, *zone_.clock()).front(); }

    bool has(Role role) const { return !company_.withRole(role).empty(); }

    bool isTheirsAlone() const {
        return company_.visitors.size() == 1 && !has(Role::Conference) && !has(Role::Dining) &&
               !has(Role::Transport);
    }

    /// Whether the visitor holds something, besides a registration, that can be split off.
    bool goesOnAlone() const {
        if (!visitor_.refused.empty()) return false;
        if (bed_ != nullptr) return bed_->refused.empty();
        return company_.resources.empty();
    }

    std::vector<Period> timeKept() const {
        std::vector<Period> kept;
        for (const core::Interval span :
             core::Intervals{intervalOf(occurrence_.period)} - core::Intervals{away()}) {
            kept.push_back(periodOf(span));
        }
        return kept;
    }

    /// A trimmed stay keeps its times of day, unless reception would then register the visitor for
    /// a removed date.
    std::vector<Period> nightsKept() const {
        const ical::Zone& zone = *zone_.zone();
        const core::Interval nights = zone_.measure(occurrence_.period, Measure::Nights);
        const auto on = [&](core::Tick date, ical::Instant like) {
            const ical::WallTime wall = zone.toWall(like);
            return zone.toInstant(ical::WallTime(ical::Seconds(date)) + (wall - ical::dayOf(wall)));
        };
        std::vector<Period> kept;
        for (const core::Interval span : core::Intervals{nights} - core::Intervals{dates_}) {
            Period period{on(span.begin, occurrence_.period.begin),
                          on(span.end, occurrence_.period.end)};
            if (desk_ != nullptr && span.end == dates_.begin) period.end = instantOf(away().begin);
            kept.push_back(period);
        }
        return kept;
    }

    void leave(Component& entry, std::vector<Remainder>& remainders) const {
        const bool roomIsHost = bed_ != nullptr && bed_->address == roster_.host();
        removeAttendee(entry, visitor_.address);
        if (bed_ != nullptr) removeAttendee(entry, bed_->address);
        if (roomIsHost && company_.visitors.size() > 1) {
            remainders.push_back(forTheOtherGuests(entry));
        }
        if (roomIsHost || (isTheirsAlone() && !roster_.host().empty())) {
            entry.set({"STATUS", "CANCELLED"});
        } else if (visitor_.address == roster_.host()) {
            listed(entry).front()->setParameter("PARTSTAT", "DECLINED");
        }
    }

    /// The event is in the calendar of the freed room, so the other guests move to a new event.
    Remainder forTheOtherGuests(const Component& entry) const {
        const std::vector<const Party*> rooms = company_.withRole(Role::Hotel);
        return {*rooms.at(rooms.front() == bed_ ? 1 : 0), single(entry, occurrence_.period)};
    }

    Remainder remainder(const Party& host, Period period) const {
        Component entry = *occurrence_.entry;
        entry.remove("ATTENDEE");
        entry.properties.push_back(personProperty("ATTENDEE", visitor_.address, visitor_.name));
        if (host.isResource()) {
            entry.properties.push_back(personProperty("ATTENDEE", host.address, host.name));
        }
        return {host, single(std::move(entry), period)};
    }

    Component single(Component entry, Period period) const {
        setTimes(entry, period);
        for (const auto* name : {"RECURRENCE-ID", "RRULE", "RDATE", "EXDATE"}) entry.remove(name);
        Component calendar = ical::alone(entry, event_.calendar());
        takeAlarms(calendar);
        return calendar;
    }

    void setTimes(Component& entry, Period period) const {
        const ical::Property like = entry.find("DTSTART") != nullptr ? *entry.find("DTSTART")
                                                                     : *entry.find("RECURRENCE-ID");
        ical::setTimes(entry, period, like, event_.calendar(), zone_.zone());
    }

    const ical::Object& event_;
    const Roster& roster_;
    const Party& visitor_;
    core::Interval dates_;
    const SiteZone& zone_;
    ical::Occurrence occurrence_;
    Company company_;
    bool takesPart_ = false;
    const Party* bed_ = nullptr;
    const Party* desk_ = nullptr;
};

/// Takes one visitor off a whole event.
class Remover {
public:
    Remover(const ical::Object& event, const Roster& roster, const Party& visitor,
            core::Interval dates, const SiteZone& zone)
        : event_(event),
          roster_(roster),
          visitor_(visitor),
          dates_(dates),
          zone_(zone),
          absence_{event.calendar(), {}} {}

    Absence run(Splitting splitting) {
        std::vector<ical::Occurrence> occurrences;
        const Period around = periodOf({dates_.begin - margin, dates_.end + margin});
        for (const ical::Occurrence& each : event_.timeline().listed) {
            if (each.period.meets(around)) occurrences.push_back(each);
        }
        for (const ical::EndlessPart& part : event_.timeline().endless) {
            addInstances(part, around, occurrences);
        }
        std::sort(occurrences.begin(), occurrences.end(),
                  [](const auto& a, const auto& b) { return a.period < b.period; });
        const bool overlapping = std::adjacent_find(occurrences.begin(), occurrences.end(),
                                                    [&](const auto& a, const auto& b) {
                                                        return a.period.end > b.period.begin;
                                                    }) != occurrences.end();
        for (const ical::Occurrence& each : occurrences) {
            const Cut cut = cutOf(each);
            if (cut.isNeeded()) {
                cut.apply(entryFor(each), overlapping, splitting, absence_.remainders);
            }
        }
        if (ended_) endSeries(*ended_);
        for (const Component* each : displaced_) moveOn(*each);
        std::erase_if(absence_.event.children,
                      [](const Component& each) { return each.name.empty(); });
        return std::move(absence_);
    }

private:
    static constexpr core::Tick margin = 2 * core::oneDay;
    static constexpr core::Tick forGood = 3'653 * core::oneDay;

    Cut cutOf(const ical::Occurrence& occurrence) const {
        return {event_, roster_, visitor_, dates_, zone_, occurrence};
    }

    Component& twinOf(const Component& entry) {
        return mapping::twinOf(&entry, event_.calendar(), absence_.event);
    }

    /// An override for every day of several decades would be too much for any client. So the
    /// visitor leaves such a series permanently, and the earlier occurrences become overrides
    /// instead.
    void addInstances(const ical::EndlessPart& part, Period range,
                      std::vector<ical::Occurrence>& occurrences) {
        const ical::Occurrence first{
            {part.repetition.start(), part.repetition.start()}, {}, part.entry};
        if (dates_.end - dates_.begin > forGood && cutOf(first).endsSeries()) {
            range.end = instantOf(dates_.begin + margin);
            ended_ = first;
        }
        for (const ical::Occurrence& each :
             ical::Timeline{{}, {part}}.meeting(range, mostOverrides)) {
            occurrences.push_back(each);
        }
    }

    void endSeries(const ical::Occurrence& series) {
        const Period before{ical::allTime.begin, instantOf(dates_.begin + margin)};
        for (const ical::Occurrence& each : event_.timeline().meeting(before, mostOverrides)) {
            if (each.entry == series.entry && !cutOf(each).isNeeded()) entryFor(each);
        }
        cutOf(series).endSeries(twinOf(*series.entry));
    }

    /// The entry that describes this occurrence alone, made if there is none.
    Component& entryFor(const ical::Occurrence& occurrence) {
        if (!event_.timeline().recurring || ical::isSingleOverride(*occurrence.entry)) {
            return twinOf(*occurrence.entry);
        }
        Component single = ical::overrideFor(occurrence, event_.calendar(), zone_.zone());
        if (occurrence.entry != &event_.mainEntry()) displaced_.insert(occurrence.entry);
        overridden_.insert(occurrence.id);
        return absence_.event.children.emplace_back(std::move(single));
    }

    /// Moves a THISANDFUTURE override to the first of its instances that has no override of its
    /// own.
    void moveOn(const Component& entry) {
        std::optional<ical::Occurrence> next;
        event_.timeline().forEach(ical::allTime, [&](const ical::Occurrence& each) {
            if (each.entry == &entry && !overridden_.contains(each.id)) next = each;
            return !next;
        });
        Component& range = twinOf(entry);
        range = next ? ical::overrideFor({next->period, next->id, &range}, event_.calendar(),
                                         zone_.zone())
                     : Component{};
        if (next) range.find("RECURRENCE-ID")->setParameter("RANGE", "THISANDFUTURE");
    }

    const ical::Object& event_;
    const Roster& roster_;
    const Party& visitor_;
    core::Interval dates_;
    const SiteZone& zone_;
    Absence absence_;
    std::optional<ical::Occurrence> ended_;
    std::set<const Component*> displaced_;
    std::set<ical::Instant> overridden_;
};

}  // namespace

Absence absenceFrom(const ical::Object& event, const Roster& roster, const std::string& visitor,
                    core::Interval dates, const SiteZone& zone, Splitting splitting) {
    return Remover(event, roster, *roster.find(visitor), dates, zone).run(splitting);
}

}  // namespace caviar::mapping
