#include "bridge/service/shelf.h"

#include "bridge/service/directory.h"
#include "bridge/service/rules/closures.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/alarms.h"
#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/marks.h"
#include "mapping/privacy.h"

namespace caviar::service {
namespace {

using store::Record;

/// How an event counts in a calendar. On site TRANSP is ignored; a person is not held by what
/// they have declined.
class Busyness {
public:
    Busyness(const Work& work, const store::Calendar& calendar)
        : onSite_(!calendar.isPersonal()),
          person_(calendar.isPersonal() || calendar.role == mapping::Role::Visitor
                      ? addressOfOwner(work, calendar)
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
        const ical::Property* own =
            mapping::organizerOf(event) == person_ ? nullptr : mapping::attendee(event, person_);
        const std::string answer = own != nullptr ? mapping::partstatOf(*own) : "ACCEPTED";
        if (answer == "DECLINED") return ical::Busy::Free;
        return onSite_ || answer == "ACCEPTED" ? busy : ical::Busy::Tentative;
    }

    bool onSite_;
    std::string person_;
    std::map<const ical::Component*, ical::Busy> known_;
};

void stamp(Record& record, const Work& work) {
    record.tag = store::randomHex(8);
    record.echo = 0;
    record.modified = mapping::tickOf(work.now);
}

bool isTransparent(const Work& work, const store::Calendar& calendar) {
    const std::vector<store::Property> properties = work.calendars.properties(calendar.id);
    return std::any_of(properties.begin(), properties.end(), [](const store::Property& each) {
        return each.name == "schedule-calendar-transp" &&
               each.xml.find("<transparent") != std::string::npos;
    });
}

std::vector<ical::BusyTime> busyByEvents(const Work& work, const store::Calendar& calendar,
                                         ical::Period range) {
    std::vector<ical::BusyTime> times = work.occurrences.busyIn(calendar.id, range);
    for (const Record& record : work.occurrences.endlessIn(calendar.id, range)) {
        const ical::Object event = work.read(record);
        Busyness busyness(work, calendar);
        for (const ical::EndlessPart& part : event.timeline().endless) {
            const ical::Busy busy = busyness.of(part.entry);
            std::size_t left = work.setup.limits().occurrences;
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

bool shelve(Work& work, const store::Calendar& calendar, Record& record, const ical::Object& object,
            const store::Booking* booking) {
    const std::optional<Record> before =
        record.exists() ? work.objects.find(record.id) : std::nullopt;
    const bool moved = before && (before->calendar != calendar.id || before->name != record.name);
    const bool changed = !before || moved || work.objects.data(record.id) != object.text();
    record.calendar = calendar.id;
    record.uid = object.uid();
    record.kind = object.kind();
    record.set(Record::Private, mapping::hasPrivateEntry(object.calendar()));
    record.set(Record::Personal, mapping::hasAlarms(object.calendar()) ||
                                     mapping::isMarked(object.calendar()) ||
                                     (before && work.objects.hasAlarms(record.id)));
    record.set(Record::Booked, booking != nullptr);
    if (moved) work.objects.bury(*before);
    if (changed) stamp(record, work);
    if (changed || record != *before) work.objects.write(record);
    work.objects.writeText(record.id, object.text(), booking != nullptr ? toText(*booking) : "");
    if (changed) work.occurrences.write(record, timetableOf(work, calendar, object));
    return changed;
}

void echo(Work& work, Record& record) {
    ++record.echo;
    work.objects.write(record);
}

void post(Work& work, const mapping::Party& user, const ical::Component& message) {
    const ical::Component& entry = *message.entries().front();
    Record record;
    stamp(record, work);
    record.calendar = ensureCalendar(work, user, caldav::inboxName).id;
    record.name = record.tag + ".ics";
    record.uid = ical::uidOf(entry);
    record.kind = entry.name;
    record.owner = user.id;
    work.objects.write(record);
    work.objects.writeText(record.id, message.toString(), "");
}

store::Timetable timetableOf(const Work& work, const store::Calendar& calendar,
                             const ical::Object& object) {
    store::Timetable timetable;
    if (object.kind() != "VEVENT" || calendar.name == caldav::inboxName) return timetable;
    Busyness busyness(work, calendar);
    for (const ical::Occurrence& each : object.timeline().listed) {
        timetable.listed.emplace(each.period, busyness.of(each.entry));
    }
    for (const ical::EndlessPart& part : object.timeline().endless) {
        timetable.rules.insert(part.repetition.text());
    }
    return timetable;
}

std::string freeName(const Work& work, store::CalendarId calendar, std::string_view uid) {
    const bool plain =
        uid.size() <= 200 && !uid.starts_with('.') && caldav::encodeSegment(uid) == uid;
    const std::string name = (plain ? std::string(uid) : ical::stableHash(uid)) + ".ics";
    return work.objects.find(calendar, name) ? store::randomHex(16) + ".ics" : name;
}

std::vector<ical::BusyTime> busyTime(const Work& work, const store::Calendar& calendar,
                                     ical::Period range) {
    std::vector<ical::BusyTime> times = busyByEvents(work, calendar, range);
    const mapping::Resource* resource =
        calendar.isPersonal() ? nullptr : work.setup.withId(calendar.owner);
    if (resource == nullptr) return times;
    for (const core::Neighbour& each : resource->neighbours) {
        const auto other = each.room.text() != resource->id
                               ? work.calendars.find(each.room.text(), caldav::defaultCalendarName)
                               : std::nullopt;
        for (const ical::BusyTime& time :
             other ? busyByEvents(work, *other, range) : std::vector<ical::BusyTime>()) {
            times.push_back(time);
        }
    }
    for (const store::Closure& each : closuresOf(work, *resource)) {
        times.push_back(
            {mapping::periodOf(core::instantsOn({each.dates}, *work.setup.clock()).front()),
             ical::Busy::Busy});
    }
    return times;
}

std::vector<ical::BusyTime> busyTime(const Work& work, const mapping::Party& party,
                                     ical::Period range) {
    std::vector<ical::BusyTime> times;
    for (const store::Calendar& calendar : work.calendars.ownedBy(party.id)) {
        if (isTransparent(work, calendar)) continue;
        const std::vector<ical::BusyTime> own = busyTime(work, calendar, range);
        times.insert(times.end(), own.begin(), own.end());
    }
    return times;
}

}  // namespace caviar::service
