#include "bridge/service/agenda.h"

#include "caldav/paths.h"
#include "mapping/alternatives.h"
#include "mapping/entry.h"
#include "mapping/ical/text.h"
#include "mapping/marks.h"
#include "mapping/wording.h"

namespace caviar::service {

core::Interval instantsOf(core::Interval dates, const Setup& setup) {
    return {mapping::instantAt(dates.begin, *setup.zone()),
            mapping::instantAt(dates.end, *setup.zone())};
}

core::Tick dateOf(core::Tick instant, const Setup& setup) {
    return mapping::midnightOf(mapping::wallOf(instant, *setup.zone()));
}

void forEachAppointment(const store::Record& record, const ical::Object& event, core::Interval span,
                        const std::function<void(Appointment)>& visit) {
    const ical::Component* master = ical::masterOf(event.calendar());
    const bool allPrivate = master != nullptr && mapping::isPrivate(*master);
    event.timeline().forEach(mapping::periodOf(span), [&](const ical::Occurrence& each) {
        if (!mapping::isCancelled(*each.entry)) {
            visit({record, each.id, mapping::intervalOf(each.period),
                   mapping::plainTitleOf(*each.entry),
                   allPrivate || mapping::isPrivate(*each.entry)});
        }
        return true;
    });
}

std::optional<Appointment> nextAppointment(const Work& work, const store::Record& record,
                                           const ical::Object& event) {
    const core::Tick now = mapping::tickOf(work.now);
    std::optional<Appointment> next;
    for (core::Tick days = 8; !next && days < 50'000; days *= 4) {
        forEachAppointment(record, event, {now, now + days * core::oneDay}, [&](Appointment each) {
            if (!next || each.time < next->time) next = std::move(each);
        });
    }
    return next;
}

std::vector<Appointment> appointmentsOf(const Work& work, const config::Resource& resource,
                                        core::Interval span) {
    std::vector<Appointment> found;
    const auto calendar = work.calendars.find(resource.id, caldav::defaultCalendarName);
    if (!calendar) return found;
    std::set<store::ObjectId> seen;
    for (const store::Record& record :
         work.occurrences.allIn(calendar->id, mapping::periodOf(span))) {
        if (record.isSlip() || !seen.insert(record.id).second) continue;
        forEachAppointment(record, work.read(record), span,
                           [&](Appointment each) { found.push_back(std::move(each)); });
    }
    std::sort(found.begin(), found.end(),
              [](const Appointment& a, const Appointment& b) { return a.time < b.time; });
    return found;
}

bool isFree(Work& work, const config::Resource& resource, core::Interval time, int seats,
            store::ObjectId apartFrom) {
    const mapping::SiteZone& zone = work.setup.siteZone();
    core::Times when{time};
    if (resource.kind == config::Kind::Hotel) {
        when = {zone.measure(mapping::periodOf(time), mapping::Measure::Nights)};
    }
    if (resource.kind == config::Kind::Dining) when = core::datesOf(when, zone.clock());
    return mapping::isFree(work.site(), meetingOf(apartFrom), *work.setup.withId(resource.id), when,
                           std::max(seats, 1));
}

bool suits(const config::Resource& resource, const Needs& needs) {
    const auto has = [&](const std::string& wanted) {
        return std::any_of(resource.equipment.begin(), resource.equipment.end(),
                           [&](const std::string& own) { return ical::sameLetters(own, wanted); });
    };
    return resource.kind == needs.kind && (resource.seats == 0 || resource.seats >= needs.seats) &&
           std::all_of(needs.equipment.begin(), needs.equipment.end(), has);
}

std::vector<const config::Resource*> findFree(Work& work, const Needs& needs) {
    std::vector<const config::Resource*> found;
    for (const config::Resource& each : work.setup.settings().resources) {
        if (suits(each, needs) && isFree(work, each, needs.time, needs.seats, needs.apartFrom)) {
            found.push_back(&each);
        }
    }
    std::stable_sort(found.begin(), found.end(), [](const auto* a, const auto* b) {
        return std::pair(a->seats == 0, a->seats) < std::pair(b->seats == 0, b->seats);
    });
    return found;
}

}  // namespace caviar::service
