#include "bridge/connectors/workspace/appointments.h"

#include <algorithm>
#include <tuple>

#include "bridge/connectors/workspace/meeting.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/agenda/availability.h"
#include "bridge/store/facts.h"
#include "bridge/store/random.h"
#include "mapping/ical/error.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using service::Transaction;
using store::RoomAppointment;

/// Each token begins with this fact's value. So the site knows its appointments even after it has
/// been restored from a backup, and leaves those of another site alone.
constexpr const char* tokenPrefixFact = "prefix of appointments";

std::string newToken(Transaction& tx) {
    store::Facts facts(tx.database);
    std::optional<std::string> prefix = facts.get(tokenPrefixFact);
    if (!prefix) facts.set(tokenPrefixFact, prefix.emplace("caviar" + store::randomHex(4)));
    return *prefix + store::randomHex(12);
}

/// Empty if the entry is a series, or its times cannot be read.
core::Interval timeOf(const Entry& entry, const ical::ZonePtr& zone) {
    const ical::Component event{"VEVENT", entry.times};
    if (event.find("DTSTART") == nullptr || event.find("DTEND") == nullptr ||
        event.find("RRULE") != nullptr) {
        return {};
    }
    try {
        ical::MomentReader moments(event, zone);
        return mapping::intervalOf({moments.read(*event.find("DTSTART")).instant(),
                                    moments.read(*event.find("DTEND")).instant()});
    } catch (const ical::Invalid&) {
        return {};
    }
}

class WantedAppointments {
public:
    WantedAppointments(const Transaction& tx, const ShownTimes& shown) : tx_(tx), shown_(shown) {}

    std::vector<Appointment> of(const config::Resource& room) {
        addBookingsOf(room, 0);
        for (const core::Neighbour& each : room.neighbours) {
            if (each.room.text() != room.id || each.gap > 0) {
                addBookingsOf(*tx_.config.resource(each.room.text()), each.gap);
            }
        }
        for (const store::Closure& each : service::closuresOf(tx_, room)) {
            const core::Interval time = service::instantsOf(each.dates, tx_.config);
            taken_.push_back(time);
            add(time, mapping::joined({say_("door.closed"), each.reason}, ": "));
        }
        for (const core::Interval each : core::Intervals(buffers_) - core::Intervals(taken_)) {
            add(each, say_("workspace.buffer"));
        }
        std::sort(wanted_.begin(), wanted_.end(), [](const auto& a, const auto& b) {
            return std::tie(a.period, a.subject) < std::tie(b.period, b.subject);
        });
        return std::move(wanted_);
    }

private:
    void addBookingsOf(const config::Resource& room, core::Tick gap) {
        for (const service::Appointment& each : service::appointmentsOf(tx_, room, window_)) {
            if (gap > 0) buffers_.push_back({each.time.begin - gap, each.time.end + gap});
            const store::ObjectId event =
                each.record.isCopy() ? each.record.origin : each.record.id;
            if (!seen_.emplace(event, each.time).second) continue;
            taken_.push_back(each.time);
            const auto shown = shown_.find(event);
            const core::Intervals whole{each.time};
            const bool isNamed = !each.isPrivate && !ical::trim(each.title).empty();
            for (const core::Interval rest :
                 shown != shown_.end() ? whole - shown->second.meeting(each.time) : whole) {
                add(rest, isNamed ? each.title : say_("workspace.busy"));
            }
        }
    }

    void add(core::Interval time, const std::string& subject) {
        if (time.empty() || !time.meets(window_)) return;
        // A closure may have no end, and the services refuse events of many years.
        constexpr core::Tick year = 366 * core::oneDay;
        if (time.end > window_.end + year) time.end = window_.end;
        if (time.begin < window_.begin - year) time.begin = window_.begin;
        wanted_.push_back(
            {"", mapping::printable(ical::shortened(subject, 200)), mapping::periodOf(time)});
    }

    const Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const ShownTimes& shown_;
    const core::Interval window_ = mapping::intervalOf(windowAt(tx_.now));
    std::set<std::pair<store::ObjectId, core::Interval>> seen_;
    std::vector<core::Interval> taken_;
    std::vector<core::Interval> buffers_;
    std::vector<Appointment> wanted_;
};

/// Returns the rows whose appointments may exist, with the times that they have there.
std::vector<RoomAppointment> rowsAsRead(const Transaction& tx, const config::Resource& room,
                                        const std::vector<Entry>& own, AppointmentPlan& plan) {
    std::map<std::string, const Entry*> unclaimed;
    for (const Entry& each : own) {
        if (!each.isCancelled) unclaimed.emplace(each.id, &each);
    }
    const core::Interval window = mapping::intervalOf(windowAt(tx.now));
    std::vector<RoomAppointment> rows;
    for (RoomAppointment& row : store::ConnectedRooms(tx.database).appointmentsIn(room.id)) {
        const auto hasToken = [&](const auto& each) { return each.second->token == row.token; };
        const auto entry = row.id.empty()
                               ? std::find_if(unclaimed.begin(), unclaimed.end(), hasToken)
                               : unclaimed.find(row.id);
        if (entry != unclaimed.end()) {
            if (row.id.empty()) {
                row.id = entry->first;
                plan.found.push_back(row);
            }
            row.time =
                entry->second->isFree ? core::Interval{} : timeOf(*entry->second, tx.config.zone());
            unclaimed.erase(entry);
        } else if (!row.id.empty()) {
            (row.time.meets(window) ? plan.lost : plan.removals).push_back(std::move(row));
            continue;
        }
        rows.push_back(std::move(row));
    }
    for (const auto& [id, entry] : unclaimed) plan.removals.push_back({room.id, "", id});
    return rows;
}

RoomAppointment showing(RoomAppointment row, const Appointment& appointment) {
    row.time = mapping::intervalOf(appointment.period);
    row.subjectDigest = ical::stableHash(appointment.subject);
    return row;
}

/// Makes the calls of a plan, and collects what must be stored after them.
class AppointmentCalls {
public:
    explicit AppointmentCalls(RoomCalendar& calendar) : calendar_(calendar) {}

    void make(const AppointmentPlan& plan) {
        for (const RoomAppointment& each : plan.removals) {
            if (!mayGoOn()) return;
            if (succeeds(calendar_.remove(each.id))) removed_.push_back(each);
        }
        for (const auto& [row, wanted] : plan.updates) {
            if (!mayGoOn()) return;
            if (succeeds(calendar_.update(row.id, {row.token, wanted.subject, wanted.period}))) {
                saved_.push_back(showing(row, wanted));
            }
        }
        for (const auto& [row, wanted] : plan.creations) {
            if (!mayGoOn()) return;
            Result<std::string> id = calendar_.create({row.token, wanted.subject, wanted.period});
            if (auto* fault = std::get_if<Fault>(&id)) {
                fault_ = std::move(*fault);
            } else {
                saved_.emplace_back(row).id = std::get<std::string>(std::move(id));
            }
        }
    }

    void store(service::Session& session) const {
        if (saved_.empty() && removed_.empty()) return;
        session.writeUnguarded([&](Transaction& tx) {
            store::ConnectedRooms rooms(tx.database);
            for (const RoomAppointment& each : removed_) rooms.remove(each);
            for (const RoomAppointment& each : saved_) rooms.save(each);
        });
    }

    const std::optional<Fault>& fault() const { return fault_; }

private:
    bool mayGoOn() const { return !fault_ || concernsOneEvent(*fault_); }

    bool succeeds(const std::optional<Fault>& fault) {
        if (fault) fault_ = fault;
        return !fault;
    }

    RoomCalendar& calendar_;
    std::vector<RoomAppointment> saved_;
    std::vector<RoomAppointment> removed_;
    std::optional<Fault> fault_;
};

}  // namespace

std::vector<Appointment> wantedAppointments(const Transaction& tx, const config::Resource& room,
                                            const ShownTimes& shown) {
    return WantedAppointments(tx, shown).of(room);
}

std::vector<Entry> takeOwnEntries(const Transaction& tx, const config::Resource& room,
                                  std::vector<Entry>& entries) {
    const std::optional<std::string> prefix = store::Facts(tx.database).get(tokenPrefixFact);
    std::set<std::string> ids;
    std::map<core::Interval, std::string> unconfirmed;
    for (RoomAppointment& each : store::ConnectedRooms(tx.database).appointmentsIn(room.id)) {
        if (each.id.empty()) unconfirmed.emplace(each.time, std::move(each.token));
        ids.insert(std::move(each.id));
    }
    std::vector<Entry> own;
    std::vector<Entry> others;
    for (Entry& each : entries) {
        const bool isKnown = ids.contains(each.id);
        // If the service does not repeat the token, only the time tells what a lost answer was for.
        if (!isKnown && each.isDirect && each.token.empty() && !unconfirmed.empty()) {
            auto row = unconfirmed.extract(timeOf(each, tx.config.zone()));
            if (row) each.token = std::move(row.mapped());
        }
        const bool isOurs = isKnown || (prefix && each.token.starts_with(*prefix));
        (isOurs ? own : others).push_back(std::move(each));
    }
    entries = std::move(others);
    return own;
}

AppointmentPlan planAppointments(const Transaction& tx, const config::Resource& room,
                                 const std::vector<Entry>& own, std::vector<Appointment> wanted) {
    AppointmentPlan plan;
    std::multimap<std::pair<core::Interval, std::string>, RoomAppointment> spare;
    for (RoomAppointment& each : rowsAsRead(tx, room, own, plan)) {
        spare.emplace(std::pair(each.time, each.subjectDigest), each);
    }
    std::vector<Appointment> missing;
    for (Appointment& each : wanted) {
        auto same =
            spare.extract({mapping::intervalOf(each.period), ical::stableHash(each.subject)});
        if (!same) {
            if (each.period.end > tx.now) missing.push_back(std::move(each));
        } else if (same.mapped().id.empty()) {
            plan.creations.push_back({std::move(same.mapped()), std::move(each)});
        }
    }
    // An appointment that is no longer wanted is moved to where one with its subject is missing.
    std::multimap<std::string, RoomAppointment> movable;
    for (auto& [key, row] : spare) {
        if (row.id.empty()) {
            plan.lost.push_back(std::move(row));
        } else {
            movable.emplace(key.second, std::move(row));
        }
    }
    for (Appointment& each : missing) {
        if (auto row = movable.extract(ical::stableHash(each.subject))) {
            plan.updates.push_back({std::move(row.mapped()), std::move(each)});
        } else {
            plan.creations.push_back({showing({room.id, ""}, each), each});
        }
    }
    for (auto& [subject, row] : movable) plan.removals.push_back(std::move(row));
    return plan;
}

std::optional<Fault> carryOut(service::Session& session, RoomCalendar& calendar,
                              AppointmentPlan plan, std::size_t most) {
    const auto limit = [&](auto& steps) {
        steps.resize(std::min(steps.size(), most));
        most -= steps.size();
    };
    limit(plan.removals);
    limit(plan.updates);
    limit(plan.creations);
    const bool needsTokens = std::any_of(plan.creations.begin(), plan.creations.end(),
                                         [](const auto& each) { return each.row.token.empty(); });
    // A token is stored before it is used, so that a creation can be repeated after a crash.
    if (needsTokens || !plan.found.empty() || !plan.lost.empty()) {
        plan.creations = session.writeUnguarded([&](Transaction& tx) {
            store::ConnectedRooms rooms(tx.database);
            for (const RoomAppointment& each : plan.found) rooms.save(each);
            for (const RoomAppointment& each : plan.lost) rooms.remove(each);
            std::vector<AppointmentPlan::Step> steps = plan.creations;
            for (AppointmentPlan::Step& each : steps) {
                if (each.row.token.empty()) each.row.token = newToken(tx);
                rooms.save(each.row);
            }
            return steps;
        });
    }
    session.rest();
    AppointmentCalls calls(calendar);
    calls.make(plan);
    calls.store(session);
    return calls.fault();
}

bool concernsOneEvent(const Fault& fault) {
    return fault.kind == Fault::Kind::Rejected || fault.kind == Fault::Kind::NotFound ||
           fault.kind == Fault::Kind::Changed;
}

}  // namespace caviar::workspace
