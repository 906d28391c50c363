#include "bridge/service/takeover.h"

#include <algorithm>
#include <tuple>

#include "bridge/service/directory.h"
#include "mapping/entry.h"
#include "mapping/room_copies.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Record;

bool isOfResource(const store::Calendar& calendar) {
    return !calendar.isPersonal() && calendar.role != mapping::Role::Visitor;
}

bool awaits(const Work& work, const Record& record, const std::string& organizer) {
    if (!record.is(Record::Booked) || record.is(Record::Authored) ||
        !isOfResource(work.calendars.get(record.calendar))) {
        return false;
    }
    const store::Booking booking = work.bookingOf(record);
    return (booking.sender.empty() || booking.roster.owner() != organizer) &&
           mapping::organizerOf(work.read(record).mainEntry()) == organizer;
}

bool isOrganizedByOwner(const Work& work, const Revision& revision, const std::string& organizer) {
    const std::string& owner = revision.record.owner;
    return work.users.named(owner).value_or(store::User{}).email == organizer ||
           (revision.calendar.isElsewhere() && work.mirror.hasAddress(owner, organizer));
}

/// Whether the event invites a resource for which that holds.
template <class Holds>
bool invitesAny(const Work& work, const ical::Object& event, const Holds& holds) {
    return anyEntry(event.calendar(), [&](const ical::Component& entry) {
        const std::vector<const ical::Property*> lines = entry.all("ATTENDEE");
        return std::any_of(lines.begin(), lines.end(), [&](const ical::Property* each) {
            return holds(recogniseEvenFormer(work, mapping::addressOf(*each)));
        });
    });
}

bool hasMaster(const ical::Object& event) {
    return ical::masterOf(event.calendar()) != nullptr;
}

enum class Succession : std::uint8_t {
    None,         ///< The older booking stays beside the new one.
    AsItIs,       ///< The new event says which resources the meeting has.
    WithItsRoom,  ///< Neither lists the room, so the organizer has not given it up.
};

Succession successionOf(const Work& work, const Revision& revision, const ical::Object& older,
                        const Party& room) {
    const ical::Object& event = revision.event;
    const bool outdated = revision.cause == Cause::Import &&
                          sequenceOf(event.mainEntry()) < sequenceOf(older.mainEntry());
    if (outdated || (hasMaster(older) && !hasMaster(event))) return Succession::None;
    const auto isRoom = [&](const Party& each) { return each.isResource() && each.id == room.id; };
    if (invitesAny(work, event, isRoom)) return Succession::AsItIs;
    if (!revision.calendar.isPersonal()) return Succession::None;
    if (mapping::isCancelled(event.mainEntry()) || invitesAny(work, older, isRoom) ||
        invitesAny(work, event, [&](const Party& each) { return each.role == room.role; })) {
        return Succession::AsItIs;
    }
    return hasMaster(older) ? Succession::WithItsRoom : Succession::None;
}

}  // namespace

std::vector<Record> awaitingOrganizer(const Work& work, const std::string& organizer,
                                      const std::string& uid) {
    std::vector<Record> found = work.objects.bookingsWithUid(uid);
    std::erase_if(found, [&](const Record& each) {
        return organizer.empty() || !awaits(work, each, organizer);
    });
    const auto rank = [&](const Record& each) {
        const ical::Object event = work.read(each);
        return std::tuple(!hasMaster(event), -sequenceOf(event.mainEntry()), each.id);
    };
    std::sort(found.begin(), found.end(),
              [&](const Record& a, const Record& b) { return rank(a) < rank(b); });
    return found;
}

std::optional<Error> takeOver(Work& work, Bookings& bookings, Revision& revision) {
    if (revision.cause == Cause::Save && !revision.record.is(Record::Booked)) {
        revision.record.set(Record::Authored, isOfResource(revision.calendar));
    }
    const std::string organizer = mapping::organizerOf(revision.event.mainEntry());
    if (organizer.empty() || revision.event.kind() != "VEVENT") return {};
    std::vector<Record> older = awaitingOrganizer(work, organizer, revision.event.uid());
    std::erase_if(older, [&](const Record& each) { return each.id == revision.record.id; });
    if (older.empty() || !isOrganizedByOwner(work, revision, organizer)) return {};
    std::vector<Party> unlisted;
    for (Record& each : older) {
        const Party room = partyNamed(work, work.calendars.get(each.calendar).owner).value();
        const Succession succession = successionOf(work, revision, work.read(each), room);
        if (succession == Succession::None) continue;
        if (succession == Succession::WithItsRoom) unlisted.push_back(room);
        if (!revision.record.exists()) {
            // It keeps its identity, so the rules judge only the time that it adds.
            each.name = revision.record.name;
            each.owner = revision.record.owner;
            revision.record = std::move(each);
        } else if (auto refusal = bookings.end(each)) {
            return refusal;
        }
    }
    if (unlisted.empty()) return {};
    ical::Component text = revision.event.calendar();
    for (const Party& each : unlisted) mapping::listResource(text, each);
    revision.event = work.objectOf(std::move(text));
    return {};
}

void takeOverAt(Work& work, const store::User& user, Spot& spot, const ical::Object* object) {
    if (!isOfResource(spot.calendar)) return;
    const std::string named = object != nullptr ? mapping::organizerOf(object->mainEntry()) : "";
    std::optional<Record> record = spot.record;
    if (!record->exists()) {  // Their client may have a name of its own for it.
        record = named == user.email ? work.objects.withUid(spot.calendar.id, object->uid())
                                     : std::nullopt;
    }
    if (!record || record->isSlip() || (record->isCopy() && !spot.record.exists())) return;
    // Of a private booking they have seen only the busy time, which is not to overwrite it.
    const bool theirs =
        named == user.email || object == nullptr || (named.empty() && !record->is(Record::Private));
    Record event = work.eventOf(*record);
    if (!theirs || (spot.record.exists() && event.owner == user.name) ||
        !awaits(work, event, user.email)) {
        return;
    }
    std::vector<Record> all = work.objects.withOrigin(event.id);
    all.push_back(std::move(event));
    for (Record& each : all) {
        if (each.isSlip() || work.calendars.get(each.calendar).isPersonal()) continue;
        each.owner = user.name;
        work.objects.write(each);
    }
    const std::string name = spot.record.name;
    spot.record = work.objects.find(record->id).value();
    spot.record.name = name;
}

store::User ownerFor(Work& work, const ical::Property& organizer) {
    const std::string address = mapping::addressOf(organizer);
    if (std::optional<store::User> user = work.users.withEmail(address)) return std::move(*user);
    const std::string name = organizer.parameter("CN").value_or("");
    store::User owner{address, address, mapping::nameOf({address, {}, "", name})};
    work.users.addOwner(owner);
    return owner;
}

}  // namespace caviar::service
