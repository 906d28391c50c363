#include "bridge/connectors/workspace/room_poller.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <utility>

#include "bridge/base/log.h"
#include "bridge/connectors/workspace/appointments.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"

namespace caviar::workspace {
namespace {

using namespace std::chrono_literals;
using service::Session;
using service::Transaction;

constexpr std::size_t casesAtOnce = 50;
/// So that a new room's many appointments do not delay its answers, or use up its quota.
std::size_t appointmentCallsPer(std::chrono::milliseconds interval) {
    return static_cast<std::size_t>(std::clamp<std::int64_t>(interval / 250ms, 20, 100));
}

/// Each answer mails the organizer, so one that the calendar never shows is given up.
constexpr int mostRepeats = 3;

}  // namespace

std::vector<std::string> knownIdsOf(const Transaction& tx, const config::Resource& room) {
    std::vector<std::string> ids;
    for (const store::RoomMeeting& each : store::ConnectedRooms(tx.database).meetingsIn(room.id)) {
        if (each.ends <= mapping::tickOf(tx.now)) continue;
        for (const std::string_view id : ical::split(each.ids, '\n')) ids.emplace_back(id);
    }
    return ids;
}

RoomPoller::RoomPoller(store::Store& store, const service::SiteConfig& config,
                       const config::Resource& room, std::unique_ptr<RoomCalendar> calendar,
                       std::chrono::milliseconds interval)
    : store_(store),
      config_(config),
      room_(room),
      calendar_(std::move(calendar)),
      interval_(interval) {}

/// Changes with the day, and with any booking or closure of the room or those that share its space.
std::string RoomPoller::stampOf(const Transaction& tx) const {
    std::set<std::string> rooms{room_.id};
    for (const core::Neighbour& each : room_.neighbours) {
        rooms.insert(each.room.text());
    }
    std::string stamp = ical::toString(windowAt(tx.now).begin);
    for (const std::string& each : rooms) {
        const auto calendar = tx.calendars.find(each, caldav::defaultCalendarName);
        stamp += fmt::format(" {}", calendar ? calendar->revision : 0);
    }
    return stamp;
}

std::optional<Fault> RoomPoller::poll() {
    Query query;
    {
        Session session(store_, config_);
        const Transaction& tx = session.read();
        const store::ConnectedRoom state = store::ConnectedRooms(tx.database).room(room_.id);
        if (state.isDisconnected) return {};
        query.window = windowAt(tx.now);
        // A service does not tell of every change, so everything is compared now and then.
        query.isFull = state.started == 0 || stamp_ != stampOf(tx) || Clock::now() >= nextFullRead_;
        if (query.isFull) knownIds_ = knownIdsOf(tx, room_);
    }
    query.knownIds = knownIds_;
    Result<Entries> read = calendar_->read(query);
    if (auto* fault = std::get_if<Fault>(&read)) return std::move(*fault);
    Entries& entries = std::get<Entries>(read);
    if (!entries) return rejection_;
    rejection_.reset();
    nextFullRead_ = Clock::now() + std::min<Clock::duration>(20 * interval_, 10min);
    const std::optional<Fault> fault = followChanges(std::move(*entries));
    // The event has changed or gone meanwhile, and the next read will show it.
    const bool isRace =
        fault && (fault->kind == Fault::Kind::Changed || fault->kind == Fault::Kind::NotFound);
    if (fault && fault->kind == Fault::Kind::Rejected) rejection_ = fault;
    return isRace ? std::nullopt : fault;
}

std::optional<Fault> RoomPoller::followChanges(std::vector<Entry> entries) {
    Session session(store_, config_);
    hasMoreToDo_ = false;
    const std::string agreed = std::exchange(stamp_, "");
    const std::vector<Entry> own = takeOwnEntries(session.read(), room_, entries);
    const Meetings meetings = meetingsAmong(std::move(entries), config_, room_);
    book(session, meetings, agreed);

    // One snapshot, taken after the commit, decides all that is sent.
    Transaction& tx = session.read();
    if (store::ConnectedRooms(tx.database).room(room_.id).isDisconnected) return {};
    std::string stamp = stampOf(tx);
    knownIds_ = knownIdsOf(tx, room_);
    std::vector<std::pair<std::string, DueAnswer>> answers;
    ShownTimes shown;
    for (const Meeting& meeting : meetings.live) {
        Agreement agreement = agreementOf(tx, room_, meeting);
        shown[agreement.event] = shown[agreement.event] | agreement.shown;
        hasMoreToDo_ = hasMoreToDo_ || agreement.isOutdated;
        for (DueAnswer& each : agreement.answers) {
            answers.emplace_back(meeting.digest(), std::move(each));
        }
    }
    AppointmentPlan plan = planAppointments(tx, room_, own, wantedAppointments(tx, room_, shown));
    hasMoreToDo_ = hasMoreToDo_ || plan.calls() > appointmentCallsPer(interval_);
    session.rest();

    std::optional<Fault> fault = send(answers);
    if (fault && !concernsOneEvent(*fault)) return fault;
    if (auto later =
            carryOut(session, *calendar_, std::move(plan), appointmentCallsPer(interval_))) {
        fault = std::move(later);
    }
    if (!hasMoreToDo_ && (!fault || fault->kind == Fault::Kind::Rejected)) {
        stamp_ = std::move(stamp);
    }
    return fault;
}

void RoomPoller::book(Session& session, const Meetings& meetings, const std::string& agreed) {
    Difference difference = compare(session.read(), room_, meetings);
    const bool isFirst = store::ConnectedRooms(session.read().database).room(room_.id).started == 0;
    if (!difference.gone.empty()) {
        session.write([&](Transaction& tx) { applyDepartures(tx, room_, difference); });
    }
    book(session, difference.changed);
    // A clash can only have ended if some booking has changed.
    if (stampOf(session.read()) == agreed) {
        std::erase_if(difference.facts,
                      [](const Case& each) { return each.grounds == Grounds::Retry; });
    }
    book(session, difference.facts);
    if (isFirst) session.write([&](Transaction& tx) { noteStart(tx, room_, difference); });
    book(session, difference.requests);
}

void RoomPoller::book(Session& session, const std::vector<Case>& cases) {
    for (std::size_t done = 0; done < cases.size(); done += casesAtOnce) {
        const auto some =
            std::span(cases).subspan(done, std::min(casesAtOnce, cases.size() - done));
        const Applied applied =
            session.write([&](Transaction& tx) { return applyCases(tx, room_, some); });
        hasMoreToDo_ = hasMoreToDo_ || applied.hasOpenDates;
        for (const std::string& each : applied.clashes) {
            log::warn(fmt::format("{}: {}", room_.id, each));
        }
    }
}

/// Each answer comes with the digest of its meeting.
std::optional<Fault> RoomPoller::send(
    const std::vector<std::pair<std::string, DueAnswer>>& answers) {
    std::map<std::string, SentAnswer> stillDue;
    std::optional<Fault> fault;
    for (const auto& [digest, due] : answers) {
        const std::string key =
            fmt::format("{} {} {} {}", due.entry->id, digest, due.answer.accepts,
                        due.answer.date ? ical::toString(*due.answer.date) : "");
        SentAnswer& sent = stillDue[key] = sent_[key];
        const bool isUnderWay = sent.times > 0 && sent.version == due.entry->version;
        if (isUnderWay || sent.times >= mostRepeats || (fault && !concernsOneEvent(*fault))) {
            continue;
        }
        if (std::optional<Fault> failure = calendar_->answer(*due.entry, due.answer)) {
            fault = std::move(failure);
            continue;
        }
        sent = {due.entry->version, sent.times + 1};
        hasMoreToDo_ = true;
    }
    sent_ = std::move(stillDue);
    return fault;
}

}  // namespace caviar::workspace
