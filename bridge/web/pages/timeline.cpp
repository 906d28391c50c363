#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "bridge/web/track.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using mapping::isoDate;
using mapping::Role;
using service::Appointment;

/// One resource on one date.
struct Row {
    const config::Resource* resource = nullptr;
    core::Tick date = 0;
    std::vector<Appointment> appointments;
};

Row rowOf(Context& context, const config::Resource& resource, core::Tick date, Track& track) {
    Row row{&resource, date,
            scheduleOf(context.tx(), resource,
                       instantsOf({date, date + core::oneDay}, context.config))};
    for (const Appointment& each : row.appointments) {
        if (resource.role != Role::Hotel) track.makeRoomFor(each.time, date);
    }
    return row;
}

Html linkTo(const Context& context, const Appointment& appointment, core::Tick date,
            const Track& track) {
    if (appointment.kind == Appointment::Kind::Closure) {
        return context.html(R"(<a class="{} shut">{}<small>{door.closed}</small></a>)",
                            track.classesOf(appointment.time, date), titleOf(context, appointment));
    }
    return context.html(R"(<a href="{}" class="{}{}">{}<small>{}</small></a>)", pathOf(appointment),
                        track.classesOf(appointment.time, date),
                        appointment.record.owner == context.user.name ? " own" : "",
                        titleOf(context, appointment), context.hours(appointment.time, date));
}

/// Lunches share a room, so they may overlap and need several rows.
Html lanesOf(const Context& context, const Row& row, const Track& track) {
    std::vector<std::pair<core::Tick, Html>> lanes(1, {core::always.begin, {}});
    for (const Appointment& each : row.appointments) {
        auto lane = std::find_if(lanes.begin(), lanes.end(),
                                 [&](const auto& one) { return one.first <= each.time.begin; });
        if (lane == lanes.end()) lane = lanes.emplace(lanes.end());
        lane->first = each.time.end;
        lane->second += linkTo(context, each, row.date, track);
    }
    Html all;
    for (const auto& [end, links] : lanes) {
        all += context.html(R"(<div class="lane">{}</div>)", links);
    }
    return all;
}

Html rowWith(const Context& context, const Html& label, const Row& row, const Track& track) {
    return context.html(
        R"(<div class="row">{}<div class="lanes" data-book="room={}&amp;date={}">{}{}</div></div>)",
        label, row.resource->id, isoDate(row.date), lanesOf(context, row, track),
        track.markOfNow(row.date));
}

Html chartOf(const Context& context, const Html& rows, const Track& track) {
    return context.html(
        R"(<div class="chart" tabindex="0"><div class="{}"><div class="row scale"><div></div>{}</div>{}</div></div>
        <p class="aside legend"><span class="own">{timeline.own}</span><span>{timeline.others}</span></p>)",
        track.classes(), track.hours(), rows);
}

/// `query` is what the page needs besides the date.
Html stepper(const Context& context, const Fields& query, core::Tick date, core::Tick days) {
    const auto to = [&](core::Tick other) {
        return address(context.request.path, query.with({{"date", isoDate(other)}}));
    };
    return context.html(
        R"(<div class="joined"><a class="button" href="{}" rel="prev" aria-label="{timeline.earlier}">‹</a>
        <a class="button" href="{}">{timeline.today}</a><a class="button" href="{}" rel="next" aria-label="{timeline.later}">›</a></div>
        <form class="joined">{}<input type="date" name="date" value="{}" aria-label="{field.date}"><button>{action.show}</button></form>
        <a class="button main" href="{}">{action.book}</a>)",
        to(date - days * core::oneDay), address(context.request.path, query),
        to(date + days * core::oneDay), hidden(context, query), isoDate(date),
        address("/book", {{"room", query["id"]}, {"date", isoDate(date)}}));
}

}  // namespace

Reply timelinePage(Context& context) {
    const core::Tick date = dateIn(context, "date", context.today());
    Track track(context);
    std::map<Role, std::vector<Row>> groups;
    for (const config::Resource& each : context.config.settings().resources) {
        if (each.role != Role::Reception) {
            groups[each.role].push_back(rowOf(context, each, date, track));
        }
    }
    Html rows;
    for (const auto& [kind, group] : groups) {
        rows += context.html("<h2><span>{}</span></h2>",
                             context.say("kind." + std::string(nameOf(kind))));
        for (const Row& row : group) {
            const config::Resource& room = *row.resource;
            const Html label =
                context.html(R"(<a href="/room?id={}&amp;date={}">{}<small>{}</small></a>)",
                             room.id, isoDate(date), room.name,
                             room.seats > 0 ? context.say.count("count.seats", room.seats) : "");
            rows += rowWith(context, label, row, track);
        }
    }
    const Html body = rows.empty() ? context.html(R"(<p class="empty">{timeline.none}</p>)")
                                   : chartOf(context, rows, track);
    return Page{mapping::longDateWords(date, context.say), body, stepper(context, {}, date, 1),
                context.say(date == context.today() ? "timeline.today" : "menu.timeline")};
}

Reply roomPage(Context& context) {
    const config::Resource& room = resourceIn(context, "id");
    const core::Tick date = dateIn(context, "date", context.today());
    const core::Tick monday =
        date - static_cast<core::Tick>(mapping::weekdayOf(date)) * core::oneDay;
    Track track(context);
    std::vector<Row> week;
    for (core::Tick day = 0; day < 7; ++day) {
        week.push_back(rowOf(context, room, monday + day * core::oneDay, track));
    }
    Html rows;
    for (const Row& row : week) {
        const Html label =
            context.html(R"(<a href="/?date={}">{}<small>{}</small></a>)", isoDate(row.date),
                         context.say.nth("weekdays.long", mapping::weekdayOf(row.date)),
                         mapping::dateWords(row.date, context.say));
        rows += rowWith(context, label, row, track);
    }
    return Page{room.name, chartOf(context, rows, track),
                stepper(context, {{"id", room.id}}, date, 7), detailsOf(context, room)};
}

}  // namespace caviar::web
