#include "bridge/site/events/object_writer.h"

#include <set>
#include <utility>

#include "bridge/site/events/busy_time.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/events/shared_texts.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/model/alarms.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/marks.h"
#include "mapping/scheduling/outline.h"

namespace caviar::service {
namespace {

using store::Record;

/// Stores a copy in parts again after its whole text was edited, as for a changed address. Copies
/// that were equal stay shared. Returns false if the parts would not give the same text.
bool shareAgain(Transaction& tx, const store::Calendar& calendar, const Record& record,
                const ical::Object& object, const store::CopyParts& former) {
    if (object.text().size() < shortestSharedMeeting || object.kind() != "VEVENT") return false;
    const mapping::SplitMeeting split(object.calendar(), tx.config.zone(),
                                      mapping::SplitMeeting::Sharing::Attendees);
    const std::string outline = split.outline().toString();
    std::set<std::string> own = mapping::SharedLines(former.own).addresses();
    if (!own.empty()) own.insert(addressOfOwner(tx, calendar));
    const store::CopyParts parts{
        store::SharedTexts::idOf(record.uid, outline),
        store::SharedTexts::idOf(record.uid, split.lines()),
        mapping::ownLinesOf(mapping::OutlineView(outline), split.view(), own)};
    if (mapping::assembled(outline, split.lines(), parts.own) != object.text()) return false;
    store::SharedTexts texts(tx.database);
    texts.add(parts.outline, outline);
    texts.add(parts.lines, split.lines());
    texts.write(record.id, parts);
    texts.dropIfUnused(former.outline);
    texts.dropIfUnused(former.lines);
    return true;
}

void storeText(Transaction& tx, const store::Calendar& calendar, const Record& record,
               const ical::Object& object, const store::Booking* booking,
               const std::optional<store::CopyParts>& former) {
    if (former) {
        tx.objects.dependOnUid(record.uid);
        if (booking == nullptr && shareAgain(tx, calendar, record, object, *former)) return;
        store::SharedTexts(tx.database).dropParts(record.id);
    }
    tx.objects.writeText(record.id, object.text(), booking != nullptr ? toText(*booking) : "");
}

}  // namespace

void stamp(Record& record, const Transaction& tx) {
    record.tag = store::randomHex(8);
    record.etagBumps = 0;
    record.modified = mapping::tickOf(tx.now);
}

bool writeObject(Transaction& tx, const store::Calendar& calendar, Record& record,
                 const ical::Object& object, const store::Booking* booking) {
    const std::optional<Record> before =
        record.exists() ? tx.objects.find(record.id) : std::nullopt;
    const bool moved = before && (before->calendar != calendar.id || before->name != record.name);
    const store::StoredText stored =
        before ? store::SharedTexts(tx.database).textOf(record.id) : store::StoredText{};
    const bool changed = !before || moved || stored.text != object.text();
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
    storeText(tx, calendar, record, object, booking, stored.parts);
    if (changed) tx.occurrences.write(record, timetableOf(tx, calendar, object));
    return changed;
}

void bumpEtag(Transaction& tx, Record& record) {
    ++record.etagBumps;
    tx.objects.write(record);
}

void putInInbox(Transaction& tx, const mapping::Party& user, const ical::Component& message) {
    const ical::Component& entry = *message.entries().front();
    tx.objects.writeText(addToInbox(tx, user, ical::uidOf(entry), entry.name), message.toString(),
                         "");
}

store::ObjectId addToInbox(Transaction& tx, const mapping::Party& user, std::string uid,
                           std::string kind) {
    Record record;
    stamp(record, tx);
    record.calendar = ensureCalendar(tx, user, caldav::inboxName).id;
    record.name = record.tag + ".ics";
    record.uid = std::move(uid);
    record.kind = std::move(kind);
    record.owner = user.id;
    tx.objects.write(record);
    return record.id;
}

std::string freeName(const Transaction& tx, store::CalendarId calendar, std::string_view uid) {
    const bool plain =
        uid.size() <= 200 && !uid.starts_with('.') && caldav::encodeSegment(uid) == uid;
    const std::string name = (plain ? std::string(uid) : ical::stableHash(uid)) + ".ics";
    return tx.objects.find(calendar, name) ? store::randomHex(16) + ".ics" : name;
}

}  // namespace caviar::service
