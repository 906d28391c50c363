#include "mapping/ical/moment.h"

#include <algorithm>

#include "mapping/ical/defined_zone.h"
#include "mapping/ical/error.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/ical/windows_zones.h"
#include "mapping/ical/zone_names.h"

namespace caviar::ical {
namespace {

/// Names such as GMT and EST are fixed offsets to IANA, but producers use them for whole zones.
bool addsSummerTime(const Component& definition, const Zone& known) {
    const auto offset = [&](int month) {
        const Instant day = std::chrono::sys_days(std::chrono::year(2020) / month / 1);
        return known.toWall(day) - asWall(day);
    };
    return known.text().find('/') == std::string::npos && offset(1) == offset(7) &&
           std::any_of(definition.children.begin(), definition.children.end(),
                       [](const Component& each) {
                           return each.name == "DAYLIGHT" && !each.text("RRULE").empty() &&
                                  upper(each.text("RRULE")).find("UNTIL") == std::string::npos;
                       });
}

WallTime earliestStartIn(const Component& calendar) {
    WallTime earliest = endOfTime;
    for (const Component* entry : calendar.entries()) {
        const std::optional<DateTime> start = parseDateTime(entry->text("DTSTART"));
        earliest = std::min(earliest, start.value_or(DateTime{}).wall);
    }
    return earliest;
}

/// If a Windows zone's definition matches its IANA zone, the IANA name is more useful to readers.
bool addsNothing(const Component& definition, const Component& calendar) {
    return !ianaNameForWindows(tzidOf(definition)).empty() &&
           !contradictsWindowsName(definition, earliestStartIn(calendar));
}

}  // namespace

MomentReader::MomentReader(const Component& calendar, ZonePtr floating)
    : floating_(std::move(floating)) {
    for (const Component& child : calendar.children) {
        if (child.name != "VTIMEZONE") continue;
        const auto [known, isNew] = definitions_.emplace(lower(tzidOf(child)), &child);
        if (isNew && addsNothing(child, calendar)) known->second = nullptr;
    }
}

Moment MomentReader::read(const Property& property, std::string_view value) {
    const std::optional<DateTime> written = parseDateTime(value);
    if (!written) {
        throw Invalid(property.name() + ' ' + inQuotes(value) + " is not a valid date or time.");
    }
    if (written->form == DateTime::Form::Utc) return {*written, utcZone()};
    const std::string tzid = property.parameter("TZID").value_or("");
    if (written->isDate() || tzid.empty()) return {*written, floating_, true};
    return {*written, zone(tzid)};
}

ZonePtr MomentReader::zone(const std::string& tzid) {
    constexpr std::size_t mostZones = 100;
    ZonePtr& zone = zones_[tzid];
    if (zone) return zone;
    if (zones_.size() > mostZones) throw Invalid("The data uses over 100 time zones.");
    auto definition = definitions_.find(lower(trim(tzid)));
    if (definition == definitions_.end()) {
        definition = definitions_.find(lower(unescapeText(trim(tzid))));
    }
    const Component* own = definition != definitions_.end() ? definition->second : nullptr;
    const ZonePtr known = systemZone(tzid);
    const bool isWindows = own != nullptr && !ianaNameForWindows(tzidOf(*own)).empty();
    if (known && !isWindows && (own == nullptr || !addsSummerTime(*own, *known))) {
        return zone = known;
    }
    if (own == nullptr) {
        throw Invalid(
            "The time zone " + inQuotes(tzid) +
            " is unknown: it is no IANA or Windows name, and the data has no VTIMEZONE for it.");
    }
    return zone = definedZone(*own, effort_);
}

}  // namespace caviar::ical
