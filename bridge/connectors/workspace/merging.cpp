#include "bridge/connectors/workspace/merging.h"

#include <algorithm>

#include "bridge/scheduling/requests.h"
#include "bridge/site/events/external_bookings.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/ical/zone_names.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"

namespace caviar::workspace {
namespace {

using ical::Component;
using ical::Instant;
using ical::Occurrence;
using ical::Property;
using service::Transaction;

const Component* seriesIn(const ical::Object* event) {
    const Component* master = event != nullptr ? ical::masterOf(event->calendar()) : nullptr;
    return master != nullptr && !mapping::isCancelled(*master) ? master : nullptr;
}

std::optional<Instant> timeIn(const ical::Object& event, const char* name,
                              const ical::ZonePtr& zone) {
    const Property* line = event.mainEntry().find(name);
    if (line == nullptr) return {};
    return ical::MomentReader(event.calendar(), zone).read(*line).instant();
}

/// One version's changed and excluded dates, as instances of the merged series.
class Dates {
public:
    Dates() = default;
    Dates(const ical::Object& event, const ical::InstanceNames& names) : event_(&event) {
        for (const Occurrence& each : event.timeline().listed) {
            if (const auto id = names.of(*each.entry, event.calendar())) {
                changed_.emplace(*id, each);
            }
        }
        for (const Property* line : event.mainEntry().all("EXDATE")) {
            for (const std::string_view value : ical::split(line->value(), ',')) {
                const Property id("RECURRENCE-ID", std::string(value), line->parameters());
                excluded_.insert(names.of({"VEVENT", {id}}, event.calendar()).value());
            }
        }
    }

    void addTo(std::set<Instant>& ids) const {
        ids.insert(excluded_.begin(), excluded_.end());
        for (const auto& [id, occurrence] : changed_) ids.insert(id);
    }
    bool isChanged(Instant id) const { return changed_.contains(id); }
    bool mentions(Instant id) const { return isChanged(id) || excluded_.contains(id); }

    /// Empty if it does not take place.
    std::optional<Occurrence> at(Instant id) const {
        std::optional<Occurrence> found;
        if (isChanged(id)) {
            found = changed_.at(id);
        } else if (event_ != nullptr) {
            found = ical::occurrenceWithId(event_->timeline(), id);
        }
        return found && !mapping::isCancelled(*found->entry) ? found : std::nullopt;
    }

    Component entryOf(const Occurrence& occurrence, const ical::ZonePtr& zone) const {
        return ical::isSingleOverride(*occurrence.entry)
                   ? *occurrence.entry
                   : ical::overrideFor(occurrence, event_->calendar(), zone);
    }

private:
    const ical::Object* event_ = nullptr;
    std::map<Instant, Occurrence> changed_;
    std::set<Instant> excluded_;
};

class Merger {
public:
    Merger(const Transaction& tx, const Share& share, const StoredMeeting& stored)
        : tx_(tx),
          share_(share),
          stored_(stored),
          ownSeries_(seriesIn(share.event)),
          storedSeries_(seriesIn(&stored.event)),
          base_(ownSeries_ != nullptr ? *share.event : stored.event),
          names_(&base_.calendar(), zone()) {}

    std::optional<Merged> run() {
        addSeries();
        const Dates own = share_.event != nullptr ? Dates(*share_.event, names_) : Dates();
        // A series that has been moved has other instances.
        const bool isMoved =
            ownSeries_ != nullptr && storedSeries_ != nullptr &&
            timeIn(base_, "DTSTART", zone()) != timeIn(stored_.event, "DTSTART", zone());
        const Dates old = isMoved ? Dates() : Dates(stored_.event, names_);
        std::set<Instant> ids;
        own.addTo(ids);
        old.addTo(ids);
        const std::set<Instant> declined = declinedDates();
        for (const Instant id : ids) addDate(id, own, old, declined.contains(id));
        if (series_) calendar_.children.insert(calendar_.children.begin(), std::move(*series_));
        if (calendar_.children.empty() || (share_.event == nullptr && !isWanted_)) return {};
        mapping::setUid(calendar_, stored_.record.uid);
        for (const Component& each : stored_.event.calendar().children) {
            if (each.name == "VTIMEZONE") calendar_.children.push_back(each);
        }
        return Merged{tx_.objectOf(std::move(calendar_)), std::move(keptDates_)};
    }

private:
    const ical::ZonePtr& zone() const { return tx_.config.zone(); }

    std::set<Instant> declinedDates() const {
        std::set<Instant> dates;
        if (share_.meeting == nullptr) return dates;
        for (const Entry& each : share_.meeting->entries) {
            if (each.response != Response::Declined || !isDate(each)) continue;
            dates.insert(dateOf(each, base_, zone()).value());
        }
        return dates;
    }

    /// The other resources of a stored entry that this room's calendar does not speak for.
    std::vector<const mapping::Party*> othersIn(const Component* entry) const {
        std::vector<const mapping::Party*> others;
        if (entry == nullptr) return others;
        for (const mapping::Party& each : stored_.booking.roster.parties()) {
            const config::Resource* resource =
                each.isResource() ? tx_.config.resource(each.id) : nullptr;
            if (resource != nullptr && resource != &share_.room &&
                mapping::attendee(*entry, each.address) != nullptr &&
                (stored_.isMailed || (service::isConnected(*resource) && each.pool.empty()))) {
                others.push_back(&each);
            }
        }
        return others;
    }

    /// Whether one of those holds the stored entry, or may yet. Notes it if so.
    bool isWantedByOthers(const Component& entry) {
        const auto others = othersIn(&entry);
        const bool wanted = std::any_of(others.begin(), others.end(), [&](const auto* each) {
            const std::string code = each->refusalOf(entry);
            return code.empty() || code == clashCode || service::waits(tx_, *each);
        });
        isWanted_ = isWanted_ || wanted;
        return wanted;
    }

    bool isRefusedIn(const Component& entry) const {
        const mapping::Party* party = stored_.partyOf(share_.room);
        if (party == nullptr || !party->refused.empty()) return false;
        const std::string code = party->refusalOf(entry);
        return !code.empty() && code != clashCode;
    }

    /// The room's own entry, with the other resources of the stored one.
    Component joined(Component entry, const Component* old) const {
        entry.removeIf([&](const Property& line) {
            if (!stored_.isMailed || line.name() != "ATTENDEE") return false;
            const std::string address = mapping::addressOf(line);
            return address != share_.room.email && tx_.config.recognise(address).isResource();
        });
        for (const mapping::Party* each : othersIn(old)) {
            entry.properties.push_back(*mapping::attendee(*old, each->address));
        }
        return entry;
    }

    void addSeries() {
        if (ownSeries_ != nullptr) {
            series_ = joined(*ownSeries_, storedSeries_);
        } else if (storedSeries_ != nullptr && isWantedByOthers(*storedSeries_)) {
            series_ = *storedSeries_;
            mapping::removeAttendee(*series_, share_.room.email);
        }
        if (series_) series_->remove("EXDATE");
    }

    void addDate(Instant id, const Dates& own, const Dates& old, bool isDeclined) {
        std::optional<Occurrence> mine = own.at(id);
        const std::optional<Occurrence> before = old.at(id);
        const mapping::Party* party = stored_.partyOf(share_.room);
        const bool isAskedAgain =
            (party != nullptr && !party->refused.empty() && party->refused != clashCode) ||
            (mine && before && isRefusedIn(*before->entry) && before->period != mine->period);
        // Changes to dates before the window are no longer read.
        const bool isHistory =
            id < windowAt(tx_.now).begin && old.mentions(id) && !own.isChanged(id);
        if ((isDeclined && !isAskedAgain) || isHistory) mine.reset();

        if (mine) {
            const Component* theirs = old.mentions(id) ? nullptr : storedSeries_;
            if (before) theirs = before->entry;
            if (!own.isChanged(id) && othersIn(theirs) == othersIn(storedSeries_)) return;
            return add(id, joined(own.entryOf(*mine, zone()), theirs));
        }
        if (!before) return exclude(id);
        Component entry = old.entryOf(*before, zone());
        const bool isWanted = isWantedByOthers(*before->entry);
        if (isRefusedIn(*before->entry) || before->period.end <= tx_.now + ical::Seconds(1)) {
            keptDates_.insert(id);
        } else if (isWanted) {
            mapping::removeAttendee(entry, share_.room.email);
        } else {
            return exclude(id);
        }
        add(id, std::move(entry));
    }

    Property instanceLine(const char* name, Instant id) const {
        return ical::timeLike(name, id, *series_->find("DTSTART"), base_.calendar(), zone());
    }

    void add(Instant id, Component entry) {
        if (series_) entry.set(instanceLine("RECURRENCE-ID", id));
        calendar_.children.push_back(std::move(entry));
    }

    void exclude(Instant id) {
        if (series_) series_->properties.push_back(instanceLine("EXDATE", id));
    }

    const Transaction& tx_;
    const Share& share_;
    const StoredMeeting& stored_;
    const Component* ownSeries_;
    const Component* storedSeries_;
    const ical::Object& base_;  ///< The version whose series names the dates.
    ical::InstanceNames names_;
    Component calendar_ = ical::newCalendar();
    std::optional<Component> series_;
    std::set<Instant> keptDates_;
    bool isWanted_ = false;
};

/// A meeting that is new here, without the dates that the room has already declined there.
Merged withoutDeclinedDates(const Transaction& tx, const Share& share) {
    Component calendar = share.event->calendar();
    const bool hasSeries = seriesIn(share.event) != nullptr;
    for (const Entry& entry : share.meeting->entries) {
        const auto id = hasSeries && entry.response == Response::Declined
                            ? dateOf(entry, *share.event, tx.config.zone())
                            : std::nullopt;
        const auto date = id ? ical::occurrenceWithId(share.event->timeline(), *id) : std::nullopt;
        if (!date || !ical::isSingleOverride(*date->entry)) continue;
        mapping::twinOf(date->entry, share.event->calendar(), calendar)
            .set({"STATUS", "CANCELLED"});
    }
    return {tx.objectOf(std::move(calendar))};
}

/// Defines the zones for calendar programs, and raises the SEQUENCE as they expect after a move.
Component finished(const ical::Object& event, const StoredMeeting* stored) {
    Component calendar = event.calendar();
    std::set<std::string> zones;
    for (const Component* each : calendar.entries()) ical::collectZones(*each, zones);
    std::erase_if(calendar.children, [&](const Component& each) {
        return each.name == "VTIMEZONE" && zones.erase(ical::tzidOf(each)) == 0;
    });
    for (const std::string& each : zones) {
        if (auto definition = ical::systemZoneDefinition(each)) {
            calendar.children.insert(calendar.children.begin(), std::move(*definition));
        }
    }
    if (stored == nullptr) return calendar;
    std::int64_t sequence = 0;
    for (const Component* each : stored->event.calendar().entries()) {
        sequence = std::max(sequence, ical::sequenceOf(*each));
    }
    if (mapping::timesDigest(event) != mapping::timesDigest(stored->event)) ++sequence;
    for (Component* each : calendar.entries()) each->set({"SEQUENCE", std::to_string(sequence)});
    return calendar;
}

}  // namespace

std::optional<Merged> merge(const Transaction& tx, const Share& share,
                            const StoredMeeting* stored) {
    std::optional<Merged> merged =
        stored != nullptr ? Merger(tx, share, *stored).run() : withoutDeclinedDates(tx, share);
    if (merged) merged->event = tx.objectOf(finished(merged->event, stored));
    return merged;
}

bool haveSameSeries(const ical::Object& a, const ical::Object& b, const ical::ZonePtr& zone) {
    return timeIn(a, "DTSTART", zone) == timeIn(b, "DTSTART", zone) &&
           timeIn(a, "DTEND", zone) == timeIn(b, "DTEND", zone) &&
           a.mainEntry().text("RRULE") == b.mainEntry().text("RRULE");
}

}  // namespace caviar::workspace
