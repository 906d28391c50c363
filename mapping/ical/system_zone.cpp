#include "mapping/ical/system_zone.h"

#include <cctz/time_zone.h>
#include <libical/ical.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>

#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/ical/windows_zones.h"
#include "mapping/ical/zone_offsets.h"

namespace caviar::ical {
namespace {

const std::filesystem::path& directory() {
    static const std::filesystem::path path = [] {
        const char* chosen = std::getenv("TZDIR");  // NOLINT(concurrency-mt-unsafe): never set.
        return chosen != nullptr && *chosen != '\0' ? chosen : "/usr/share/zoneinfo";
    }();
    return path;
}

/// By lower-case name. Only names from this list reach a loader, so a TZID is never a path.
const std::map<std::string, std::string>& ianaNames() {
    static const auto names = [] {
        std::map<std::string, std::string> found{{"utc", "UTC"}};
        std::error_code error;
        for (std::filesystem::recursive_directory_iterator each(directory(), error), end;
             each != end; each.increment(error)) {
            const std::string name = each->path().string().substr(directory().string().size() + 1);
            if (name.front() < 'A' || name.front() > 'Z') {
                each.disable_recursion_pending();  // posix/, right/, and tables that are no zones.
            } else if (!each->is_directory(error) && name != "Factory") {
                found.emplace(lower(name), name);
            }
        }
        return found;
    }();
    return names;
}

const std::string* ianaName(std::string_view name) {
    const auto found = ianaNames().find(lower(name));
    return found == ianaNames().end() ? nullptr : &found->second;
}

const std::string* resolve(std::string_view tzid) {
    if (tzid.size() > 200 || tzid.find("..") != std::string_view::npos) return nullptr;
    if (const std::string* name =
            ianaName(sameLetters(tzid, "tzone://Microsoft/Utc") ? "UTC" : tzid)) {
        return name;
    }
    for (auto slash = tzid.find('/'); slash != std::string_view::npos;
         slash = tzid.find('/', slash + 1)) {
        // "Office/GMT" is someone's own zone; "/example.org/GMT" is a registry's (RFC
        // 5545, 3.2.19).
        const std::string_view rest = tzid.substr(slash + 1);
        if (!tzid.starts_with('/') && rest.find('/') == std::string_view::npos) break;
        if (const std::string* name = ianaName(rest)) return name;
    }
    return ianaName(ianaNameForWindows(tzid));
}

class SystemZone final : public Zone {
public:
    SystemZone(std::string name, cctz::time_zone zone) : name_(std::move(name)), zone_(zone) {}

    Instant toInstant(WallTime wall) const override {
        const std::chrono::year_month_day date(dayOf(wall));
        const auto clock = (wall - dayOf(wall)).count();
        const cctz::civil_second civil(
            static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
            static_cast<unsigned>(date.day()), clock / 3600, clock / 60 % 60, clock % 60);
        return zone_.lookup(civil).pre;
    }
    WallTime toWall(Instant instant) const override {
        return asWall(instant) + Seconds(zone_.lookup(instant).offset);
    }
    const std::string& text() const override { return name_; }
    const core::Offsets* offsets() const override {
        std::call_once(tabled_, [this] {
            offsets_ = offsetsOf(Seconds(zone_.lookup(tabledYears.begin).offset), transitions());
        });
        return offsets_ ? &*offsets_ : nullptr;
    }

private:
    std::vector<Transition> transitions() const {
        std::vector<Transition> found;
        cctz::time_zone::civil_transition next;
        for (Instant at = tabledYears.begin;
             at < tabledYears.end && zone_.next_transition(at, &next);) {
            at = zone_.lookup(next.to).trans;
            const Seconds after(zone_.lookup(at).offset);
            found.push_back({at, after - Seconds(next.to - next.from), after});
        }
        return found;
    }

    std::string name_;
    cctz::time_zone zone_;
    mutable std::once_flag tabled_;  ///< Most zones that are loaded never have a series.
    mutable std::optional<core::Offsets> offsets_;
};

}  // namespace

ZonePtr systemZone(std::string_view tzid) {
    const std::string* name = resolve(trim(tzid));
    if (name == nullptr) return nullptr;
    static std::mutex mutex;
    static std::map<std::string, ZonePtr> loaded;
    const std::lock_guard lock(mutex);
    ZonePtr& zone = loaded[*name];
    cctz::time_zone rules;
    if (!zone && cctz::load_time_zone(*name, &rules)) {
        zone = std::make_shared<SystemZone>(*name, rules);
    }
    return zone;
}

ZonePtr utcZone() {
    static const ZonePtr zone = std::make_shared<SystemZone>("UTC", cctz::utc_time_zone());
    return zone;
}

std::vector<std::string> systemZoneNames() {
    std::vector<std::string> names;
    for (const auto& [key, name] : ianaNames()) names.push_back(name);
    return names;
}

std::string systemZoneVersion() {
    std::string line;
    std::getline(std::ifstream(directory() / "tzdata.zi"), line);
    constexpr std::string_view prefix = "# version ";
    return line.starts_with(prefix) ? line.substr(prefix.size()) : "";
}

std::optional<Component> systemZoneDefinition(std::string_view tzid) {
    const std::string* name = resolve(trim(tzid));
    if (name == nullptr) return {};
    static std::mutex mutex;  // libical appends to its list of zones without a lock.
    static std::map<std::string, Component> written;
    const std::lock_guard lock(mutex);
    if (!written.contains(*name)) {
        icalcomponent* source =
            icaltimezone_get_component(icaltimezone_get_builtin_timezone(name->c_str()));
        if (source == nullptr) return {};
        const std::unique_ptr<char, decltype(&icalmemory_free_buffer)> text(
            icalcomponent_as_ical_string_r(source), icalmemory_free_buffer);
        written[*name] = parsePart(text.get());
    }
    Component definition = written[*name];
    definition.set(Property::ofText("TZID", tzid));
    return definition;
}

}  // namespace caviar::ical
