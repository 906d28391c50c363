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

void stamp(Record& record, const Transaction& tx) {
    record.tag = store::randomHex(8);
    record.etagBumps = 0;
    record.modified = mapping::tickOf(tx.now);
}

}  // namespace

bool writeObject(Transaction& tx, const store::Calendar& calendar, Record& record,
                 const ical::Object& object, const store::Booking* booking) {
    const std::optional<Record> before =
        record.exists() ? tx.objects.find(record.id) : std::nullopt;
    const bool moved = before && (before->calendar != calendar.id || before->name != record.name);
    const bool changed = !before || moved || tx.objects.data(record.id) != object.text();
    record.calendar = calendar.id;
    record.uid = object.uid();
    record.kind = object.kind();
    record.set(Record::Private, mapping::hasPrivateEntry(object.calendar()));
    record.set(Record::Personal, mapping::hasAlarms(object.calendar()) ||
                                     mapping::isMarked(object.calendar()) ||
                                     (before && tx.objects.hasAlarms(record.id)));
    record.set(Record::Booked, booking != nullptr);
    if (before) record.revision = before->revision;  // The caller's may be from before a write.
    if (moved) tx.objects.bury(*before);
    if (changed) stamp(record, tx);
    if (changed || record != *before) tx.objects.write(record);
    tx.objects.writeText(record.id, object.text(), booking != nullptr ? toText(*booking) : "");
    if (changed) tx.occurrences.write(record, timetableOf(tx, calendar, object));
    return changed;
}

void bumpEtag(Transaction& tx, Record& record) {
    ++record.etagBumps;
    tx.objects.write(record);
}

void putInInbox(Transaction& tx, const mapping::Party& user, const ical::Component& message) {
    const ical::Component& entry = *message.entries().front();
    Record record;
    stamp(record, tx);
    record.calendar = ensureCalendar(tx, user, caldav::inboxName).id;
    record.name = record.tag + ".ics";
    record.uid = ical::uidOf(entry);
    record.kind = entry.name;
    record.owner = user.id;
    tx.objects.write(record);
    tx.objects.writeText(record.id, message.toString(), "");
}

std::string freeName(const Transaction& tx, store::CalendarId calendar, std::string_view uid) {
    const bool plain =
        uid.size() <= 200 && !uid.starts_with('.') && caldav::encodeSegment(uid) == uid;
    const std::string name = (plain ? std::string(uid) : ical::stableHash(uid)) + ".ics";
    return tx.objects.find(calendar, name) ? store::randomHex(16) + ".ics" : name;
}

}  // namespace caviar::service
