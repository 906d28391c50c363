#include "bridge/booking/takeover.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "bridge/booking/booking_service.h"
#include "bridge/site/directory.h"
#include "bridge/site/external_bookings.h"
#include "caldav/paths.h"
#include "mapping/editing/room_copies.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Record;

bool isOfResource(const store::Calendar& calendar) {
    return !calendar.isPersonal() && calendar.role != mapping::Role::Visitor;
}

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
           (revision.calendar.isExternal() && tx.mirror.hasAddress(owner, organizer));
}

std::vector<Party> resourcesOf(const Transaction& tx, const ical::Object& event) {
    std::set<std::string> addresses;
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            addresses.insert(mapping::addressOf(*line));
        }
    }
    std::vector<Party> found;
    for (const std::string& each : addresses) {
        Party party = recogniseEvenFormer(tx, each);
        if (party.isResource()) found.push_back(std::move(party));
    }
    return found;
}

bool invitesRoom(const Transaction& tx, const ical::Object& event, const Party& room) {
    const std::vector<Party> all = resourcesOf(tx, event);
    return std::any_of(all.begin(), all.end(),
                       [&](const Party& each) { return each.id == room.id; });
}

bool hasMaster(const ical::Object& event) {
    return ical::masterOf(event.calendar()) != nullptr;
}

/// The SEQUENCE of the event, less that of a room's copy. Single dates are counted apart.
std::int64_t leadOver(const ical::Object& copy, const ical::Object& event) {
    std::int64_t own = sequenceOf(event.mainEntry());
    if (!hasMaster(copy)) {
        for (const ical::Component* entry : event.calendar().entries()) {
            own = std::max(own, sequenceOf(*entry));
        }
    }
    return own - sequenceOf(copy.mainEntry());
}

/// Whether the room's copy knows more than the event does, so that both must stay.
bool staysApart(const ical::Object& copy, const ical::Object& event, Cause cause) {
    return (cause == Cause::Import && leadOver(copy, event) < 0) ||
           (hasMaster(copy) && !hasMaster(event));
}

/// Only a later version can have chosen another room of the kind.
mapping::Departure departureOf(const Transaction& tx, const ical::Object& event,
                               const ical::Object& older, const Party& room, bool isLater) {
    mapping::Departure departure{isLater};
    if (!isLater) return departure;
    const std::set<std::string> added = mapping::addedRoomsOf(event.calendar());
    for (const Party& each : resourcesOf(tx, event)) {
        if (each.role == room.role && each.id != room.id && !added.contains(each.address) &&
            !invitesRoom(tx, older, each)) {
            departure.rivals.insert(each.address);
        }
    }
    return departure;
}

/// The event as it is to stand for the room's copy too. Empty if the copy is to stay beside it.
std::optional<ical::Object> successorOf(const Transaction& tx, const ical::Object& event,
                                        const mapping::RoomCopy& copy, bool isLater) {
    if (mapping::isCancelled(event.mainEntry()) ||
        (isLater && invitesRoom(tx, copy.event, copy.room))) {
        return event;
    }
    const mapping::Departure departure = departureOf(tx, event, copy.event, copy.room, isLater);
    ical::Component text = mapping::withRoomAdded(event, copy, departure, tx.config.zone());
    if (!hasMaster(copy.event) && departure.rivals.empty() &&
        !mapping::isListed(text, copy.room.address)) {
        return {};
    }
    return tx.objectOf(std::move(text));
}

/// Whether the revision takes the place of the room's copy. It is given the room if need be.
bool succeeds(const Transaction& tx, Revision& revision, const mapping::RoomCopy& copy) {
    if (staysApart(copy.event, revision.event, revision.cause)) return false;
    if (invitesRoom(tx, revision.event, copy.room)) return true;
    if (!revision.calendar.isPersonal()) return false;
    const bool isLater = revision.cause == Cause::Save || leadOver(copy.event, revision.event) > 0;
    std::optional<ical::Object> successor = successorOf(tx, revision.event, copy, isLater);
    if (successor) revision.event = std::move(*successor);
    return successor.has_value();
}

/// A file that is imported again, or a client that has not fetched its own save, still lacks the
/// rooms that were added here. That does not give them up.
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

/// The event with that UID and organizer in one of the organizer's calendars here.
std::optional<Record> ownEventOf(const Transaction& tx, const ical::Object& copy) {
    const std::string organizer = mapping::organizerOf(copy.mainEntry());
    const std::optional<store::User> user = tx.users.withEmail(organizer);
    if (!user) return {};
    for (Record& each : tx.objects.withUid(user->name, copy.uid())) {
        if (each.origin == store::ObjectId::None && !each.isSlip() && each.kind == "VEVENT" &&
            mapping::organizerOf(tx.read(each).mainEntry()) == organizer) {
            return std::move(each);
        }
    }
    return {};
}

Error outdatedByOrganizer() {
    return {409,
            "The organizer's calendar has a later revision of this event, which does not have this "
            "booking.",
            {},
            "",
            "outdated"};
}

/// An export is stamped when it is made, so only its SEQUENCE can outdate a cancellation.
bool mailOutdates(const ical::Component& message, const ical::Component& entry,
                  const ical::Object& event, const ical::ZonePtr& floating) {
    const ical::Component& sent = ical::mainEntryOf(message);
    const ical::InstanceNames names(nullptr, floating);
    const std::optional<ical::Instant> id = names.of(sent, message);
    if (id && id != names.of(entry, event.calendar())) return false;
    return sequenceOf(sent) > sequenceOf(entry) ||
           (sequenceOf(sent) == sequenceOf(entry) && message.keyword("METHOD") == "CANCEL");
}

/// The REQUESTs and CANCELs for one of those resources that still count.
std::vector<ical::Component> messagesFor(const std::vector<Party>& rooms, std::string_view thread) {
    std::vector<ical::Component> messages = ical::parseFile(thread);
    std::erase_if(messages, [&](const ical::Component& message) {
        const std::string method = message.keyword("METHOD");
        if (method != "REQUEST" && method != "CANCEL") return true;
        const bool isForAll =
            method == "CANCEL" && ical::mainEntryOf(message).find("ATTENDEE") == nullptr;
        return std::none_of(rooms.begin(), rooms.end(), [&](const Party& each) {
            return isForAll || mapping::isListed(message, each.address);
        });
    });
    return messages;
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

std::optional<Joined> joinOrganizer(Transaction& tx, const store::Calendar& calendar,
                                    const ical::Object& copy) {
    const std::optional<Record> own = isOfResource(calendar) ? ownEventOf(tx, copy) : std::nullopt;
    if (!own || copy.kind() != "VEVENT" || mapping::isCancelled(copy.mainEntry())) return {};
    BookingService bookings(tx, own->owner);
    Revision revision = bookings.revise(*own, Cause::Import);
    if (staysApart(copy, revision.event, Cause::Import)) return {};
    const Party room = partyNamed(tx, calendar.owner).value();
    const bool isAhead = leadOver(copy, revision.event) > 0;
    const bool wasSaved = !tx.bookingOf(*own).sender.empty();
    const bool isChosen = invitesRoom(tx, revision.event, room) &&
                          !mapping::addedRoomsOf(revision.event.calendar()).contains(room.address);
    const auto listsRoom = [&](const ical::Component& entry) {
        return mapping::attendee(entry, room.address) != nullptr;
    };
    if (isChosen && allEntries(revision.event.calendar(), listsRoom)) return {};
    if (!isChosen) {
        if (isAhead && wasSaved && hasMaster(copy)) return Joined{outdatedByOrganizer()};
        auto successor = successorOf(tx, revision.event, {room, copy}, isAhead || wasSaved);
        if (!successor) return {};
        if (!invitesRoom(tx, *successor, room)) return Joined{outdatedByOrganizer()};
        revision.event = std::move(*successor);
    }
    store::Savepoint whole(tx.database);
    if (auto refusal = bookings.save(revision)) return Joined{std::move(refusal)};
    if (const auto declined = revision.declined.find(room.address);
        declined != revision.declined.end()) {
        return Joined{declined->second};
    }
    whole.keep();
    return Joined{};
}

bool isOutdatedByMail(const Transaction& tx, const store::Calendar& calendar,
                      const ical::Object& event) {
    const std::string thread =
        tx.correspondence.thread(mapping::organizerOf(event.mainEntry()), event.uid()).text;
    if (thread.empty() || mapping::isCancelled(event.mainEntry())) return false;
    const std::vector<ical::Component> messages =
        messagesFor(isOfResource(calendar) ? std::vector{partyNamed(tx, calendar.owner).value()}
                                           : resourcesOf(tx, event),
                    thread);
    const auto isOutdated = [&](const ical::Component& entry) {
        return std::any_of(messages.begin(), messages.end(), [&](const ical::Component& each) {
            return mailOutdates(each, entry, event, tx.config.zone());
        });
    };
    return hasMaster(event) ? isOutdated(event.mainEntry())
                            : allEntries(event.calendar(), isOutdated);
}

std::optional<Error> absorbTwin(Transaction& tx, const EndBooking& end, const ical::Object& event,
                                const mapping::Roster& roster) {
    if (roster.owner().empty() || !tx.calendars.find(byMail, caldav::defaultCalendarName)) {
        return {};
    }
    const std::optional<Record> twin = findTwin(tx, event, roster, true);
    if (!twin) return {};
    if (auto refusal = end(*twin)) return refusal;
    store::Thread thread = tx.correspondence.thread(roster.owner(), twin->uid);
    thread.twin = event.uid();
    tx.correspondence.save(thread);
    return {};
}

void takeOverAt(Transaction& tx, const store::User& user, WriteTarget& target,
                const ical::Object* object) {
    if (!isOfResource(target.calendar)) return;
    const std::string named = object != nullptr ? mapping::organizerOf(object->mainEntry()) : "";
    std::optional<Record> record = target.record;
    if (!record->exists()) {  // Their client may have a name of its own for it.
        record = named == user.email ? tx.objects.withUid(target.calendar.id, object->uid())
                                     : std::nullopt;
    }
    if (!record || record->isSlip() || (record->isCopy() && !target.record.exists())) return;
    // Of a private booking they have seen only the busy time, which is not to overwrite it.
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
