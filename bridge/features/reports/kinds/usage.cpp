// How much the conference rooms and vehicles are used, as a table and as a heat map.

#include <fmt/format.h>

#include <algorithm>

#include "bridge/features/reports/reports.h"
#include "bridge/site/agenda/engagements.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr core::Tick hour = 3'600;

/// The resource's booked times in wall-clock time, clipped to the dates.
std::vector<core::Interval> timesTaken(const Transaction& tx, const config::Resource& resource,
                                       core::Interval dates) {
    const ical::Zone& zone = *tx.config.zone();
    std::vector<core::Interval> taken;
    const core::Interval span = instantsOf(dates, tx.config);
    for (const store::Record& record : eventsOf(tx, resource, span)) {
        forEachHeld(tx.read(record), span, [&](const ical::Occurrence& each) {
            const core::Interval time = mapping::intervalOf(each.period);
            taken.push_back({std::max(mapping::wallOf(time.begin, zone), dates.begin),
                             std::min(mapping::wallOf(time.end, zone), dates.end)});
        });
    }
    return taken;
}

core::Tick lengthOf(const core::Intervals& times) {
    core::Tick length = 0;
    for (const core::Interval each : times) length += each.end - each.begin;
    return length;
}

/// Adds the seconds of a time on the wall clock to each hour that it touches.
void addToHours(core::Interval time, HeatMap& map) {
    for (core::Tick begin = time.begin; begin < time.end;) {
        const core::Tick date = mapping::midnightOf(begin);
        const core::Tick ofDay = (begin - date) / hour;
        const core::Tick end = std::min(time.end, date + (ofDay + 1) * hour);
        map.at(mapping::weekdayOf(date)).at(static_cast<std::size_t>(ofDay)) +=
            static_cast<double>(end - begin);
        begin = end;
    }
}

}  // namespace

void usageReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/,
                 TableWriter& table) {
    std::vector<core::Interval> days;
    for (const core::Tick date : eachDate({dates}, dates)) {
        if (mapping::weekdayOf(date) < 5) days.push_back({date + 8 * hour, date + 18 * hour});
    }
    const core::Intervals office(std::move(days));
    table.begin({"resource", "bookings", "hours", "percent"});
    for (const config::Resource& each : tx.config.settings().resources) {
        if (each.role != mapping::Role::Conference && each.role != mapping::Role::Transport) {
            continue;
        }
        const std::vector<core::Interval> taken = timesTaken(tx, each, dates);
        const core::Intervals all(taken);
        const bool goesOn = table.add(
            {each.name, std::to_string(taken.size()),
             fmt::format("{:.2f}", static_cast<double>(lengthOf(all)) / hour),
             office.empty() ? ""
                            : std::to_string((100 * lengthOf(all & office) + lengthOf(office) / 2) /
                                             lengthOf(office))});
        if (!goesOn) return;
    }
}

HeatMap heatMapOf(const Transaction& tx, core::Interval dates) {
    HeatMap map{};
    double rooms = 0;
    for (const config::Resource& room : tx.config.settings().resources) {
        if (room.role != mapping::Role::Conference) continue;
        ++rooms;
        for (const core::Interval each : core::Intervals(timesTaken(tx, room, dates))) {
            addToHours(each, map);
        }
    }
    std::array<double, 7> offered{};
    for (const core::Tick date : eachDate({dates}, dates)) {
        offered.at(mapping::weekdayOf(date)) += rooms * hour;
    }
    for (std::size_t weekday = 0; weekday < map.size(); ++weekday) {
        for (double& cell : map.at(weekday)) cell /= std::max(offered.at(weekday), 1.0);
    }
    return map;
}

}  // namespace caviar::service
