#include "bridge/dav/dav_calendars.h"

#include "bridge/site/events/busy_time.h"
#include "bridge/site/people/addresses.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"

namespace caviar::service {

caldav::Calendar DavCalendars::describe(const store::Calendar& calendar,
                                        const caldav::Principal& owner) {
    view_.remember(calendar);
    const Access& access = view_.accessTo(owner);
    caldav::Privileges privileges{access.mayRead(), access.mayAdd(), access.isOwn()};
    if (calendar.name == caldav::inboxName) {
        privileges = {access.isOwn(), access.isOwn(), access.isOwn()};
    }
    return {
        static_cast<std::int64_t>(calendar.id),     owner,     calendar.name, calendar.components,
        tokenOf(calendar.epoch, calendar.revision), privileges};
}

caldav::Privileges DavCalendars::privilegesInHome(const caldav::Principal& owner) {
    const Access& access = view_.accessTo(owner);
    return {access.mayRead(), access.isOwn()};
}

std::vector<caldav::Calendar> DavCalendars::calendars(const caldav::Principal& owner) {
    std::vector<caldav::Calendar> found;
    if (owner.type == caldav::Principal::Type::Person) {
        for (const store::Calendar& each : view_.read().calendars.ownedBy(owner.name)) {
            found.push_back(describe(each, owner));
        }
    } else if (auto only = calendar(owner, std::string(caldav::defaultCalendarName))) {
        found.push_back(std::move(*only));
    }
    return found;
}

std::optional<caldav::Calendar> DavCalendars::calendar(const caldav::Principal& owner,
                                                       const std::string& name) {
    const std::optional<store::Calendar> found =
        findCalendar(view_.read(), partyFor(owner, view_.config()), name);
    return found ? std::optional(describe(*found, owner)) : std::nullopt;
}

std::string DavCalendars::identityOf(const caldav::Calendar& calendar) {
    for (store::Property& each : view_.read().calendars.properties(idOf(calendar))) {
        if (each.name == identityProperty) return std::move(each.xml);
    }
    return "";
}

std::vector<caldav::StoredProperty> DavCalendars::properties(const caldav::Calendar& calendar) {
    std::vector<caldav::StoredProperty> found;
    for (store::Property& each : view_.read().calendars.properties(idOf(calendar))) {
        if (each.name == identityProperty) continue;
        found.push_back({std::move(each.space), std::move(each.name), std::move(each.xml)});
    }
    return found;
}

std::vector<ical::BusyTime> DavCalendars::busyTime(const caldav::Calendar& calendar,
                                                   ical::Period range) {
    return service::busyTime(view_.read(), view_.stored(calendar), range);
}

std::optional<std::vector<ical::BusyTime>> DavCalendars::busyTimeOf(const ical::Property& attendee,
                                                                    ical::Period range) {
    const std::string address = addressMeant(view_.read(), attendee, view_.origin());
    if (address.empty()) return {};
    const mapping::Party party = recognise(view_.read(), address);
    // Nothing is known of an outsider who has never been invited.
    if (view_.read().calendars.ownedBy(party.id).empty()) return {};
    return service::busyTime(view_.read(), party, range);
}

}  // namespace caviar::service
