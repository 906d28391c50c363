#include "bridge/connectors/workspace/stored_meeting.h"

#include <algorithm>
#include <array>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/takeover.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "bridge/store/exchange/correspondence.h"

namespace caviar::workspace {
namespace {

using service::Transaction;

std::optional<store::Record> mailedTwinOf(Transaction& tx, const std::string& organizer,
                                          const ical::Object& event, const config::Resource& room) {
    mapping::Roster roster(organizer, "", true);
    roster.add(service::partyOf(room));
    std::optional<store::Record> twin = service::findTwin(tx, event, roster, true);
    if (!twin) return {};
    store::Correspondence correspondence(tx.database);
    store::Thread thread = correspondence.thread(organizer, twin->uid);
    thread.twin = twin->uid;
    correspondence.save(thread);
    return twin;
}

}  // namespace

bool isDecision(std::string_view code) {
    using core::Code;
    constexpr std::array decisions{Code::Withdrawn, Code::Rejected, Code::NotApproved,
                                   Code::NoShow};
    return std::any_of(decisions.begin(), decisions.end(),
                       [&](Code each) { return nameOf(each) == code; });
}

StoredMeeting::StoredMeeting(Transaction& tx, store::Record stored)
    : record(std::move(stored)),
      event(service::BookingService(tx, "").revise(record, service::Cause::Decision).event),
      booking(tx.bookingOf(record)),
      isMailed(store::Correspondence(tx.database)
                   .hasThreadWithTwin(booking.roster.owner(), record.uid)) {
    const std::string where = tx.calendars.get(record.calendar).owner;
    isKeptElsewhere = where != service::inWorkspace && where != service::byMail;
}

std::optional<StoredMeeting> storedMeeting(Transaction& tx, store::ObjectId event) {
    std::optional<store::Record> record = tx.objects.find(event);
    if (!record) return {};
    return StoredMeeting(tx, std::move(*record));
}

std::optional<StoredMeeting> findStoredMeeting(Transaction& tx, const Meeting& meeting,
                                               const ical::Object& event,
                                               const config::Resource& room) {
    for (const store::RoomMeeting& each :
         store::ConnectedRooms(tx.database).meetingsWith(meeting.key)) {
        if (auto stored = storedMeeting(tx, each.event)) return stored;
    }
    const std::string& organizer = meeting.main().organizer.address;
    std::optional<store::Record> record =
        service::findBooking(tx, service::inWorkspace, organizer, event.uid());
    if (!record) record = mailedTwinOf(tx, organizer, event, room);
    if (record) return StoredMeeting(tx, std::move(*record));
    // An imported booking is taken over when the meeting is saved.
    if (!service::awaitingOrganizer(tx, organizer, event.uid()).empty()) return {};
    record = service::findBooking(tx, "", organizer, event.uid());
    if (!record || tx.bookingOf(*record).roster.find(room.email) == nullptr) return {};
    return StoredMeeting(tx, std::move(*record));
}

}  // namespace caviar::workspace
