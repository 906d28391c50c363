#include "bridge/site/agenda/engagements.h"

#include "bridge/site/people/directory.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"
#include "mapping/model/notes.h"
#include "mapping/privacy/name_search.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using Kind = mapping::Claim::Kind;

/// The front desk enters a walk-in in the name of their host, who may have no account.
mapping::Party hostOf(const Transaction& tx, const ical::Object& event, const store::User& owner) {
    const ical::Property* line = event.mainEntry().find("ORGANIZER");
    mapping::Party named = recognise(tx, line != nullptr ? mapping::addressOf(*line) : "");
    if (line == nullptr || named.role != mapping::Role::Colleague) return partyOf(owner);
    if (named.name.empty()) named.name = line->parameter("CN").value_or("");
    return named;
}

/// The dates or the nights on which a claim of that kind would be held for an occurrence.
core::Intervals datesFor(Kind kind, core::Interval time, const mapping::SiteZone& zone) {
    return kind == Kind::Bed
               ? core::Intervals{zone.measure(mapping::periodOf(time), mapping::Measure::Nights)}
               : core::datesOf(core::Times{time}, zone.clock()).listed();
}

}  // namespace

BookingEngagements::BookingEngagements(const Transaction& tx, const store::Record& record,
                                       core::Interval span, core::Tick earliest)
    : zone_(&tx.config.siteZone()) {
    if (record.isSlip() || !record.is(store::Record::Booked)) return;
    store::Booking booking = tx.bookingOf(record);
    if (!booking.roster.onSite()) return;
    const ical::Object event = tx.read(record);
    const store::User owner = tx.users.named(record.owner).value_or(store::User{});
    owner_ = owner.fullName;
    host_ = hostOf(tx, event, owner);
    roster_ = std::make_shared<const mapping::Roster>(std::move(booking.roster));
    claims_ = std::move(booking.claims);
    std::map<const ical::Component*, std::size_t> places;
    forEachHeld(event, span, [&](const ical::Occurrence& each) {
        const core::Interval time = mapping::intervalOf(each.period);
        if (time.begin < earliest) return;
        const auto [place, isNew] = places.try_emplace(each.entry, entries_.size());
        if (isNew) {
            entries_.push_back({appointmentOf(record, event, each),
                                mapping::equipmentOf(*each.entry),
                                noteOf(*each.entry, mapping::Note::Lunch).value_or("")});
        }
        left_.push_back({time, each.id, place->second});
    });
    std::sort(left_.begin(), left_.end(), std::greater<>());
    left_.shrink_to_fit();
}

BookingEngagements::Key BookingEngagements::nextKey() const {
    return {left_.back().time, entries_.front().appointment.record.id};
}

Engagement BookingEngagements::takeNext() {
    const Occurrence next = left_.back();
    left_.pop_back();
    const Entry& entry = entries_[next.entry];
    Engagement engagement{entry.appointment, owner_, host_, {}, roster_};
    engagement.appointment.id = next.id;
    engagement.appointment.time = next.time;
    for (const auto& [claim, times] : claims_) {
        core::Intervals held =
            times.over(claim.isInDates() ? datesFor(claim.kind, next.time, *zone_)
                                         : core::Intervals{next.time});
        if (held.empty()) continue;
        const mapping::Party* visitor = roster_->find(claim.visitor);
        Share& share = engagement.shares.emplace_back(
            Share{claim, claim.isInDates() ? std::move(held) : core::Intervals(),
                  visitor != nullptr ? *visitor : mapping::Party{}});
        if (claim.kind == Kind::Room) share.claim.note = entry.equipment;
        if (claim.kind == Kind::Lunch) share.claim.note = entry.lunch;
    }
    return engagement;
}

std::vector<const Share*> Engagement::of(Kind kind) const {
    std::vector<const Share*> found;
    for (const Share& each : shares) {
        if (each.claim.kind == kind) found.push_back(&each);
    }
    return found;
}

std::vector<std::string> Engagement::places(Kind kind, const SiteConfig& config) const {
    std::vector<std::string> names;
    for (const Share* each : of(kind)) {
        const config::Resource* resource = config.resource(each->claim.resource);
        if (resource != nullptr) names.push_back(resource->name);
    }
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

std::vector<Engagement> engagementsOf(const Transaction& tx,
                                      const std::vector<store::Record>& records,
                                      core::Interval dates) {
    std::vector<Engagement> found;
    std::set<store::ObjectId> seen;
    for (const store::Record& listed : records) {
        const store::Record record = tx.eventOf(listed);
        if (!seen.insert(record.id).second) continue;
        for (BookingEngagements own(tx, record, instantsOf(dates, tx.config)); !own.empty();) {
            found.push_back(own.takeNext());
        }
    }
    std::sort(found.begin(), found.end(), [](const Engagement& a, const Engagement& b) {
        return std::tie(a.appointment.time, a.appointment.record.id) <
               std::tie(b.appointment.time, b.appointment.record.id);
    });
    return found;
}

std::vector<Engagement> itineraryOf(const Transaction& tx, const std::string& visitor,
                                    core::Interval dates) {
    const auto calendar = tx.calendars.find(visitor, caldav::defaultCalendarName);
    if (!calendar) return {};
    std::vector<Engagement> found = engagementsOf(
        tx, tx.occurrences.allIn(calendar->id, mapping::periodOf(instantsOf(dates, tx.config))),
        dates);
    for (Engagement& each : found) {
        const mapping::Party* guest = each.roster->find(visitor);
        std::erase_if(each.shares, [&](const Share& share) {
            return !share.claim.visitor.empty() && share.claim.visitor != visitor;
        });
        if (guest == nullptr || namesAnother(each.appointment.title, *each.roster, *guest)) {
            each.appointment.title.clear();
        }
    }
    std::erase_if(found, [](const Engagement& each) {
        return std::all_of(each.shares.begin(), each.shares.end(),
                           [](const Share& share) { return share.claim.visitor.empty(); });
    });
    return found;
}

std::vector<core::Tick> eachDate(const core::Intervals& dates, core::Interval range) {
    std::vector<core::Tick> found;
    const core::Intervals within = dates & core::Intervals({range});
    for (const core::Interval span : within) {
        for (core::Tick date = span.begin; date < span.end; date += core::oneDay) {
            found.push_back(date);
        }
    }
    return found;
}

}  // namespace caviar::service
