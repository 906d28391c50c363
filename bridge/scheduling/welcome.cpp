#include "bridge/scheduling/welcome.h"

#include <fmt/core.h>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/people/aliases.h"
#include "bridge/site/people/directory.h"
#include "bridge/site/people/links.h"
#include "bridge/store/done_tasks.h"
#include "mapping/booking/explain.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/publishing/itinerary.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;

std::string nameAndLocation(const Transaction& tx, const std::string& id,
                            const std::string& otherwise) {
    const config::Resource* resource = tx.config.resource(id);
    if (resource == nullptr) return otherwise;
    return resource->location.empty() ? resource->name
                                      : fmt::format("{} ({})", resource->name, resource->location);
}

std::string welcomeTask(const Party& visitor) {
    return "welcome " + visitor.address;
}

std::string linkWords(Transaction& tx, const Party& visitor, const ical::Object& event) {
    const ical::Instant until = mapping::endOf(event.timeline()) + ical::Days(1);
    if (!store::DoneTasks(tx.database).markDone(welcomeTask(visitor), mapping::tickOf(until))) {
        return "";
    }
    const mapping::Words& say = tx.config.words();
    return fmt::format("\n\n{}\n{}\n\n{}\n{}\n\n{}", say["guest.page"],
                       linkFor(tx, Link::Visit, visitor.address), say["guest.feed"],
                       linkFor(tx, Link::Feed, visitor.address), say["guest.secret"]);
}

/// Tells a guest who is still invited that they have lost their hotel room. The organizer's program
/// tells those who are taken off the event, but knows nothing of beds.
void tellOfLostBed(Transaction& tx, const ical::Object& event, const Party& guest,
                   const Party& host, const store::Booking& before, const store::Booking& after) {
    const std::vector<std::string> had = hotelRoomsOf(guest, before.claims);
    const ical::Property* line = mapping::attendee(event.mainEntry(), guest.address);
    if (had.empty() || !hotelRoomsOf(guest, after.claims).empty() || line == nullptr ||
        mapping::partstatOf(*line) == "DECLINED" || mapping::isCancelled(event.mainEntry())) {
        return;
    }
    const mapping::Words& say = tx.config.words();
    queue(tx, {.to = {guest.address},
               .replyTo = host.address,
               .subject = say("guest.no_room_subject", tx.config.settings().site.name),
               .text = say("guest.no_room", nameAndLocation(tx, had.front(), had.front()),
                           nameOf(host))});
}

}  // namespace

std::vector<std::string> hotelRoomsOf(const Party& guest, const mapping::Claims& claims) {
    std::vector<std::string> ids;
    for (const auto& [claim, nights] : claims) {
        if (claim.kind == mapping::Claim::Kind::Bed && claim.visitor == guest.address) {
            ids.push_back(claim.resource);
        }
    }
    return ids;
}

std::string placesFor(const Transaction& tx, const ical::Component& entry,
                      const mapping::Roster& roster, const Party& person) {
    std::vector<std::string> names;
    for (const Party* each : mapping::placesOf(entry, roster, person)) {
        names.push_back(nameAndLocation(tx, each->id, each->name));
    }
    return mapping::joined(names, ", ");
}

std::string guestWords(Transaction& tx, const Party& guest, const ical::Object& event,
                       const mapping::Claims& claims) {
    if (!isClaimed(claims, guest)) return "";
    const mapping::Words& say = tx.config.words();
    std::string words;
    for (const std::string& id : hotelRoomsOf(guest, claims)) {
        words += "\n\n" + say("guest.room", nameAndLocation(tx, id, id));
    }
    if (guest.role != mapping::Role::Visitor) return words;
    const std::string& address = tx.config.settings().site.address;
    if (!address.empty()) words += "\n\n" + say("guest.address", address);
    return words + linkWords(tx, guest, event);
}

void welcomeVisitors(Transaction& tx, const ical::Object& event, const store::Booking& before,
                     const store::Booking& after) {
    const config::Settings& settings = tx.config.settings();
    if (!settings.mail || mapping::endOf(event.timeline()) <= tx.now) return;
    const mapping::Words& say = tx.config.words();
    const Party host = recognise(tx, after.roster.owner());
    for (const Party& each : after.roster.parties()) {
        if (each.role != mapping::Role::Visitor || each.address.ends_with(aliasDomain)) continue;
        tellOfLostBed(tx, event, each, host, before, after);
        const auto own = isClaimed(after.claims, each)
                             ? itineraryEntry(event, after.roster, each, host, settings.site.name)
                             : std::nullopt;
        if (!own) continue;
        const std::vector<std::string> rooms = hotelRoomsOf(each, after.claims);
        const bool isNews = !store::DoneTasks(tx.database).isDone(welcomeTask(each)) ||
                            (!rooms.empty() && rooms != hotelRoomsOf(each, before.claims));
        const std::string more = guestWords(tx, each, event, after.claims);
        if (!isNews) continue;
        const std::string when = whenWords(tx.objectOf(*own), tx.config.siteZone(), say);
        queue(tx, {.to = {each.address},
                   .replyTo = host.address,
                   .subject = say("guest.subject", settings.site.name),
                   .text = say("guest.expected", nameOf(host), settings.site.name, when) + ' ' +
                           say("visit.zone", settings.site.timezone) + more});
    }
}

}  // namespace caviar::service
