#include "bridge/site/engagements.h"

#include "bridge/site/directory.h"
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

std::vector<Share> sharesAt(core::Interval time, const store::Booking& booking,
                            const mapping::SiteZone& zone) {
    const core::Intervals days = core::datesOf(core::Times{time}, zone.clock()).listed();
    const core::Intervals nights{zone.measure(mapping::periodOf(time), mapping::Measure::Nights)};
    std::vector<Share> shares;
    for (const auto& [claim, times] : booking.claims) {
        const core::Intervals& dates = claim.kind == Kind::Bed ? nights : days;
        core::Intervals held = times.over(claim.isInDates() ? dates : core::Intervals{time});
        if (held.empty()) continue;
        const mapping::Party* visitor = booking.roster.find(claim.visitor);
        shares.push_back({claim, claim.isInDates() ? std::move(held) : core::Intervals(),
                          visitor != nullptr ? *visitor : mapping::Party{}});
    }
    return shares;
}

/// Reads the full notes of each occurrence from the event. A claim stores only the beginning of one
/// note for a given time.
class OccurrenceNotes {
public:
    OccurrenceNotes(const ical::Object& event, core::Interval span) {
        event.timeline().forEach(mapping::periodOf(span), [&](const ical::Occurrence& each) {
            entries_.emplace(each.id, each.entry);
            return true;
        });
    }

    void writeInto(Share& share, ical::Instant occurrence) {
        const Kind kind = share.claim.kind;
        if (kind != Kind::Lunch && kind != Kind::Room) return;
        const ical::Component* entry = entries_.at(occurrence);
        const auto [note, isNew] = notes_.try_emplace({entry, kind});
        if (isNew) {
            note->second = kind == Kind::Room ? mapping::equipmentOf(*entry)
                                              : noteOf(*entry, mapping::Note::Lunch).value_or("");
        }
        share.claim.note = note->second;
    }

private:
    std::map<ical::Instant, const ical::Component*> entries_;
    std::map<std::pair<const ical::Component*, Kind>, std::string> notes_;
};

/// A meeting takes priority over a stay or a registration, because it says more exactly when and
/// where to expect the visitor.
void addArrivals(const Engagement& engagement, const Share& registration, core::Interval dates,
                 const SiteConfig& config,
                 std::map<std::pair<core::Tick, std::string>, VisitorArrival>& found) {
    const core::Tick start = engagement.appointment.time.begin;
    std::string place;
    for (const Share& each : engagement.shares) {
        const config::Resource* resource = config.resource(each.claim.resource);
        const bool theirs =
            each.claim.visitor.empty() || each.claim.visitor == registration.claim.visitor;
        if (place.empty() && theirs && resource != nullptr) place = resource->name;
    }
    for (const core::Tick date : eachDate(registration.dates, dates)) {
        const bool timed =
            dateOf(start, config) == date && mapping::wallOf(start, *config.zone()) != date;
        const VisitorArrival arrival{date, timed ? std::optional(start) : std::nullopt,
                                     registration.visitor, engagement.host, place};
        VisitorArrival& known =
            found.try_emplace({date, registration.claim.visitor}, arrival).first->second;
        const std::string name =
            known.visitor.name.empty() ? arrival.visitor.name : known.visitor.name;
        if (timed && !known.time) known = arrival;
        if (timed && known.place.empty()) known.place = place;
        known.visitor.name = name;
    }
}

}  // namespace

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
        if (record.isSlip() || !record.is(store::Record::Booked) ||
            !seen.insert(record.id).second) {
            continue;
        }
        const store::Booking booking = tx.bookingOf(record);
        if (!booking.roster.onSite()) continue;
        const ical::Object event = tx.read(record);
        const store::User owner = tx.users.named(record.owner).value_or(store::User{});
        const mapping::Party host = hostOf(tx, event, owner);
        const auto roster = std::make_shared<const mapping::Roster>(booking.roster);
        OccurrenceNotes notes(event, instantsOf(dates, tx.config));
        forEachAppointment(record, event, instantsOf(dates, tx.config), [&](Appointment each) {
            std::vector<Share> shares = sharesAt(each.time, booking, tx.config.siteZone());
            for (Share& share : shares) notes.writeInto(share, each.id);
            found.push_back({std::move(each), owner.fullName, host, std::move(shares), roster});
        });
    }
    std::sort(found.begin(), found.end(), [](const Engagement& a, const Engagement& b) {
        return std::tie(a.appointment.time, a.appointment.record.id) <
               std::tie(b.appointment.time, b.appointment.record.id);
    });
    return found;
}

std::vector<Engagement> engagementsIn(const Transaction& tx, core::Interval dates) {
    return engagementsOf(
        tx, tx.occurrences.onSiteIn(mapping::periodOf(instantsOf(dates, tx.config))), dates);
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

std::vector<VisitorArrival> arrivalsIn(const Transaction& tx, core::Interval dates) {
    std::map<std::pair<core::Tick, std::string>, VisitorArrival> found;
    for (const Engagement& engagement : engagementsIn(tx, dates)) {
        const core::Intervals days =
            core::datesOf(core::Times{engagement.appointment.time}, tx.config.clock()).listed();
        for (Share share : engagement.shares) {
            if (share.visitor.address.empty() || share.visitor.role != mapping::Role::Visitor) {
                continue;
            }
            if (!share.claim.isInDates()) share.dates = days;
            addArrivals(engagement, share, dates, tx.config, found);
        }
    }
    std::vector<VisitorArrival> arrivals;
    arrivals.reserve(found.size());
    for (auto& [key, arrival] : found) arrivals.push_back(std::move(arrival));
    std::stable_sort(arrivals.begin(), arrivals.end(),
                     [](const VisitorArrival& a, const VisitorArrival& b) {
                         return std::tie(a.date, a.time) < std::tie(b.date, b.time);
                     });
    return arrivals;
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
