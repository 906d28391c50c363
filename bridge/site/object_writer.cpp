#include "bridge/site/object_writer.h"

#include "bridge/site/busy_time.h"
#include "bridge/site/directory.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/model/alarms.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using store::Record;

void stamp(Record& record, const Work& work) {
    record.tag = store::randomHex(8);
    record.echo = 0;
    record.modified = mapping::tickOf(work.now);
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

std::string freeName(const Work& work, store::CalendarId calendar, std::string_view uid) {
    const bool plain =
        uid.size() <= 200 && !uid.starts_with('.') && caldav::encodeSegment(uid) == uid;
    const std::string name = (plain ? std::string(uid) : ical::stableHash(uid)) + ".ics";
    return work.objects.find(calendar, name) ? store::randomHex(16) + ".ics" : name;
}

}  // namespace caviar::service
