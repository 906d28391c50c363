#include "bridge/service/bookings.h"

#include "bridge/service/elsewhere.h"
#include "bridge/service/mail/invitations.h"
#include "bridge/service/outcome.h"
#include "bridge/service/shelf.h"
#include "bridge/store/random.h"
#include "mapping/answers.h"
#include "mapping/comparison.h"
#include "mapping/entry.h"
#include "mapping/ical/parser.h"
#include "mapping/itip.h"
#include "mapping/marks.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Booking;
using store::Record;

ical::Object withStoredAnswers(const Work& work, const ical::Object& sent,
                               const ical::Object& stored, const Booking& booking) {
    const auto answersHere = [&](const ical::Property& line, const ical::Property& before) {
        const Party* party = booking.roster.find(mapping::addressOf(line));
        if (party == nullptr || party->isResource() || party->address == booking.sender ||
            !mapping::isScheduledByServer(line)) {
            return false;
        }
        // An answer by mail may also go to the organizer, whose client then enters it.
        return !isReachedByMail(*party) || before.has("SCHEDULE-STATUS", mapping::status::answered);
    };
    return work.objectOf(mapping::withStoredAnswers(sent, stored, answersHere));
}

/// One colleague's late acceptance must not cost everyone their lunch.
std::optional<Error> lostLunch(const mapping::Verdict& verdict) {
    for (const auto& [address, reason] : verdict.declined) {
        if (reason.code == nameOf(core::Code::DiningFull)) return errorOf(reason);
    }
    return {};
}

}  // namespace

std::optional<Error> Bookings::keep(Revision& revision) {
    Record& record = revision.record;
    const Booking before = work_.bookingOf(record);
    if (revision.isFresh()) revision.event = spelledOut(work_, revision);
    Booking after = enrol(work_, revision, before);
    if (!after.roster.onSite() && (after.sender.empty() || !after.roster.invitesAnyone())) {
        if (auto refusal = release(record)) return refusal;
        record.scheduleTag.clear();
        shelve(work_, revision.calendar, record, revision.event);
        return {};
    }
    if (auto refusal = revision.isFresh() ? clearWay(revision, after.roster) : std::nullopt) {
        return refusal;
    }
    std::optional<ical::Object> stored;
    if (record.is(Record::Booked) && after.roster.invitesAnyone()) stored = work_.read(record);
    if (stored && revision.cause != Cause::Answer && !before.sender.empty()) {
        revision.event = withStoredAnswers(work_, revision.event, *stored, after);
    }
    if (revision.withdrawn) {
        after.roster.refuse(revision.withdrawn->first, revision.withdrawn->second.code);
    }

    if (!record.exists()) record.id = work_.objects.nextId();
    const auto judgement = revision.calendar.isPersonal() ? mapping::Judgement::EachOnItsOwn
                                                          : mapping::Judgement::AllOrNothing;
    StoredBooks books(work_);
    mapping::Verdict verdict =
        judge(books, meetingOf(record.id), before.claims, &revision.event, after.roster, judgement);
    if (verdict.refusal) return errorOf(*verdict.refusal);
    if (auto lost = revision.cause == Cause::Answer ? lostLunch(verdict) : std::nullopt) {
        return lost;
    }
    after.claims = std::move(verdict.claims);
    revision.declined.clear();
    for (auto& [address, reason] : verdict.declined) {
        revision.declined[address] = errorOf(std::move(reason));
    }
    if (revision.withdrawn) revision.declined.insert(*revision.withdrawn);
    writeJournal(work_, actor_, revision.event.uid(), verdict.steps);
    if (!verdict.steps.empty() || revision.isFresh()) dropSlips(record);
    publish(revision, stored, before, after);
    return {};
}

std::optional<Error> Bookings::clearWay(const Revision& revision, const mapping::Roster& roster) {
    const bool mayHaveTwin = revision.cause == Cause::Save && roster.onSite();
    if (auto refusal =
            mayHaveTwin ? absorbTwin(work_, *this, revision.event, roster) : std::nullopt) {
        return refusal;
    }
    return admit(work_, revision, roster);
}

/// Stores the event with its outcome written in, and tells everyone whom it concerns.
void Bookings::publish(Revision& revision, const std::optional<ical::Object>& stored,
                       const Booking& before, const Booking& after) {
    Record& record = revision.record;
    Delivery delivery(work_, record);
    Invitations invitations(work_, record);
    const bool untold = after.sender.empty() &&
                        (revision.cause == Cause::Import || revision.calendar.isElsewhere());
    const News news = revision.cause == Cause::Answer || untold ? News::Quiet : News::Announced;
    ical::Component answered = revision.event.calendar();
    if (!after.roster.invitesAnyone()) {
        invitations.update(answered, after, news, {});  // It may be in a visitor's calendar.
        record.scheduleTag.clear();
        shelve(work_, revision.calendar, record, revision.event, &after);
        return delivery.withdraw();
    }

    const std::set<std::string> forced =
        writeOutcome(answered, after, delivery, news, work_.setup.words());
    invitations.update(answered, after, news, forced);
    const ical::Object event = work_.objectOf(std::move(answered));

    // RFC 6638, 3.2.10: an attendee's answer leaves the Schedule-Tag as it is, so that the
    // organizer can save over it. A new override could not be carried over such a save.
    const bool byAttendee =
        revision.cause == Cause::Answer && revision.declined.empty() && stored &&
        stored->calendar().entries().size() == event.calendar().entries().size();
    if (!stored || (stored->text() != event.text() && !byAttendee)) {
        record.scheduleTag = store::randomHex(8);
    }
    if (!revision.declined.empty()) record.set(Record::Unsettled, true);
    shelve(work_, revision.calendar, record, event, &after);
    delivery.update(stored && !before.sender.empty() ? &*stored : nullptr, event, after, news,
                    forced);
    if (revision.cause == Cause::Import || revision.cause == Cause::Mail) return;
    const bool rescheduled =
        !stored || mapping::timesDigest(*stored) != mapping::timesDigest(event);
    postReplies(work_, revision, event, before, after, rescheduled);
}

std::optional<Error> Bookings::release(const Record& record) {
    if (!record.is(Record::Booked)) return {};
    Booking booking = work_.bookingOf(record);
    StoredBooks books(work_);
    const mapping::Verdict verdict = judge(books, meetingOf(record.id), booking.claims, nullptr,
                                           booking.roster, mapping::Judgement::AllOrNothing);
    if (verdict.refusal) return errorOf(*verdict.refusal);
    writeJournal(work_, actor_, record.uid, verdict.steps);
    Delivery(work_, record).withdraw();
    Invitations(work_, record).withdraw();
    dropSlips(record);
    return {};
}

std::optional<Error> Bookings::end(const Record& record) {
    if (auto refusal = release(record)) return refusal;
    work_.objects.remove(record);
    return {};
}

Revision Bookings::revise(const Record& record, Cause cause) const {
    ical::Component calendar = ical::parse(work_.objects.data(record.id));
    mapping::hideMarks(calendar);
    return {work_.calendars.get(record.calendar), record, work_.objectOf(std::move(calendar)),
            cause};
}

/// A slip for a move that was refused is out of date once the booking has changed or gone.
void Bookings::dropSlips(const Record& record) {
    for (const Record& each : work_.objects.withOrigin(record.id)) {
        if (each.isSlip()) work_.objects.remove(each);
    }
}

}  // namespace caviar::service
