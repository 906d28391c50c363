#include "bridge/features/visitors/visitor_data.h"

#include <fmt/core.h>

#include "bridge/booking/booking_service.h"
#include "bridge/features/visitors/visitor_removal.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/people/aliases.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "bridge/store/exchange/mail_queue.h"
#include "bridge/store/exchange/outcomes.h"
#include "bridge/store/journal.h"
#include "bridge/store/people/forgotten.h"
#include "bridge/store/people/links.h"
#include "bridge/store/people/presences.h"
#include "bridge/store/people/removals.h"
#include "bridge/store/people/traces.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/ical/parser.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/alias.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Record;
using store::Traces;

std::vector<Record> naming(const Transaction& tx, const std::string& address) {
    return tx.objects.findAll(Traces(tx.database).objectsWhere([&](std::string_view text) {
        return mapping::addressesIn(text).contains(address);
    }));
}

/// Another visitor's copy lacks this one's address, but its title may have their name.
std::vector<Record> withCopies(const Transaction& tx, std::vector<Record> records) {
    std::set<store::ObjectId> known;
    for (const Record& each : records) known.insert(each.id);
    for (const store::ObjectId id : std::vector(known.begin(), known.end())) {
        for (Record& copy : tx.objects.withOrigin(id)) {
            if (copy.isCopy() && known.insert(copy.id).second) records.push_back(std::move(copy));
        }
    }
    return records;
}

store::Booking renamed(const store::Booking& booking, const mapping::Alias& alias) {
    const auto of = [&](const std::string& address) {
        return address == alias.address() ? alias.alias() : address;
    };
    store::Booking result{
        {booking.roster.owner(), of(booking.roster.host()), booking.roster.registers()},
        {},
        booking.sender};
    result.roster.setReading(booking.roster.reading());
    for (mapping::Party each : booking.roster.parties()) {
        if (each.address == alias.address()) {
            each = {alias.alias(), each.role, alias.alias(), "Visitor", 0, each.refused};
            each.beds = booking.roster.find(alias.address())->beds;
        }
        each.remark = alias.apply(each.remark);
        result.roster.add(std::move(each));
    }
    for (const auto& [claim, times] : booking.claims) {
        result.claims.emplace(
            mapping::Claim{claim.kind, claim.resource, of(claim.visitor), claim.seats, claim.note},
            times);
    }
    return result;
}

/// Only the organizer's event may have that parameter, and no message (RFC 6638, 7.1).
void removeScheduleAgents(ical::Component& copy) {
    mapping::editAttendees(copy,
                           [](ical::Property& line) { line.removeParameter("SCHEDULE-AGENT"); });
}

/// Also learns names from the text, since a cancelled event may be the only one that has the name.
std::string withAlias(mapping::Alias alias, std::string_view calendars) {
    std::string result;
    for (ical::Component& each : ical::parseFile(calendars)) {
        alias.learnNames(each);
        alias.apply(each);
        each.write(result);
    }
    return result;
}

std::string withAliasIfNamed(const mapping::Alias& alias, std::string_view calendars) {
    return mapping::addressesIn(calendars).contains(alias.address()) ? withAlias(alias, calendars)
                                                                     : std::string(calendars);
}

/// Organizers and attendees keep copies that still name the visitor, and will send them again.
void guardAgainstReturn(Transaction& tx, const mapping::Alias& alias,
                        const std::vector<Record>& records, std::set<std::string> uids,
                        core::Interval dates) {
    for (const Record& each : records) {
        uids.insert(each.uid);
        uids.insert(mapping::uidsOfSeries(each.uid).back());
        if (!each.is(Record::Booked)) continue;
        const std::vector<store::Removal> known =
            store::Removals(tx.database).of(each.owner, each.uid);
        if (std::none_of(known.begin(), known.end(), [&](const store::Removal& removal) {
                return removal.visitor == alias.alias() && removal.dates == dates;
            })) {
            store::Removals(tx.database)
                .add(each.owner, each.uid, {alias.alias(), dates, store::randomHex(8)});
        }
    }
    for (const std::string& uid : uids) {
        store::Forgotten(tx.database).add(uid, {alias.alias(), alias.digests()});
    }
}

/// Describes the event, the guest's ATTENDEE line, and what is held for the guest.
std::string describeFor(const Transaction& tx, const Record& record, const std::string& address) {
    const ical::Object event = tx.read(record);
    const ical::Property* line = mapping::attendee(event.mainEntry(), address);
    std::vector<std::string> holds;
    for (const auto& [claim, times] : tx.bookingOf(record).claims) {
        if (claim.visitor == address) {
            holds.push_back(
                mapping::joined({std::string(nameOf(claim.kind)), claim.resource}, " "));
        }
    }
    return mapping::joined({titleOf(tx, event.calendar()), whenWords(event, tx.config.siteZone()),
                            "by " + tx.users.named(record.owner).value_or(store::User{}).fullName,
                            line != nullptr ? line->unfolded() : "", mapping::joined(holds, ", ")},
                           "; ");
}

}  // namespace

mapping::Alias giveAlias(Transaction& tx, const std::string& address,
                         const std::vector<Record>& records) {
    mapping::Alias alias(address, store::randomHex(6) + std::string(aliasDomain));
    for (const Record& each : records) {
        alias.learnNames(ical::parse(tx.objects.data(each.id)));
        const store::Booking booking = tx.bookingOf(each);  // The roster has former guests too.
        if (const mapping::Party* party = booking.roster.find(address)) {
            alias.learnName(party->name);
        }
    }
    for (const store::Presence& each : store::Presences(tx.database).current(0)) {
        if (each.address == address) alias.learnName(each.name);
    }
    const auto rewrite = [&](std::string_view text) { return withAliasIfNamed(alias, text); };
    // What was mailed about the visitor's meetings may have their name but not their address.
    const auto rewriteAny = [&](std::string_view text) {
        return text.empty() ? "" : withAlias(alias, text);
    };
    Traces traces(tx.database);
    traces.renameVisitor(address, alias.alias());
    traces.rewriteMailQueue([&](std::string_view text) { return alias.apply(std::string(text)); },
                            rewrite);
    std::set<std::string> uids;
    for (Record each : withCopies(tx, records)) {
        ical::Component calendar = ical::parse(tx.objects.data(each.id));
        alias.apply(calendar);
        if (each.isCopy()) removeScheduleAgents(calendar);
        BookingService(tx, byRetention)
            .restate(each, tx.objectOf(std::move(calendar)), renamed(tx.bookingOf(each), alias));
        uids.insert(each.uid);
    }
    for (const std::string& uid : uids) traces.rewriteCorrespondence(uid, rewriteAny);
    // Inbox messages are deleted: a reply has the title, but may lack the visitor's address.
    for (const std::string& uid : uids) {
        for (const Record& other : tx.objects.anywhereWithUid(uid)) {
            if (tx.calendars.get(other.calendar).name == caldav::inboxName) {
                tx.objects.remove(other);
            }
        }
    }
    return alias;
}

Table dataOn(const Transaction& tx, const std::string& address) {
    Table table{{"kind", "time", "detail"}};
    const auto add = [&](const char* kind, core::Tick time, const std::string& detail) {
        table.rows.push_back({kind, mapping::timestamp(time, *tx.config.zone()), detail});
    };
    for (const Record& each : naming(tx, address)) {
        if (each.isCopy() || tx.calendars.get(each.calendar).name == caldav::inboxName) continue;
        add("event", each.modified, describeFor(tx, each, address));
    }
    for (const store::Presence& each : store::Presences(tx.database).current(0)) {
        if (each.address != address) continue;
        add("check-in", each.arrived, fmt::format("{}, visiting {}", each.name, each.host));
        if (each.left != 0) add("check-out", each.left, each.name);
    }
    for (const store::Link& each : store::Links(tx.database).all()) {
        if (each.subject == address) add("link", each.made, each.kind);
    }
    for (const store::OutgoingMail& each : store::MailQueue(tx.database).all()) {
        if (each.to.address == address) add("unsent mail", each.queued, each.subject);
    }
    for (const store::OutcomeEntry& each :
         store::Outcomes(tx.database).latest(INT64_MAX, address, INT32_MAX)) {
        const std::string detail = mapping::joined({each.sender, each.subject, each.reason}, "; ");
        if (mapping::addressesIn(detail).contains(address)) add("mail log", each.time, detail);
    }
    store::Journal(tx.database).forEach({}, [&](const store::JournalEntry& each) {
        if (mapping::addressesIn(each.detail).contains(address)) {
            add("journal", each.time, each.operation + ": " + each.detail);
        }
    });
    return table;
}

std::variant<std::size_t, Error> forgetVisitor(Transaction& tx, const std::string& actor,
                                               const std::string& address) {
    const core::Tick today = dateOf(mapping::tickOf(tx.now), tx.config);
    const core::Interval dates{today, mapping::readDate("9000-01-01").value()};
    auto removed = removeVisitor(tx, actor, address, dates, mapping::Splitting::Never);
    if (auto* error = std::get_if<Error>(&removed)) return std::move(*error);
    const std::vector<Record> records = naming(tx, address);
    Traces traces(tx.database);
    const std::set<std::string> threads = traces.threadsWhere(
        [&](std::string_view text) { return mapping::addressesIn(text).contains(address); });
    const mapping::Alias alias = giveAlias(tx, address, records);
    for (const std::string& uid : threads) {
        traces.rewriteCorrespondence(
            uid, [&](std::string_view text) { return withAliasIfNamed(alias, text); });
    }
    // Retention need not do this, since outcomes never outlast a visitor's data.
    traces.rewriteOutcomes([&](std::string_view text) { return alias.apply(std::string(text)); });
    store::ConnectedRooms(tx.database).rewriteComments([&](std::string_view text) {
        return alias.apply(std::string(text));
    });
    guardAgainstReturn(tx, alias, records, threads, dates);
    store::Journal(tx.database).add({mapping::tickOf(tx.now), actor, "Forget-Visitor", "", ""});
    return records.size();
}

}  // namespace caviar::service
