#include "mapping/ical/windows_zones.h"

#include <unicode/timezone.h>

#include <algorithm>

#include "mapping/ical/defined_zone.h"
#include "mapping/ical/error.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text_cache.h"
#include "mapping/ical/zone_names.h"

namespace caviar::ical {
namespace {

constexpr Period yearsCompared{std::chrono::sys_days(std::chrono::year(1970) / 1 / 1),
                               std::chrono::sys_days(std::chrono::year(2100) / 1 / 1)};

Seconds offsetAt(const Zone& zone, Instant time) {
    return zone.toWall(time) - asWall(time);
}

/// The first second of the week at which the zone has the offset that it has at its end.
Instant changeIn(const Zone& zone, Period week) {
    const Seconds last = offsetAt(zone, week.end);
    if (offsetAt(zone, week.begin) == last) return week.end;
    while (week.end - week.begin > Seconds(1)) {
        const Instant middle = week.begin + (week.end - week.begin) / 2;
        (offsetAt(zone, middle) == last ? week.end : week.begin) = middle;
    }
    return week.end;
}

/// The time from which the two zones agree. Assumes that no zone changes its offset twice in a
/// week.
Instant agreedSince(const Zone& first, const Zone& second) {
    const auto agree = [&](Instant time) { return first.toWall(time) == second.toWall(time); };
    if (!agree(yearsCompared.end)) return allTime.end;
    for (Instant end = yearsCompared.end; end > yearsCompared.begin; end -= Days(7)) {
        const Period week{end - Days(7), end};
        if (!agree(week.begin) || changeIn(first, week) != changeIn(second, week)) return end;
    }
    return allTime.begin;
}

Instant cachedAgreedSince(const Zone& first, const Zone& second) {
    static TextCache<Instant> cache(256, 1 << 20);
    return *cache.get(first.text() + second.text(),
                      [&] { return std::make_shared<Instant>(agreedSince(first, second)); });
}

std::string nameInIcu(std::string_view name) {
    if (name == "UTC" || name.find('/') != std::string_view::npos) return "";
    // ICU's own rules are older than the system's, so only the name is taken from it.
    UErrorCode status = U_ZERO_ERROR;
    icu::UnicodeString id;
    icu::TimeZone::getIDForWindowsID(icu::UnicodeString::fromUTF8(std::string(name)), nullptr, id,
                                     status);
    std::string text;
    return id.toUTF8String(text);
}

/// Null if it has another name, or cannot be used. The name alone then says what is meant.
ZonePtr windowsZoneDefinedBy(const Component& definition) {
    if (ianaNameForWindows(tzidOf(definition)).empty()) return nullptr;
    try {
        Effort effort;
        return definedZone(definition, effort);
    } catch (const Invalid&) {
        return nullptr;
    }
}

}  // namespace

std::string ianaNameForWindows(std::string_view name) {
    // Chihuahua in 2022 and Almaty in 2024 left these zones. ICU 72 still has them there.
    if (name == "Mountain Standard Time (Mexico)") return "America/Mazatlan";
    if (name == "Central Asia Standard Time") return "Asia/Bishkek";
    return nameInIcu(name);
}

bool contradictsWindowsName(const Component& definition, WallTime from) {
    const ZonePtr defined = windowsZoneDefinedBy(definition);
    const ZonePtr known = defined ? systemZone(tzidOf(definition)) : nullptr;
    return known && cachedAgreedSince(*defined, *known) > asUtc(from) - Days(1);
}

bool areRivalWindowsZones(const Component& first, const Component& second) {
    const ZonePtr one = windowsZoneDefinedBy(first);
    const ZonePtr other = one ? windowsZoneDefinedBy(second) : nullptr;
    return other && cachedAgreedSince(*one, *other) != allTime.begin;
}

bool usesWindowsZone(const Component& calendar) {
    std::set<std::string> tzids;
    collectZones(calendar, tzids);
    return std::any_of(tzids.begin(), tzids.end(),
                       [](const std::string& each) { return !ianaNameForWindows(each).empty(); });
}

void restoreFormerZones(Component& calendar) {
    std::set<std::string> tzids;
    collectZones(calendar, tzids);
    for (const std::string& tzid : tzids) {
        const std::string former = nameInIcu(tzid);
        std::optional<Component> definition = systemZoneDefinition(former);
        if (!definition) continue;
        std::erase_if(calendar.children, [&](const Component& each) {
            return each.name == "VTIMEZONE" && (tzidOf(each) == tzid || tzidOf(each) == former);
        });
        renameZone(calendar, tzid, former);
        calendar.children.insert(calendar.children.begin(), std::move(*definition));
    }
}

}  // namespace caviar::ical
