#include "bridge/booking/internal/edit.h"

#include <algorithm>

#include "bridge/booking/internal/attendee_copies.h"
#include "bridge/booking/internal/unbooked_rooms.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/addresses.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"
#include "mapping/model/alarms.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using ical::Component;
using store::Record;

/// In a series with changed dates, the attendees are most of the text, so the rest comes first.
bool sameContent(const ical::Object& a, const ical::Object& b,
                 mapping::Answers answers = mapping::Answers::Compared) {
    const auto withoutAttendees = [&](Component entry) {
        entry.remove("ATTENDEE");
        return mapping::comparedContent(entry, answers);
    };
    return (a.calendar().entries().size() == 1 ||
            mapping::digestOf(a, withoutAttendees) == mapping::digestOf(b, withoutAttendees)) &&
           contentDigest(a, answers) == contentDigest(b, answers);
}

/// The organizer's address, or empty if there is no ORGANIZER. One without an address is still
/// somebody else, so its raw value is returned.
std::string organizerOf(const ical::Object& object) {
    const ical::Property* line = object.mainEntry().find("ORGANIZER");
    for (const Component* entry : object.calendar().entries()) {
        if (line == nullptr) line = entry->find("ORGANIZER");
    }
    if (line == nullptr) return "";
    const std::string address = mapping::addressOf(*line);
    return address.empty() ? line->value() : address;
}

/// Thunderbird names its own identity as organizer, also in the calendar of someone it acts for.
Component onBehalfOf(Component calendar, const store::User& principal,
                     const store::User& assistant) {
    for (Component* entry : calendar.entries()) {
        ical::Property organizer =
            mapping::personProperty("ORGANIZER", principal.email, principal.fullName);
        organizer.setParameter("SENT-BY", "mailto:" + assistant.email);
        entry->set(std::move(organizer));
    }
    return calendar;
}

/// Whether a resource's copy has all of the event, so that nothing is lost by saving it back.
bool isWholeCopy(const Transaction& tx, const Record& event, const store::Calendar& calendar) {
    const std::string address = addressOfOwner(tx, calendar);
    const Component text = ical::parse(tx.objects.data(event.id));
    return calendar.role != mapping::Role::Visitor && allEntries(text, [&](const Component& entry) {
               return mapping::attendee(entry, address) != nullptr;
           });
}

/// Android keeps no ORGANIZER for an event without attendees, and makes one up for one with them.
ical::Object withOrganizerOf(const Transaction& tx, const ical::Object& seen,
                             const ical::Object& sent) {
    const ical::Property* organizer = seen.mainEntry().find("ORGANIZER");
    if ((organizer == nullptr) == (sent.mainEntry().find("ORGANIZER") == nullptr)) return sent;
    Component calendar = sent.calendar();
    for (Component* entry : calendar.entries()) {
        organizer != nullptr ? entry->set(*organizer) : entry->remove("ORGANIZER");
    }
    return tx.objectOf(std::move(calendar));
}

std::string alarmsText(const Component& calendar) {
    if (!mapping::hasAlarms(calendar)) return "";
    Component copy = calendar;
    return mapping::takeAlarms(copy).toString();
}

void setOwnAlarms(Transaction& tx, Record& record, const store::User& user,
                  const std::string& alarms) {
    if (tx.objects.alarms(record.id, user.name).value_or("") == alarms) return;
    tx.objects.writeAlarms(record.id, user.name, alarms);
    record.set(Record::Personal, true);
    bumpEtag(tx, record);
}

}  // namespace

bool Edit::keepOwnAlarms(WriteTarget& target, const ical::Object& object) {
    Record& record = target.record;
    if (target.access.keepsAlarms(record) && !record.isSlip()) return false;
    const ical::Object seen = withMailAddresses(
        tx_, ical::Object::stored(target.access.textOf(record), tx_.config.zone()), user_, "");
    const std::string alarms = alarmsText(object.calendar());
    const bool readOnly =
        !target.access.mayChange(record) || (record.isCopy() && !target.calendar.isPersonal());
    const bool aboutAlarms = mapping::acknowledgesAlarm(seen.calendar(), object.calendar()) ||
                             (readOnly && alarms != alarmsText(seen.calendar()));
    if (!aboutAlarms || !sameContent(seen, withOrganizerOf(tx_, seen, object))) return false;
    if (record.isSlip()) {
        // Changing an alarm does not retry the booking.
        writeObject(tx_, target.calendar, record, object);
    } else {
        setOwnAlarms(tx_, record, user_, alarms);
    }
    return true;
}

std::optional<Error> Edit::apply(WriteTarget& target, const ical::Object& object, bool slips) {
    const Record before = target.record;
    const bool marked = before.isSlip() || mapping::isMarked(object.calendar());
    const ical::Object plain = marked ? withoutMarks(tx_, object, before, user_) : object;
    std::optional<Error> refused = slips ? attempt(target, plain) : writeEither(target, plain);
    if (refused) {
        if (!slips || refused->code.empty() || !target.access.organizes(before)) return refused;
        leaveSlip(tx_, target.calendar, before, user_, plain, *refused);
        return {};
    }
    std::optional<Record> now = marked || !declined_.empty()
                                    ? tx_.objects.find(target.calendar.id, before.name)
                                    : std::nullopt;
    if (now && tx_.objects.data(now->id) != object.text()) unsettle(tx_, *now);
    return {};
}

/// A slip is saved although the change is refused, so the change must be undone here.
std::optional<Error> Edit::attempt(WriteTarget& target, const ical::Object& object) {
    store::Savepoint whole(tx_.database);
    std::optional<Error> refused = writeEither(target, object);
    if (!refused) whole.keep();
    return refused;
}

std::optional<Error> Edit::writeEither(WriteTarget& target, const ical::Object& object) {
    const Record& record = target.record;
    const bool standsIn = record.origin != store::ObjectId::None &&
                          (record.isSlip() || !target.calendar.isPersonal());
    return standsIn ? writeThrough(target, object) : write(target, object);
}

/// Applies the save to the original event, when the target is a slip for a refused move or a
/// resource's copy of an invitation.
std::optional<Error> Edit::writeThrough(const WriteTarget& target, const ical::Object& object) {
    const Record record = tx_.objects.find(target.record.origin).value();
    const store::Calendar calendar = tx_.calendars.get(record.calendar);
    WriteTarget origin{calendar, Access(tx_, user_, calendar), record};
    const bool elsewhere = calendar.id != target.calendar.id && !target.calendar.isPersonal();
    if (!origin.access.mayChange(record) || calendar.isExternal() ||
        (elsewhere && !isWholeCopy(tx_, record, target.calendar))) {
        return forbidden(
            "This is a copy of an invitation. Its organizer changes it in the calendar where it "
            "was made; deleting the copy frees this part of it.");
    }
    const Component original = ical::parse(origin.access.textOf(record));
    Component text =
        elsewhere ? mapping::forOrganizer(object.calendar(), original) : object.calendar();
    if (target.record.isSlip() && ical::masterOf(text) == nullptr) {
        text = ical::withOverrides(original, text);
        mapping::hideMarks(text);
    }
    mapping::setUid(text, record.uid);
    if (target.record.isSlip()) {
        basis_ = caldav::Conditions::Basis::ScheduleTag;  // The slip's answers are out of date.
    }
    if (auto refused = write(origin, tx_.objectOf(std::move(text)))) return refused;

    // A save in a resource's own calendar fails as a whole if that resource is refused.
    const auto own =
        elsewhere ? declined_.find(addressOfOwner(tx_, target.calendar)) : declined_.end();
    if (own != declined_.end()) return own->second;
    if (target.record.isSlip() && tx_.objects.find(target.record.id)) {
        tx_.objects.remove(target.record);
    }
    return {};
}

/// The stored text contains the owner's alarms. Other users' alarms are stored separately.
std::optional<Error> Edit::write(WriteTarget& target, const ical::Object& object) {
    const bool wasSlip = target.record.isSlip();
    target.record.audience.clear();
    if (target.access.keepsAlarms(target.record)) return writeAsOwner(target, object);

    const bool stored = target.record.exists() && !wasSlip;
    const Component owners =
        stored ? ical::parse(tx_.objects.data(target.record.id)) : Component{"VCALENDAR"};
    if (auto refused =
            writeAsOwner(target, tx_.objectOf(mapping::withAlarmsOf(owners, object.calendar())))) {
        return refused;
    }
    setOwnAlarms(tx_, target.record, user_, alarmsText(object.calendar()));
    return {};
}

std::optional<Error> Edit::writeAsOwner(WriteTarget& target, const ical::Object& object) {
    if (auto refusal = refuseOtherOrganizer(tx_, target.record, object)) return refusal;
    const store::User owner = target.record.owner == user_.name
                                  ? user_
                                  : tx_.users.named(target.record.owner).value_or(store::User{});
    const std::string organizer = organizerOf(object);
    Revision revision{target.calendar, target.record, object,
                      isDismissal(target, object) ? Cause::Amendment : cause_, owner.email};
    const bool others = !organizer.empty() && organizer != owner.email;
    if (others && !target.calendar.isPersonal()) {
        const mapping::Party named = recognise(tx_, organizer);
        revision.sender =
            named.role == mapping::Role::Colleague && tx_.users.isProxy(owner.name, named.id, true)
                ? organizer
                : "";
    } else if (others && organizer == user_.email && !target.record.isCopy()) {
        revision.event = tx_.objectOf(onBehalfOf(object.calendar(), owner, user_));
    } else if (others) {
        UnbookedRooms rooms = declineUnbookedRooms(tx_, owner, target.record, object, organizer,
                                                   cause_ == Cause::Save);
        declined_ = std::move(rooms.reasons);
        return saveInvitation(tx_, bookings_, target.calendar, target.record, rooms.event,
                              cause_ == Cause::Save);
    }
    revision.record.origin = store::ObjectId::None;
    revision.seenAnswers = hasSeenAnswers(target.record, object);
    std::optional<Error> refused = bookings_.save(revision);
    target.record = revision.record;
    declined_ = std::move(revision.declined);
    return refused;
}

/// A save without a precondition may be based on an old version. But if it changes only answers,
/// the user evidently means to change them.
bool Edit::hasSeenAnswers(const Record& record, const ical::Object& object) const {
    using Basis = caldav::Conditions::Basis;
    if (basis_ != Basis::Unstated) return basis_ == Basis::Etag;
    if (!record.is(Record::Booked) || object.mainEntry().find("ATTENDEE") == nullptr) return false;
    const ical::Object stored = bookings_.revise(record, cause_).event;
    return alarmsText(stored.calendar()) == alarmsText(object.calendar()) &&
           sameContent(stored, object, mapping::Answers::Ignored);
}

bool Edit::isDismissal(const WriteTarget& target, const ical::Object& object) const {
    const Record& record = target.record;
    if (!record.is(Record::Booked) || record.calendar != target.calendar.id ||
        !mapping::hasAlarms(object.calendar())) {
        return false;
    }
    const ical::Object stored = bookings_.revise(record, cause_).event;
    return mapping::acknowledgesAlarm(stored.calendar(), object.calendar()) &&
           sameContent(stored, object);
}

}  // namespace caviar::service
