#include "bridge/site/agenda/arrivals.h"

#include <algorithm>
#include <map>
#include <utility>

#include "bridge/site/agenda/engagement_order.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// By date, and then by the visitor's address.
using Arrivals = std::map<core::Tick, std::map<std::string, VisitorArrival>>;

/// A meeting takes priority over a stay or a registration, because it says more exactly when and
/// where to expect the visitor.
void addArrivals(const Engagement& engagement, const Share& registration, core::Interval dates,
                 const SiteConfig& config, Arrivals& found) {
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
            found[date].try_emplace(registration.claim.visitor, arrival).first->second;
        const std::string name =
            known.visitor.name.empty() ? arrival.visitor.name : known.visitor.name;
        if (timed && !known.time) known = arrival;
        if (timed && known.place.empty()) known.place = place;
        known.visitor.name = name;
    }
}

/// Visits and removes the arrivals before that date. Returns false as soon as `visit` does.
bool visitArrivalsBefore(core::Tick date, Arrivals& found,
                         const std::function<bool(VisitorArrival)>& visit) {
    for (; !found.empty() && found.begin()->first < date; found.erase(found.begin())) {
        std::vector<VisitorArrival> day;
        for (auto& [address, arrival] : found.begin()->second) day.push_back(std::move(arrival));
        std::stable_sort(day.begin(), day.end(),
                         [](const auto& a, const auto& b) { return a.time < b.time; });
        for (VisitorArrival& each : day) {
            if (!visit(std::move(each))) return false;
        }
    }
    return true;
}

}  // namespace

/// Reception is asked too, because a visitor whom a law refuses is registered but has no copy.
void forEachArrival(const Transaction& tx, core::Interval dates,
                    const std::function<bool(VisitorArrival)>& visit) {
    Arrivals found;
    const auto add = [&](const Engagement& engagement) {
        const core::Interval time = engagement.appointment.time;
        if (!visitArrivalsBefore(dateOf(time.begin, tx.config), found, visit)) return false;
        const core::Intervals days = core::datesOf(core::Times{time}, tx.config.clock()).listed();
        for (Share share : engagement.shares) {
            if (share.visitor.address.empty() || share.visitor.role != mapping::Role::Visitor) {
                continue;
            }
            if (!share.claim.isInDates()) share.dates = days;
            addArrivals(engagement, share, dates, tx.config, found);
        }
        return true;
    };
    if (forEachEngagement(tx, dates, {mapping::Role::Visitor, mapping::Role::Reception}, add)) {
        visitArrivalsBefore(dates.end, found, visit);
    }
}

std::vector<VisitorArrival> arrivalsIn(const Transaction& tx, core::Interval dates) {
    std::vector<VisitorArrival> arrivals;
    forEachArrival(tx, dates, [&](VisitorArrival each) {
        arrivals.push_back(std::move(each));
        return true;
    });
    return arrivals;
}

}  // namespace caviar::service
