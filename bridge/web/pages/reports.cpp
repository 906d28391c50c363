#include <cmath>

#include "bridge/features/reports/reports.h"
#include "bridge/features/reports/table_text.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "caldav/body.h"
#include "caldav/compression.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using mapping::isoDate;
using service::Report;

constexpr std::size_t mostReportRows = 200;
constexpr core::Tick longestRange = 366 * core::oneDay;
constexpr core::Tick longestLightRange = 7 * core::oneDay;

bool mayRead(const store::User& user, const Report& report) {
    return !report.aboutVisitors || user.is(store::User::Desk) || user.is(store::User::Admin);
}

const Report& reportIn(const Context& context) {
    const Report& first = service::reports().front();
    const std::string name = context.fields["kind"];
    const Report* report = name.empty() && mayRead(context.user, first)
                               ? &first
                               : service::reportNamed(name.empty() ? "usage" : name);
    if (report == nullptr) missing(context);
    if (!mayRead(context.user, *report)) {
        service::fail(Error::Refused, context.say("error.not_allowed"));
    }
    return *report;
}

Html cellOf(const Context& context, const std::string& column, const std::string& text) {
    const bool dated = column == "date" || column == "arrival" || column == "departure";
    const std::optional<core::Tick> date = dated ? mapping::readDate(text) : std::nullopt;
    if (date) {
        return context.html(R"(<td class="whole">{})", mapping::dateWords(*date, context.say));
    }
    return context.html(R"(<td{}>{})",
                        context.html.when(service::isNumeric(column), R"( class="number")"),
                        column == "lunch" ? text : ical::shortened(text, 300));
}

Html tableOf(const Context& context, const service::Table& data) {
    std::vector<std::string> headings;
    headings.reserve(data.columns.size());
    for (const std::string& each : data.columns) headings.push_back("column." + each);
    Html rows;
    for (std::size_t place = 0; place < std::min(data.rows.size(), mostReportRows); ++place) {
        rows += context.html("<tr>");
        for (std::size_t column = 0; column < data.columns.size(); ++column) {
            rows += cellOf(context, data.columns[column], data.rows[place][column]);
        }
    }
    return table(context, headings, rows, "reports.nothing") +
           context.html.when(data.rows.size() > mostReportRows,
                             R"(<p class="aside">{reports.more}</p>)");
}

/// Office hours, and any others in which a room is used.
core::Interval hoursOf(const service::HeatMap& map) {
    core::Interval hours{8, 18};
    for (const auto& day : map) {
        for (core::Tick hour = 0; hour < 24; ++hour) {
            if (day.at(static_cast<std::size_t>(hour)) > 0) {
                hours = {std::min(hours.begin, hour), std::max(hours.end, hour + 1)};
            }
        }
    }
    return hours;
}

Html heatMapOf(const Context& context, const service::HeatMap& map) {
    const core::Interval hours = hoursOf(map);
    Html head;
    for (core::Tick hour = hours.begin; hour < hours.end; ++hour) {
        head += context.html("<th>{}", hour);
    }
    Html rows;
    for (std::size_t weekday = 0; weekday < map.size(); ++weekday) {
        rows += context.html("<tr><th>{}", context.say.nth("weekdays.short", weekday));
        for (core::Tick hour = hours.begin; hour < hours.end; ++hour) {
            const double share = map.at(weekday).at(static_cast<std::size_t>(hour));
            rows += context.html(R"(<td class="heat{}">{})", std::lround(std::ceil(5 * share)),
                                 std::lround(100 * share));
        }
    }
    return context.html(
        R"(<div class="sheet" tabindex="0"><table class="heat"><caption>{reports.heat}</caption><thead><tr><td>{}<tbody>{}</table></div>)",
        head, rows);
}

Response downloadOf(Context& context, const service::TableSource& source, const std::string& file) {
    caldav::BodyWriter csv;
    csv.append(
        "\xEF\xBB\xBF");  // Without the byte order mark, Excel takes it for a legacy code page.
    service::writeCsv(source, [&](std::string_view line) {
        context.budget.spendOnOccurrences(1);
        csv.append(line);
    });
    return caldav::compressed(
        context.request,
        csv.finish(Response{200,
                            {{"Content-Type", "text/csv; charset=utf-8"},
                             {"Content-Disposition", "attachment; filename=" + file}}}));
}

}  // namespace

Reply reportsPage(Context& context) {
    const Report& report = reportIn(context);
    const core::Tick first = dateIn(context, "from", context.today());
    const core::Interval dates{first,
                               dateIn(context, "to", first + 6 * core::oneDay) + core::oneDay};
    if (dates.empty() || dates.end - dates.begin > longestRange) {
        complain(context.say("error.dates"));
    }
    const std::string name(report.name);
    const Fields query{
        {"kind", name}, {"from", isoDate(first)}, {"to", isoDate(dates.end - core::oneDay)}};
    if (dates.end - dates.begin > longestLightRange || name == "usage") context.budget.spendAll();
    const auto source = [&](service::TableWriter& writer) {
        report.make(context.tx(), dates, context.user, writer);
    };
    if (context.fields["format"] == "csv") {
        return downloadOf(context, source, name + '-' + query["from"] + ".csv");
    }
    const service::Table data = service::firstRowsOf(source, mostReportRows + 1);
    Choices kinds;
    for (const Report& each : service::reports()) {
        const std::string kind(each.name);
        if (mayRead(context.user, each)) {
            kinds.emplace_back(address("/reports", query.with({{"kind", kind}})),
                               context.say("report." + kind));
        }
    }
    const Html tools = context.html(
        R"(<form class="joined">{}<input type="date" name="from" value="{}" aria-label="{field.first_day}"><input type="date" name="to" value="{}" aria-label="{field.last_day}">
        <button>{action.show}</button></form><a class="button" href="{}">{reports.csv}</a>)",
        hidden(context, {{"kind", name}}), query["from"], query["to"],
        address("/reports", query.with({{"format", "csv"}})));
    const Html heat =
        name == "usage" ? heatMapOf(context, service::heatMapOf(context.tx(), dates)) : Html();
    return Page{context.say("report." + name),
                tabs(context, kinds, address("/reports", query)) + heat + tableOf(context, data),
                tools, mapping::datesWords(dates, context.say)};
}

}  // namespace caviar::web
