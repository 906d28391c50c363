#include "bridge/connectors/mail/intake/mailed_meeting.h"

#include <map>
#include <utility>

#include "bridge/booking/booking_service.h"
#include "bridge/site/directory.h"
#include "bridge/site/external_bookings.h"
#include "bridge/site/object_writer.h"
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
std::map<std::string, std::string> datesOfResources(const Work& work, const ical::Object& event,
                                                    const mapping::Roster& roster) {
    std::map<std::string, std::string> dates;
    for (const mapping::Party& each : roster.parties()) {
        if (!each.isResource()) continue;
        const auto part = mapping::partOf(event.calendar(), [&](const ical::Component& entry) {
            return each.address == roster.host() ||
                   mapping::attendee(entry, each.address) != nullptr;
        });
        dates[each.id] = part ? mapping::timesDigest(work.objectOf(*part)) : "";
    }
    return dates;
}

/// One organizer's meeting: on the shelf for mail, or in a calendar if it has a twin there.
class MailedMeeting {
public:
    MailedMeeting(Work& work, const std::string& organizer, const std::string& uid, Booker booker)
        : work_(work),
          booker_(std::move(booker)),
          bookings_(work, booker_.agent.empty() ? booker_.owner
                                                : booker_.agent + " for " + booker_.owner),
          thread_(work.correspondence.thread(organizer, uid)),
          books_(work) {}

    Negotiated negotiate(const mapping::Message& message) {
        mapping::Thread thread(thread_.text, work_.setup.zone());
        thread.readdress(keeper().recognise);
        const std::string eventBefore = textOfEvent(thread);
        const std::optional<Record> record = current();
        const mapping::Standing before = standingOf(record);
        const bool backwards = thread.countsBackwards(message.recognised(keeper().recognise));
        Negotiated result{.wasBooked = record.has_value(),
                          .countsBackwards = backwards,
                          .replies = mapping::negotiate(thread, message, before, keeper()),
                          .held = mapping::dropped(before, {})};
        result.changed = textOfEvent(thread) != eventBefore;
        result.dropped = mapping::dropped(before, standingOf(current()));
        save(thread);
        if (result.changed || !result.replies.empty()) planRetry(thread, work_.now + ical::Days(1));
        return result;
    }

    /// Not if the booking has been changed here since, as by a manager or at a door.
    std::vector<mapping::Reply> retry(const store::Retry& planned) {
        const std::optional<Record> record = current();
        if (!record || digestOfBooking(*record) != planned.digest) return {};
        mapping::Thread thread(thread_.text, work_.setup.zone());
        mapping::Keeper later = keeper();
        later.now +=
            ical::Seconds(1);  // A reply counts only if its DTSTAMP is past the last one's.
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

    mapping::Keeper keeper() {
        return {books_, work_.setup.limits(), work_.now,
                [this](const std::string& address) { return recogniseEvenFormer(work_, address); },
                [this](const ical::Object& event) { return book(event); }};
    }

    void save(const mapping::Thread& thread) {
        thread_.text = thread.toString();
        work_.correspondence.save(thread_);
    }

    std::string digestOfBooking(const Record& record) const {
        return ical::stableHash(work_.objects.booking(record.id));
    }

    void planRetry(const mapping::Thread& thread, ical::Instant until) {
        const std::optional<Record> record = current();
        if (!record || !mapping::hasDeclines(thread, work_.bookingOf(*record).roster)) {
            return work_.correspondence.dropRetry(thread_.organizer, thread_.uid);
        }
        work_.correspondence.save(store::Retry{thread_.organizer, thread_.uid, booker_.owner,
                                               booker_.agent, digestOfBooking(*record),
                                               mapping::tickOf(until)});
    }

    std::optional<Record> mailed() const {
        return findBooking(work_, byMail, booker_.owner, thread_.uid);
    }

    std::optional<Record> current() const {
        std::optional<Record> own = mailed();
        return own || thread_.twin.empty() ? own
                                           : findBooking(work_, "", booker_.owner, thread_.twin);
    }

    mapping::Standing standingOf(const std::optional<Record>& record) const {
        store::Booking booking = work_.bookingOf(record.value_or(Record{}));
        return {std::move(booking.roster), {{}, std::move(booking.claims)}};
    }

    mapping::Standing book(const ical::Object& event) {
        store::Savepoint whole(work_.database);
        std::optional<Revision> revision;
        std::optional<Error> refusal = prepare(event, revision);
        if (revision) revision->agent = booker_.agent;
        if (!refusal && revision) refusal = bookings_.keep(*revision);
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

    /// Ends the booking that the event no longer has a use for, and says what is to be kept.
    std::optional<Error> prepare(const ical::Object& event, std::optional<Revision>& revision) {
        mapping::Roster roster(booker_.owner, "", true);
        roster.enrol(
            event, [&](const std::string& address) { return recogniseEvenFormer(work_, address); });
        const bool books = roster.onSite() && !allEntries(event.calendar(), mapping::isCancelled);
        std::optional<Record> own = mailed();
        std::optional<Record> twin = own ? std::nullopt : current();
        if (!twin && books) twin = findTwin(work_, event, roster, false);
        if (auto refusal = own && (twin || !books) ? bookings_.end(*own) : std::nullopt) {
            return refusal;
        }

        const std::string host = twin ? work_.bookingOf(*twin).roster.host() : "";
        if (twin && !host.empty() && roster.find(host) == nullptr) {
            // It stands in the calendar of a resource that the meeting has left.
            if (auto refusal = bookings_.end(*std::exchange(twin, std::nullopt))) return refusal;
        }
        if (twin) {
            revision = followed(*twin, event, roster);
        } else if (books) {
            revision = onShelf(mailed(), event);
        }
        return {};
    }

    Revision onShelf(const std::optional<Record>& stored, const ical::Object& event) {
        const store::Calendar shelf = shelfFor(work_, byMail);
        Record record = stored.value_or(Record{.name = freeName(work_, shelf.id, event.uid())});
        if (const auto user = work_.users.withEmail(booker_.owner)) {
            record.owner = user->name;
        } else {
            record.owner = booker_.owner;
            const ical::Property& organizer = *event.mainEntry().find("ORGANIZER");
            const std::string name = mapping::addressOf(organizer) == booker_.owner
                                         ? organizer.parameter("CN").value_or("")
                                         : "";
            work_.users.addOwner(
                {record.owner, record.owner, mapping::nameOf({record.owner, {}, "", name})});
        }
        return {shelf, std::move(record), event, Cause::Mail};
    }

    /// The organizer's own event is left as it is, unless the mail has other times or resources.
    Revision followed(const Record& twin, const ical::Object& event,
                      const mapping::Roster& roster) const {
        Revision revision = bookings_.revise(twin, Cause::Mail);
        if (mapping::timesDigest(revision.event) == mapping::timesDigest(event) &&
            datesOfResources(work_, revision.event, work_.bookingOf(twin).roster) ==
                datesOfResources(work_, event, roster)) {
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
            work_.objectOf(mapping::forOrganizer(std::move(text), revision.event.calendar()));
        return revision;
    }

    Work& work_;
    Booker booker_;
    Bookings bookings_;
    store::Thread thread_;
    StoredBooks books_;
};

}  // namespace

Negotiated bookByMail(Work& work, const mapping::Message& message, const Booker& booker) {
    return MailedMeeting(work, message.organizer(), message.uid(), booker).negotiate(message);
}

std::vector<mapping::Reply> retryDeclined(Work& work, const std::string& owner,
                                          const std::string& uid) {
    std::vector<mapping::Reply> replies;
    for (const store::Retry& each :
         work.correspondence.retriesOf(owner, mapping::tickOf(work.now))) {
        if (each.uid == uid) continue;
        try {
            store::Savepoint whole(work.database);
            const std::vector<mapping::Reply> accepted =
                MailedMeeting(work, each.organizer, each.uid, {owner, each.agent}).retry(each);
            whole.keep();
            replies.insert(replies.end(), accepted.begin(), accepted.end());
        } catch (const ical::Invalid&) {
            // It is past a limit now. It stays declined, as its organizer was told.
            work.correspondence.dropRetry(each.organizer, each.uid);
        }
    }
    return replies;
}

}  // namespace caviar::service
