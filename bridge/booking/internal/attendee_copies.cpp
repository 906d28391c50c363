#include "bridge/booking/internal/attendee_copies.h"

#include <algorithm>
#include <set>

#include "bridge/scheduling/meeting_parts.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/answers.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

using store::Record;

/// The entries of the event to which the server invited this attendee. Empty if there are none.
std::optional<ical::Component> invitationIn(const ical::Object& event, const std::string& address) {
    return mapping::partOf(event.calendar(), [&](const ical::Component& entry) {
        const ical::Property* line = mapping::attendee(entry, address);
        return line != nullptr && mapping::wasDelivered(*line);
    });
}

/// Finds the organizer's event for a copy that was deleted and is now restored, as by Undo.
store::ObjectId findOrigin(const Transaction& tx, const ical::Object& copy,
                           const std::string& attendee, const std::string& address) {
    for (const Record& each : tx.objects.bookingsWithUid(copy.uid())) {
        if (tx.bookingOf(each).sender != mapping::organizerOf(copy.mainEntry()) ||
            !invitationIn(tx.read(each), address)) {
            continue;
        }
        const std::vector<Record> copies = tx.objects.withUid(attendee, copy.uid());
        if (std::none_of(copies.begin(), copies.end(),
                         [&](const Record& other) { return other.origin == each.id; })) {
            return each.id;
        }
    }
    return store::ObjectId::None;
}

/// Writes the attendee's answer into the organizer's event. `before` is null if their copy is being
/// restored, and `after` is null if it is being deleted.
std::optional<Error> answer(Transaction& tx, BookingService& bookings, store::ObjectId origin,
                            const std::string& address, const ical::Object* before,
                            const ical::Object* after) {
    const std::optional<Record> record = tx.objects.find(origin);
    if (!record) return {};
    Revision revision = bookings.revise(*record, Cause::Answer);
    std::optional<ical::Component> invitation = invitationIn(revision.event, address);
    if (!invitation) return {};
    auto answered = mapping::withReply(
        revision.event, address, before != nullptr ? *before : tx.objectOf(std::move(*invitation)),
        after, tx.config.zone());
    if (!answered) return {};
    revision.event = tx.objectOf(std::move(*answered));
    const mapping::Party organizer = recognise(tx, tx.bookingOf(*record).sender);
    if (!organizer.id.empty()) {
        putInInbox(tx, organizer, mapping::replyOf(revision.event.calendar(), address, "", tx.now));
    }
    return bookings.save(revision);
}

bool serverMayReply(const ical::Object& copy) {
    const ical::Property* organizer = copy.mainEntry().find("ORGANIZER");
    return organizer != nullptr && mapping::isScheduledByServer(*organizer);
}

Error notForAttendees(std::string why) {
    return {.kind = Error::Refused,
            .message = std::move(why),
            .code = "not-allowed",
            .detail = Error::Detail::OnlyForOrganizer};
}

std::set<std::string> organizersOf(const ical::Object& event) {
    std::set<std::string> found;
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* line : entry->all("ORGANIZER")) {
            found.insert(mapping::addressOf(*line));
        }
    }
    return found;
}

}  // namespace

std::optional<Error> refuseOtherOrganizer(const Transaction& tx, const Record& record,
                                          const ical::Object& replacement) {
    if (!record.isCopy() || !tx.calendars.get(record.calendar).isPersonal()) return {};
    const ical::Object copy = tx.read(record);
    const std::set<std::string> named = organizersOf(replacement);
    const bool dropped = replacement.mainEntry().find("ORGANIZER") == nullptr &&
                         copy.mainEntry().find("ORGANIZER") != nullptr;
    // The stored copy may be wrong already, and the organizer's address may have changed since.
    if (!dropped && (named == organizersOf(copy) ||
                     named == std::set{tx.bookingOf(tx.eventOf(record)).sender})) {
        return {};
    }
    return notForAttendees(
        "This is an invitation, so its organizer cannot be changed. To hold a meeting of your own, "
        "make a new event.");
}

std::optional<Error> saveInvitation(Transaction& tx, BookingService& bookings,
                                    const store::Calendar& calendar, Record& record,
                                    const ical::Object& copy, bool reply) {
    // It may have been their own booking until now.
    if (auto refusal = bookings.release(record)) return refusal;
    const std::string address = addressOfOwner(tx, calendar);
    const std::optional<ical::Object> before =
        record.isCopy() ? std::optional(tx.read(record)) : std::nullopt;
    if (!before) record.origin = findOrigin(tx, copy, calendar.owner, address);
    const std::optional<Record> origin = tx.objects.find(record.origin);
    const auto event = origin ? std::optional(tx.read(*origin)) : std::nullopt;
    if (event && mapping::movesAnything(copy, *event)) {
        return notForAttendees(
            "Only the organizer can move this meeting. Refresh your calendar to see its time.");
    }
    const auto widened =
        before ? mapping::withSeriesAnswer(*before, copy, address, tx.config.zone()) : std::nullopt;
    const ical::Object kept = widened ? tx.objectOf(*widened) : copy;
    if (!before || before->text() != kept.text()) record.scheduleTag = store::randomHex(8);
    // RFC 6638, 3.2.10: their client may not have seen the latest answers of the others.
    if (event) {
        writeOwnCopy(tx, calendar, record, kept, address, *origin, *event);
    } else {
        writeObject(tx, calendar, record, kept);
    }
    if (!reply || !record.isCopy() || !serverMayReply(copy)) return {};
    return answer(tx, bookings, record.origin, address, before ? &*before : nullptr, &kept);
}

std::optional<Error> declineInvitation(Transaction& tx, BookingService& bookings,
                                       const store::Calendar& calendar, const Record& record) {
    const ical::Object copy = tx.read(record);
    // A client without MOVE saves the copy in another calendar, and then deletes this one.
    for (Record& other : tx.objects.withUid(calendar.owner, record.uid)) {
        if (other.id == record.id || other.isSlip() || other.is(Record::Booked) || other.isCopy()) {
            continue;
        }
        if (mapping::organizerOf(tx.read(other).mainEntry()) !=
            mapping::organizerOf(copy.mainEntry())) {
            continue;
        }
        other.origin = record.origin;
        tx.objects.write(other);
        return {};
    }
    if (!serverMayReply(copy)) return {};
    return answer(tx, bookings, record.origin, addressOfOwner(tx, calendar), &copy, nullptr);
}

}  // namespace caviar::service
