// How much the conference rooms and vehicles are used, as a table and as a heat map.

#include <fmt/format.h>

#include <algorithm>

#include "bridge/features/reports/reports.h"
#include "bridge/site/engagements.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr core::Tick hour = 3'600;

/// The resource's booked times in wall-clock time, clipped to the dates.
std::vector<core::Interval> timesTaken(const Transaction& tx, const config::Resource& resource,
                                       core::Interval dates) {
    const ical::Zone& zone = *tx.config.zone();
    std::vector<core::Interval> taken;
    for (const Appointment& each : appointmentsOf(tx, resource, instantsOf(dates, tx.config))) {
        taken.push_back({std::max(mapping::wallOf(each.time.begin, zone), dates.begin),
                         std::min(mapping::wallOf(each.time.end, zone), dates.end)});
    }
    return taken;
}

core::Tick lengthOf(const core::Intervals& times) {
    core::Tick length = 0;
    for (const core::Interval each : times) length += each.end - each.begin;
    return length;
}

}  // namespace

Table usageReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    std::vector<core::Interval> days;
    for (const core::Tick date : eachDate({dates}, dates)) {
        if (mapping::weekdayOf(date) < 5) days.push_back({date + 8 * hour, date + 18 * hour});
    }
    const core::Intervals office(std::move(days));
    Table table{{"resource", "bookings", "hours", "percent"}};
    for (const config::Resource& each : tx.config.settings().resources) {
        if (each.role != mapping::Role::Conference && each.role != mapping::Role::Transport) {
            continue;
        }
        const std::vector<core::Interval> taken = timesTaken(tx, each, dates);
        const core::Intervals all(taken);
        table.rows.push_back(
            {each.name, std::to_string(taken.size()),
             fmt::format("{:.2f}", static_cast<double>(lengthOf(all)) / hour),
             office.empty() ? ""
                            : std::to_string((100 * lengthOf(all & office) + lengthOf(office) / 2) /
                                             lengthOf(office))});
    }
    return table;
}

HeatMap heatMapOf(const Transaction& tx, core::Interval dates) {
    HeatMap map{};
    std::array<double, 7> offered{};
    for (const config::Resource& room : tx.config.settings().resources) {
        if (room.role != mapping::Role::Conference) continue;
        const core::Intervals taken(timesTaken(tx, room, dates));
        for (const core::Tick date : eachDate({dates}, dates)) {
            const std::size_t weekday = mapping::weekdayOf(date);
            offered.at(weekday) += hour;
            core::Tick begin = date;
            for (double& cell : map.at(weekday)) {
                const core::Interval span{begin, begin + hour};
                cell += static_cast<double>(lengthOf(taken.meeting(span) & core::Intervals{span}));
                begin = span.end;
            }
        }
    }
    for (std::size_t weekday = 0; weekday < map.size(); ++weekday) {
        for (double& cell : map.at(weekday)) cell /= std::max(offered.at(weekday), 1.0);
    }
    return map;
}

}  // namespace caviar::service
