#include "bridge/admin/retention.h"

#include <fmt/core.h>

#include <utility>

#include "bridge/booking/booking_service.h"
#include "bridge/features/visitors/visitor_data.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/people/aliases.h"
#include "bridge/site/people/links.h"
#include "bridge/store/done_tasks.h"
#include "bridge/store/events/check_ins.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "bridge/store/exchange/correspondence.h"
#include "bridge/store/exchange/outcomes.h"
#include "bridge/store/journal.h"
#include "bridge/store/people/traces.h"
#include "mapping/model/occasions.h"
#include "mapping/privacy/alias.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::ObjectId;
using store::Record;
using store::Traces;

constexpr std::size_t removalsAtOnce = 200;
constexpr std::int64_t mostOutcomes = 50'000;

/// Outcomes name visitors and bookings, so they are kept no longer than either.
core::Tick oldestOutcome(const Transaction& tx) {
    const config::Retention& retention = tx.config.settings().retention;
    constexpr core::Tick usual = 30 * core::oneDay;
    return mapping::tickOf(tx.now) - std::min({usual, retention.visitors.value_or(usual),
                                               retention.bookings.value_or(usual)});
}

/// Keeps only the records of on-site visits that are over. Other events with a visitor are the
/// staff's own calendar data, and retention leaves them alone.
std::vector<Record> ofVisitsOver(const Transaction& tx, std::vector<Record> records,
                                 core::Tick time) {
    std::set<std::string> uids;
    for (const Record& each : records) {
        const ical::Object event = tx.read(each);
        mapping::Roster roster;
        roster.enrol(event,
                     [&](const std::string& address) { return tx.config.recognise(address); });
        const bool onSite = roster.onSite() || !tx.calendars.get(each.calendar).isPersonal();
        if (onSite && mapping::endOf(event.timeline()) <= mapping::instantOf(time)) {
            uids.insert(each.uid);
        }
    }
    std::erase_if(records, [&](const Record& each) { return !uids.contains(each.uid); });
    return records;
}

bool hasLeft(const Transaction& tx, const store::Calendar& calendar, core::Tick time) {
    return calendar.role == mapping::Role::Visitor && !calendar.owner.ends_with(aliasDomain) &&
           !tx.users.withEmail(calendar.owner) &&
           tx.occurrences.lastEnd(calendar.id).value_or(0) <= time;
}

/// One pass over all texts finds every visitor's records. Each visitor then gets a transaction.
void scavengeVisitors(Session& session, core::Tick time) {
    std::map<std::string, std::pair<store::Calendar, std::vector<ObjectId>>> gone;
    for (const store::Calendar& each : session.read().calendars.all()) {
        if (hasLeft(session.read(), each, time)) gone[each.owner].first = each;
    }
    if (gone.empty()) return;
    const auto namesOne = [&](std::string_view text) {
        const std::set<std::string> named = mapping::addressesIn(text);
        return std::any_of(named.begin(), named.end(),
                           [&](const std::string& each) { return gone.contains(each); });
    };
    const Traces traces(session.read().database);
    for (const ObjectId id : traces.objectsWhere(namesOne)) {
        for (const std::string& each : mapping::addressesIn(traces.storedFor(id))) {
            if (gone.contains(each)) gone[each].second.push_back(id);
        }
    }
    for (const auto& each : gone) {
        const store::Calendar& seen = each.second.first;
        session.write([&](Transaction& tx) {
            if (tx.calendars.find(seen.owner, seen.name).value_or(store::Calendar{}).revision !=
                seen.revision) {
                return;
            }
            const std::vector<Record> all = tx.objects.findAll(each.second.second);
            std::vector<Record> over = ofVisitsOver(tx, all, time);
            // The ledger has one name for a visitor, so all their bookings are anonymised together.
            const mapping::Party visitor{seen.owner, mapping::Role::Visitor, seen.owner};
            const auto stillHolds = [&](const Record& one) {
                return isClaimed(tx.bookingOf(one).claims, visitor) &&
                       std::count(over.begin(), over.end(), one) == 0;
            };
            if (std::none_of(all.begin(), all.end(), stillHolds)) giveAlias(tx, seen.owner, over);
        });
    }
}

/// A registration can be deleted only after the bookings that need it, so this takes two passes.
std::size_t scavengeBookings(Session& session, core::Tick time) {
    std::size_t count = 0;
    for (int round = 0; round < 2; ++round) {
        const std::vector<ObjectId> ids = Traces(session.read().database).bookingsOver(time);
        for (auto next = ids.begin(); next != ids.end();) {
            const auto first = std::exchange(
                next, next + std::min<std::ptrdiff_t>(removalsAtOnce, ids.end() - next));
            session.write(
                [&](Transaction& tx) {
                    for (const Record& each : tx.objects.findAll({first, next})) {
                        const bool over =
                            tx.bookingOf(each).roster.onSite() &&
                            !each.owner.starts_with("source:") &&
                            mapping::endOf(tx.read(each).timeline()) <= mapping::instantOf(time);
                        if (over && BookingService(tx, byRetention).scavenge(each)) ++count;
                    }
                },
                store::Size::Bulk);
        }
    }
    return count;
}

}  // namespace

void scavenge(Session& session) {
    const config::Retention& retention = session.config().settings().retention;
    const core::Tick now = mapping::tickOf(session.now());
    const std::string task =
        fmt::format("scavenge {} {} {}", dateOf(now, session.config()),
                    retention.visitors.value_or(0), retention.bookings.value_or(0));
    if ((!retention.visitors && !retention.bookings) ||
        store::DoneTasks(session.read().database).isDone(task)) {
        return;
    }
    if (retention.visitors) scavengeVisitors(session, now - *retention.visitors);
    const std::size_t count =
        retention.bookings ? scavengeBookings(session, now - *retention.bookings) : 0;
    session.write([&](Transaction& tx) {
        if (retention.bookings) Traces(tx.database).dropRecordsBefore(now - *retention.bookings);
        store::ConnectedRooms(tx.database).dropMeetingsBefore(now - 3 * core::oneDay);
        if (count > 0) {
            store::Journal(tx.database)
                .add({now, byRetention, "Scavenge", "",
                      mapping::counted(static_cast<std::int64_t>(count), "booking")});
        }
        store::DoneTasks(tx.database).markDone(task, now + 2 * core::oneDay);
    });
}

/// The search uses a snapshot, so that it does not block writers.
void clearStale(Session& session) {
    const auto before = [&](int days) { return mapping::tickOf(session.now() - ical::Days(days)); };
    const std::vector<Record> stale = session.read().objects.stale(before(7), before(30));
    const auto clear = [&](Transaction& tx) {
        for (const Record& each : stale) {
            if (tx.objects.find(each.id) == each) tx.objects.remove(each);
        }
        revokeExpiredLinks(tx);
        store::CheckIns(tx.database).forgetOld(before(7));
        store::DoneTasks(tx.database).forgetOld(before(0));
        store::Correspondence(tx.database).dropRetriesBefore(before(0));
        store::Outcomes(tx.database).dropOld(oldestOutcome(tx), mostOutcomes);
    };
    session.write(clear);
}

}  // namespace caviar::service
