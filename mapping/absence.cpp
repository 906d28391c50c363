#include "mapping/absence.h"

#include <algorithm>

#include "mapping/alarms.h"
#include "mapping/entry.h"
#include "mapping/ical/instances.h"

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
        const std::vector<const Party*> rooms = company_.withRole(Role::Hotel);
        const auto place = static_cast<std::size_t>(
            std::find(company_.visitors.begin(), company_.visitors.end(), &visitor) -
            company_.visitors.begin());
        takesPart_ = place < company_.visitors.size() && !isCancelled(*occurrence.entry) &&
                     (!company_.resources.empty() || !roster.host().empty());
        if (place < rooms.size() && rooms.size() == company_.visitors.size()) bed_ = rooms[place];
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

    void apply(Component& entry, std::vector<Remainder>& remainders) const {
        std::vector<Period> kept = bed_ != nullptr ? nightsKept() : timeKept();
        const bool trimmed = isTheirsAlone() && !kept.empty();
        if (desk_ != nullptr) {
            for (const Period period : timeKept()) {
                if (!trimmed || period != kept.front())
                    remainders.push_back(remainder(*desk_, period));
            }
        }
        if (trimmed) {
            setTimes(entry, kept.front());
            kept.erase(kept.begin());
        } else {
            leave(entry, remainders);
        }
        for (const Period period : goesOnAlone() ? kept : std::vector<Period>())
            remainders.push_back(remainder(bed_ != nullptr ? *bed_ : visitor_, period));
        entry.set({"SEQUENCE", std::to_string(sequenceOf(entry) + 1)});
    }

private:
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
        return has(Role::Conference) || has(Role::Dining) || company_.resources.empty();
    }

    std::vector<Period> timeKept() const {
        std::vector<Period> kept;
        for (const core::Interval span :
             core::Intervals{intervalOf(occurrence_.period)} - core::Intervals{away()})
            kept.push_back(periodOf(span));
        return kept;
    }

    /// A cut end keeps its time of day, unless reception would register the visitor for that day.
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
        if (roomIsHost && company_.visitors.size() > 1)
            remainders.push_back(forTheOtherGuests(entry));
        if (roomIsHost || (isTheirsAlone() && !roster_.host().empty())) {
            entry.set({"STATUS", "CANCELLED"});
        } else if (visitor_.address == roster_.host()) {
            ical::Property line = personProperty("ATTENDEE", visitor_.address, visitor_.name);
            line.setParameter("PARTSTAT", "DECLINED");
            entry.properties.push_back(std::move(line));
        }
    }

    /// The event is in the calendar of the room that is given up, so the rest go on in another.
    Remainder forTheOtherGuests(const Component& entry) const {
        const std::vector<const Party*> rooms = company_.withRole(Role::Hotel);
        return {*rooms.at(rooms.front() == bed_ ? 1 : 0), single(entry, occurrence_.period)};
    }

    Remainder remainder(const Party& host, Period period) const {
        Component entry = *occurrence_.entry;
        entry.remove("ATTENDEE");
        entry.properties.push_back(personProperty("ATTENDEE", visitor_.address, visitor_.name));
        if (host.isResource())
            entry.properties.push_back(personProperty("ATTENDEE", host.address, host.name));
        return {host, single(std::move(entry), period)};
    }

    Component single(Component entry, Period period) const {
        Component calendar{"VCALENDAR", event_.calendar().properties};
        std::copy_if(event_.calendar().children.begin(), event_.calendar().children.end(),
                     std::back_inserter(calendar.children),
                     [](const Component& each) { return each.name == "VTIMEZONE"; });
        setTimes(entry, period);
        for (const auto* name : {"RECURRENCE-ID", "RRULE", "RDATE", "EXDATE"}) entry.remove(name);
        calendar.children.push_back(std::move(entry));
        takeAlarms(calendar);
        return calendar;
    }

    void setTimes(Component& entry, Period period) const {
        const ical::Property like = entry.find("DTSTART") != nullptr ? *entry.find("DTSTART")
                                                                     : *entry.find("RECURRENCE-ID");
        entry.remove("DURATION");
        entry.set(ical::timeLike("DTSTART", period.begin, like, event_.calendar(), zone_.zone()));
        entry.set(ical::timeLike("DTEND", period.end, like, event_.calendar(), zone_.zone()));
    }

    const ical::Object& event_;
    const Roster& roster_;
    const Party& visitor_;
    core::Interval dates_;
    const SiteZone& zone_;
    const ical::Occurrence& occurrence_;
    Company company_;
    bool takesPart_ = false;
    const Party* bed_ = nullptr;
    const Party* desk_ = nullptr;
};

}  // namespace

Absence absenceFrom(const ical::Object& event, const Roster& roster, const std::string& visitor,
                    core::Interval dates, const SiteZone& zone) {
    Absence absence{event.calendar(), {}};
    std::vector<Component>& entries = absence.event.children;
    const Period around = periodOf({dates.begin - 2 * core::oneDay, dates.end + 2 * core::oneDay});
    for (const ical::Occurrence& each : event.timeline().meeting(around, mostOverrides)) {
        const Cut cut(event, roster, *roster.find(visitor), dates, zone, each);
        if (!cut.isNeeded()) continue;
        auto place = static_cast<std::size_t>(each.entry - event.calendar().children.data());
        if (event.timeline().recurring && !ical::isSingleOverride(*each.entry)) {
            // An override wins over a THISANDFUTURE of the same instance, which stays for the rest.
            place = entries.size();
            entries.push_back(ical::overrideFor(each, event.calendar(), zone.zone()));
        }
        cut.apply(entries[place], absence.remainders);
    }
    return absence;
}

}  // namespace caviar::mapping
