#include "bridge/connectors/workspace/judging.h"

#include <algorithm>
#include <utility>

#include "bridge/booking/booking_service.h"
#include "bridge/connectors/workspace/booker.h"
#include "bridge/connectors/workspace/declines.h"
#include "bridge/connectors/workspace/merging.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/scheduling/requests.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "mapping/booking/orders.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/model/comparison.h"
#include "mapping/model/occasions.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using ical::Instant;
using ical::Occurrence;
using mapping::Party;
using service::Error;
using service::Transaction;
using Standing = store::RoomMeeting::Standing;

/// How far around the present a series is searched for the dates that clash.
constexpr ical::Days searchedSpan{400};

class Judging {
public:
    Judging(Transaction& tx, const config::Resource& room, const Meeting& meeting,
            store::RoomMeeting row, Grounds grounds)
        : tx_(tx), room_(room), meeting_(meeting), grounds_(grounds), verdict_{std::move(row)} {}

    Verdict run() {
        tx_.database.dependOn({"meeting " + meeting_.key});
        row().ids = meeting_.ids();
        row().digest = meeting_.digest();
        row().standing = Standing::Judged;
        try {
            const ical::Object own = eventOf(tx_, meeting_, room_);
            const core::Tick ends = mapping::tickOf(mapping::endOf(own.timeline()));
            hasSameEnd_ = std::exchange(row().ends, ends) == ends;
            verdict_.when = whenWords(own, tx_.config.siteZone(), say_);
            facts_ = row().ids + mapping::timesDigest(own);
            book(own);
        } catch (const ical::Invalid& invalid) {
            row().ends = core::always.end;
            stored_ = storedMeeting(tx_, row().event);
            // Nothing is freed because the service gave times that cannot be read.
            if (meeting_.main().times.empty()) grounds_ = Grounds::Fact;
            refuseWhole(service::errorOf(invalid));
        }
        verdict_.problems = mapping::joined(problems_, "\n");
        verdict_.problemsDigest = problems_.empty() ? "" : ical::stableHash(facts_);
        return std::move(verdict_);
    }

private:
    store::RoomMeeting& row() { return verdict_.row; }
    const StoredMeeting* stored() const { return stored_ ? &*stored_ : nullptr; }
    const Party* earlier() const { return stored_ ? stored_->partyOf(room_) : nullptr; }
    bool isRequest() const { return grounds_ == Grounds::Request; }

    void book(const ical::Object& own) {
        stored_ = findStoredMeeting(tx_, meeting_, own, room_);
        row().event = stored_ ? stored_->record.id : store::ObjectId::None;
        if (stored_ && (stored_->isKeptElsewhere || wasEndedAtDoor(own))) return;
        if (!stored_ && (isRequest() || grounds_ == Grounds::Trial) && isFromOutside()) {
            objection_ =
                service::forbidden(say_("workspace.outsider", meeting_.main().organizer.address));
            if (isRequest()) return refuseWhole(*objection_);
        }
        const ical::Object share = !stored_ && sharesGuests()
                                       ? eventWithCompanions(tx_, meeting_, room_)
                                       : asExtended(own);
        std::optional<Merged> merged = merge(tx_, {room_, &meeting_, &share}, stored());
        if (!merged) return;  // The room has declined all its dates there.
        Declines declines;
        if (stored_) declines = declinesOfOthers(tx_, row(), *stored_, merged->event);
        declines[room_.email] = ownDeclines(*merged);
        const Attempt attempt = isRequest() ? saveIfFollowed(merged->event, declines)
                                            : saveFact(merged->event, declines);
        if (!attempt.saved) return refuseWhole(attempt.refusal.value());
        row().event = attempt.saved->record.id;
        passOnRefusals(tx_, *attempt.saved, room_.id);
        describe(attempt, declines[room_.email]);
    }

    bool sharesGuests() const {
        return room_.role == mapping::Role::Hotel || room_.role == mapping::Role::Transport;
    }

    /// Time that was added at the door stays, unless the organizer changes the meeting's times.
    ical::Object asExtended(const ical::Object& own) const {
        if (!stored_ || !hasSameEnd_ || own.timeline().recurring) return own;
        const std::vector<Occurrence>& booked = stored_->event.timeline().listed;
        if (booked.size() != 1 || own.timeline().listed.size() != 1) return own;
        const Occurrence& asked = own.timeline().listed.front();
        const ical::Period time = booked.front().period;
        if (time.begin != asked.period.begin || time.begin > tx_.now ||
            time.end <= asked.period.end) {
            return own;
        }
        return tx_.objectOf(mapping::withTimes(own, asked, time, tx_.config.zone(), tx_.now));
    }

    bool isFromOutside() const {
        const std::string& organizer = meeting_.main().organizer.address;
        return !tx_.config.isLocal(organizer) && !tx_.users.withEmail(organizer) &&
               !service::recognise(tx_, organizer).isResource();
    }

    /// Google keeps a declined event, and still passes on small changes such as a guest's answer.
    bool wasEndedAtDoor(const ical::Object& own) const {
        return meeting_.main().response == Response::Declined && !own.timeline().recurring &&
               mapping::endOf(stored_->event.timeline()) <= tx_.now + ical::Seconds(1) &&
               own.mainEntry().text("DTSTART") == stored_->event.mainEntry().text("DTSTART");
    }

    /// What the room has declined and is not asked for again.
    Declined ownDeclines(const Merged& merged) const {
        // What cannot be declined there is not given up here either.
        if (earlier() == nullptr || meeting_.main().isDirect) return {};
        Declined declined = stillDeclined(tx_, *earlier(), *stored_, merged.event);
        const Response response = meeting_.main().response;
        const bool keepsClashes = isRequest() && response == Response::Accepted;
        const bool staysDeclined =
            declined.whole == clashCode
                ? keepsClashes
                : isDecision(declined.whole) && (!isRequest() || response == Response::Declined);
        if (!staysDeclined) declined.whole.clear();
        std::erase_if(declined.dates, [&](const auto& each) {
            const auto& [id, code] = each;
            return !merged.keptDates.contains(id) && !isDecision(code) &&
                   !(code == clashCode && keepsClashes);
        });
        return declined;
    }

    std::vector<Occurrence> openDates(const ical::Object& event, const Declined& declined) const {
        if (!event.timeline().recurring) return {};
        const ical::Period span =
            event.timeline().endless.empty()
                ? ical::allTime
                : ical::Period{tx_.now - searchedSpan, tx_.now + searchedSpan};
        std::vector<Occurrence> dates = event.timeline().meeting(span, SIZE_MAX);
        std::erase_if(dates, [&](const auto& each) { return declined.dates.contains(each.id); });
        return dates;
    }

    /// Exchange removes a declined meeting from the room's calendar. If nothing else tells of its
    /// changes, whatever it held would stay after it was cancelled. So it then gets nothing.
    Attempt saveIfFollowed(const ical::Object& event, Declines declines) {
        {
            store::Savepoint whole(tx_.database);
            Attempt attempt = saveRequest(event, declines);
            const bool mayBeLost = room_.microsoft365 && attempt.saved && attempt.refusal &&
                                   !(stored_ && stored_->isMailed);
            const std::vector<std::string> others =
                mayBeLost ? unfollowedIn(tx_, tx_.bookingOf(attempt.saved->record).roster)
                          : std::vector<std::string>();
            if (others.empty()) {
                whole.keep();
                return attempt;
            }
            for (const std::string& each : others) {
                declines[each].whole = nameOf(core::Code::Withdrawn);
            }
        }
        Attempt attempt =
            Booker(tx_, room_, stored(), Booker::Manner::Request).save(event, declines);
        if (attempt.refusal && !listsAnotherRoom()) {
            attempt.refusal->message += ' ' + say_("workspace.unfollowed");
        }
        return attempt;
    }

    bool listsAnotherRoom() const {
        const std::vector<Attendee>& attendees = meeting_.main().attendees;
        return std::any_of(attendees.begin(), attendees.end(), [&](const Attendee& each) {
            const Party party = service::recognise(tx_, ical::lower(each.person.address));
            return party.id != room_.id && isOfConnectedRoom(tx_, party);
        });
    }

    /// As by mail, a changed date that is refused does not cost the series its room. Nor does a
    /// date that is over.
    Attempt saveRequest(const ical::Object& event, Declines declines) {
        Booker booker(tx_, room_, stored(), Booker::Manner::Request);
        std::vector<Occurrence> dates = openDates(event, declines[room_.email]);
        std::erase_if(dates, [&](const Occurrence& each) {
            return each.period.end > tx_.now && !ical::isSingleOverride(*each.entry);
        });
        if (dates.empty()) return booker.save(event, declines);
        if (std::optional<Attempt> whole = saveIfAccepted(booker, event, declines)) return *whole;
        if (auto clashes = booker.findClashes(event, declines, dates)) {
            clashes_ = std::move(*clashes);
        }
        for (const auto& [id, error] : clashes_) {
            declines[room_.email].dates[id] = error.code.empty() ? "not-allowed" : error.code;
        }
        return booker.save(event, declines);
    }

    std::optional<Attempt> saveIfAccepted(Booker& booker, const ical::Object& event,
                                          Declines declines) {
        for (;;) {
            store::Savepoint whole(tx_.database);
            Attempt attempt = booker.save(event, declines);
            if (attempt.refusal) {
                if (!isRequest()) objection_ = std::move(attempt.refusal);
                return {};
            }
            if (!isRequest() && addSkippedAsClashes(attempt.saved.value(), declines[room_.email])) {
                continue;
            }
            whole.keep();
            return attempt;
        }
    }

    /// The rules may let a series do without a few dates, which would then be declined there.
    /// Returns whether there were any.
    bool addSkippedAsClashes(const service::Revision& saved, Declined& declined) {
        const mapping::Roster roster = tx_.bookingOf(saved.record).roster;
        const Party* party = roster.find(room_.email);
        if (party == nullptr || !party->refused.empty()) return false;
        const std::size_t before = declined.dates.size();
        for (const Occurrence& each : saved.event.timeline().listed) {
            if (!party->refusalOf(*each.entry).empty()) declined.dates.emplace(each.id, clashCode);
        }
        if (declined.dates.size() == before) return false;
        objection_ = Error{Error::Refused, party->remark, clashCode};
        return true;
    }

    Attempt saveFact(const ical::Object& event, Declines declines) {
        if (grounds_ == Grounds::Trial && !objection_) {
            objection_ =
                Booker(tx_, room_, stored(), Booker::Manner::Rehearsal).test(event, declines);
        }
        Booker booker(tx_, room_, stored(), Booker::Manner::Fact);
        if (std::optional<Attempt> whole = saveIfAccepted(booker, event, declines)) return *whole;
        if (auto most = saveAroundClashes(booker, event, declines)) return *most;
        // Two series without an end may clash for ever.
        auto cut = event.timeline().endless.empty()
                       ? std::nullopt
                       : mapping::endedBefore(event, tx_.now + searchedSpan, tx_.config.zone());
        if (auto most = cut ? saveAroundClashes(booker, tx_.objectOf(std::move(*cut)), declines)
                            : std::nullopt) {
            return *most;
        }
        declines[room_.email].whole = clashCode;
        return booker.save(event, declines);
    }

    std::optional<Attempt> saveAroundClashes(Booker& booker, const ical::Object& event,
                                             Declines declines) {
        if (!event.timeline().recurring) return {};
        Declined& declined = declines[room_.email];
        // Most clashes are with another meeting in the room, which the ledger shows at once.
        for (const Occurrence& each : openDates(event, declined)) {
            if (tx_.ledger.isRoomTaken(room_.id, mapping::intervalOf(each.period),
                                       service::meetingOf(row().event).text())) {
                declined.dates[each.id] = clashCode;
            }
        }
        if (auto rest = saveIfAccepted(booker, event, declines)) return rest;
        const auto clashes = booker.findClashes(event, declines, openDates(event, declined));
        if (!clashes) return {};
        for (const auto& [id, error] : *clashes) declined.dates[id] = clashCode;
        return saveIfAccepted(booker, event, declines);
    }

    /// Nothing was stored. A request is declined, so the room is freed at the old time too.
    void refuseWhole(const Error& error) {
        row().standing = isRequest() ? Standing::Refused : Standing::Clashes;
        row().refusal = error.message;
        noteRefusal(error.message, error.code);
        if (!isRequest() || earlier() == nullptr || stored_->isKeptElsewhere) return;
        service::BookingService bookings(tx_, stored_->record.owner);
        service::Revision revision = bookings.revise(stored_->record, service::Cause::Decision);
        revision.adjust = [&](Party& each) {
            if (each.address == room_.email) each.refused = nameOf(core::Code::NotAllowed);
        };
        if (bookings.save(revision)) problems_.push_back(say_("answer.stays"));
    }

    void noteRefusal(const std::string& words, const std::string& code) {
        verdict_.isRefused = true;
        problems_.push_back(words);
        facts_ += code;
    }

    void describe(const Attempt& attempt, const Declined& declinedBefore) {
        const service::Revision& saved = *attempt.saved;
        const store::Booking booking = tx_.bookingOf(saved.record);
        const Party* party = booking.roster.find(room_.email);
        if (party == nullptr) return;
        if (attempt.refusal) {
            const bool wasBooked = stored_ && isClaimed(stored_->booking.claims, *party);
            row().refusal = answerWords(*party, attempt.refusal->message, wasBooked, say_);
            noteRefusal(row().refusal, party->refused);
        } else if (objection_) {
            row().refusal = objection_->message;
            noteRefusal(row().refusal, objection_->code);
        } else if (party->skipped.size() > declinedBefore.dates.size() || party->isCut) {
            describeDates(*party, saved.event);
        }
        if (hasClashes(*party)) row().standing = Standing::Clashes;
        verdict_.isHeld = party->refused.empty() && !party->pending;
        verdict_.isPending = party->pending && party->refused.empty() &&
                             (earlier() == nullptr || !earlier()->pending);
        row().acceptance = answerWords(*party, "", false, say_) + describeOthers(saved, booking);
    }

    static bool hasClashes(const Party& party) {
        return party.refused == clashCode ||
               std::any_of(party.skipped.begin(), party.skipped.end(),
                           [](const auto& each) { return each.second == clashCode; });
    }

    void describeDates(const Party& party, const ical::Object& event) {
        std::vector<std::string> reasons{party.remark};
        for (const auto& [id, error] : clashes_) {
            const ical::Period period =
                ical::occurrenceWithId(event.timeline(), id).value_or(Occurrence{}).period;
            if (period.end <= tx_.now) continue;
            const core::Tick date = tx_.config.clock()->dateOf(mapping::tickOf(period.begin));
            reasons.push_back(say_("answer.except", mapping::dateWords(date, say_)));
            reasons.push_back(error.message);
        }
        std::string words = mapping::joined(reasons, " ");
        if (words.empty()) return;
        row().refusal = std::move(words);
        for (const auto& [date, code] : party.skipped) facts_ += date;
        noteRefusal(row().refusal, "dates");
    }

    /// Visitors, and resources that are not connected, cannot answer for themselves. Returns the
    /// lines about them that follow the room's acceptance.
    std::string describeOthers(const service::Revision& saved, const store::Booking& booking) {
        std::string lines;
        for (const Party& each : booking.roster.parties()) {
            if (isOfConnectedRoom(tx_, each) && each.id != room_.id) continue;
            const auto refusal = saved.declined.find(each.address);
            if (refusal == saved.declined.end()) {
                lines += orderWords(each, saved.event, booking.roster, booking.claims, tx_.config);
            } else if (each.address != room_.email) {
                problems_.push_back(say_("news.lost", refusal->second.message));
                facts_.append(each.address).append(each.refused);
                lines.append("\n").append(problems_.back());
            }
        }
        return lines;
    }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const config::Resource& room_;
    const Meeting& meeting_;
    Grounds grounds_;
    Verdict verdict_;
    std::optional<StoredMeeting> stored_;
    bool hasSameEnd_ = false;           ///< As when it was last judged.
    std::optional<Error> objection_;    ///< Against a meeting that has the room there regardless.
    std::map<Instant, Error> clashes_;  ///< The dates of a request that were refused on their own.
    std::vector<std::string> problems_;
    std::string facts_;  ///< What the problems' digest is made from.
};

}  // namespace

Verdict judge(Transaction& tx, const config::Resource& room, const Meeting& meeting,
              store::RoomMeeting row, Grounds grounds) {
    return Judging(tx, room, meeting, std::move(row), grounds).run();
}

}  // namespace caviar::workspace
