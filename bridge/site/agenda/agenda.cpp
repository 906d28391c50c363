#include "bridge/site/agenda/agenda.h"

#include "bridge/site/agenda/availability.h"
#include "bridge/store/events/closures.h"
#include "caldav/paths.h"
#include "mapping/booking/alternatives.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/resource_kind.h"
#include "mapping/scheduling/marks.h"
#include "mapping/text/wording.h"

namespace caviar::service {

core::Interval instantsOf(core::Interval dates, const SiteConfig& config) {
    return {mapping::instantAt(dates.begin, *config.zone()),
            mapping::instantAt(dates.end, *config.zone())};
}

core::Tick dateOf(core::Tick instant, const SiteConfig& config) {
    return mapping::midnightOf(mapping::wallOf(instant, *config.zone()));
}

Appointment appointmentOf(const store::Record& record, const ical::Object& event,
                          const ical::Occurrence& occurrence) {
    const ical::Component& main = event.mainEntry();
    const bool allPrivate = main.find("RECURRENCE-ID") == nullptr && mapping::isPrivate(main);
    return {record, occurrence.id, mapping::intervalOf(occurrence.period),
            mapping::plainTitleOf(*occurrence.entry),
            allPrivate || mapping::isPrivate(*occurrence.entry)};
}

void forEachHeld(const ical::Object& event, core::Interval span,
                 const std::function<void(const ical::Occurrence&)>& visit) {
    event.timeline().forEach(mapping::periodOf(span), [&](const ical::Occurrence& each) {
        if (!mapping::isCancelled(*each.entry)) visit(each);
        return true;
    });
}

void forEachAppointment(const store::Record& record, const ical::Object& event, core::Interval span,
                        const std::function<void(Appointment)>& visit) {
    forEachHeld(event, span,
                [&](const ical::Occurrence& each) { visit(appointmentOf(record, event, each)); });
}

std::optional<Appointment> nextAppointment(const Transaction& tx, const store::Record& record,
                                           const ical::Object& event) {
    const core::Tick now = mapping::tickOf(tx.now);
    std::optional<Appointment> next;
    for (core::Tick days = 8; !next && days < 50'000; days *= 4) {
        forEachAppointment(record, event, {now, now + days * core::oneDay}, [&](Appointment each) {
            if (!next || each.time < next->time) next = std::move(each);
        });
    }
    return next;
}

std::vector<store::Record> eventsOf(const Transaction& tx, const config::Resource& resource,
                                    core::Interval span) {
    const auto calendar = tx.calendars.find(resource.id, caldav::defaultCalendarName);
    if (!calendar) return {};
    std::vector<store::Record> records =
        tx.occurrences.allIn(calendar->id, mapping::periodOf(span));
    std::set<store::ObjectId> seen;
    std::erase_if(records, [&](const store::Record& each) {
        return each.isSlip() || !seen.insert(each.id).second;
    });
    return records;
}

std::vector<Appointment> appointmentsOf(const Transaction& tx, const config::Resource& resource,
                                        core::Interval span, std::string_view owner) {
    std::vector<Appointment> found;
    for (const store::Record& record : eventsOf(tx, resource, span)) {
        if (!owner.empty() && record.owner != owner) continue;
        forEachAppointment(record, tx.read(record), span,
                           [&](Appointment each) { found.push_back(std::move(each)); });
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Appointment& a, const Appointment& b) { return a.time < b.time; });
    return found;
}

std::vector<Appointment> scheduleOf(const Transaction& tx, const config::Resource& resource,
                                    core::Interval span) {
    std::vector<Appointment> found;
    std::set<std::pair<store::ObjectId, core::Tick>> seen;
    for (const core::Neighbour& neighbour : resource.neighbours) {
        for (Appointment& each :
             appointmentsOf(tx, *tx.config.resource(neighbour.room.text()), span)) {
            if (neighbour.room.text() != resource.id) each.kind = Appointment::Kind::OfNeighbour;
            if (seen.emplace(each.record.isCopy() ? each.record.origin : each.record.id,
                             mapping::tickOf(each.id))
                    .second) {
                found.push_back(std::move(each));
            }
        }
    }
    for (const store::Closure& each : closuresOf(tx, resource)) {
        const core::Interval time = instantsOf(each.dates, tx.config);
        if (time.meets(span)) {
            found.push_back({{},
                             {},
                             time,
                             each.reason.empty() ? tx.config.words()("door.closed") : each.reason,
                             false,
                             Appointment::Kind::Closure});
        }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Appointment& a, const Appointment& b) { return a.time < b.time; });
    return found;
}

bool isAvailable(Transaction& tx, const config::Resource& resource, core::Interval time, int seats,
                 store::ObjectId apartFrom) {
    return isFree(tx, resource, time, seats, apartFrom) &&
           barredIn(tx, resource, time).meeting(time).empty();
}

bool isFree(Transaction& tx, const config::Resource& resource, core::Interval time, int seats,
            store::ObjectId apartFrom) {
    if (tx.ledger.isRoomTaken(resource.id, time, meetingOf(apartFrom).text())) return false;
    const mapping::SiteZone& zone = tx.config.siteZone();
    core::Times when{time};
    const mapping::ResourceKind::Unit unit = kindOf(resource.role).unit;
    if (unit == mapping::ResourceKind::Unit::Nights) {
        when = {zone.measure(mapping::periodOf(time), mapping::Measure::Nights)};
    }
    if (unit == mapping::ResourceKind::Unit::Dates) when = core::datesOf(when, zone.clock());
    return mapping::isFree(tx.site(), meetingOf(apartFrom), resource, when, std::max(seats, 1));
}

bool suits(const config::Resource& resource, const Needs& needs) {
    const auto has = [&](const std::string& wanted) {
        return std::any_of(resource.equipment.begin(), resource.equipment.end(),
                           [&](const std::string& own) { return ical::sameLetters(own, wanted); });
    };
    return resource.role == needs.role && (resource.seats == 0 || resource.seats >= needs.seats) &&
           std::all_of(needs.equipment.begin(), needs.equipment.end(), has);
}

std::vector<const config::Resource*> findFree(Transaction& tx, const Needs& needs,
                                              std::size_t most) {
    std::vector<const config::Resource*> fitting;
    for (const config::Resource& each : tx.config.settings().resources) {
        if (suits(each, needs)) fitting.push_back(&each);
    }
    std::stable_sort(fitting.begin(), fitting.end(), [](const auto* a, const auto* b) {
        return std::pair(a->seats == 0, a->seats) < std::pair(b->seats == 0, b->seats);
    });
    std::vector<const config::Resource*> found;
    for (const config::Resource* each : fitting) {
        if (found.size() < most &&
            isAvailable(tx, *each, needs.time, needs.seats, needs.apartFrom)) {
            found.push_back(each);
        }
    }
    return found;
}

}  // namespace caviar::service
