#include "mapping/ical/moment.h"

#include "mapping/ical/defined_zone.h"
#include "mapping/ical/error.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::ical {

MomentReader::MomentReader(const Component& calendar, ZonePtr floating)
    : floating_(std::move(floating)) {
    for (const Component& child : calendar.children) {
        if (child.name == "VTIMEZONE") definitions_.emplace(trim(child.text("TZID")), &child);
    }
}

Moment MomentReader::read(const Property& property, std::string_view value) {
    const std::optional<DateTime> written = parseDateTime(value);
    if (!written)
        throw Invalid(property.name() + ' ' + inQuotes(value) + " is not a valid date or time.");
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
    zone = systemZone(tzid);
    if (zone) return zone;
    auto definition = definitions_.find(trim(tzid));
    if (definition == definitions_.end()) definition = definitions_.find(unescapeText(trim(tzid)));
    if (definition == definitions_.end()) {
        throw Invalid(
            "The time zone " + inQuotes(tzid) +
            " is unknown: it is no IANA or Windows name, and the data has no VTIMEZONE for it.");
    }
    return zone = definedZone(*definition->second, effort_);
}

}  // namespace caviar::ical
