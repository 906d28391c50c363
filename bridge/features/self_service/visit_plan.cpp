#include "bridge/features/self_service/visit_plan.h"

#include <fmt/core.h>

#include "bridge/site/agenda/engagements.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using Kind = mapping::Claim::Kind;

constexpr std::string_view prefix = "visit-";
constexpr std::string_view suffix = "@caviar";

}  // namespace

std::vector<Error> bookVisit(Transaction& tx, const store::User& user, const VisitPlan& plan) {
    std::vector<mapping::Draft> parts = plan.parts;
    if (const mapping::Resource* reception = tx.config.reception()) {
        parts.insert(parts.begin(), {.uid = "",
                                     .title = plan.purpose,
                                     .time = mapping::periodOf(instantsOf(plan.dates, tx.config)),
                                     .invited = {tx.config.recognise(reception->email)},
                                     .wholeDays = true});
    }
    store::Savepoint whole(tx.database);
    std::vector<Error> refusals;
    for (std::size_t place = 0; place < parts.size(); ++place) {
        mapping::Draft& part = parts[place];
        part.uid = fmt::format("{}{}-{:02}{}", prefix, plan.id, place, suffix);
        part.invited.push_back(plan.visitor);
        if (std::optional<Error> refusal = book(tx, user, part)) {
            refusals.push_back(std::move(*refusal));
        }
    }
    if (refusals.empty()) whole.keep();
    return refusals;
}

std::vector<std::string> gapsIn(const Transaction& tx, const std::string& visitor,
                                core::Interval dates) {
    const mapping::Words& say = tx.config.words();
    core::Intervals nights{{dates.begin, dates.end - core::oneDay}};
    std::vector<core::Interval> meetings;
    std::vector<core::Interval> journeys;
    for (const Engagement& each : itineraryOf(tx, visitor, dates)) {
        for (const Share* bed : each.of(Kind::Bed)) nights = nights - bed->dates;
        if (!each.of(Kind::Attendance).empty()) meetings.push_back(each.appointment.time);
        if (!each.of(Kind::Seat).empty()) journeys.push_back(each.appointment.time);
    }
    std::vector<std::string> gaps;
    for (const core::Interval each : nights) {
        gaps.push_back(say(each.end - each.begin == core::oneDay ? "plan.no_bed" : "plan.no_beds",
                           mapping::datesWords(each, say)));
    }
    const core::Intervals inMeetings(std::move(meetings));
    for (const core::Interval each : journeys) {
        if (inMeetings.meeting(each).empty()) continue;
        gaps.push_back(
            say("plan.journey_in_meeting", mapping::spanWords(each, *tx.config.zone(), say)));
    }
    return gaps;
}

std::string visitIdOf(std::string_view uid) {
    if (!uid.starts_with(prefix) || !uid.ends_with(suffix)) return "";
    uid.remove_prefix(prefix.size());
    return std::string(uid.substr(0, uid.find('-')));
}

std::vector<store::Record> partsOfVisit(const Transaction& tx, const store::User& user,
                                        const std::string& id) {
    return tx.objects.bookingsOf(user.name, fmt::format("{}{}-", prefix, id));
}

std::optional<Error> cancelVisit(Transaction& tx, const store::User& user, const std::string& id) {
    store::Savepoint whole(tx.database);
    const std::vector<store::Record> parts = partsOfVisit(tx, user, id);
    // Reception is cancelled last.
    for (auto each = parts.rbegin(); each != parts.rend(); ++each) {
        if (auto refusal = CalendarEditor(tx, user).remove(placeOf(tx, *each), {}, true)) {
            return refusal;
        }
    }
    whole.keep();
    return {};
}

}  // namespace caviar::service
