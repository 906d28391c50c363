#include "bridge/site/events/busy_time.h"

#include "bridge/site/agenda/availability.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/events/closures.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using store::Record;

/// Decides whether an event is busy time in a calendar. TRANSP is ignored in the calendars of
/// resources and visitors. An event that a person has declined does not make them busy.
class Busyness {
public:
    Busyness(const Transaction& tx, const store::Calendar& calendar, SharedAnswer sharedAnswer = {})
        : sharedAnswer_(std::move(sharedAnswer)),
          onSite_(!calendar.isPersonal()),
          person_(calendar.isPersonal() || calendar.role == mapping::Role::Visitor
                      ? addressOfOwner(tx, calendar)
                      : "") {}

    ical::Busy of(const ical::Component* event) {
        const auto [known, isNew] = known_.try_emplace(event);
        if (isNew) known->second = judge(*event);
        return known->second;
    }

private:
    ical::Busy judge(const ical::Component& event) const {
        const ical::Busy busy = ical::busyByStatus(event);
        if (person_.empty() || busy == ical::Busy::Free) return busy;
        if (!onSite_ && event.keyword("TRANSP") == "TRANSPARENT") return ical::Busy::Free;
        const std::string answer = answerTo(event);
        if (answer == "DECLINED") return ical::Busy::Free;
        return onSite_ || answer == "ACCEPTED" ? busy : ical::Busy::Tentative;
    }

    std::string answerTo(const ical::Component& event) const {
        if (mapping::organizerOf(event) == person_) return "ACCEPTED";
        if (const auto* own = mapping::attendee(event, person_)) return mapping::partstatOf(*own);
        const std::string_view shared = sharedAnswer_ ? sharedAnswer_(event) : "";
        return std::string(shared.empty() ? "ACCEPTED" : shared);
    }

    SharedAnswer sharedAnswer_;
    bool onSite_;
    std::string person_;
    std::map<const ical::Component*, ical::Busy> known_;
};

bool isTransparent(const Transaction& tx, const store::Calendar& calendar) {
    const std::vector<store::Property> properties = tx.calendars.properties(calendar.id);
    return std::any_of(properties.begin(), properties.end(), [](const store::Property& each) {
        return each.name == "schedule-calendar-transp" &&
               each.xml.find("<transparent") != std::string::npos;
    });
}

std::vector<ical::BusyTime> busyByEvents(const Transaction& tx, const store::Calendar& calendar,
                                         ical::Period range) {
    std::vector<ical::BusyTime> times = tx.occurrences.busyIn(calendar.id, range);
    for (const Record& record : tx.occurrences.endlessIn(calendar.id, range)) {
        const ical::Object event = tx.read(record);
        Busyness busyness(tx, calendar);
        for (const ical::EndlessPart& part : event.timeline().endless) {
            const ical::Busy busy = busyness.of(part.entry);
            std::size_t left = tx.config.limits().occurrences;
            // Past the limit, the rest of the range counts as busy.
            part.repetition.forEach(busy == ical::Busy::Free ? ical::Period{} : range,
                                    [&](ical::Instant id, ical::Period period) {
                                        if (--left == 0) period.end = range.end;
                                        if (left == 0 || !part.skipped.contains(id)) {
                                            times.push_back({period, busy});
                                        }
                                        return left > 0;
                                    });
        }
    }
    return times;
}

}  // namespace

store::Timetable timetableOf(const Transaction& tx, const store::Calendar& calendar,
                             const ical::Object& object, const SharedAnswer& sharedAnswer) {
    store::Timetable timetable;
    if (object.kind() != "VEVENT" || calendar.name == caldav::inboxName) return timetable;
    Busyness busyness(tx, calendar, sharedAnswer);
    for (const ical::Occurrence& each : object.timeline().listed) {
        timetable.listed.emplace(each.period, busyness.of(each.entry));
    }
    for (const ical::EndlessPart& part : object.timeline().endless) {
        timetable.rules.insert(part.repetition.text());
    }
    return timetable;
}

std::vector<ical::BusyTime> busyTime(const Transaction& tx, const store::Calendar& calendar,
                                     ical::Period range) {
    std::vector<ical::BusyTime> times = busyByEvents(tx, calendar, range);
    const mapping::Resource* resource =
        calendar.isPersonal() ? nullptr : tx.config.withId(calendar.owner);
    if (resource == nullptr) return times;
    for (const core::Neighbour& each : resource->neighbours) {
        const auto other = each.room.text() != resource->id
                               ? tx.calendars.find(each.room.text(), caldav::defaultCalendarName)
                               : std::nullopt;
        for (const ical::BusyTime& time :
             other ? busyByEvents(tx, *other, range) : std::vector<ical::BusyTime>()) {
            times.push_back(time);
        }
    }
    for (const store::Closure& each : closuresOf(tx, *resource)) {
        times.push_back(
            {mapping::periodOf(core::instantsOn({each.dates}, *tx.config.clock()).front()),
             ical::Busy::Busy});
    }
    return times;
}

std::vector<ical::BusyTime> busyTime(const Transaction& tx, const mapping::Party& party,
                                     ical::Period range) {
    std::vector<ical::BusyTime> times;
    for (const store::Calendar& calendar : tx.calendars.ownedBy(party.id)) {
        if (isTransparent(tx, calendar)) continue;
        const std::vector<ical::BusyTime> own = busyTime(tx, calendar, range);
        times.insert(times.end(), own.begin(), own.end());
    }
    return times;
}

}  // namespace caviar::service
