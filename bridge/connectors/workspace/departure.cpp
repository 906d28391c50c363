#include "bridge/connectors/workspace/departure.h"

#include "bridge/booking/booking_service.h"
#include "bridge/connectors/workspace/declines.h"
#include "bridge/connectors/workspace/merging.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "mapping/model/occasions.h"

namespace caviar::workspace {

using mapping::Party;
using service::Transaction;

Departure depart(Transaction& tx, const config::Resource& room, const store::RoomMeeting& row,
                 bool wasCancelled) {
    tx.database.dependOn({"meeting " + row.key});
    const std::optional<StoredMeeting> stored = storedMeeting(tx, row.event);
    if (!stored || stored->isKeptElsewhere) return {};
    const Party* party = stored->partyOf(room);
    // Companions that were booked with it have no claim unless their own calendars have it too.
    const bool isElsewhere =
        stored->isMailed || !store::ConnectedRooms(tx.database).meetingsWith(row.key).empty();
    const bool isOver = mapping::endOf(stored->event.timeline()) <= tx.now + ical::Seconds(1);
    const bool wasDeclined = wasDeclinedBy(tx, party);
    // The booking may follow this room's copy, and the other rooms may have a later version.
    if (!isOver) store::ConnectedRooms(tx.database).judgeAgain(row.event);
    // Exchange removes what the room declines, whereas Google keeps it.
    const bool keepsMore = wasDeclined && room.microsoft365 &&
                           (isElsewhere || party->refused == nameOf(core::Code::NoShow));
    if (!wasCancelled && (isOver || keepsMore)) return {};
    Departure departure{.title = stored->record.is(store::Record::Private)
                                     ? "(private)"
                                     : service::titleOf(tx, stored->event.calendar()),
                        .organizer = stored->booking.roster.owner(),
                        .uid = stored->record.uid};
    if (const std::optional<Merged> rest =
            isElsewhere ? merge(tx, {room}, &*stored) : std::nullopt) {
        Declines declines = declinesOfOthers(tx, row, *stored, rest->event);
        if (party != nullptr) {
            declines[room.email] = stillDeclined(tx, *party, *stored, rest->event);
        }
        // No time is added, so the rules have nothing to say.
        Attempt attempt =
            Booker(tx, room, &*stored, Booker::Manner::Fact).save(rest->event, declines);
        if (attempt.saved) {
            passOnRefusals(tx, *attempt.saved, room.id);
        } else {
            departure.refusal = std::move(attempt.refusal);
        }
    } else {
        departure.refusal = service::BookingService(tx, stored->record.owner).end(stored->record);
    }
    if (wasDeclined && !wasCancelled && room.microsoft365 && !departure.refusal &&
        !unfollowedIn(tx, stored->booking.roster).empty()) {
        const mapping::Words& say = tx.config.words();
        service::mailNotice(tx, departure.organizer,
                            say("news.lost", service::titleOf(tx, stored->event.calendar())),
                            briefReason(*party, say) + ". " + say("workspace.unfollowed"));
    }
    departure.hasFreed = !departure.refusal && !wasDeclined;
    return departure;
}

}  // namespace caviar::workspace
