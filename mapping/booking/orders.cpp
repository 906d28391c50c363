#include "mapping/booking/orders.h"

#include <algorithm>
#include <map>
#include <utility>

#include "mapping/booking/explain.h"
#include "mapping/model/notes.h"
#include "mapping/model/occasions.h"
#include "mapping/privacy/privacy.h"
#include "mapping/text/wording.h"

namespace caviar::mapping {
namespace {

/// Each room of a stay answers, so in a larger group each names only its own guest.
constexpr std::size_t mostBedsListed = 100;

std::vector<Claim> claimsOfKind(const Claims& claims, Claim::Kind kind) {
    std::vector<Claim> found;
    for (const auto& [claim, times] : claims) {
        if (claim.kind == kind) found.push_back(claim);
    }
    return found;
}

/// Reads the orders from the event, since a claim keeps only the beginning of a long text.
std::string lunchWords(const Party& room, const ical::Object& event, const Roster& roster,
                       const Venue& venue) {
    std::map<std::pair<int, std::string>, core::Times> orders;
    for (const Occasion& each : occasionsOf(event.timeline())) {
        const Company company(*each.entry, roster);
        if (std::none_of(company.resources.begin(), company.resources.end(),
                         [&](const Party* other) { return other->id == room.id; })) {
            continue;
        }
        core::Times& dates = orders[{seatsWanted(*each.entry, company),
                                     noteOf(*each.entry, Note::Lunch).value_or("")}];
        dates = dates | core::datesOf(each.times(venue.siteZone()), venue.clock());
    }
    const Words& say = venue.words();
    std::string words;
    for (const auto& [order, dates] : orders) {
        const auto& [seats, lunch] = order;
        words += '\n' + say("order.seats", timesWords(dates, nullptr, say),
                            say.count("count.seats", seats));
        words += '\n' + (lunch.empty() ? say("order.no_lunch") : say("order.lunch", lunch));
    }
    words += '\n' + say("order.change");
    return hasPrivateEntry(event.calendar()) ? words + '\n' + say("order.private") : words;
}

std::string bedWords(const Party& room, const Roster& roster, const Claims& claims,
                     const Venue& venue) {
    const Words& say = venue.words();
    std::vector<Claim> beds = claimsOfKind(claims, Claim::Kind::Bed);
    if (beds.size() > mostBedsListed && room.pool.empty()) {
        std::erase_if(beds, [&](const Claim& each) { return each.resource != room.id; });
    }
    std::string words = '\n' + say("order.beds");
    for (const Claim& each : beds) {
        const Resource* place = venue.withId(each.resource);
        const Party* guest = roster.find(each.visitor);
        words += '\n' + say("order.bed", place != nullptr ? place->name : each.resource,
                            guest != nullptr ? nameOf(*guest) : each.visitor,
                            timesWords(claims.at(each), nullptr, say));
    }
    return words;
}

}  // namespace

std::string orderWords(const Party& resource, const ical::Object& event, const Roster& roster,
                       const Claims& claims, const Venue& venue) {
    if (!isClaimed(claims, resource)) return "";
    if (resource.role == Role::Dining) return lunchWords(resource, event, roster, venue);
    return resource.role == Role::Hotel ? bedWords(resource, roster, claims, venue) : "";
}

bool isNewOrder(const Party& resource, const Claims& before, const Claims& after) {
    if (resource.role != Role::Dining && resource.role != Role::Hotel) return false;
    const auto own = [&](const Claims& claims) {
        std::vector<Claim> found = claimsOfKind(
            claims, resource.role == Role::Dining ? Claim::Kind::Lunch : Claim::Kind::Bed);
        std::erase_if(found, [&](const Claim& each) { return each.resource != resource.id; });
        return found;
    };
    return own(before) != own(after);
}

}  // namespace caviar::mapping
