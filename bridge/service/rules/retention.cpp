#include "bridge/service/rules/retention.h"

#include <fmt/core.h>

#include <utility>
#include "bridge/service/agenda.h"
#include "bridge/service/bookings.h"
#include "bridge/service/mail/letters.h"
#include "bridge/service/shelf.h"
#include "bridge/service/visitor_removal.h"
#include "bridge/store/random.h"
#include "bridge/store/traces.h"
#include "caldav/paths.h"
#include "mapping/alias.h"
#include "mapping/entry.h"
#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/occasions.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

using store::ObjectId;
using store::Record;
using store::Traces;

constexpr std::string_view aliasDomain = "@forgotten.invalid";
constexpr const char* byRetention = "(retention)";
constexpr std::size_t removalsAtOnce = 200;

std::vector<Record> recordsOf(const Work& work, const std::vector<ObjectId>& ids) {
    std::vector<Record> records;
    for (const ObjectId id : ids) {
        if (std::optional<Record> record = work.objects.find(id)) {
            records.push_back(std::move(*record));
        }
    }
    return records;
}

std::vector<Record> naming(const Work& work, const std::string& address) {
    return recordsOf(work, Traces(work.database).objectsWhere([&](std::string_view text) {
        return mapping::addressesIn(text).contains(address);
    }));
}

store::Booking renamed(const store::Booking& booking, const mapping::Alias& alias) {
    const auto of = [&](const std::string& address) {
        return address == alias.address() ? alias.alias() : address;
    };
    store::Booking result{
        {booking.roster.owner(), of(booking.roster.host()), booking.roster.registers()},
        {},
        booking.sender};
    for (mapping::Party each : booking.roster.parties()) {
        if (each.address == alias.address()) {
            each = {alias.alias(), each.role, alias.alias(), "Visitor", 0, each.refused};
        }
        result.roster.add(std::move(each));
    }
    for (const auto& [claim, times] : booking.claims) {
        result.claims.emplace(
            mapping::Claim{claim.kind, claim.resource, of(claim.visitor), claim.seats, claim.note},
            times);
    }
    return result;
}

/// The bookings keep their rooms, beds and seats, so that the site's history still adds up.
void giveAlias(Work& work, const std::string& address, const std::vector<Record>& records) {
    mapping::Alias alias(address, store::randomHex(6) + std::string(aliasDomain));
    for (const Record& each : records) alias.learnNames(ical::parse(work.objects.data(each.id)));
    for (const store::Presence& each : work.presences.current(0)) {
        if (each.address == address) alias.learnName(each.name);
    }
    const auto rewrite = [&](std::string_view text) {
        std::string result;
        if (!mapping::addressesIn(text).contains(address)) return std::string(text);
        for (ical::Component& each : ical::parseFile(text)) {
            alias.apply(each);
            each.write(result);
        }
        return result;
    };
    Traces traces(work.database);
    traces.renameVisitor(address, alias.alias());
    traces.rewriteLetters([&](std::string_view text) { return alias.apply(std::string(text)); },
                          rewrite);
    for (Record each : records) {
        ical::Component calendar = ical::parse(work.objects.data(each.id));
        alias.apply(calendar);
        Bookings(work, byRetention)
            .restate(each, work.objectOf(std::move(calendar)),
                     renamed(work.bookingOf(each), alias));
        traces.rewriteCorrespondence(each.uid, rewrite);
    }
    // A reply has the title, but no other attendee's address.
    for (const Record& each : records) {
        for (const Record& other : work.objects.anywhereWithUid(each.uid)) {
            if (work.calendars.get(other.calendar).name == caldav::inboxName) {
                work.objects.remove(other);
            }
        }
    }
}

/// A visitor's other dealings with the staff are those people's own calendar data, and stay.
std::vector<Record> ofVisitsOver(const Work& work, std::vector<Record> records, core::Tick time) {
    std::set<std::string> uids;
    for (const Record& each : records) {
        const ical::Object event = work.read(each);
        mapping::Roster roster;
        roster.enrol(event,
                     [&](const std::string& address) { return work.setup.recognise(address); });
        const bool onSite = roster.onSite() || !work.calendars.get(each.calendar).isPersonal();
        if (onSite && mapping::endOf(event.timeline()) <= mapping::instantOf(time)) {
            uids.insert(each.uid);
        }
    }
    std::erase_if(records, [&](const Record& each) { return !uids.contains(each.uid); });
    return records;
}

bool hasLeft(const Work& work, const store::Calendar& calendar, core::Tick time) {
    return calendar.role == mapping::Role::Visitor && !calendar.owner.ends_with(aliasDomain) &&
           !work.users.withEmail(calendar.owner) &&
           work.occurrences.lastEnd(calendar.id).value_or(0) <= time;
}

/// One pass over all texts finds everyone's. Each is then dealt with in a transaction of their own.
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
    const store::Objects& objects = session.read().objects;
    for (const ObjectId id : Traces(session.read().database).objectsWhere(namesOne)) {
        for (const std::string& each :
             mapping::addressesIn(objects.data(id) + objects.booking(id))) {
            if (gone.contains(each)) gone[each].second.push_back(id);
        }
    }
    for (const auto& each : gone) {
        const store::Calendar& seen = each.second.first;
        session.write([&](Work& work) {
            if (work.calendars.find(seen.owner, seen.name).value_or(store::Calendar{}).revision !=
                seen.revision) {
                return;
            }
            const std::vector<Record> all = recordsOf(work, each.second.second);
            std::vector<Record> over = ofVisitsOver(work, all, time);
            // The ledger knows them by one name, so all that holds anything of theirs goes
            // together.
            const mapping::Party visitor{seen.owner, mapping::Role::Visitor, seen.owner};
            const auto stillHolds = [&](const Record& one) {
                return isClaimed(work.bookingOf(one).claims, visitor) &&
                       std::count(over.begin(), over.end(), one) == 0;
            };
            if (std::none_of(all.begin(), all.end(), stillHolds)) giveAlias(work, seen.owner, over);
        });
    }
}

/// A registration can go only after the bookings that need it, so there are two rounds.
std::size_t scavengeBookings(Session& session, core::Tick time) {
    std::size_t count = 0;
    for (int round = 0; round < 2; ++round) {
        const std::vector<ObjectId> ids = Traces(session.read().database).bookingsOver(time);
        for (auto next = ids.begin(); next != ids.end();) {
            const auto first = std::exchange(
                next, next + std::min<std::ptrdiff_t>(removalsAtOnce, ids.end() - next));
            session.write(
                [&](Work& work) {
                    for (const Record& each : recordsOf(work, {first, next})) {
                        const bool over =
                            work.bookingOf(each).roster.onSite() &&
                            !each.owner.starts_with("source:") &&
                            mapping::endOf(work.read(each).timeline()) <= mapping::instantOf(time);
                        if (over && Bookings(work, byRetention).scavenge(each)) ++count;
                    }
                },
                store::Size::Bulk);
        }
    }
    return count;
}

}  // namespace

Table dataOn(const Work& work, const std::string& address) {
    Table table{{"kind", "time", "detail"}};
    const auto add = [&](const char* kind, core::Tick time, const std::string& detail) {
        table.rows.push_back({kind, mapping::timestamp(time, *work.setup.zone()), detail});
    };
    for (const Record& each : naming(work, address)) {
        if (each.isCopy() || work.calendars.get(each.calendar).name == caldav::inboxName) continue;
        const ical::Object event = work.read(each);
        const ical::Property* line = mapping::attendee(event.mainEntry(), address);
        std::vector<std::string> holds;
        for (const auto& [claim, times] : work.bookingOf(each).claims) {
            if (claim.visitor == address) {
                holds.push_back(
                    mapping::joined({std::string(nameOf(claim.kind)), claim.resource}, " "));
            }
        }
        add("event", each.modified,
            mapping::joined({titleOf(event.calendar()), whenWords(event, work.setup.siteZone()),
                             "by " + work.users.named(each.owner).value_or(store::User{}).fullName,
                             line != nullptr ? line->unfolded() : "", mapping::joined(holds, ", ")},
                            "; "));
    }
    for (const store::Presence& each : work.presences.current(0)) {
        if (each.address != address) continue;
        add("check-in", each.arrived, fmt::format("{}, visiting {}", each.name, each.host));
        if (each.left != 0) add("check-out", each.left, each.name);
    }
    for (const store::Link& each : work.links.all()) {
        if (each.subject == address) add("link", each.made, each.kind);
    }
    for (const store::Letter& each : work.letters.all()) {
        if (each.to.address == address) add("unsent mail", each.queued, each.subject);
    }
    work.journal.forEach({}, [&](const store::JournalEntry& each) {
        if (mapping::addressesIn(each.detail).contains(address)) {
            add("journal", each.time, each.operation + ": " + each.detail);
        }
    });
    return table;
}

std::variant<std::size_t, Error> forgetVisitor(Work& work, const std::string& actor,
                                               const std::string& address) {
    const core::Tick today = dateOf(mapping::tickOf(work.now), work.setup);
    auto removed =
        removeVisitor(work, actor, address, {today, mapping::readDate("9000-01-01").value()});
    if (auto* error = std::get_if<Error>(&removed)) return std::move(*error);
    const std::vector<Record> records = naming(work, address);
    giveAlias(work, address, records);
    work.journal.add({mapping::tickOf(work.now), actor, "Forget-Visitor", "", ""});
    return records.size();
}

void scavenge(Session& session) {
    const config::Retention& retention = session.setup().settings().retention;
    const core::Tick now = mapping::tickOf(session.now());
    const std::string chore =
        fmt::format("scavenge {} {} {}", dateOf(now, session.setup()),
                    retention.visitors.value_or(0), retention.bookings.value_or(0));
    if ((!retention.visitors && !retention.bookings) || session.read().chores.isDone(chore)) return;
    if (retention.visitors) scavengeVisitors(session, now - *retention.visitors);
    const std::size_t count =
        retention.bookings ? scavengeBookings(session, now - *retention.bookings) : 0;
    session.write([&](Work& work) {
        if (retention.bookings) Traces(work.database).dropRecordsBefore(now - *retention.bookings);
        if (count > 0) {
            work.journal.add({now, byRetention, "Scavenge", "",
                              mapping::counted(static_cast<std::int64_t>(count), "booking")});
        }
        work.chores.claim(chore, now + 2 * core::oneDay);
    });
}

}  // namespace caviar::service
