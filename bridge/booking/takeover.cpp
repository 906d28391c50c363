#include "bridge/booking/takeover.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "bridge/booking/succession.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "bridge/store/exchange/mirror.h"
#include "caldav/paths.h"
#include "mapping/booking/explain.h"
#include "mapping/editing/room_copies.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Record;

bool awaits(const Transaction& tx, const Record& record, const std::string& organizer) {
    if (!record.is(Record::Booked) || record.is(Record::Authored) ||
        !isOfResource(tx.calendars.get(record.calendar))) {
        return false;
    }
    const store::Booking booking = tx.bookingOf(record);
    return (booking.sender.empty() || booking.roster.owner() != organizer) &&
           mapping::organizerOf(tx.read(record).mainEntry()) == organizer;
}

bool isOrganizedByOwner(const Transaction& tx, const Revision& revision,
                        const std::string& organizer) {
    const std::string& owner = revision.record.owner;
    return tx.users.named(owner).value_or(store::User{}).email == organizer ||
           (revision.calendar.isExternal() &&
            store::Mirror(tx.database).hasAddress(owner, organizer));
}

/// Whether the revision replaces the room's copy. Adds the room to the revision if necessary.
bool succeeds(const Transaction& tx, Revision& revision, const mapping::RoomCopy& copy) {
    if (staysApart(copy.event, revision.event, revision.cause)) return false;
    if (invitesRoom(tx, revision.event, copy.room)) return true;
    if (!revision.calendar.isPersonal()) return false;
    const bool isLater = revision.cause == Cause::Save || leadOver(copy.event, revision.event) > 0;
    std::optional<ical::Object> successor = successorOf(tx, revision.event, copy, isLater);
    if (successor) revision.event = std::move(*successor);
    return successor.has_value();
}

/// Keeps the rooms that a takeover added. A file that is imported again, or a client that has not
/// fetched its own save, lacks those rooms without meaning to free them.
void keepAddedRooms(const Transaction& tx, Revision& revision) {
    if (!mapping::addedRoomsOf(revision.event.calendar()).empty()) {
        if (revision.cause != Cause::Save) return;
        ical::Component text = revision.event.calendar();
        mapping::forgetAddedRooms(text);
        revision.event = tx.objectOf(std::move(text));
        return;
    }
    if (revision.seenAnswers || !revision.record.is(Record::Booked) ||
        !revision.calendar.isPersonal()) {
        return;
    }
    const ical::Object stored = tx.read(revision.record);
    const bool isLater = revision.cause == Cause::Save || leadOver(stored, revision.event) > 0;
    for (const std::string& address : mapping::addedRoomsOf(stored.calendar())) {
        const Party room = recogniseEvenFormer(tx, address);
        if (!room.isResource() || !mapping::isListed(stored.calendar(), address) ||
            invitesRoom(tx, revision.event, room)) {
            continue;
        }
        Party listed = room;
        listed.address = address;
        const mapping::RoomCopy copy{room,
                                     mapping::copyFor(listed, stored, tx.config.zone()).event};
        revision.event = tx.objectOf(mapping::withRoomAdded(
            revision.event, copy, departureOf(tx, revision.event, stored, room, isLater),
            tx.config.zone()));
    }
}

/// The booking keeps its identity, so the rules judge only the time that the revision adds.
void continueAs(Record older, Revision& revision) {
    older.name = revision.record.name;
    older.owner = revision.record.owner;
    revision.record = std::move(older);
}

/// Someone whose name has changed in the directory has a new account with the same address. When
/// their former calendar is imported into it, its meetings would clash with themselves.
void takeOverFromFormerAccount(const Transaction& tx, Revision& revision,
                               const std::string& organizer) {
    for (Record& each : tx.objects.bookingsWithUid(revision.event.uid())) {
        const store::Calendar calendar = tx.calendars.get(each.calendar);
        const std::optional<store::User> former = tx.users.named(calendar.owner);
        if (calendar.isPersonal() && former && !former->isActive() && former->email == organizer &&
            leadOver(tx.read(each), revision.event) >= 0 &&
            isOrganizedByOwner(tx, revision, organizer)) {
            return continueAs(std::move(each), revision);
        }
    }
}

}  // namespace

std::vector<Record> awaitingOrganizer(const Transaction& tx, const std::string& organizer,
                                      const std::string& uid) {
    std::vector<Record> found = tx.objects.bookingsWithUid(uid);
    std::erase_if(found, [&](const Record& each) {
        return organizer.empty() || !awaits(tx, each, organizer);
    });
    const auto rank = [&](const Record& each) {
        const ical::Object event = tx.read(each);
        return std::tuple(!hasMaster(event), -sequenceOf(event.mainEntry()), each.id);
    };
    std::sort(found.begin(), found.end(),
              [&](const Record& a, const Record& b) { return rank(a) < rank(b); });
    return found;
}

std::optional<Error> takeOver(Transaction& tx, const EndBooking& end, Revision& revision) {
    if (revision.cause == Cause::Save && !revision.record.is(Record::Booked)) {
        revision.record.set(Record::Authored, isOfResource(revision.calendar));
    }
    const std::string organizer = mapping::organizerOf(revision.event.mainEntry());
    if (organizer.empty() || revision.event.kind() != "VEVENT") return {};
    keepAddedRooms(tx, revision);
    if (revision.cause == Cause::Import && revision.calendar.isPersonal() &&
        !revision.record.exists()) {
        takeOverFromFormerAccount(tx, revision, organizer);
    }
    std::vector<Record> older = awaitingOrganizer(tx, organizer, revision.event.uid());
    std::erase_if(older, [&](const Record& each) { return each.id == revision.record.id; });
    if (older.empty() || !isOrganizedByOwner(tx, revision, organizer)) return {};
    for (Record& each : older) {
        const Party room = partyNamed(tx, tx.calendars.get(each.calendar).owner).value();
        if (!succeeds(tx, revision, {room, tx.read(each)})) continue;
        if (!revision.record.exists()) {
            continueAs(std::move(each), revision);
        } else if (auto refusal = end(each)) {
            return refusal;
        }
    }
    return {};
}

std::optional<Error> endMailedTwin(Transaction& tx, const EndBooking& end,
                                   const ical::Object& event, const mapping::Roster& roster) {
    if (roster.owner().empty() || !tx.calendars.find(byMail, caldav::defaultCalendarName)) {
        return {};
    }
    const std::optional<Record> twin = findTwin(tx, event, roster, true);
    if (!twin) return {};
    if (auto refusal = end(*twin)) return refusal;
    store::Thread thread = store::Correspondence(tx.database).thread(roster.owner(), twin->uid);
    thread.twin = event.uid();
    store::Correspondence(tx.database).save(thread);
    return {};
}

void takeOverAt(Transaction& tx, const store::User& user, WriteTarget& target,
                const ical::Object* object) {
    if (!isOfResource(target.calendar)) return;
    const std::string named = object != nullptr ? mapping::organizerOf(object->mainEntry()) : "";
    std::optional<Record> record = target.record;
    if (!record->exists()) {  // Their client may use a different object name for it.
        record = named == user.email ? tx.objects.withUid(target.calendar.id, object->uid())
                                     : std::nullopt;
    }
    if (!record || record->isSlip() || (record->isCopy() && !target.record.exists())) return;
    // If the booking is private they have seen only its busy time, which must not overwrite it.
    const bool theirs =
        named == user.email || object == nullptr || (named.empty() && !record->is(Record::Private));
    Record event = tx.eventOf(*record);
    if (!theirs || (target.record.exists() && event.owner == user.name) ||
        !awaits(tx, event, user.email)) {
        return;
    }
    std::vector<Record> all = tx.objects.withOrigin(event.id);
    all.push_back(std::move(event));
    for (Record& each : all) {
        if (each.isSlip() || tx.calendars.get(each.calendar).isPersonal()) continue;
        each.owner = user.name;
        tx.objects.write(each);
    }
    const std::string name = target.record.name;
    target.record = tx.objects.find(record->id).value();
    target.record.name = name;
}

store::User ownerFor(Transaction& tx, const ical::Property& organizer) {
    const std::string address = mapping::addressOf(organizer);
    if (std::optional<store::User> user = tx.users.withEmail(address)) return std::move(*user);
    const std::string name = organizer.parameter("CN").value_or("");
    store::User owner{address, address, mapping::nameOf({address, {}, "", name})};
    tx.users.addOwner(owner);
    return owner;
}

}  // namespace caviar::service
