#include "bridge/features/reports/reports.h"

#include <fmt/format.h>

#include "bridge/site/access.h"
#include "bridge/site/engagements.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using Kind = mapping::Claim::Kind;
using Row = std::vector<std::string>;
using mapping::isoDate;

constexpr core::Tick hour = 3'600;

std::string joined(const std::vector<std::string>& items) {
    return mapping::joined(items, ", ");
}

std::string resourceOf(const Share& share, const Transaction& tx) {
    const config::Resource* resource = tx.config.resource(share.claim.resource);
    return resource != nullptr ? resource->name : share.claim.resource;
}

std::string visitorsOf(const Engagement& engagement, Kind kind) {
    std::vector<std::string> people;
    for (const Share* each : engagement.of(kind)) {
        const mapping::Party& who = each->visitor;
        people.push_back(who.name.empty() ? who.address
                                          : fmt::format("{} <{}>", who.name, who.address));
    }
    return engagement.appointment.isPrivate ? "" : joined(people);
}

/// That of a private event is for those who can read the event in the resource's calendar.
std::string noteFor(const store::User& reader, const Engagement& engagement, const Share& share,
                    const Transaction& tx) {
    const config::Resource* resource = tx.config.resource(share.claim.resource);
    const bool mayRead =
        !engagement.appointment.isPrivate ||
        (!reader.name.empty() && engagement.appointment.record.owner == reader.name) ||
        (resource != nullptr && manages(reader, *resource));
    return mayRead || share.claim.note.empty() ? share.claim.note
                                               : tx.config.words()("booking.private");
}

/// The date, from and to; then the middle; then the title and the organizer.
Row rowOf(const Engagement& engagement, const Transaction& tx, const Row& middle) {
    const core::Tick begin = mapping::wallOf(engagement.appointment.time.begin, *tx.config.zone());
    const core::Tick end = mapping::wallOf(engagement.appointment.time.end, *tx.config.zone());
    const bool sameDay = mapping::midnightOf(begin) == mapping::midnightOf(end);
    const bool secret = engagement.appointment.isPrivate;
    Row row{isoDate(begin), mapping::clockWords(begin),
            (sameDay ? "" : isoDate(end) + ' ') + mapping::clockWords(end)};
    row.insert(row.end(), middle.begin(), middle.end());
    row.push_back(secret ? tx.config.words()("booking.private") : engagement.appointment.title);
    row.push_back(secret ? "" : engagement.owner);
    return row;
}

Table meetings(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "from", "to", "rooms", "visitors", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        if (each.of(Kind::Meeting).empty()) continue;
        std::vector<std::string> rooms = each.places(Kind::Room, tx.config);
        for (std::string& room : each.places(Kind::Lunch, tx.config)) {
            rooms.push_back(std::move(room));
        }
        table.rows.push_back(rowOf(each, tx, {joined(rooms), visitorsOf(each, Kind::Attendance)}));
    }
    return table;
}

Table arrivals(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "time", "name", "address", "host", "place"}};
    for (const VisitorArrival& each : arrivalsIn(tx, dates)) {
        table.rows.push_back(
            {isoDate(each.date),
             each.time ? mapping::clockWords(mapping::wallOf(*each.time, *tx.config.zone())) : "",
             each.visitor.name, each.visitor.address,
             each.host.name.empty() ? each.host.address : each.host.name, each.place});
    }
    return table;
}

void addOnce(std::string& notes, const std::string& note) {
    if (notes.find(note) == std::string::npos) notes = mapping::joined({notes, note}, "; ");
}

Table catering(const Transaction& tx, core::Interval dates, const store::User& reader) {
    Table table{{"date", "room", "places", "total", "lunch", "title", "organizer"}};
    // A meeting may sit twice on a date. It has one row, with the lunch texts of both.
    std::map<std::pair<store::ObjectId, core::Tick>, std::size_t> fed;
    std::map<std::pair<std::string, std::string>, int> totals;
    for (const Engagement& each : engagementsIn(tx, dates)) {
        const Row about = rowOf(each, tx, {});
        for (const Share* lunch : each.of(Kind::Lunch)) {
            const std::string note = noteFor(reader, each, *lunch, tx);
            for (const core::Tick date : eachDate(lunch->dates, dates)) {
                const auto [known, isNew] =
                    fed.try_emplace({each.appointment.record.id, date}, table.rows.size());
                if (!isNew) {
                    addOnce(table.rows[known->second][4], note);
                    continue;
                }
                const Row& row = table.rows.emplace_back(Row{isoDate(date), resourceOf(*lunch, tx),
                                                             std::to_string(lunch->claim.seats), "",
                                                             note, about[3], about[4]});
                totals[{row[0], row[1]}] += lunch->claim.seats;
            }
        }
    }
    for (Row& row : table.rows) row[3] = std::to_string(totals[{row[0], row[1]}]);
    std::sort(table.rows.begin(), table.rows.end());
    return table;
}

Table equipment(const Transaction& tx, core::Interval dates, const store::User& reader) {
    Table table{{"room", "date", "from", "to", "equipment", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        for (const Share* room : each.of(Kind::Room)) {
            if (room->claim.note.empty()) continue;
            Row& row = table.rows.emplace_back(rowOf(each, tx, {noteFor(reader, each, *room, tx)}));
            row.insert(row.begin(), resourceOf(*room, tx));
        }
    }
    std::sort(table.rows.begin(), table.rows.end());
    return table;
}

Table hotel(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"arrival", "departure", "nights", "room", "name", "address", "host"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        for (const Share* bed : each.of(Kind::Bed)) {
            for (const core::Interval stay : bed->dates.meeting(dates)) {
                table.rows.push_back({isoDate(stay.begin), isoDate(stay.end),
                                      std::to_string((stay.end - stay.begin) / core::oneDay),
                                      resourceOf(*bed, tx), bed->visitor.name, bed->visitor.address,
                                      each.owner});
            }
        }
    }
    return table;
}

Table transport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "from", "to", "vehicles", "passengers", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        if (each.of(Kind::Vehicle).empty()) continue;
        table.rows.push_back(
            rowOf(each, tx,
                  {joined(each.places(Kind::Vehicle, tx.config)), visitorsOf(each, Kind::Seat)}));
    }
    return table;
}

/// On the wall clock, and cut to the dates.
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

Table usage(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    std::vector<core::Interval> days;
    for (const core::Tick date : eachDate({dates}, dates)) {
        if (mapping::weekdayOf(date) < 5) days.push_back({date + 8 * hour, date + 18 * hour});
    }
    const core::Intervals office(std::move(days));
    Table table{{"resource", "bookings", "hours", "percent"}};
    for (const config::Resource& each : tx.config.settings().resources) {
        if (each.kind != config::Kind::Conference && each.kind != config::Kind::Transport) continue;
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

}  // namespace

const std::array<Report, 7>& reports() {
    static const std::array<Report, 7> all{{{"meetings", true, meetings},
                                            {"arrivals", true, arrivals},
                                            {"catering", false, catering},
                                            {"equipment", false, equipment},
                                            {"hotel", true, hotel},
                                            {"transport", true, transport},
                                            {"usage", false, usage}}};
    return all;
}

const Report* reportNamed(std::string_view name) {
    const auto* found = std::find_if(reports().begin(), reports().end(),
                                     [&](const Report& each) { return each.name == name; });
    return found != reports().end() ? found : nullptr;
}

HeatMap heatMapOf(const Transaction& tx, core::Interval dates) {
    HeatMap map{};
    std::array<double, 7> offered{};
    for (const config::Resource& room : tx.config.settings().resources) {
        if (room.kind != config::Kind::Conference) continue;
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
