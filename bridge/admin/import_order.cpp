#include "bridge/admin/import_order.h"

#include <algorithm>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/succession.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Record;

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
    return {Error::Conflict,
            "The organizer's calendar has a later revision of this event, which does not have this "
            "booking.",
            "outdated"};
}

/// An export's DTSTAMP is the time of the export, so only its SEQUENCE can supersede a
/// cancellation.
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
    const std::string thread = store::Correspondence(tx.database)
                                   .thread(mapping::organizerOf(event.mainEntry()), event.uid())
                                   .text;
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

}  // namespace caviar::service
