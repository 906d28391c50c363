#include "bridge/web/parts.h"
#include "bridge/web/screens/screens.h"
#include "bridge/web/track.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using service::Appointment;
using service::Door;

constexpr std::size_t mostLater = 4;

Html buttonsOf(Context& context, const Door& door) {
    const core::Tick minute = minuteOf(context.tx());
    Html buttons;
    if (door.awaited) {
        buttons += screenButton(
            context, {{"do", "check-in"}, {"key", std::to_string(door.awaited->time.begin)}},
            context.say["check_in.button"]);
    }
    const bool extends = door.now && door.now->kind == Appointment::Kind::Own && !door.awaited;
    for (const core::Tick minutes : {15, 30, 60}) {
        if ((door.now && !extends) || !door.hasRoomFor(minutes, minute) ||
            (door.now && minutes == 60)) {
            continue;
        }
        const std::string length = std::to_string(minutes);
        buttons += screenButton(
            context,
            {{"do", door.now ? "extend" : "book"}, {"minutes", length}, {"key", door.key()}},
            context.say(door.now ? "door.extend" : "door.book", length));
    }
    if (door.now && isInReach(context.tx(), *door.now)) {
        buttons +=
            screenButton(context, {{"do", "end"}, {"key", door.key()}}, context.say["door.end"]);
    }
    return context.html(R"(<div class="buttons">{}</div>)", buttons);
}

Html presentOf(Context& context, const Appointment& now) {
    const std::string owner =
        now.isPrivate || now.record.owner.starts_with("display:")
            ? ""
            : context.tx().users.named(now.record.owner).value_or(store::User{}).fullName;
    return context.html(R"(<p class="present"><strong>{}</strong><span>{}</span></p>)",
                        titleOf(context, now),
                        mapping::joined({context.hours(now.time, context.today()), owner}, " · "));
}

Html elsewhereOf(Context& context, const config::Resource& room) {
    const config::Resource* other = nearestFree(context.tx(), room);
    if (other == nullptr) return {};
    return context.html(
        R"(<p class="elsewhere"><span>{door.nearest}</span><strong>{}</strong><span>{}</span></p>)",
        other->name, detailsOf(context, *other));
}

Html agendaOf(const Context& context, const Door& door) {
    const std::vector<Appointment> later = laterToday(context, door);
    Html lines;
    for (std::size_t place = 0; place < std::min(later.size(), mostLater); ++place) {
        lines += context.html("<li><span>{}</span><strong>{}</strong>",
                              context.hours(later[place].time, context.today()),
                              titleOf(context, later[place]));
    }
    if (later.size() > mostLater) {
        lines += context.html("<li><span>{}</span>",
                              context.say("door.more", std::to_string(later.size() - mostLater)));
    }
    if (!lines.empty()) return context.html("<h2>{door.next}</h2><ol>{}</ol>", lines);
    if (!door.next) return context.html("<h2>{door.next}</h2><p>{door.nothing}</p>");
    return context.html("<h2>{door.tomorrow}</h2><ol><li><span>{}</span><strong>{}</strong></ol>",
                        context.hours(door.next->time, context.today() + core::oneDay),
                        titleOf(context, *door.next));
}

}  // namespace

DoorWords wordsOf(const Context& context, const Door& door) {
    const core::Tick change =
        door.now ? door.takenUntil : (door.next ? door.next->time.begin : core::always.end);
    const bool today =
        change < mapping::instantAt(context.today() + core::oneDay, *context.config.zone());
    const char* taken =
        door.now && door.now->kind == Appointment::Kind::Closure ? "door.closed" : "door.taken";
    return {
        context.say(door.now ? taken : "door.free"),
        today ? context.say("door.until", context.clock(change)) : context.say("door.rest_of_day")};
}

std::vector<Appointment> laterToday(const Context& context, const Door& door) {
    std::vector<Appointment> later;
    std::copy_if(door.appointments.begin(), door.appointments.end(), std::back_inserter(later),
                 [&](const Appointment& each) {
                     return door.next && each.time.begin >= door.next->time.begin &&
                            context.dateOf(each.time.begin) == context.today();
                 });
    return later;
}

Html stripOf(const Context& context, const Door& door, const Track& track) {
    Html blocks;
    for (const Appointment& each : door.appointments) {
        if (context.dateOf(each.time.begin) <= context.today()) {
            blocks += context.html(R"(<span class="{}"></span>)",
                                   track.classesOf(each.time, context.today()));
        }
    }
    return context.html(
        R"(<div class="lanes" aria-hidden="true"><div class="lane">{}</div>{}</div>)", blocks,
        track.markOfNow(context.today()));
}

void makeRoom(const Context& context, const Door& door, Track& track) {
    track.makeRoomFor({context.now(), context.now() + 1}, context.today());
    for (const Appointment& each : door.appointments) {
        if (context.dateOf(each.time.begin) <= context.today()) {
            track.makeRoomFor(each.time, context.today());
        }
    }
}

Html doorDisplay(Context& context, const service::Screen& screen, const Html& notice) {
    const config::Resource& room = *screen.room;
    const bool conference = room.role == mapping::Role::Conference;
    const Door door = doorOf(context.tx(), room);
    const DoorWords words = wordsOf(context, door);
    Track track(context);
    makeRoom(context, door, track);
    return context.html(
        R"(<section class="state {}"><div role="status"><h2><i></i>{}</h2><p class="until">{}</p></div>{}{}</section>
        <section class="agenda"><div>{}</div>{}</section><div class="{}">{}{}</div>)",
        door.now ? "taken" : "free", words.state, words.until,
        door.now ? presentOf(context, *door.now) : Html(),
        screen.acts && conference ? buttonsOf(context, door) : Html(),
        notice.empty() ? agendaOf(context, door) : notice,
        door.now && conference ? elsewhereOf(context, room) : Html(), track.classes(),
        stripOf(context, door, track), track.hours());
}

}  // namespace caviar::web
