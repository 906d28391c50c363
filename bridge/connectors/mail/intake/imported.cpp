#include "bridge/connectors/mail/intake/imported.h"

#include "bridge/booking/booking_service.h"
#include "bridge/booking/takeover.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/events/requests.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/editing/room_copies.h"
#include "mapping/imip/thread.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

using store::Record;

class MailedTakeover {
public:
    MailedTakeover(Transaction& tx, const mapping::Message& message)
        : tx_(tx),
          message_(message),
          bookings_(tx, message.organizer()),
          thread_(store::Correspondence(tx.database).thread(message.organizer(), message.uid())) {}

    void run() {
        const std::vector<Record> imported = awaitingOrganizer(tx_, thread_.organizer, thread_.uid);
        const std::optional<Record> own = findBooking(tx_, "", thread_.organizer, thread_.uid);
        if (imported.empty() && !own) return;
        const auto known = mapping::Thread(thread_.text, tx_.config.zone()).event();
        if (known) {
            endSuperseded(imported, *known, thread_.twin.empty() ? std::nullopt : own);
        } else if (own && (imported.empty() || tx_.calendars.get(own->calendar).isPersonal())) {
            followInCalendar(*own);
        } else {
            makeExternal(imported);
        }
    }

private:
    mapping::Party roomOf(const Record& record) const {
        return partyNamed(tx_, tx_.calendars.get(record.calendar).owner).value();
    }

    /// An export's DTSTAMP is the time of the export, so only its SEQUENCE can supersede a message.
    void beginThread(ical::Component event, const std::string& twin) {
        event = mapping::forOthers(std::move(event));
        event.set({"METHOD", "REQUEST"});
        for (ical::Component* entry : event.entries()) {
            entry->set({"DTSTAMP", "19000101T000000Z"});
            entry->set(*message_.mainEntry().find("ORGANIZER"));
        }
        mapping::Thread thread("", tx_.config.zone());
        thread.add(mapping::Message(std::move(event)).recognised([&](const std::string& address) {
            return recogniseEvenFormer(tx_, address);
        }));
        thread_.text = thread.toString();
        thread_.twin = twin;
        store::Correspondence(tx_.database).save(thread_);
    }

    /// Starts a thread for an event that the organizer already owns, and leaves the event where it
    /// is. A REQUEST would find it anyway, but a CANCEL or a single date means nothing without it.
    void followInCalendar(const Record& record) {
        const store::Booking booking = tx_.bookingOf(record);
        const store::Calendar calendar = tx_.calendars.get(record.calendar);
        const bool wasImported = booking.sender.empty() && !calendar.isExternal();
        const bool cancelsAll =
            message_.method() == "CANCEL" && ical::masterOf(message_.calendar()) != nullptr;
        if (!wasImported && (calendar.isPersonal() || !cancelsAll)) return;
        ical::Component event = bookings_.revise(record, Cause::Mail).event.calendar();
        if (const mapping::Party* host = booking.roster.find(booking.roster.host())) {
            mapping::listResource(event, *host);
        }
        beginThread(std::move(event), record.uid);
    }

    /// Merges the imported bookings into one in the external calendar for mail. If that is refused,
    /// nothing changes, and the message is answered like any other that clashes.
    void makeExternal(const std::vector<Record>& imported) {
        store::Savepoint whole(tx_.database);
        std::vector<mapping::RoomCopy> copies;
        bool awaitsApproval = false;
        for (const Record& each : imported) {
            copies.push_back({roomOf(each), bookings_.revise(each, Cause::Mail).event});
            if (&each == &imported.front()) continue;
            awaitsApproval = awaitsApproval || !store::Requests(tx_.database).of(each.id).empty();
            if (bookings_.end(each)) return;
        }
        const store::Calendar external = externalCalendar(tx_, byMail);
        Revision revision{external, imported.front(),
                          tx_.objectOf(mapping::asOneMeeting(copies, tx_.config.zone())),
                          Cause::Import};  // Nobody is told of the version that is being replaced.
        revision.record.name = freeName(tx_, external.id, thread_.uid);
        revision.record.owner = ownerFor(tx_, *message_.mainEntry().find("ORGANIZER")).name;
        revision.unruled = !awaitsApproval;  // It asks only for time that it already holds.
        if (bookings_.save(revision)) return;
        tellOfLosses(revision);
        beginThread(revision.event.calendar(), "");
        whole.keep();
    }

    /// Tells the organizer of rooms that were lost because all copies now have the latest version.
    /// A message about the whole meeting gets replies anyway.
    void tellOfLosses(const Revision& revision) {
        if (ical::masterOf(message_.calendar()) != nullptr) return;
        for (const auto& [address, reason] : revision.declined) {
            mailNotice(tx_, thread_.organizer,
                       tx_.config.words()("news.lost", titleOf(tx_, revision.event.calendar())),
                       reason.message);
        }
    }

    /// Ends imported bookings that are superseded by mail, which came before or after the import.
    void endSuperseded(const std::vector<Record>& imported, const ical::Component& known,
                       const std::optional<Record>& twin) {
        for (const Record& each : imported) {
            if ((twin && twin->id == each.id) || !supersedes(each, known)) continue;
            store::Savepoint whole(tx_.database);
            if (!bookings_.end(each)) whole.keep();
        }
    }

    bool supersedes(const Record& record, const ical::Component& known) const {
        const ical::Component* sent = ical::masterOf(message_.calendar());
        const ical::Component* series = sent != nullptr ? sent : ical::masterOf(known);
        const std::int64_t stored = sequenceOf(tx_.read(record).mainEntry());
        if (series == nullptr || sequenceOf(*series) < stored) return false;
        if (mapping::attendee(*series, roomOf(record).address) != nullptr) return true;
        if (sent == nullptr) return false;
        return message_.method() == "CANCEL" ? sent->find("ATTENDEE") == nullptr
                                             : sequenceOf(*sent) > stored;
    }

    Transaction& tx_;
    const mapping::Message& message_;
    BookingService bookings_;
    store::Thread thread_;
};

}  // namespace

void takeOverByMail(Transaction& tx, const mapping::Message& message) {
    MailedTakeover(tx, message).run();
}

}  // namespace caviar::service
