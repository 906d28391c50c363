#include "bridge/service/bookings.h"

#include "bridge/service/directory.h"
#include "bridge/service/outcome.h"
#include "bridge/service/shelf.h"
#include "bridge/service/visitor_removal.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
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

bool isFresh(Cause cause) {
    return cause == Cause::Save || cause == Cause::Import;
}

bool invitesAnyone(const mapping::Roster& roster) {
    return roster.parties().size() > (roster.host().empty() ? 0U : 1U);
}

ical::Object withStoredAnswers(const Work& work, const ical::Object& sent,
                               const ical::Object& stored, const Booking& booking) {
    return work.objectOf(mapping::withStoredAnswers(sent, stored, [&](const ical::Property& line) {
        const Party* party = booking.roster.find(mapping::addressOf(line));
        return party != nullptr && party->role == mapping::Role::Colleague && !party->id.empty() &&
               party->address != booking.sender && mapping::isScheduledByServer(line);
    }));
}

/// A user's name may have passed to someone else since the roster was made.
mapping::Roster withCurrentAccounts(const Work& work, const mapping::Roster& stored) {
    mapping::Roster roster(stored.owner(), stored.host(), stored.registers());
    for (Party party : stored.parties()) {
        if (party.role == mapping::Role::Colleague)
            party.id = work.users.withEmail(party.address).value_or(store::User{}).name;
        roster.add(std::move(party));
    }
    return roster;
}

/// Spells out what the organizer means: a resource's former address is its present one, and a
/// cancelled series includes its overrides, some of which the server made for answers.
ical::Object spelledOut(const Work& work, const ical::Object& event, bool onSite) {
    const ical::Component& master = event.mainEntry();
    const bool invites = master.find("ATTENDEE") != nullptr;
    const bool cancelled = (onSite || invites) && master.find("RECURRENCE-ID") == nullptr &&
                           mapping::isCancelled(master);
    if (!cancelled && !invites && event.calendar().entries().size() == 1) return event;
    ical::Component calendar = event.calendar();
    bool changed = false;
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property& line : entry->properties) {
            const config::Resource* renamed = line.name() == "ATTENDEE"
                                                  ? formerHolderOf(work, mapping::addressOf(line))
                                                  : nullptr;
            if (renamed != nullptr) line.setValue("mailto:" + renamed->email);
            changed = changed || renamed != nullptr;
        }
        if (!cancelled || mapping::isCancelled(*entry)) continue;
        entry->set({"STATUS", "CANCELLED"});
        changed = true;
    }
    return changed ? work.objectOf(std::move(calendar)) : event;
}

/// Participants know a meeting by its organizer and UID, so only one event may speak for it
/// (RFC 6638, 3.2.4.1). Copies that each just hold a room do no harm.
std::optional<Error> refuseTwin(const Work& work, const Revision& revision,
                                const mapping::Roster& roster) {
    if (revision.record.is(Record::Booked) || !invitesAnyone(roster)) return {};
    for (const Record& other : work.objects.bookingsWithUid(revision.event.uid())) {
        if (other.owner != revision.record.owner || !invitesAnyone(work.bookingOf(other).roster))
            continue;
        const store::Calendar calendar = work.calendars.get(other.calendar);
        return Error{
            403,
            "You have this meeting in the calendar of " + calendar.owner +
                " already. Change or delete it there.",
            caldav::cal("unique-scheduling-object-resource"),
            caldav::calendarPath(calendar.owner, calendar.name) + caldav::encodeSegment(other.name),
            "not-allowed"};
    }
    return {};
}

/// One colleague's late acceptance must not cost everyone their lunch.
std::optional<Error> lostLunch(const Verdict& verdict) {
    for (const auto& [address, reason] : verdict.declined) {
        if (reason.code == nameOf(core::Code::DiningFull)) return reason;
    }
    return {};
}

ical::Frequency finestRule(const Setup& setup) {
    return setup.settings().limits.finestRule == config::FinestRule::Daily
               ? ical::Frequency::Daily
               : ical::Frequency::Hourly;
}

}  // namespace

Booking Bookings::enrol(const Revision& revision, const Booking& before) const {
    if (!isFresh(revision.cause) && revision.record.is(Record::Booked))
        return {withCurrentAccounts(work_, before.roster), {}, before.sender};
    const std::string host =
        revision.calendar.isPersonal() ? "" : addressOfOwner(work_, revision.calendar);
    const std::string owner =
        work_.users.named(revision.record.owner).value_or(store::User{}).email;
    Booking booking{{owner, host, work_.setup.registersAutomatically()},
                    {},
                    revision.cause == Cause::Save ? revision.sender : before.sender};
    if (revision.event.kind() != "VEVENT") return booking;
    if (!host.empty() && revision.calendar.role == mapping::Role::Visitor)
        booking.roster.add({host, mapping::Role::Visitor, host});
    booking.roster.enrol(revision.event,
                         [&](const std::string& address) { return recognise(work_, address); });
    // Former guests stay known, so that a title which names them is kept from the others' feeds.
    for (const Party& each :
         revision.formerly != nullptr ? revision.formerly->parties() : before.roster.parties()) {
        if (each.role == mapping::Role::Visitor && booking.roster.onSite())
            booking.roster.add({each.address, each.role, each.id, each.name});
    }
    // Without an ORGANIZER it is no invitation (RFC 6638, 3.1), unless it books something.
    if (!booking.roster.onSite() && revision.event.mainEntry().find("ORGANIZER") == nullptr)
        booking.sender.clear();
    return booking;
}

std::optional<Error> Bookings::keep(Revision& revision) {
    Record& record = revision.record;
    const Booking before = work_.bookingOf(record);
    if (isFresh(revision.cause))
        revision.event = spelledOut(work_, revision.event, !revision.calendar.isPersonal());
    Booking after = enrol(revision, before);
    if (!after.roster.onSite() && (after.sender.empty() || !invitesAnyone(after.roster))) {
        if (auto refusal = release(record)) return refusal;
        record.scheduleTag.clear();
        shelve(work_, revision.calendar, record, revision.event);
        return {};
    }
    if (isFresh(revision.cause)) {
        mapping::requireBookable(revision.event, finestRule(work_.setup));
        if (after.roster.onSite())
            mapping::requireModest(revision.event, after.roster,
                                   5 * work_.setup.limits().occurrences);
        if (auto refusal = refuseTwin(work_, revision, after.roster)) return refusal;
        if (auto refusal = refuseStaleCopy(work_, record.owner, revision.event, after.roster))
            return refusal;
    }
    std::optional<ical::Object> stored;
    if (record.is(Record::Booked) && invitesAnyone(after.roster)) stored = work_.read(record);
    if (stored && revision.cause != Cause::Answer && !before.sender.empty()) {
        revision.event = withStoredAnswers(work_, revision.event, *stored, after);
    }
    if (revision.withdrawn)
        after.roster.refuse(revision.withdrawn->first, revision.withdrawn->second.code);

    if (!record.exists()) record.id = work_.objects.nextId();
    const Judgement judgement =
        revision.calendar.isPersonal() ? Judgement::EachOnItsOwn : Judgement::AllOrNothing;
    Verdict verdict =
        judge(work_, record.id, before.claims, &revision.event, after.roster, judgement);
    if (!verdict.refusal && revision.cause == Cause::Answer) verdict.refusal = lostLunch(verdict);
    if (verdict.refusal) return verdict.refusal;
    after.claims = std::move(verdict.claims);
    revision.declined = std::move(verdict.declined);
    if (revision.withdrawn) revision.declined.insert(*revision.withdrawn);
    writeJournal(work_, actor_, revision.event.uid(), verdict.steps);
    if (!verdict.steps.empty() || isFresh(revision.cause)) dropSlips(record);
    publish(revision, stored, before, after);
    return {};
}

/// Stores the event with its outcome written in, and tells everyone whom it concerns.
void Bookings::publish(Revision& revision, const std::optional<ical::Object>& stored,
                       const Booking& before, const Booking& after) {
    Record& record = revision.record;
    Delivery delivery(work_, record);
    if (!invitesAnyone(after.roster)) {
        record.scheduleTag.clear();
        shelve(work_, revision.calendar, record, revision.event, &after);
        return delivery.withdraw();
    }
    const bool history = revision.cause == Cause::Import && after.sender.empty();
    const News news = revision.cause == Cause::Answer || history ? News::Quiet : News::Announced;
    ical::Component answered = revision.event.calendar();
    const std::set<std::string> forced = writeOutcome(answered, after, delivery, news);
    const ical::Object event = work_.objectOf(std::move(answered));

    // RFC 6638, 3.2.10: an attendee's answer leaves the Schedule-Tag as it is, so that the
    // organizer can save over it. A new override could not be carried over such a save.
    const bool byAttendee =
        revision.cause == Cause::Answer && revision.declined.empty() && stored &&
        stored->calendar().entries().size() == event.calendar().entries().size();
    if (!stored || (stored->text() != event.text() && !byAttendee))
        record.scheduleTag = store::randomHex(8);
    if (!revision.declined.empty()) record.set(Record::Unsettled, true);
    shelve(work_, revision.calendar, record, event, &after);
    delivery.update(stored && !before.sender.empty() ? &*stored : nullptr, event, after, news,
                    forced);
    if (revision.cause == Cause::Import) return;
    const bool rescheduled =
        !stored || mapping::timesDigest(*stored) != mapping::timesDigest(event);
    postReplies(work_, event, before, after, revision.declined, rescheduled);
}

std::optional<Error> Bookings::release(const Record& record) {
    if (!record.is(Record::Booked)) return {};
    Booking booking = work_.bookingOf(record);
    const Verdict verdict =
        judge(work_, record.id, booking.claims, nullptr, booking.roster, Judgement::AllOrNothing);
    if (verdict.refusal) return verdict.refusal;
    writeJournal(work_, actor_, record.uid, verdict.steps);
    Delivery(work_, record).withdraw();
    dropSlips(record);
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
