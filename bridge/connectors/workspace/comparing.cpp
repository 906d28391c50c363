#include "bridge/connectors/workspace/comparing.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/connectors/workspace/departure.h"
#include "bridge/scheduling/outcome.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using service::Outcome;
using service::Told;
using service::Transaction;
using store::RoomMeeting;

/// A meeting beyond the window of the first read may only have been seen now.
bool predatesConnection(const Transaction& tx, const config::Resource& room, const Meeting& meeting,
                        core::Tick started) {
    if (started == 0) return true;
    try {
        const ical::Object event = eventOf(tx, meeting, room);
        return event.timeline()
            .meeting({ical::allTime.begin, windowAt(mapping::instantOf(started)).end}, SIZE_MAX)
            .empty();
    } catch (const ical::Invalid&) {
        return false;
    }
}

void addNew(const Transaction& tx, const config::Resource& room, const Meeting& meeting,
            core::Tick started, Difference& difference) {
    const Entry& main = meeting.main();
    const bool isDeclined = std::all_of(
        meeting.entries.begin(), meeting.entries.end(),
        [](auto& each) { return each.isCancelled || each.response == Response::Declined; });
    if (isDeclined && !main.isDirect) return;
    const bool isMirrored = service::isOnlyMirrored(tx.config, room);
    if ((main.isDirect || isMirrored || main.response == Response::Accepted) &&
        predatesConnection(tx, room, meeting, started)) {
        difference.facts.push_back({&meeting, Grounds::Fact, true});
    } else if (main.isDirect || isMirrored) {
        difference.facts.push_back({&meeting, main.isDirect ? Grounds::Fact : Grounds::Trial});
    } else {
        difference.requests.push_back({&meeting, Grounds::Request});
    }
}

/// Whether someone here has taken the room from an appointment that was made in its calendar. That
/// cannot be declined, so it stays there, and must be held again.
bool wasTakenAway(const Transaction& tx, const config::Resource& room, const Meeting& meeting,
                  const RoomMeeting& row) {
    if (!meeting.main().isDirect || row.ends <= mapping::tickOf(tx.now)) return false;
    const std::optional<store::Record> record = tx.objects.find(row.event);
    if (!record) return row.standing == RoomMeeting::Standing::Judged;
    const mapping::Roster roster = tx.bookingOf(*record).roster;
    const mapping::Party* party = roster.find(room.email);
    return party != nullptr && party->refused == nameOf(core::Code::Withdrawn);
}

/// The meeting without its changed dates that are still unanswered; empty if it has none.
std::optional<Meeting> acceptedPartOf(const Meeting& meeting) {
    const auto isOpen = [](const Entry& each) {
        return !each.isCancelled && !each.isDirect && each.response == Response::None;
    };
    if (std::none_of(meeting.entries.begin(), meeting.entries.end(), isOpen)) return {};
    Meeting part = meeting;
    for (Entry& each : part.entries) each.isCancelled = each.isCancelled || isOpen(each);
    return part;
}

class CaseWork {
public:
    CaseWork(Transaction& tx, const config::Resource& room) : tx_(tx), room_(room) {}

    Applied run(std::span<const Case> cases) {
        std::vector<std::pair<const Case*, Verdict>> judged;
        for (const Case& each : cases) {
            if (auto verdict = hear(each)) judged.emplace_back(&each, std::move(*verdict));
        }
        // Two meetings that swap their times block each other until both have moved.
        for (auto& [each, verdict] : judged) {
            if (!verdict.isRefused || tx_.freed.empty() || each == judged.back().first ||
                each->grounds != Grounds::Request) {
                continue;
            }
            store::Savepoint again(tx_.database);
            Verdict second = judge(tx_, room_, *each->meeting, verdict.row, each->grounds);
            if (second.isRefused) continue;
            again.keep();
            verdict = std::move(second);
        }
        for (auto& [each, verdict] : judged) conclude(*each, verdict);
        reportClashes();
        return std::move(applied_);
    }

private:
    /// Empty if nothing was changed.
    std::optional<Verdict> hear(const Case& each) {
        const Meeting& meeting = *each.meeting;
        const RoomMeeting row =
            rooms_.meeting(room_.id, meeting.key).value_or(RoomMeeting{room_.id, meeting.key});
        // The next comparison then finds the unanswered dates, and judges them as a change.
        const std::optional<Meeting> part =
            each.isTakenOver && !service::isOnlyMirrored(tx_.config, room_)
                ? acceptedPartOf(meeting)
                : std::nullopt;
        store::Savepoint whole(tx_.database);
        const std::string heldBefore = each.grounds == Grounds::Retry ? bookingText(row) : "";
        Verdict verdict = judge(tx_, room_, part ? *part : meeting, row, each.grounds);
        if (each.grounds == Grounds::Retry && bookingText(verdict.row) == heldBefore &&
            verdict.row.standing == row.standing) {
            return {};
        }
        applied_.hasOpenDates = applied_.hasOpenDates || part;
        rooms_.save(verdict.row);
        whole.keep();
        return verdict;
    }

    std::string bookingText(const RoomMeeting& row) const {
        return row.event != store::ObjectId::None ? tx_.objects.booking(row.event) : "";
    }

    void conclude(const Case& each, Verdict& verdict) {
        const Entry& main = each.meeting->main();
        const service::Arrival arrival{service::Arrival::Route::Workspace, main.organizer.address,
                                       main.isPrivate ? "(private)" : main.title, main.uid};
        const bool isNews =
            each.grounds != Grounds::Retry && verdict.row.told != verdict.problemsDigest;
        verdict.row.told = verdict.problemsDigest;
        rooms_.save(verdict.row);
        const std::string what =
            verdict.problems.empty() ? successOf(each, verdict) : verdict.problems;
        applied_.lines.push_back(
            mapping::printable(fmt::format("{}, {}: {}{}", ical::inQuotes(arrival.subject),
                                           verdict.when, headingOf(each, verdict), what)));
        if (verdict.isPending) {
            tellOrganizer(main, verdict, "reply.tentative", verdict.row.acceptance);
        }
        if (verdict.problems.empty()) {
            if (!each.isTakenOver) logOutcome(tx_, arrival, Outcome::applied(what));
        } else if (!isNews) {
            logOutcome(tx_, arrival, Outcome::outdated("What was refused of it stays refused."));
        } else if (each.grounds == Grounds::Request) {
            const std::string booked = verdict.isHeld ? say_("answer.booked", room_.name) : "";
            tellOrganizer(main, verdict, "news.lost", mapping::joined({booked, what}, "\n"));
            logOutcome(tx_, arrival,
                       Outcome::refused(what, Told::directly(main.organizer.address)));
        } else {
            applied_.clashes.push_back(applied_.lines.back());
            const std::string why = fmt::format("{}, {}: {}", room_.name, verdict.when, what);
            if (each.isTakenOver) {
                return logOutcome(tx_, arrival, Outcome::refused(why, Told::inLog()));
            }
            unreported_.emplace_back(arrival, why);
        }
    }

    std::string successOf(const Case& each, const Verdict& verdict) const {
        if (verdict.isPending) return room_.name + " is held until a manager has approved it.";
        return room_.name + (each.isTakenOver ? " is taken over." : " is booked.");
    }

    static const char* headingOf(const Case& each, const Verdict& verdict) {
        if (!verdict.isRefused) return "";
        if (each.grounds == Grounds::Request) return "It is declined. ";
        return verdict.row.standing == RoomMeeting::Standing::Clashes
                   ? "It clashes, and stays there. "
                   : "It is booked, but would be refused. ";
    }

    /// An outsider hears only the room's answer, so that nobody can have mail sent to a stranger.
    void tellOrganizer(const Entry& main, const Verdict& verdict, std::string_view subject,
                       const std::string& words) {
        if (!tx_.config.isLocal(main.organizer.address) &&
            verdict.row.event == store::ObjectId::None) {
            return;
        }
        const std::string title = main.title.empty()
                                      ? say_("mail.no_title")
                                      : mapping::printable(ical::shortened(main.title, 200));
        service::mailNotice(tx_, main.organizer.address, say_(subject, title),
                            fmt::format("{}\n{}\n\n{}", title, verdict.when, words));
    }

    void reportClashes() {
        if (unreported_.empty()) return;
        std::vector<std::string> lines;
        lines.reserve(unreported_.size());
        for (const auto& [arrival, why] : unreported_) {
            lines.push_back(fmt::format("{}, {}", ical::inQuotes(arrival.subject), why));
        }
        const Told told =
            Told::byMail(tx_, {.resources = {room_.id}},
                         {say_("workspace.clashes_subject", room_.name),
                          say_("workspace.clashes", room_.name, service::serviceNameOf(room_),
                               mapping::joined(lines, "\n\n"))});
        for (const auto& [arrival, why] : unreported_) {
            logOutcome(tx_, arrival, Outcome::refused(why, told));
        }
    }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    store::ConnectedRooms rooms_{tx_.database};
    const config::Resource& room_;
    Applied applied_;
    std::vector<std::pair<service::Arrival, std::string>> unreported_;
};

/// Returns a line for an administrator.
std::string reportDeparture(Transaction& tx, const config::Resource& room,
                            const Departure& departure) {
    const service::Arrival arrival{service::Arrival::Route::Workspace, departure.organizer,
                                   departure.title, departure.uid};
    const std::string title = mapping::printable(ical::inQuotes(departure.title));
    if (!departure.refusal) {
        logOutcome(tx, arrival, Outcome::applied("It frees " + room.name + '.'));
        return title + ": It is gone, and is freed.";
    }
    const mapping::Words& say = tx.config.words();
    const std::string why = departure.refusal->message + ' ' + say("answer.stays");
    const Told told = Told::byMail(tx, {.host = departure.organizer, .resources = {room.id}},
                                   {say("reply.not_cancelled", departure.title), why});
    logOutcome(tx, arrival, Outcome::refused(why, told));
    return title + ": " + mapping::printable(why);
}

}  // namespace

Difference compare(const Transaction& tx, const config::Resource& room, const Meetings& meetings) {
    const store::ConnectedRooms rooms(tx.database);
    const core::Tick started = rooms.room(room.id).started;
    const bool isMirrored = service::isOnlyMirrored(tx.config, room);
    std::map<std::string, RoomMeeting> known;
    for (RoomMeeting& each : rooms.meetingsIn(room.id)) known.emplace(each.key, std::move(each));
    Difference difference;
    difference.cancelled = meetings.cancelled;
    for (const Meeting& meeting : meetings.live) {
        const auto row = known.extract(meeting.key);
        if (!row) {
            addNew(tx, room, meeting, started, difference);
        } else if (row.mapped().digest != meeting.digest() ||
                   wasTakenAway(tx, room, meeting, row.mapped())) {
            const Grounds grounds = isMirrored ? Grounds::Trial : Grounds::Request;
            difference.changed.push_back(
                {&meeting, meeting.main().isDirect ? Grounds::Fact : grounds});
        } else if (row.mapped().standing == RoomMeeting::Standing::Clashes &&
                   row.mapped().ends > mapping::tickOf(tx.now)) {
            difference.facts.push_back({&meeting, Grounds::Retry});
        }
    }
    for (auto& [key, row] : known) difference.gone.push_back(std::move(row));
    return difference;
}

Applied applyDepartures(Transaction& tx, const config::Resource& room,
                        const Difference& difference) {
    Applied applied;
    store::ConnectedRooms rooms(tx.database);
    for (const RoomMeeting& each : difference.gone) {
        const std::optional<RoomMeeting> row = rooms.meeting(room.id, each.key);
        if (!row) continue;
        rooms.remove(*row);
        const Departure departure = depart(tx, room, *row, difference.cancelled.contains(each.key));
        if (departure.hasFreed || departure.refusal) {
            applied.lines.push_back(reportDeparture(tx, room, departure));
        }
    }
    return applied;
}

Applied applyCases(Transaction& tx, const config::Resource& room, std::span<const Case> cases) {
    return CaseWork(tx, room).run(cases);
}

void noteStart(Transaction& tx, const config::Resource& room, const Difference& difference) {
    store::ConnectedRooms rooms(tx.database);
    store::ConnectedRoom state = rooms.room(room.id);
    state.started = mapping::tickOf(tx.now);
    rooms.save(state);
    logOutcome(
        tx, {service::Arrival::Route::Workspace, service::serviceNameOf(room), room.name},
        Outcome::applied(fmt::format("It is connected, with {} taken over.",
                                     mapping::counted(std::ssize(difference.facts), "meeting"))));
}

}  // namespace caviar::workspace
