#include "bridge/connectors/sources/sources.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <tuple>
#include <variant>

#include "bridge/booking/booking_service.h"
#include "bridge/connectors/sources/source_events.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/mirror.h"
#include "caldav/paths.h"
#include "mapping/editing/coverage.h"
#include "mapping/ical/sessions.h"
#include "mapping/ical/splitter.h"
#include "mapping/ical/text.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"

namespace caviar::service {
namespace {

using store::Record;

constexpr std::size_t pulledAtOnce = 200;

/// No login can have a colon in its name.
std::string ownerOf(const std::string& id) {
    return "source:" + id;
}

/// Some feeds make up new UIDs at each fetch, so the key uses the title and the start instead.
SourceFault faultOf(Outcome::Kind kind, const ical::Component& entry, std::string uid,
                    std::string reason, std::string_view detail) {
    const std::string title = entry.text("SUMMARY");
    const std::string start = ical::shortened(entry.text("DTSTART"), 30);
    const std::string key = ical::stableHash(fmt::format("{}\n{}\n{}", title, start, detail));
    return {kind,
            title,
            start,
            std::move(uid),
            std::move(reason),
            key.substr(0, 16),
            mapping::isPrivate(entry)};
}

/// An event of the source that asks for some time.
struct Wanted {
    ical::Object plain;
    std::string uid;  ///< In the source.
    core::Intervals times;
    std::variant<Outcome, SourceFault> end = Outcome::outdated("unchanged");

    bool hasFailed() const { return std::holds_alternative<SourceFault>(end); }
    void fail(Outcome::Kind kind, std::string reason, const std::string& code) {
        end = faultOf(kind, plain.mainEntry(), uid, std::move(reason),
                      code + mapping::timesDigest(plain));
    }
};

/// The new booking for an event. `event` is empty if other events hold all of its time.
struct Change {
    Wanted* wanted;
    std::optional<ical::Object> event;
};

/// Of overlapping events, the first stays whole. So the one that a cut would harm most comes first.
void sortByPrecedence(std::vector<Wanted*>& events, const config::Resource& resource) {
    std::map<const Wanted*, std::tuple<bool, bool, bool, core::Tick, core::Tick, std::string>> keys;
    for (const Wanted* each : events) {
        core::Tick longest = 0;
        for (const core::Interval span : each->times) {
            longest = std::max(longest, span.end - span.begin);
        }
        keys[each] = {!takesAllOf(resource, each->plain),
                      onlyWantsTimeIn(resource, each->plain),
                      each->plain.timeline().endless.empty(),
                      -longest,
                      each->times.empty() ? 0 : each->times.front().begin,
                      each->plain.uid()};
    }
    std::sort(events.begin(), events.end(),
              [&](const Wanted* a, const Wanted* b) { return keys.at(a) < keys.at(b); });
}

class Application {
public:
    Application(Session& session, const config::Source& source)
        : session_(session),
          source_(source),
          resource_(*session.config().resource(source.resource)),
          owner_(ownerOf(source.id)),
          blank_(session.config().siteZone(), partyOf(resource_).role, resource_.policy.buffer,
                 session.now()) {}

    SourceReport run(std::vector<ical::Component> calendars) {
        for (Record& each : bookingsOfSource(session_.read(), source_.id)) {
            gone_.emplace(std::string(each.uid), std::move(each));
        }
        for (ical::Component& each : ical::splitIntoObjects(std::move(calendars))) {
            consider(std::move(each));
        }
        std::vector<Change> changes;
        std::vector<Wanted*> tangled = sortOut(changes);
        const bool recut = !plan(session_.read(), tangled).empty();
        write([&](Transaction& tx) { endThoseGone(tx); });
        for (std::size_t done = 0; done < changes.size(); done += pulledAtOnce) {
            write([&](Transaction& tx) {
                const std::size_t count = std::min(pulledAtOnce, changes.size() - done);
                for (const Change& each : std::span(changes).subspan(done, count)) keep(tx, each);
            });
        }
        std::erase_if(changes, [](const Change& each) { return !each.wanted->hasFailed(); });
        if (recut || changes.size() > 1) {
            for (const Change& each : changes) tangled.push_back(each.wanted);
            write([&](Transaction& tx) { untangle(tx, tangled); });
        }
        for (Wanted& each : wanted_) {
            std::visit([&](auto& end) { report(std::move(end)); }, each.end);
        }
        return std::move(report_);
    }

private:
    void write(const std::function<void(Transaction&)>& change) {
        session_.write(change, store::Size::Bulk);
    }
    void report(Outcome outcome) { report_.outcomes.push_back(std::move(outcome)); }
    void report(SourceFault fault) { report_.faults.push_back(std::move(fault)); }

    void consider(ical::Component calendar) {
        const ical::Component entry =
            calendar.entries().empty() ? calendar.children.back() : ical::mainEntryOf(calendar);
        const auto unusable = [&](const std::string& why) {
            return faultOf(Outcome::Kind::Unusable, entry, uidOf(entry), why, why);
        };
        if (!anyEntry(calendar, [](const auto& each) { return each.name == "VEVENT"; })) {
            SourceFault fault =
                unusable(fmt::format("It is a {}, and only events are booked.", entry.name));
            fault.wantsTime = entry.name == "VFREEBUSY";
            return report(std::move(fault));
        }
        ++report_.events;
        const std::string uid = bookingUidOf(source_, uidOf(entry));
        try {
            const auto rivals = ical::rivalOverridesIn(calendar, session_.config().zone());
            ical::Object plain = plainEventOf(std::move(calendar), uid, session_.config());
            for (const auto& [rival, why] : rivals) {
                report(faultOf(Outcome::Kind::Unusable, rival, uidOf(entry), why, why));
            }
            if (mapping::occasionsOf(plain.timeline()).empty()) {
                return report(Outcome::outdated("cancelled"));  // Its booking counts as gone.
            }
            core::Intervals times = blank_.timesOf(plain);
            wanted_.push_back({std::move(plain), uidOf(entry), std::move(times)});
        } catch (const ical::Invalid& invalid) {
            report(unusable(invalid.what()));
        }
        gone_.erase(uid);
    }

    /// Returns the events that overlap others. Each of the rest is booked on its own.
    std::vector<Wanted*> sortOut(std::vector<Change>& changes) {
        std::vector<const core::Intervals*> times;
        times.reserve(wanted_.size());
        for (const Wanted& each : wanted_) times.push_back(&each.times);
        const std::vector<bool> overlaps = blank_.findOverlapping(times);
        std::vector<Wanted*> tangled;
        for (std::size_t place = 0; place < wanted_.size(); ++place) {
            if (overlaps[place]) {
                tangled.push_back(&wanted_[place]);
            } else if (auto change = changeFor(session_.read(), wanted_[place], blank_)) {
                changes.push_back(std::move(*change));
            }
        }
        sortByPrecedence(tangled, resource_);
        return tangled;
    }

    /// Empty if it holds what it should, or cannot be booked at all.
    std::optional<Change> changeFor(const Transaction& tx, Wanted& wanted,
                                    const mapping::Coverage& covered) const {
        Change change{&wanted, {}};
        try {
            const bool cut =
                covered.meets(wanted.times) && onlyWantsTimeIn(resource_, wanted.plain);
            auto part = cut ? covered.restOf(wanted.plain) : std::optional(wanted.plain.calendar());
            if (part) change.event = bookableOf(std::move(*part), source_, tx.config);
        } catch (const ical::Invalid& invalid) {
            wanted.fail(Outcome::Kind::Unusable, invalid.what(), "invalid");
            return {};
        }
        wanted.end = Outcome::outdated(change.event ? "unchanged" : "held by another event");
        const std::optional<Record> record = stored(tx, wanted.plain.uid());
        const bool same = record
                              ? change.event && tx.objects.data(record->id) == change.event->text()
                              : !change.event;
        return same ? std::nullopt : std::optional(std::move(change));
    }

    /// Each event gets the time that those before it leave. A failed event keeps its old booking,
    /// which covers the others wherever it still wants that time.
    std::vector<Change> plan(const Transaction& tx, const std::vector<Wanted*>& events) const {
        mapping::Coverage covered = blank_;
        for (const Wanted* each : events) {
            const auto record = each->hasFailed() ? stored(tx, each->plain.uid()) : std::nullopt;
            if (record && takesAllOf(resource_, each->plain)) {
                covered.add(blank_.timesOf(tx.read(*record)) & each->times);
            }
        }
        std::vector<Change> changes;
        for (Wanted* each : events) {
            if (each->hasFailed()) continue;
            if (auto change = changeFor(tx, *each, covered)) {
                changes.push_back(std::move(*change));
            }
            if (!each->hasFailed() && takesAllOf(resource_, each->plain)) covered.add(each->times);
        }
        return changes;
    }

    /// Events that swap their times block each other, so they are moved together. One that cannot
    /// be moved stays where it was, and the rest are planned again without it.
    void untangle(Transaction& tx, const std::vector<Wanted*>& events) const {
        for (Wanted* each : events) each->end = Outcome::outdated("unchanged");
        for (bool moved = false; !moved;) {
            store::Savepoint together(tx.database);
            const std::vector<Change> changes = plan(tx, events);
            moved = true;
            for (const Change& each : changes) moved = vacate(tx, *each.wanted) && moved;
            for (const Change& each : changes) {
                if (each.event && !each.wanted->hasFailed()) moved = keep(tx, each) && moved;
            }
            if (moved) together.keep();
        }
    }

    std::optional<Record> stored(const Transaction& tx, const std::string& uid) const {
        for (Record& each : tx.objects.bookingsWithUid(uid)) {
            if (each.owner == owner_) return std::move(each);
        }
        return {};
    }

    std::optional<Error> end(Transaction& tx, const std::string& uid) const {
        const std::optional<Record> record = stored(tx, uid);
        return record ? BookingService(tx, owner_).end(*record) : std::nullopt;
    }

    bool vacate(Transaction& tx, Wanted& wanted) const {
        wanted.end = Outcome::applied("left to another event");
        const std::optional<Error> refusal = end(tx, wanted.plain.uid());
        if (refusal) wanted.fail(Outcome::Kind::Refused, refusal->message, refusal->code);
        return !refusal;
    }

    void endThoseGone(Transaction& tx) {
        tx.users.addOwner({owner_, "", source_.name});
        for (const auto& [uid, record] : gone_) {
            if (const std::optional<Error> refusal = end(tx, uid)) {
                report(faultOf(Outcome::Kind::Refused, tx.read(record).mainEntry(), uid,
                               "It has left the source, but stays booked. " + refusal->message,
                               "gone"));
            } else {
                report(Outcome::applied("freed"));
            }
        }
    }

    bool keep(Transaction& tx, const Change& change) const {
        Wanted& wanted = *change.wanted;
        store::Savepoint whole(tx.database);
        const store::Calendar calendar =
            ensureCalendar(tx, partyOf(resource_), caldav::defaultCalendarName);
        const std::string& uid = wanted.plain.uid();
        const Record blank{.name = freeName(tx, calendar.id, uid), .owner = owner_};
        Revision revision{calendar, stored(tx, uid).value_or(blank), change.event.value(),
                          Cause::Import};
        revision.unruled = true;
        wanted.end = Outcome::applied("booked or changed");
        try {
            if (const std::optional<Error> refusal = BookingService(tx, owner_).save(revision)) {
                wanted.fail(Outcome::Kind::Refused, refusal->message, refusal->code);
            }
        } catch (const ical::Invalid& invalid) {
            wanted.fail(Outcome::Kind::Unusable, invalid.what(), "invalid");
        }
        if (!wanted.hasFailed()) whole.keep();
        return !wanted.hasFailed();
    }

    Session& session_;
    const config::Source& source_;
    const config::Resource& resource_;
    std::string owner_;
    mapping::Coverage blank_;
    std::map<std::string, Record> gone_;
    std::vector<Wanted> wanted_;
    SourceReport report_;
};

}  // namespace

SourceReport applySource(Session& session, const config::Source& source,
                         std::vector<ical::Component> calendars) {
    return Application(session, source).run(std::move(calendars));
}

std::vector<Record> bookingsOfSource(const Transaction& tx, const std::string& id) {
    return tx.objects.bookingsOf(ownerOf(id));
}

std::size_t dropSource(Transaction& tx, const std::string& id) {
    BookingService bookings(tx, ownerOf(id));
    std::size_t ended = 0;
    for (const Record& each : bookingsOfSource(tx, id)) {
        if (!bookings.end(each)) ++ended;
    }
    store::Mirror(tx.database).forget(store::SourceState{id});
    return ended;
}

}  // namespace caviar::service
