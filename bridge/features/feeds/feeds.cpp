#include "bridge/features/feeds/feeds.h"

#include "bridge/site/busy_time.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "caldav/paths.h"
#include "mapping/editing/single_dates.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/publishing/itinerary.h"
#include "mapping/publishing/publishing.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using store::Record;

/// Made from the organizer's event, which knows who has which room.
std::optional<ical::Component> itineraryEntry(const Transaction& tx, const Record& record,
                                              const mapping::Party& visitor) {
    const Record event = tx.eventOf(record);
    const store::Booking booking = tx.bookingOf(event);
    const mapping::Party* guest = booking.roster.find(visitor.address);
    if (guest == nullptr) return {};
    const mapping::Party host =
        recognise(tx, booking.sender.empty() ? booking.roster.owner() : booking.sender);
    auto entry = mapping::itineraryEntry(tx.read(event), booking.roster, *guest, host,
                                         tx.config.settings().site.name);
    if (entry) mapping::setUid(*entry, record.uid);
    return entry;
}

/// A feed's address may be passed on, so even the owner's private events are masked in it.
ical::Component publicEntry(const Transaction& tx, const Record& record,
                            const mapping::Party& party) {
    ical::Component calendar = ical::parse(tx.objects.data(record.id));
    mapping::mask(calendar, mapping::Mask::Private);
    for (ical::Component* entry : calendar.entries()) {
        if (party.isResource()) entry->remove("DESCRIPTION");
    }
    return calendar;
}

}  // namespace

std::string feedOf(const Transaction& tx, const mapping::Party& party) {
    const bool visitor = party.role == mapping::Role::Visitor;
    const std::string name = visitor ? "Visit to " + tx.config.settings().site.name : party.name;
    ical::Bundle bundle;
    bundle.set({"METHOD", "PUBLISH"});
    for (const auto* property : {"NAME", "X-WR-CALNAME"}) {
        bundle.set(ical::Property::ofText(property, name));
    }
    bundle.set({"REFRESH-INTERVAL", "PT15M", {{"VALUE", "DURATION"}}});  // RFC 7986.
    bundle.set({"X-PUBLISHED-TTL", "PT15M"});                            // Outlook.
    std::map<std::string, Record> byUid;
    for (const store::Calendar& calendar : tx.calendars.ownedBy(party.id)) {
        if (calendar.name == caldav::inboxName) continue;
        for (Record& record : tx.objects.in(calendar.id)) {
            if (record.kind == "VEVENT" && !record.isSlip()) byUid.emplace(record.uid, record);
        }
    }
    for (const auto& [uid, record] : byUid) {
        std::optional<ical::Component> entry =
            visitor ? itineraryEntry(tx, record, party) : publicEntry(tx, record, party);
        if (entry) {
            bundle.add(mapping::withoutRdates(
                mapping::normalised(tx.objectOf(std::move(*entry)), tx.config.zone(),
                                    mapping::instantOf(record.modified)),
                tx.config.zone()));
        }
    }
    return bundle.toString();
}

std::string publishedFreeBusy(const Transaction& tx, const mapping::Party& party) {
    const ical::Instant today = std::chrono::floor<ical::Days>(tx.now);
    const ical::Period range{today - ical::Days(31), today + ical::Days(367)};
    ical::Component calendar = ical::newCalendar();
    calendar.set({"METHOD", "PUBLISH"});
    ical::Component& busy =
        calendar.children.emplace_back(ical::freeBusyOf(busyTime(tx, party, range), range, tx.now));
    busy.set({"UID", ical::stableHash(party.address)});
    busy.set(mapping::personProperty("ORGANIZER", party.address, ""));
    return calendar.toString();
}

}  // namespace caviar::service
