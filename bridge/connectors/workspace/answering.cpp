#include "bridge/connectors/workspace/answering.h"

#include <algorithm>

#include "bridge/connectors/workspace/stored_meeting.h"
#include "bridge/scheduling/requests.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "mapping/booking/explain.h"
#include "mapping/ical/error.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"

namespace caviar::workspace {
namespace {

using ical::Instant;
using ical::Occurrence;
using service::Transaction;

class Answering {
public:
    Answering(Transaction& tx, const config::Resource& room, const Meeting& meeting,
              const store::RoomMeeting& row)
        : tx_(tx),
          room_(room),
          meeting_(meeting),
          row_(row),
          stored_(storedMeeting(tx, row.event)) {}

    Agreement run() {
        agreement_.event = row_.event;
        agreement_.isOutdated = row_.digest != meeting_.digest();
        const bool mayAnswer = !meeting_.main().isDirect && !agreement_.isOutdated &&
                               !service::isOnlyMirrored(tx_.config, room_);
        const std::optional<Answer> whole = mayAnswer ? answerToAll() : std::nullopt;
        if (whole) proposeToAll(*whole);
        if (!own_ || (whole && !whole->accepts)) return std::move(agreement_);
        if (mayAnswer && party_ != nullptr && party_->refused.empty() &&
            agreement_.answers.empty() &&
            (isDate(meeting_.main()) || meeting_.main().response == Response::Accepted)) {
            answerDates();
        }
        noteShown();
        return std::move(agreement_);
    }

private:
    std::optional<ical::Object> ownEvent() const {
        try {
            return eventOf(tx_, meeting_, room_);
        } catch (const ical::Invalid&) {
            return {};  // Its row says that it is refused.
        }
    }

    bool isOver(ical::Instant end) const { return end <= tx_.now; }

    void propose(const Entry& entry, Answer answer) {
        const Response wanted = answer.accepts ? Response::Accepted : Response::Declined;
        if (entry.response != wanted || answer.date) {
            agreement_.answers.push_back({&entry, std::move(answer)});
        }
    }

    /// A declined series stays in Google, where its changed dates keep their own answers.
    void proposeToAll(const Answer& answer) {
        const Entry& main = meeting_.main();
        const bool includesDates =
            isDate(main) || (!answer.accepts && main.response == Response::Declined);
        for (const Entry& each : meeting_.entries) {
            if (!each.isCancelled && (includesDates || !isDate(each))) propose(each, answer);
        }
    }

    Answer acceptance() const {
        return {true,
                row_.acceptance.empty() ? say_("answer.booked", room_.name) : row_.acceptance};
    }

    /// For a decline of which no reason is stored.
    Answer plainDecline(const std::string& code) const {
        mapping::Party party = service::partyOf(room_);
        party.refused = code;
        return {false, say_("news.lost", briefReason(party, say_))};
    }

    Answer decline(const std::string& code) const {
        return row_.refusal.empty() ? plainDecline(code) : Answer{false, row_.refusal};
    }

    /// The organizer ended it, and needs no message.
    Answer release() const { return {false, say_("workspace.ended", room_.name), true}; }

    /// The same occurrence in the booking; empty if it has none, or another room has moved it.
    std::optional<Occurrence> booked(const Occurrence& own) const {
        const ical::Timeline& timeline = stored_->event.timeline();
        const std::optional<Instant> id =
            ical::isSingleOverride(*own.entry) ? names_.of(*own.entry, own_->calendar()) : own.id;
        const std::optional<Occurrence> found = ical::occurrenceWithId(timeline, id.value());
        return found && found->period.begin == own.period.begin ? found : std::nullopt;
    }

    bool wasEnded(const Occurrence& own, const Occurrence& here) const {
        return here.period.end < own.period.end && isOver(here.period.end - ical::Seconds(1));
    }

    /// The answer for the series or single event, or for all dates. Empty if there is none yet.
    std::optional<Answer> answerToAll() {
        using Standing = store::RoomMeeting::Standing;
        if (isOver(mapping::instantOf(row_.ends)) && meeting_.main().response != Response::None) {
            return {};
        }
        if (row_.standing == Standing::Refused) return decline("");
        if (!own_ || (row_.standing == Standing::Clashes && party_ == nullptr)) return {};
        if (!stored_) return decline("");  // Every room was refused, and the others have left.
        if (party_ == nullptr || allEntries(stored_->event.calendar(), mapping::isCancelled)) {
            return plainDecline(std::string(nameOf(core::Code::Withdrawn)));
        }
        if (party_->refused == clashCode || service::waits(tx_, *party_) || !isAsJudged()) {
            return {};
        }
        if (!party_->refused.empty()) return decline(party_->refused);
        if (party_->pending || isDate(meeting_.main())) return {};
        if (own_->timeline().recurring) return acceptance();
        const Occurrence& only = own_->timeline().listed.front();
        return wasEnded(only, booked(only).value()) ? release() : acceptance();
    }

    /// False while the booking follows a newer version that another room has.
    bool isAsJudged() const {
        bool found = false;
        own_->timeline().forEach({ical::allTime.begin, ical::allTime.end},
                                 [&](const Occurrence& each) {
                                     found = booked(each).has_value();
                                     return !found && each.period.begin < windowAt(tx_.now).end;
                                 });
        return found;
    }

    std::map<Instant, const Entry*> changedDates() const {
        std::map<Instant, const Entry*> changed;
        for (const Entry& each : meeting_.entries) {
            if (each.isCancelled || !isDate(each)) continue;
            changed.emplace(dateOf(each, *own_, tx_.config.zone()).value(), &each);
        }
        return changed;
    }

    /// After the window, only a changed date has an id by which it can be answered.
    std::vector<Occurrence> comingDates() const {
        const Instant windowEnd = windowAt(tx_.now).end;
        std::vector<Occurrence> dates = own_->timeline().meeting({tx_.now, windowEnd}, SIZE_MAX);
        for (const Occurrence& each : own_->timeline().listed) {
            if (each.period.begin >= windowEnd && ical::isSingleOverride(*each.entry)) {
                dates.push_back(each);
            }
        }
        return dates;
    }

    void answerDates() {
        if (!own_->timeline().recurring) return;
        const std::map<Instant, const Entry*> changed = changedDates();
        for (const Occurrence& each : comingDates()) {
            std::optional<Answer> answer = answerTo(each);
            if (!answer) continue;
            if (const auto entry = changed.find(each.id); entry != changed.end()) {
                propose(*entry->second, *answer);
            } else if (!answer->accepts) {
                answer->date = each.id;
                propose(meeting_.main(), *answer);
            }
            if (!answer->accepts) leaving_.insert(each.id);
        }
    }

    std::optional<Answer> answerTo(const Occurrence& own) const {
        const std::optional<Occurrence> here = booked(own);
        if (!here) {
            // The series' acceptance has said that it was cut at the room's horizon.
            const bool isCut = room_.policy.cutsAtHorizon &&
                               own.period.begin >= mapping::endOf(stored_->event.timeline());
            return isCut ? std::optional(Answer{.isQuiet = true}) : std::nullopt;
        }
        const std::string code = party_->refusalOf(*here->entry);
        if (code == clashCode) return {};
        if (!code.empty()) return decline(code);
        if (mapping::attendee(*here->entry, room_.email) == nullptr || party_->pending) return {};
        return wasEnded(own, *here) ? release() : acceptance();
    }

    void noteShown() {
        const std::map<Instant, const Entry*> changed = changedDates();
        const bool accepts = std::any_of(agreement_.answers.begin(), agreement_.answers.end(),
                                         [](const DueAnswer& each) { return each.answer.accepts; });
        std::vector<core::Interval> times;
        own_->timeline().forEach(windowAt(tx_.now), [&](const Occurrence& each) {
            const Entry& entry = changed.contains(each.id) ? *changed.at(each.id) : meeting_.main();
            if (!leaving_.contains(each.id) && (accepts || entry.response != Response::Declined)) {
                times.push_back(mapping::intervalOf(each.period));
            }
            return true;
        });
        agreement_.shown = core::Intervals(std::move(times));
    }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const config::Resource& room_;
    const Meeting& meeting_;
    const store::RoomMeeting& row_;
    const std::optional<StoredMeeting> stored_;
    const mapping::Party* party_ = stored_ ? stored_->partyOf(room_) : nullptr;
    const std::optional<ical::Object> own_ = ownEvent();
    const ical::InstanceNames names_{stored_ ? &stored_->event.calendar() : nullptr,
                                     tx_.config.zone()};
    std::set<Instant> leaving_;  ///< The dates that the room declines.
    Agreement agreement_;
};

}  // namespace

Agreement agreementOf(Transaction& tx, const config::Resource& room, const Meeting& meeting) {
    const auto row = store::ConnectedRooms(tx.database).meeting(room.id, meeting.key);
    return row ? Answering(tx, room, meeting, *row).run() : Agreement{};
}

}  // namespace caviar::workspace
