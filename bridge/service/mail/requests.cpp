#include "bridge/service/mail/requests.h"

#include <utility>

#include "bridge/service/directory.h"
#include "bridge/service/elsewhere.h"
#include "bridge/service/shelf.h"
#include "mapping/comparison.h"
#include "mapping/entry.h"
#include "mapping/itip.h"
#include "mapping/marks.h"

namespace caviar::service {
namespace {

using store::Record;

std::set<std::string> resourcesOn(const mapping::Roster& roster) {
    std::set<std::string> ids;
    for (const mapping::Party& each : roster.parties()) {
        if (each.isResource()) ids.insert(each.id);
    }
    return ids;
}

/// One organizer's meeting: on the shelf for mail, or in a calendar if it has a twin there.
class MailedMeeting {
public:
    MailedMeeting(Work& work, const mapping::Message& message, const std::string& sender)
        : work_(work),
          bookings_(work, sender),
          message_(message),
          thread_(work.correspondence.thread(message.organizer(), message.uid())) {}

    MailOutcome negotiate() {
        mapping::Thread thread(thread_.text, work_.setup.zone());
        StoredBooks books(work_);
        const mapping::Keeper keeper{
            books, work_.setup.limits(), work_.now,
            [&](const std::string& address) { return recogniseEvenFormer(work_, address); },
            [&](const ical::Object& event) { return book(event); }};
        std::vector<mapping::Reply> replies =
            mapping::negotiate(thread, message_, standingOf(current()), keeper);
        const bool changed = std::exchange(thread_.text, thread.toString()) != thread.toString();
        work_.correspondence.save(thread_);
        return {changed, std::move(replies)};
    }

private:
    std::optional<Record> current() const {
        std::optional<Record> own = findBooking(work_, byMail, thread_.organizer, thread_.uid);
        return own || thread_.twin.empty()
                   ? own
                   : findBooking(work_, "", thread_.organizer, thread_.twin);
    }

    mapping::Standing standingOf(const std::optional<Record>& record) const {
        store::Booking booking = work_.bookingOf(record.value_or(Record{}));
        return {std::move(booking.roster), {{}, std::move(booking.claims)}};
    }

    mapping::Standing book(const ical::Object& event) {
        store::Savepoint whole(work_.database);
        std::optional<Revision> revision;
        std::optional<Error> refusal = prepare(event, revision);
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
        mapping::Roster roster(thread_.organizer, "", true);
        roster.enrol(
            event, [&](const std::string& address) { return recogniseEvenFormer(work_, address); });
        const bool books = roster.onSite() && !allEntries(event.calendar(), mapping::isCancelled);
        std::optional<Record> own = findBooking(work_, byMail, thread_.organizer, thread_.uid);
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
            revision = onShelf(findBooking(work_, byMail, thread_.organizer, thread_.uid), event);
        }
        return {};
    }

    Revision onShelf(const std::optional<Record>& stored, const ical::Object& event) {
        const store::Calendar shelf = shelfFor(work_, byMail);
        Record record = stored.value_or(Record{.name = freeName(work_, shelf.id, event.uid())});
        if (const auto user = work_.users.withEmail(thread_.organizer)) {
            record.owner = user->name;
        } else {
            record.owner = thread_.organizer;
            const std::string name =
                message_.mainEntry().find("ORGANIZER")->parameter("CN").value_or("");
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
            resourcesOn(work_.bookingOf(twin).roster) == resourcesOn(roster)) {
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
    Bookings bookings_;
    const mapping::Message& message_;
    store::Thread thread_;
};

}  // namespace

MailOutcome bookByMail(Work& work, const mapping::Message& message, const std::string& sender) {
    return MailedMeeting(work, message, sender).negotiate();
}

}  // namespace caviar::service
