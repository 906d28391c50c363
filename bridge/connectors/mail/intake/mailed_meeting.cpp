#include "bridge/connectors/mail/intake/mailed_meeting.h"

#include <map>
#include <utility>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/takeover.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using store::Record;

/// Equal for two versions that invite each resource to the same dates.
std::map<std::string, std::string> datesOfResources(const Transaction& tx,
                                                    const ical::Object& event,
                                                    const mapping::Roster& roster) {
    std::map<std::string, std::string> dates;
    for (const mapping::Party& each : roster.parties()) {
        if (!each.isResource()) continue;
        const auto part = mapping::partOf(event.calendar(), [&](const ical::Component& entry) {
            return each.address == roster.host() ||
                   mapping::attendee(entry, each.address) != nullptr;
        });
        dates[each.id] = part ? mapping::timesDigest(tx.objectOf(*part)) : "";
    }
    return dates;
}

/// One organizer's mailed meeting. It is stored in the external calendar for mail, unless it has a
/// duplicate (its twin) in an ordinary calendar.
class MailedMeeting {
public:
    MailedMeeting(Transaction& tx, const std::string& organizer, const std::string& uid,
                  Booker booker)
        : tx_(tx),
          booker_(std::move(booker)),
          bookings_(
              tx, booker_.agent.empty() ? booker_.owner : booker_.agent + " for " + booker_.owner),
          thread_(store::Correspondence(tx.database).thread(organizer, uid)),
          bookingStore_(tx) {}

    Negotiated negotiate(const mapping::Message& message) {
        mapping::Thread thread(thread_.text, tx_.config.zone());
        thread.readdress(context().recognise);
        const std::string eventBefore = textOfEvent(thread);
        const std::optional<Record> record = current();
        const mapping::Standing before = standingOf(record);
        const bool backwards = thread.countsBackwards(message.recognised(context().recognise));
        Negotiated result{.wasBooked = record.has_value(),
                          .countsBackwards = backwards,
                          .replies = mapping::negotiate(thread, message, before, context()),
                          .held = mapping::dropped(before, {})};
        result.changed = textOfEvent(thread) != eventBefore;
        result.dropped = mapping::dropped(before, standingOf(current()));
        save(thread);
        if (result.changed || !result.replies.empty()) planRetry(thread, tx_.now + ical::Days(1));
        return result;
    }

    /// Does nothing if the booking has since been changed here, as by a manager or at a door.
    std::vector<mapping::Reply> retry(const store::Retry& planned) {
        const std::optional<Record> record = current();
        if (!record || digestOfBooking(*record) != planned.digest) return {};
        mapping::Thread thread(thread_.text, tx_.config.zone());
        mapping::NegotiationContext later = context();
        // A reply counts only if its DTSTAMP is past the last one's.
        later.now += ical::Seconds(1);
        std::vector<mapping::Reply> replies = mapping::askAgain(thread, standingOf(record), later);
        if (replies.empty()) return {};
        save(thread);
        planRetry(thread, mapping::instantOf(planned.expires));
        for (mapping::Reply& each : replies) each.to = booker_.owner;
        return replies;
    }

private:
    static std::string textOfEvent(const mapping::Thread& thread) {
        const std::optional<ical::Component> event = thread.event();
        return event ? event->toString() : "";
    }

    mapping::NegotiationContext context() {
        return {bookingStore_, tx_.config.limits(), tx_.now,
                [this](const std::string& address) { return recogniseEvenFormer(tx_, address); },
                [this](const ical::Object& event) { return book(event); }};
    }

    void save(const mapping::Thread& thread) {
        thread_.text = thread.toString();
        store::Correspondence(tx_.database).save(thread_);
    }

    std::string digestOfBooking(const Record& record) const {
        return ical::stableHash(tx_.objects.booking(record.id));
    }

    void planRetry(const mapping::Thread& thread, ical::Instant until) {
        const std::optional<Record> record = current();
        if (!record || !mapping::hasDeclines(thread, tx_.bookingOf(*record).roster)) {
            return store::Correspondence(tx_.database).dropRetry(thread_.organizer, thread_.uid);
        }
        store::Correspondence(tx_.database)
            .save(store::Retry{thread_.organizer, thread_.uid, booker_.owner, booker_.agent,
                               digestOfBooking(*record), mapping::tickOf(until)});
    }

    std::optional<Record> mailed() const {
        return findBooking(tx_, byMail, booker_.owner, thread_.uid);
    }

    std::optional<Record> current() const {
        std::optional<Record> own = mailed();
        return own || thread_.twin.empty() ? own
                                           : findBooking(tx_, "", booker_.owner, thread_.twin);
    }

    mapping::Standing standingOf(const std::optional<Record>& record) const {
        store::Booking booking = tx_.bookingOf(record.value_or(Record{}));
        return {std::move(booking.roster), {{}, std::move(booking.claims)}};
    }

    mapping::Standing book(const ical::Object& event) {
        store::Savepoint whole(tx_.database);
        std::optional<Revision> revision;
        std::optional<Error> refusal = prepare(event, revision);
        if (revision) revision->agent = booker_.agent;
        if (!refusal && revision) refusal = bookings_.save(*revision);
        if (refusal) return {{}, {reasonOf(*refusal)}};
        whole.keep();
        if (!revision) return {};
        thread_.twin = revision->calendar.owner == byMail ? "" : revision->record.uid;
        mapping::Standing standing = standingOf(revision->record);
        standing.asBooked = revision->event.calendar();
        for (const auto& [address, error] : revision->declined) {
            standing.verdict.declined[address] = reasonOf(error);
        }
        return standing;
    }

    /// Ends a booking that the event no longer needs, and sets `revision` to what must be saved.
    std::optional<Error> prepare(const ical::Object& event, std::optional<Revision>& revision) {
        mapping::Roster roster(booker_.owner, "", true);
        roster.enrol(event,
                     [&](const std::string& address) { return recogniseEvenFormer(tx_, address); });
        const bool booksAnything =
            roster.onSite() && !allEntries(event.calendar(), mapping::isCancelled);
        std::optional<Record> own = mailed();
        std::optional<Record> twin = own ? std::nullopt : current();
        if (!twin && booksAnything) twin = findTwin(tx_, event, roster, false);
        if (auto refusal = own && (twin || !booksAnything) ? bookings_.end(*own) : std::nullopt) {
            return refusal;
        }

        const std::string host = twin ? tx_.bookingOf(*twin).roster.host() : "";
        if (twin && !host.empty() && roster.find(host) == nullptr) {
            // The twin is in the calendar of a resource that the meeting no longer invites.
            if (auto refusal = bookings_.end(*std::exchange(twin, std::nullopt))) return refusal;
        }
        if (twin) {
            revision = followed(*twin, event, roster);
            // A room's calendar has the latest version, whereas mail may come late.
            if (booksAnything && revision->calendar.owner == inWorkspace) {
                store::ConnectedRooms(tx_.database).judgeAgain(twin->id);
            }
        } else if (booksAnything) {
            revision = asExternal(mailed(), event);
        }
        return {};
    }

    Revision asExternal(const std::optional<Record>& stored, const ical::Object& event) {
        const store::Calendar external = externalCalendar(tx_, byMail);
        Record record = stored.value_or(Record{.name = freeName(tx_, external.id, event.uid())});
        const ical::Property& organizer = *event.mainEntry().find("ORGANIZER");
        // A team's calendar may be the ORGANIZER, and its name is not the owner's.
        const ical::Property owner = mapping::addressOf(organizer) == booker_.owner
                                         ? organizer
                                         : mapping::personProperty("ORGANIZER", booker_.owner, "");
        record.owner = ownerFor(tx_, owner).name;
        return {external, std::move(record), event, Cause::Mail};
    }

    /// The organizer's own event is left as it is, unless the mail has other times or resources.
    Revision followed(const Record& twin, const ical::Object& event,
                      const mapping::Roster& roster) const {
        Revision revision = bookings_.revise(twin, Cause::Mail);
        if (mapping::timesDigest(revision.event) == mapping::timesDigest(event) &&
            datesOfResources(tx_, revision.event, tx_.bookingOf(twin).roster) ==
                datesOfResources(tx_, event, roster)) {
            return revision;
        }
        ical::Component text = event.calendar();
        mapping::setUid(text, twin.uid);
        for (ical::Component* entry : text.entries()) {
            for (ical::Property& line : entry->properties) {
                if (line.name() == "ATTENDEE") line.setParameter("SCHEDULE-AGENT", "CLIENT");
            }
        }
        revision.event =
            tx_.objectOf(mapping::forOrganizer(std::move(text), revision.event.calendar()));
        return revision;
    }

    Transaction& tx_;
    Booker booker_;
    BookingService bookings_;
    store::Thread thread_;
    SqlBookingStore bookingStore_;
};

}  // namespace

Negotiated bookByMail(Transaction& tx, const mapping::Message& message, const Booker& booker) {
    return MailedMeeting(tx, message.organizer(), message.uid(), booker).negotiate(message);
}

std::vector<mapping::Reply> retryDeclined(Transaction& tx, const std::string& owner,
                                          const std::string& uid) {
    std::vector<mapping::Reply> replies;
    for (const store::Retry& each :
         store::Correspondence(tx.database).retriesOf(owner, mapping::tickOf(tx.now))) {
        if (each.uid == uid) continue;
        try {
            store::Savepoint whole(tx.database);
            const std::vector<mapping::Reply> accepted =
                MailedMeeting(tx, each.organizer, each.uid, {owner, each.agent}).retry(each);
            whole.keep();
            replies.insert(replies.end(), accepted.begin(), accepted.end());
        } catch (const ical::Invalid&) {
            // It now exceeds a limit. It stays declined, as its organizer was told.
            store::Correspondence(tx.database).dropRetry(each.organizer, each.uid);
        }
    }
    return replies;
}

}  // namespace caviar::service
