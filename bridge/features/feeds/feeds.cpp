#include "bridge/features/feeds/feeds.h"

#include "bridge/site/events/busy_time.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "caldav/calendar_file.h"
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

constexpr std::size_t usualEventBytes = 1'000;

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
                            const mapping::Party& party, caldav::Budget& budget) {
    const std::string data = tx.objects.data(record.id);
    budget.spendOnParsing(data.size());
    ical::Component calendar = ical::parse(data);
    mapping::mask(calendar, mapping::Mask::Private);
    for (ical::Component* entry : calendar.entries()) {
        if (party.isResource()) entry->remove("DESCRIPTION");
    }
    return calendar;
}

std::map<std::string, store::ObjectId> eventsByUid(const Transaction& tx,
                                                   const mapping::Party& party,
                                                   caldav::Budget& budget) {
    std::map<std::string, store::ObjectId> found;
    for (const store::Calendar& calendar : tx.calendars.ownedBy(party.id)) {
        if (calendar.name == caldav::inboxName) continue;
        tx.objects.forEachIn(calendar.id, [&](const Record& each) {
            budget.spendOnBytes(usualEventBytes);
            if (each.kind == "VEVENT" && !each.isSlip()) found.emplace(each.uid, each.id);
        });
    }
    return found;
}

}  // namespace

caldav::Response feedOf(const Transaction& tx, const mapping::Party& party,
                        caldav::Budget& budget) {
    const bool visitor = party.role == mapping::Role::Visitor;
    const std::string name = visitor ? "Visit to " + tx.config.settings().site.name : party.name;
    caldav::CalendarFile file;
    file.set({"METHOD", "PUBLISH"});
    for (const auto* property : {"NAME", "X-WR-CALNAME"}) {
        file.set(ical::Property::ofText(property, name));
    }
    file.set({"REFRESH-INTERVAL", "PT15M", {{"VALUE", "DURATION"}}});  // RFC 7986.
    file.set({"X-PUBLISHED-TTL", "PT15M"});                            // Outlook.
    for (const auto& [uid, id] : eventsByUid(tx, party, budget)) {
        tx.database.readAhead([&, event = id] { tx.objects.data(event); });
        const Record record = tx.objects.find(id).value();
        std::optional<ical::Component> entry =
            visitor ? itineraryEntry(tx, record, party) : publicEntry(tx, record, party, budget);
        if (!entry) continue;
        const ical::Object event = tx.objectOf(std::move(*entry));
        budget.spendOnOccurrences(event.timeline().listed.size());
        file.add(mapping::withoutRdates(
            mapping::normalised(event, tx.config.zone(), mapping::instantOf(record.modified)),
            tx.config.zone()));
    }
    return file.finish();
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
