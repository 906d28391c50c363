#include "bridge/booking/internal/edit.h"

#include <algorithm>

#include "bridge/booking/internal/attendee_copies.h"
#include "bridge/booking/internal/unbooked_rooms.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/addresses.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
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

bool sameContent(const ical::Object& a, const ical::Object& b) {
    return contentDigest(a, mapping::Answers::Compared) ==
           contentDigest(b, mapping::Answers::Compared);
}

/// Empty if there is none. An organizer without an address is still somebody else.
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
bool isWholeCopy(const Work& work, const Record& event, const store::Calendar& calendar) {
    const std::string address = addressOfOwner(work, calendar);
    const Component text = ical::parse(work.objects.data(event.id));
    return calendar.role != mapping::Role::Visitor && allEntries(text, [&](const Component& entry) {
               return mapping::attendee(entry, address) != nullptr;
           });
}

/// Android keeps no ORGANIZER for an event without attendees, and makes one up for one with them.
ical::Object withOrganizerOf(const Work& work, const ical::Object& seen, const ical::Object& sent) {
    const ical::Property* organizer = seen.mainEntry().find("ORGANIZER");
    if ((organizer == nullptr) == (sent.mainEntry().find("ORGANIZER") == nullptr)) return sent;
    Component calendar = sent.calendar();
    for (Component* entry : calendar.entries()) {
        organizer != nullptr ? entry->set(*organizer) : entry->remove("ORGANIZER");
    }
    return work.objectOf(std::move(calendar));
}

std::string alarmsText(Component calendar) {
    return mapping::hasAlarms(calendar) ? mapping::takeAlarms(calendar).toString() : "";
}

void setOwnAlarms(Work& work, Record& record, const store::User& user, const std::string& alarms) {
    if (work.objects.alarms(record.id, user.name).value_or("") == alarms) return;
    work.objects.writeAlarms(record.id, user.name, alarms);
    record.set(Record::Personal, true);
    echo(work, record);
}

}  // namespace

bool Edit::keepOwnAlarms(Spot& spot, const ical::Object& object) {
    Record& record = spot.record;
    if (spot.access.keepsAlarms(record) && !record.isSlip()) return false;
    const ical::Object seen = withMailAddresses(
        work_, ical::Object::stored(spot.access.textOf(record), work_.setup.zone()), user_, "");
    const std::string alarms = alarmsText(object.calendar());
    const bool readOnly =
        !spot.access.mayChange(record) || (record.isCopy() && !spot.calendar.isPersonal());
    const bool aboutAlarms = mapping::acknowledgesAlarm(seen.calendar(), object.calendar()) ||
                             (readOnly && alarms != alarmsText(seen.calendar()));
    if (!aboutAlarms || !sameContent(seen, withOrganizerOf(work_, seen, object))) return false;
    if (record.isSlip()) {
        shelve(work_, spot.calendar, record, object);  // Not an edit, so not another try.
    } else {
        setOwnAlarms(work_, record, user_, alarms);
    }
    return true;
}

std::optional<Error> Edit::apply(Spot& spot, const ical::Object& object, bool slips) {
    const Record before = spot.record;
    const bool marked = before.isSlip() || mapping::isMarked(object.calendar());
    const ical::Object plain = marked ? withoutMarks(work_, object, before, user_) : object;
    std::optional<Error> refused = slips ? attempt(spot, plain) : writeEither(spot, plain);
    if (refused) {
        if (!slips || refused->code.empty() || !spot.access.organizes(before)) return refused;
        leaveSlip(work_, spot.calendar, before, user_, plain, *refused);
        return {};
    }
    std::optional<Record> now = marked || !declined_.empty()
                                    ? work_.objects.find(spot.calendar.id, before.name)
                                    : std::nullopt;
    if (now && work_.objects.data(now->id) != object.text()) unsettle(work_, *now);
    return {};
}

/// A slip is saved although the change is refused, so the change must be undone here.
std::optional<Error> Edit::attempt(Spot& spot, const ical::Object& object) {
    store::Savepoint whole(work_.database);
    std::optional<Error> refused = writeEither(spot, object);
    if (!refused) whole.keep();
    return refused;
}

std::optional<Error> Edit::writeEither(Spot& spot, const ical::Object& object) {
    const Record& record = spot.record;
    const bool standsIn =
        record.origin != store::ObjectId::None && (record.isSlip() || !spot.calendar.isPersonal());
    return standsIn ? writeThrough(spot, object) : write(spot, object);
}

/// A slip for a refused move, or a resource's copy of an invitation, stands for another object.
std::optional<Error> Edit::writeThrough(const Spot& spot, const ical::Object& object) {
    const Record record = work_.objects.find(spot.record.origin).value();
    const store::Calendar calendar = work_.calendars.get(record.calendar);
    Spot origin{calendar, Access(work_, user_, calendar), record};
    const bool elsewhere = calendar.id != spot.calendar.id && !spot.calendar.isPersonal();
    if (!origin.access.mayChange(record) || calendar.isElsewhere() ||
        (elsewhere && !isWholeCopy(work_, record, spot.calendar))) {
        return caldav::forbidden(
            "This is a copy of an invitation. Its organizer changes it in the calendar where it "
            "was made; deleting the copy frees this part of it.");
    }
    const Component original = ical::parse(origin.access.textOf(record));
    Component text =
        elsewhere ? mapping::forOrganizer(object.calendar(), original) : object.calendar();
    if (spot.record.isSlip() && ical::masterOf(text) == nullptr) {
        text = ical::withOverrides(original, text);
        mapping::hideMarks(text);
    }
    mapping::setUid(text, record.uid);
    if (spot.record.isSlip()) {
        basis_ = caldav::Conditions::Basis::ScheduleTag;  // Its answers are old.
    }
    if (auto refused = write(origin, work_.objectOf(std::move(text)))) return refused;

    // In a resource's own calendar it is all or nothing for that resource.
    const auto own =
        elsewhere ? declined_.find(addressOfOwner(work_, spot.calendar)) : declined_.end();
    if (own != declined_.end()) return own->second;
    if (spot.record.isSlip() && work_.objects.find(spot.record.id)) {
        work_.objects.remove(spot.record);
    }
    return {};
}

/// The stored text has its owner's alarms. Those of anyone else who saves it are kept beside it.
std::optional<Error> Edit::write(Spot& spot, const ical::Object& object) {
    const bool wasSlip = spot.record.isSlip();
    spot.record.audience.clear();
    if (spot.access.keepsAlarms(spot.record)) return writeAsOwner(spot, object);

    const bool stored = spot.record.exists() && !wasSlip;
    const Component owners =
        stored ? ical::parse(work_.objects.data(spot.record.id)) : Component{"VCALENDAR"};
    if (auto refused =
            writeAsOwner(spot, work_.objectOf(mapping::withAlarmsOf(owners, object.calendar())))) {
        return refused;
    }
    setOwnAlarms(work_, spot.record, user_, alarmsText(object.calendar()));
    return {};
}

std::optional<Error> Edit::writeAsOwner(Spot& spot, const ical::Object& object) {
    if (auto refusal = refuseOtherOrganizer(work_, spot.record, object)) return refusal;
    const store::User owner = spot.record.owner == user_.name
                                  ? user_
                                  : work_.users.named(spot.record.owner).value_or(store::User{});
    const std::string organizer = organizerOf(object);
    Revision revision{spot.calendar, spot.record, object,
                      isDismissal(spot, object) ? Cause::Amendment : cause_, owner.email};
    const bool others = !organizer.empty() && organizer != owner.email;
    if (others && !spot.calendar.isPersonal()) {
        const mapping::Party named = recognise(work_, organizer);
        revision.sender = named.role == mapping::Role::Colleague &&
                                  work_.users.isProxy(owner.name, named.id, true)
                              ? organizer
                              : "";
    } else if (others && organizer == user_.email && !spot.record.isCopy()) {
        revision.event = work_.objectOf(onBehalfOf(object.calendar(), owner, user_));
    } else if (others) {
        UnbookedRooms rooms = declineUnbookedRooms(work_, owner, spot.record, object, organizer,
                                                   cause_ == Cause::Save);
        declined_ = std::move(rooms.reasons);
        return saveInvitation(work_, bookings_, spot.calendar, spot.record, rooms.event,
                              cause_ == Cause::Save);
    }
    revision.record.origin = store::ObjectId::None;
    revision.seenAnswers = hasSeenAnswers(spot.record, object);
    std::optional<Error> refused = bookings_.keep(revision);
    spot.record = revision.record;
    declined_ = std::move(revision.declined);
    return refused;
}

/// A save without a precondition may come from an old version. If it changes nothing but answers,
/// though, those are what the user means to change.
bool Edit::hasSeenAnswers(const Record& record, const ical::Object& object) const {
    using Basis = caldav::Conditions::Basis;
    if (basis_ != Basis::Unstated) return basis_ == Basis::Etag;
    if (!record.is(Record::Booked) || object.mainEntry().find("ATTENDEE") == nullptr) return false;
    const ical::Object stored = bookings_.revise(record, cause_).event;
    return alarmsText(stored.calendar()) == alarmsText(object.calendar()) &&
           contentDigest(stored, mapping::Answers::Ignored) ==
               contentDigest(object, mapping::Answers::Ignored);
}

bool Edit::isDismissal(const Spot& spot, const ical::Object& object) const {
    const Record& record = spot.record;
    if (!record.is(Record::Booked) || record.calendar != spot.calendar.id ||
        !mapping::hasAlarms(object.calendar())) {
        return false;
    }
    const ical::Object stored = bookings_.revise(record, cause_).event;
    return mapping::acknowledgesAlarm(stored.calendar(), object.calendar()) &&
           sameContent(stored, object);
}

}  // namespace caviar::service
