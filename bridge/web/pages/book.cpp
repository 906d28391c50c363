#include "bridge/features/self_service/self_service.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "bridge/web/offers.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/ical/text.h"
#include "mapping/model/resource_kind.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using mapping::Role;

std::vector<Role> heldKinds() {
    std::vector<Role> roles;
    for (const mapping::ResourceKind& each : mapping::resourceKinds()) {
        if (each.isHeld()) roles.push_back(each.role);
    }
    return roles;
}

constexpr std::size_t mostFound = 50;

Html equipmentControls(const Context& context) {
    std::map<std::string, std::string> known;
    for (const config::Resource& room : context.config.settings().resources) {
        if (room.role != Role::Conference) continue;
        for (const std::string& each : room.equipment) known.emplace(ical::lower(each), each);
    }
    Html boxes;
    for (const auto& [key, words] : known) boxes += checkbox(context, words, "equipment", words);
    return context.html.when(
        !boxes.empty(),
        R"(<fieldset class="ticks wide"><legend>{column.equipment}</legend>{}</fieldset>)", boxes);
}

Html roomsFound(Context& context) {
    const service::Needs needs{Role::Conference, timeIn(context),
                               static_cast<int>(numberIn(context, "seats", 0, 100'000)),
                               context.fields.all("equipment")};
    std::vector<const config::Resource*> rooms = findFree(context.tx(), needs, mostFound + 1);
    const std::string count = rooms.size() > mostFound
                                  ? context.say("find.many", std::to_string(mostFound))
                                  : context.say.count("find.free", std::ssize(rooms));
    rooms.resize(std::min(rooms.size(), mostFound));
    const std::string note =
        needs.equipment.empty() ? "" : "Equipment: " + mapping::joined(needs.equipment, ", ");
    Html items;
    for (const config::Resource* each : rooms) {
        items += context.html(
            R"(<li><div><strong>{}</strong><small>{}</small></div><a class="button" href="{}" aria-label="{}">{action.book}</a>)",
            each->name, detailsOf(context, *each),
            address("/book",
                    fieldsOf(context, needs.time).with({{"room", each->id}, {"notes", note}})),
            context.say("find.book", each->name));
    }
    return context.html("<h2>{}</h2>{}", count,
                        items.empty() ? context.html(R"(<p class="empty">{find.none}</p>)")
                                      : context.html(R"(<ul class="list">{}</ul>)", items));
}

/// Addresses or logins, with commas, semicolons or spaces between.
std::vector<mapping::Party> inviteesIn(Context& context) {
    std::string list = context.fields["invite"];
    std::replace_if(
        list.begin(), list.end(), [](char each) { return each == ',' || each == ';'; }, ' ');
    std::vector<mapping::Party> parties;
    for (const std::string_view each : ical::split(list, ' ')) {
        const auto known = each.find('@') == std::string_view::npos
                               ? service::partyNamed(context.tx(), each)
                               : std::nullopt;
        parties.push_back(known ? *known
                                : service::recognise(context.tx(), mailAddress(context, each)));
    }
    return parties;
}

std::string ruleIn(const Context& context, core::Interval time) {
    const std::map<std::string, std::string> rules{{"daily", "FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR"},
                                                   {"weekly", "FREQ=WEEKLY"},
                                                   {"fortnightly", "FREQ=WEEKLY;INTERVAL=2"}};
    const auto rule = rules.find(context.fields["repeat"]);
    if (rule == rules.end() || context.fields["last"].empty()) {
        return rule != rules.end() ? rule->second : "";
    }
    const core::Tick end =
        mapping::instantAt(dateIn(context, "last") + core::oneDay, *context.config.zone()) - 1;
    if (end < time.begin) complain(context.say("book.last_too_early"));
    return rule->second + ";UNTIL=" + ical::toString(mapping::instantOf(end));
}

Html moreControls(const Context& context) {
    Choices repeats;
    for (const std::string each : {"never", "daily", "weekly", "fortnightly"}) {
        repeats.emplace_back(each, context.say("repeat." + each));
    }
    const Fields& fields = context.fields;
    const bool used = !(fields["invite"] + fields["notes"] + fields["private"]).empty() ||
                      fields["repeat"] != "never";
    return context.html(
        R"(<details class="wide"{}><summary>{book.more}</summary><div class="fields">{}{}{}{}{}</div></details>)",
        used ? " open" : "",
        input(context, "field.invite", "invite", R"(class="wide" autocapitalize="none")"),
        select(context, "field.repeat", "repeat", repeats),
        input(context, "field.last", "last", R"(type="date")"),
        textArea(context, "field.notes", "notes", 3),
        checkbox(context, context.say["field.private"], "private"));
}

}  // namespace

Reply findPage(Context& context) {
    if (!context.fields.has("from")) {
        context.fields.fallBackOn(fieldsOf(context, comingHour(context)));
    }
    Html found;
    try {
        found = roomsFound(context);
    } catch (const service::Failure& failure) {
        context.errors.push_back(failure.error());
    }
    return Page{
        context.say("menu.find"),
        context.html(
            R"(<div class="split"><form class="card fields">{}{}{}<div class="actions"><button class="main">{action.search}</button></div></form><div>{}</div></div>)",
            timeControls(context),
            input(context, "field.seats", "seats", R"(type="number" min="1")"),
            equipmentControls(context), found)};
}

Reply bookPage(Context& context) {
    const config::Resource* room = context.config.resource(context.fields["room"]);
    const bool stay = room != nullptr && room->role == Role::Hotel;
    const core::Tick date = mapping::readDate(context.fields["date"]).value_or(context.today());
    if (stay) {
        context.fields.fallBackOn({{"date", mapping::isoDate(date)},
                                   {"from", "15:00"},
                                   {"until", mapping::isoDate(date + core::oneDay)},
                                   {"to", "10:00"}});
    } else if (date == context.today() && !context.fields.has("from")) {
        context.fields = context.fields.with(fieldsOf(context, comingHour(context)));
    }
    context.fields.fallBackOn(
        {{"id", store::randomHex(12)}, {"from", "09:00"}, {"to", "10:00"}, {"repeat", "never"}});
    const Html controls = context.html(
        R"({}{}{}{}{}<div class="actions"><button class="main">{action.book}</button></div>)",
        hidden(context, {{"id", context.fields["id"]}}),
        input(context, "field.title", "title",
              R"(class="wide" required maxlength="200" autofocus)"),
        select(context, "field.room", "room", resourceChoices(context, heldKinds())),
        timeControls(context), moreControls(context));
    return Page{context.say("book.title"), form(context, "/book", controls, "card fields medium")};
}

FormResult book(Context& context) {
    const core::Interval asked = timeIn(context);
    const config::Resource& room = resourceIn(context, "room");
    mapping::Draft draft{.uid = uidOfForm(context) + "@caviar",
                         .title = textIn(context, "title", "field.title"),
                         .time = {},
                         .invited = inviteesIn(context),
                         .description = context.fields.prose("notes"),
                         .isPrivate = context.fields.has("private"),
                         .rule = ruleIn(context, asked)};
    const auto attempt = [&](Transaction& tx, const config::Resource& resource,
                             core::Interval time) {
        mapping::Draft event = draft;
        event.time = mapping::periodOf(time);
        event.invited.insert(event.invited.begin(), service::partyOf(resource));
        return service::book(tx, context.user, std::move(event), context.fields.has("wait"));
    };
    return tryOrOffer(context, room, asked, {.uid = draft.uid, .owner = context.user.name},
                      attempt);
}

}  // namespace caviar::web
