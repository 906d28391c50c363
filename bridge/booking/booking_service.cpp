#include "bridge/booking/booking_service.h"

#include <algorithm>
#include <functional>

#include "bridge/booking/internal/new_version.h"
#include "bridge/booking/read_ahead.h"
#include "bridge/booking/removed_visitors.h"
#include "bridge/booking/takeover.h"
#include "bridge/policy/offering_store.h"
#include "bridge/policy/pools.h"
#include "bridge/policy/rule_enforcer.h"
#include "bridge/scheduling/invitations.h"
#include "bridge/scheduling/requests.h"
#include "bridge/scheduling/responses.h"
#include "bridge/scheduling/welcome.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/journal.h"
#include "bridge/store/events/requests.h"
#include "bridge/store/people/traces.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/ical/instances.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/scheduling/answer_overrides.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/kept_answers.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using mapping::Party;
using store::Booking;
using store::Record;

/// Returns the stored event if `sender` organizes it. An imported event already contains answers,
/// although the site has not invited anyone to it yet.
std::optional<ical::Object> importedVersionOf(const Transaction& tx, const Record& record,
                                              const std::string& sender) {
    const std::optional<Record> stored =
        record.exists() ? tx.objects.find(record.id) : std::nullopt;
    if (!stored || stored->isSlip()) return {};
    ical::Object event = tx.read(*stored);
    if (mapping::organizerOf(event.mainEntry()) != sender) return {};
    return event;
}

/// Whether the organizer is entering an answer that a colleague mailed directly to them. The site
/// has no other way to learn of such an answer.
bool entersMailedAnswer(const Transaction& tx, const Record& record, const std::string& organizer,
                        const ical::Property& line, const ical::Property& stored) {
    const std::string answer = mapping::partstatOf(line);
    return answer != "NEEDS-ACTION" && answer != mapping::partstatOf(stored) &&
           answersToOrganizer(tx, record, organizer, mapping::addressOf(line));
}

/// Stops an organizer's save from overwriting the attendees' answers. `told` is the version that
/// the attendees have, or null.
void keepAnswers(const Transaction& tx, const std::string& actor, const ical::Object* told,
                 const Booking& booking, Revision& revision) {
    const std::vector<Party>& parties = booking.roster.parties();
    const bool invites = revision.cause == Cause::Save && !booking.sender.empty();
    if (revision.isQuiet() || (told == nullptr && !invites) ||
        std::all_of(parties.begin(), parties.end(), std::mem_fn(&Party::isResource))) {
        return;
    }
    // Answers to past events are not reset, so that an uploaded old calendar keeps them.
    const bool asks = invites && mapping::endOf(revision.event.timeline()) > tx.now;
    const auto answersHere = [&](const ical::Property& line, const ical::Property* before) {
        const Party* party = booking.roster.find(mapping::addressOf(line));
        if (party == nullptr || party->isResource() || party->address == booking.sender ||
            !mapping::isScheduledByServer(line)) {
            return false;
        }
        if (before == nullptr) return asks && !isReachedByMail(*party) && party->id != actor;
        // An answer by mail may also go to the organizer, whose client then enters it.
        if (before->has("SCHEDULE-STATUS", mapping::status::answered)) return true;
        return !isReachedByMail(*party) &&
               !entersMailedAnswer(tx, revision.record, booking.sender, line, *before);
    };
    const std::optional<ical::Object> earlier =
        told != nullptr ? *told : importedVersionOf(tx, revision.record, booking.sender);
    revision.event = tx.objectOf(
        mapping::withStoredAnswers(revision.event, earlier ? &*earlier : nullptr,
                                   {answersHere, revision.seenAnswers, tx.config.zone()}));
}

/// Returns the refusal if a dining room was declined for being full. One colleague's late
/// acceptance must not cancel everyone's lunch.
std::optional<Error> lostLunch(const mapping::Verdict& verdict) {
    for (const auto& [address, reason] : verdict.declined) {
        if (reason.code == nameOf(core::Code::DiningFull)) return errorOf(reason);
    }
    return {};
}

/// Declares the resources and people that this change depends on. Each law and rule concerns one
/// resource with its neighbours, or one person. So if two concurrent changes could together break
/// one, they share a subject and only one of them commits.
void dependOnParties(Transaction& tx, const mapping::Roster& roster) {
    const std::vector<Party>& parties = roster.parties();
    const bool hasBeds = std::any_of(parties.begin(), parties.end(), [](const Party& each) {
        return each.role == mapping::Role::Hotel;
    });
    std::vector<std::string> subjects;
    for (const Party& each : parties) {
        // A colleague can only hold a bed.
        if (each.role == mapping::Role::Colleague && !hasBeds) continue;
        subjects.push_back(each.isResource() ? each.id : each.address);
        const mapping::Resource* resource = each.isResource() ? tx.config.withId(each.id) : nullptr;
        if (resource == nullptr) continue;
        for (const core::Neighbour& neighbour : resource->neighbours) {
            subjects.push_back(neighbour.room.text());
        }
    }
    tx.database.dependOn(subjects);
}

ical::Object storedWithoutMarks(const Transaction& tx, const Record& record) {
    ical::Object stored = tx.read(record);
    if (!mapping::isMarked(stored.calendar())) return stored;
    ical::Component calendar = stored.calendar();
    mapping::hideMarks(calendar);
    return tx.objectOf(std::move(calendar));
}

/// Makes the overrides that the server added for answers follow the series. They only come back
/// from a client or a file, never by mail.
void updateAnswerOverrides(const Transaction& tx, Revision& revision) {
    if (revision.cause == Cause::Mail || !revision.record.is(Record::Booked) ||
        !anyEntry(revision.event.calendar(), ical::isSingleOverride)) {
        return;
    }
    std::optional<ical::Component> updated = mapping::withAnswerOverridesUpdated(
        revision.event, storedWithoutMarks(tx, revision.record), tx.config.zone());
    if (!updated) return;
    revision.event = tx.objectOf(std::move(*updated));
    // A client that kept its own text would send the old override again, as if it were an edit.
    revision.record.set(Record::Unsettled, true);
}

/// Normalises the event, chooses rooms from pools, and works out who takes part.
Booking prepare(Transaction& tx, Revision& revision, const Booking& before) {
    std::map<std::string, std::string> pools;
    if (revision.asksAgain()) {
        updateAnswerOverrides(tx, revision);
        revision.event = spelledOut(tx, revision);
        keepRemovedVisitorsOff(tx, revision, before);
        if (revision.event.kind() == "VEVENT") pools = chooseFromPools(tx, revision, before);
    }
    Booking after = enrol(tx, revision, before);
    for (const auto& [address, pool] : pools) after.roster.at(address).pool = pool;
    for (const auto& [address, reason] : revision.declined) {
        after.roster.refuse(address, reason.code);
    }
    if (revision.withdrawn) {
        after.roster.refuse(revision.withdrawn->first, revision.withdrawn->second.code);
    }
    for (const Party& each : after.roster.parties()) {
        if (!revision.asksAgain()) after.roster.at(each.address).remark.clear();
        if (revision.adjust) revision.adjust(after.roster.at(each.address));
    }
    return after;
}

}  // namespace

std::optional<Error> BookingService::save(Revision& revision) {
    return saveOrUndo(revision, mapping::Judgement::EachOnItsOwn);
}

std::optional<Error> BookingService::saveAllOrNothing(Revision& revision) {
    return saveOrUndo(revision, mapping::Judgement::AllOrNothing);
}

std::optional<Error> BookingService::saveOrUndo(Revision& revision, mapping::Judgement judgement) {
    const std::size_t freedBefore = tx_.freed.size();
    store::Savepoint whole(tx_.database);
    std::optional<Error> refusal = apply(revision);
    if (!refusal && judgement == mapping::Judgement::AllOrNothing && !revision.declined.empty()) {
        refusal = revision.declined.begin()->second;
    }
    if (refusal) {
        tx_.freed.resize(freedBefore);
    } else {
        whole.keep();
    }
    return refusal;
}

std::optional<Error> BookingService::apply(Revision& revision) {
    readAheadParticipants(tx_, revision);
    const auto endOther = [this](const Record& other) { return end(other); };
    const bool takesOver = revision.cause == Cause::Save || revision.cause == Cause::Import;
    if (auto refusal = takesOver ? takeOver(tx_, endOther, revision) : std::nullopt) return refusal;
    Record& record = revision.record;
    const Booking before = tx_.bookingOf(record);
    revision.declined.clear();
    Booking after = prepare(tx_, revision, before);
    if (!after.roster.onSite() && (after.sender.empty() || !after.roster.invitesAnyone())) {
        if (auto refusal = release(record)) return refusal;
        record.scheduleTag.clear();
        writeObject(tx_, revision.calendar, record, revision.event);
        return {};
    }
    if (auto refusal =
            revision.asksAgain() ? resolveDuplicates(revision, after.roster) : std::nullopt) {
        return refusal;
    }
    std::optional<ical::Object> stored;
    if (record.is(Record::Booked) && after.roster.invitesAnyone()) stored = tx_.read(record);
    keepAnswers(tx_, actor_, stored && !before.sender.empty() ? &*stored : nullptr, after,
                revision);
    if (!record.exists()) record.id = tx_.objects.nextId();
    std::set<std::string> asked;
    if (auto refusal = check(revision, before, after, asked)) return refusal;
    publish(revision, stored, before, after);
    const auto isWaiting = [&](const Party& each) { return waits(tx_, each); };
    const bool moved =
        stored &&
        std::any_of(after.roster.parties().begin(), after.roster.parties().end(), isWaiting) &&
        mapping::timesDigest(*stored) != mapping::timesDigest(revision.event);
    noteRequests(tx_, revision, after.roster, asked, moved);
    return {};
}

/// Checks the site's rules, and then the laws.
std::optional<Error> BookingService::check(Revision& revision, const Booking& before,
                                           Booking& after, std::set<std::string>& asked) {
    const bool whole = !revision.calendar.isPersonal();
    if (whole && !revision.declined.empty()) return revision.declined.begin()->second;
    dependOnParties(tx_, before.roster);
    dependOnParties(tx_, after.roster);
    readAheadRules(tx_, revision, after.roster);
    readAheadHolds(tx_, revision.record, before, &revision.event, after.roster);
    if (!hasCurrentSeats(tx_, after.roster)) return staleConfigError();
    RuleEnforcer enforcer(tx_, revision, before, after.roster);
    if (auto refusal = enforcer.run()) return refusal;
    asked = enforcer.asked();

    OfferingStore bookingStore(tx_, revision, after.roster);
    mapping::Verdict verdict = judge(
        bookingStore, meetingOf(revision.record.id), before.claims, &revision.event, after.roster,
        whole ? mapping::Judgement::AllOrNothing : mapping::Judgement::EachOnItsOwn);
    if (verdict.refusal) return errorOf(*verdict.refusal);
    if (auto lost = revision.cause == Cause::Answer ? lostLunch(verdict) : std::nullopt) {
        return lost;
    }
    after.claims = std::move(verdict.claims);
    for (auto& [address, reason] : verdict.declined) {
        revision.declined[address] = errorOf(std::move(reason));
    }
    if (revision.withdrawn) revision.declined.insert(*revision.withdrawn);
    for (const Party& each : after.roster.parties()) {
        if (!each.refused.empty()) {
            after.roster.at(each.address).remark =
                waits(tx_, each) ? tx_.config.words()("answer.waiting") : "";
        }
    }
    writeJournal(tx_, actor_, revision.event.uid(), verdict.steps);
    if (!verdict.steps.empty()) noteFreed(tx_, before.claims, after.claims);
    if (!verdict.steps.empty() || revision.asksAgain()) dropSlips(revision.record);
    return {};
}

std::optional<Error> BookingService::resolveDuplicates(const Revision& revision,
                                                       const mapping::Roster& roster) {
    const auto endOther = [this](const Record& other) { return end(other); };
    const bool mayHaveTwin = revision.cause == Cause::Save && roster.onSite();
    if (auto refusal =
            mayHaveTwin ? endMailedTwin(tx_, endOther, revision.event, roster) : std::nullopt) {
        return refusal;
    }
    return checkNewVersion(tx_, revision, roster);
}

/// Writes the participants' responses into the event, stores it, and notifies those concerned.
void BookingService::publish(Revision& revision, const std::optional<ical::Object>& stored,
                             const Booking& before, const Booking& after) {
    Record& record = revision.record;
    Delivery delivery(tx_, record);
    Invitations invitations(tx_, record);
    const bool untold =
        after.sender.empty() && (revision.cause == Cause::Import || revision.calendar.isExternal());
    const News news = revision.isQuiet() || untold ? News::Quiet : News::Announced;
    ical::Component answered = revision.event.calendar();
    if (!after.roster.invitesAnyone()) {
        invitations.update(answered, after, news, {});  // It may be in a visitor's calendar.
        record.scheduleTag.clear();
        writeObject(tx_, revision.calendar, record, revision.event, &after);
        return delivery.withdraw();
    }

    const std::set<std::string> forced =
        writeResponses(answered, after, delivery, news, tx_.config.words());
    invitations.update(answered, after, news, forced);
    if (revision.cause == Cause::Mail || (revision.cause == Cause::Save && untold)) {
        welcomeVisitors(tx_, revision.event, before, after);
    }
    const ical::Object event = tx_.objectOf(std::move(answered));

    // RFC 6638, 3.2.10: an attendee's answer leaves the Schedule-Tag as it is, so that the
    // organizer can save over it.
    const bool byAttendee = revision.cause == Cause::Answer && revision.declined.empty();
    if (!stored || (stored->text() != event.text() && !byAttendee)) {
        record.scheduleTag = store::randomHex(8);
    }
    if (!revision.declined.empty()) record.set(Record::Unsettled, true);
    writeObject(tx_, revision.calendar, record, event, &after);
    delivery.update(stored && !before.sender.empty() ? &*stored : nullptr, event, after, news,
                    forced);
    if (revision.cause == Cause::Import || revision.cause == Cause::Mail ||
        revision.cause == Cause::Decision) {
        return;
    }
    const bool rescheduled =
        !stored || mapping::timesDigest(*stored) != mapping::timesDigest(event);
    postReplies(tx_, revision, event, before, after, rescheduled);
}

/// This needs no savepoint: `judge` writes nothing if it refuses, and nothing is written before it.
std::optional<Error> BookingService::release(const Record& record) {
    if (!record.is(Record::Booked)) return {};
    Booking booking = tx_.bookingOf(record);
    dependOnParties(tx_, booking.roster);
    readAheadHolds(tx_, record, booking, nullptr, booking.roster);
    SqlBookingStore bookingStore(tx_);
    const mapping::Verdict verdict =
        judge(bookingStore, meetingOf(record.id), booking.claims, nullptr, booking.roster,
              mapping::Judgement::AllOrNothing);
    if (verdict.refusal) return errorOf(*verdict.refusal);
    writeJournal(tx_, actor_, record.uid, verdict.steps);
    noteFreed(tx_, booking.claims, {});
    for (const store::Request& each : store::Requests(tx_.database).of(record.id)) {
        dropRequest(tx_, each);
    }
    Delivery(tx_, record).withdraw();
    Invitations(tx_, record).withdraw();
    dropSlips(record);
    return {};
}

std::optional<Error> BookingService::end(const Record& record) {
    if (auto refusal = release(record)) return refusal;
    tx_.objects.remove(record);
    return {};
}

void BookingService::restate(Record& record, const ical::Object& object, Booking booking) {
    const store::Calendar calendar = tx_.calendars.get(record.calendar);
    if (calendar.name == caldav::inboxName) return tx_.objects.remove(record);
    const bool booked = record.is(Record::Booked);
    if (booked) {
        dependOnParties(tx_, booking.roster);
        SqlBookingStore bookingStore(tx_);
        mapping::Verdict verdict = judge(bookingStore, meetingOf(record.id), booking.claims,
                                         &object, booking.roster, mapping::Judgement::EachOnItsOwn);
        if (verdict.refusal) throw Failure(errorOf(*verdict.refusal));
        booking.claims = std::move(verdict.claims);
    }
    writeObject(tx_, calendar, record, object, booked ? &booking : nullptr);
}

bool BookingService::scavenge(Record record) {
    Booking booking = tx_.bookingOf(record);
    dependOnParties(tx_, booking.roster);
    SqlBookingStore bookingStore(tx_);
    if (judge(bookingStore, meetingOf(record.id), booking.claims, nullptr, booking.roster,
              mapping::Judgement::AllOrNothing)
            .refusal) {
        return false;
    }
    noteFreed(tx_, booking.claims, {});
    for (const store::Request& each : store::Requests(tx_.database).of(record.id)) {
        dropRequest(tx_, each);
    }
    std::vector<Record> all = tx_.objects.withOrigin(record.id);
    store::Traces(tx_.database).dropCorrespondence(record.uid);
    all.push_back(std::move(record));
    for (Record& each : all) {
        const store::Calendar calendar = tx_.calendars.get(each.calendar);
        if (!calendar.isPersonal() || calendar.isExternal() || each.isSlip()) {
            tx_.objects.remove(each);
            continue;
        }
        each.origin = store::ObjectId::None;
        if (each.is(Record::Booked)) {
            writeObject(tx_, calendar, each, tx_.read(each));
        } else {
            tx_.objects.write(each);
        }
    }
    return true;
}

Revision BookingService::revise(const Record& record, Cause cause) const {
    return {tx_.calendars.get(record.calendar), record, storedWithoutMarks(tx_, record), cause};
}

/// A slip for a refused move is out of date once the booking has changed or been deleted.
void BookingService::dropSlips(const Record& record) {
    for (const Record& each : tx_.objects.withOrigin(record.id)) {
        if (each.isSlip()) tx_.objects.remove(each);
    }
}

}  // namespace caviar::service
