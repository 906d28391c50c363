#include "bridge/features/visitors/front_desk.h"
#include "bridge/site/agenda/arrivals.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/people/presences.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/booking/explain.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using service::VisitorArrival;
using store::Presence;

constexpr std::size_t mostVisits = 150;
constexpr core::Tick searchedAhead = 31 * core::oneDay;

/// A scanner that types into the search field gives the whole address of the visitor's QR code.
std::string queryOf(const Context& context) {
    const std::string typed = context.fields["q"];
    const std::size_t start = typed.find("/desk?");
    return start == std::string::npos
               ? typed
               : Fields::parse(std::string_view(typed).substr(start + 6))["q"];
}

std::string since(const Context& context, core::Tick instant) {
    const bool today = context.dateOf(instant) == context.today();
    return (today ? "" : mapping::dateWords(context.dateOf(instant), context.say) + ", ") +
           context.clock(instant);
}

Html badgeLink(const Context& context, const Presence& presence) {
    return context.html(R"(<a class="button quiet" href="/badge?id={}">{desk.badge}</a>)",
                        presence.id);
}

Html stateOf(const Context& context, const VisitorArrival& arrival, const Presence* presence) {
    const Pen& html = context.html;
    if (arrival.date > context.today()) {
        return html(R"(<span class="tag">{}</span>)",
                    mapping::dateWords(arrival.date, context.say));
    }
    if (presence != nullptr && presence->left == 0) {
        return html(R"(<span class="tag good">{}</span>{}{})",
                    context.say("desk.here_since", since(context, presence->arrived)),
                    badgeLink(context, *presence),
                    action(context, "/desk", {{"out", std::to_string(presence->id)}},
                           context.say["desk.check_out"]));
    }
    return html(R"(<span class="tag">{}</span>{})",
                presence != nullptr ? context.say("desk.left_at", context.clock(presence->left))
                                    : context.say("desk.expected"),
                action(context, "/desk", {{"in", arrival.visitor.address}},
                       context.say["desk.check_in"], "main"));
}

Html lineOf(const Context& context, const VisitorArrival& arrival, const Presence* presence) {
    const std::string& mail = arrival.visitor.address;
    const std::string about =
        mapping::joined({service::isMadeUp(mail) ? "" : mail,
                         context.say("desk.visits", nameOf(arrival.host)), arrival.place},
                        " · ");
    return context.html(
        R"(<li><span class="when brief">{}</span><div><strong>{}</strong><small>{}</small></div>{})",
        arrival.time ? context.clock(*arrival.time) : "", nameOf(arrival.visitor), about,
        stateOf(context, arrival, presence));
}

/// Includes visitors who came on an earlier day and have not left, so that they can be checked out.
Html arrivalsOf(Context& context, const std::string& query) {
    const core::Tick today = context.today();
    std::vector<VisitorArrival> arrivals =
        arrivalsIn(context.tx(), {today, today + (query.empty() ? core::oneDay : searchedAhead)});
    std::map<std::string, Presence> latest;
    for (Presence& each : store::Presences(context.tx().database)
                              .current(mapping::instantAt(today, *context.config.zone()))) {
        latest[each.address] = std::move(each);
    }
    for (const auto& [mail, presence] : latest) {
        const auto theirs = [&, &own = mail](const VisitorArrival& each) {
            return each.date == today && each.visitor.address == own;
        };
        if (presence.left != 0 || std::any_of(arrivals.begin(), arrivals.end(), theirs)) continue;
        arrivals.insert(arrivals.begin(), {today,
                                           {},
                                           {.address = mail, .name = presence.name},
                                           {.address = "", .name = presence.host},
                                           ""});
    }
    std::erase_if(arrivals, [&](const VisitorArrival& each) {
        return !matches(query, {each.visitor.name, each.visitor.address, each.host.name});
    });
    Html lines;
    for (std::size_t place = 0; place < std::min(arrivals.size(), mostVisits); ++place) {
        const auto presence = latest.find(arrivals[place].visitor.address);
        lines += lineOf(context, arrivals[place],
                        presence != latest.end() ? &presence->second : nullptr);
    }
    if (lines.empty()) {
        return context.html(R"(<p class="empty">{}</p>)",
                            context.say[query.empty() ? "desk.nobody" : "list.no_match"]);
    }
    return context.html(
        R"(<ul class="list">{}</ul>{})", lines,
        context.html.when(arrivals.size() > mostVisits, R"(<p class="aside">{list.more}</p>)"));
}

/// Finds the host by login, by address, or by a name that only one user has.
mapping::Party hostIn(Context& context) {
    const std::string typed = textIn(context, "host", "column.host");
    std::vector<store::User> users = context.tx().users.active();
    const std::optional<mapping::Party> named =
        service::partyNamed(context.tx(), ical::lower(typed));
    if (named && named->role == mapping::Role::Colleague) return *named;
    std::erase_if(users, [&](const store::User& each) { return !matches(typed, {each.fullName}); });
    if (users.size() != 1) {
        complain(
            context.say(users.empty() ? "desk.no_host" : "desk.which_host", ical::inQuotes(typed)));
    }
    return service::partyOf(users.front());
}

mapping::Party visitorIn(Context& context) {
    const std::string mail = context.fields["email"];
    mapping::Party visitor = mail.empty()
                                 ? mapping::Party{}
                                 : service::recognise(context.tx(), mailAddress(context, mail));
    if (visitor.role != mapping::Role::Visitor) {
        complain(context.say("error.no_visitor", visitor.address));
    }
    visitor.name = textIn(context, "name", "field.name");
    return visitor;
}

FormResult toBadge(Context& context, std::variant<Presence, Error> result) {
    if (auto* error = std::get_if<Error>(&result)) return conclude(context, std::move(*error), "");
    return seeOther(
        address("/badge", {{"id", std::to_string(std::get<Presence>(result).id)},
                           {"done", context.config.settings().mail ? "host_told" : "checked_in"}}));
}

Html printTools(const Context& context) {
    return context.html(
        R"(<a class="button" href="/desk">{desk.back}</a><button type="button" class="main print" hidden>{action.print}</button>)");
}

}  // namespace

Reply deskPage(Context& context) {
    const std::string query = queryOf(context);
    context.fields = context.fields.with({{"q", query}});
    const Html walkIn = context.html(
        R"(<h2>{desk.walk_in}</h2>{}{}{}<button>{desk.register}</button>)",
        input(context, "field.name", "name", R"(required maxlength="200" autocomplete="off")"),
        input(context, "field.email_optional", "email", R"(type="email" autocomplete="off")"),
        input(context, "field.host", "host", R"(required autocomplete="off")"));
    const std::string onSite = context.say.count(
        "desk.on_site", std::ssize(store::Presences(context.tx().database).current()));
    return Page{
        context.say("menu.desk"),
        context.html(R"(<div class="split reverse"><div>{}</div>{}</div>)",
                     arrivalsOf(context, query), form(context, "/desk", walkIn, "card stack")),
        searchForm(context, "desk.search") +
            context.html(R"(<a class="button" href="/roll-call">{desk.roll_call}: {}</a>)", onSite),
        mapping::longDateWords(context.today(), context.say)};
}

FormResult actAtDesk(Context& context) {
    const std::string& clerk = context.user.name;
    if (context.fields.has("out")) {
        context.session.write(
            [&](Transaction& tx) { checkOut(tx, clerk, numberIn(context, "out", 0)); });
        return seeOther("/desk?done=checked_out");
    }
    if (context.fields.has("in")) {
        return toBadge(context, context.session.write([&](Transaction& tx) {
            return checkIn(tx, clerk, context.fields["in"]);
        }));
    }
    const mapping::Party visitor = visitorIn(context);
    const mapping::Party host = hostIn(context);
    return toBadge(context, context.session.write([&](Transaction& tx) {
        return walkIn(tx, context.user, visitor, host);
    }));
}

Reply badgePage(Context& context) {
    const std::optional<Presence> presence =
        store::Presences(context.tx().database).find(numberIn(context, "id", 0));
    if (!presence) missing(context);
    return Page{
        context.say("desk.badge"),
        context.html(
            R"(<div class="badge"><p><span>{}</span><b>{badge.visitor}</b></p><strong>{}</strong><p><span>{}</span><span>{}</span></p></div>)",
            context.config.settings().site.name, presence->name,
            context.say("desk.visits", presence->host),
            mapping::dateWords(context.dateOf(presence->arrived), context.say)),
        printTools(context)};
}

/// The roll call is for an emergency, so it lists everyone, however long that makes it.
Reply rollCallPage(Context& context) {
    std::vector<Presence> present = store::Presences(context.tx().database).current();
    std::stable_sort(present.begin(), present.end(), [](const Presence& a, const Presence& b) {
        return ical::lower(a.name) < ical::lower(b.name);
    });
    Html rows;
    for (const Presence& each : present) {
        rows += context.html(
            R"(<tr><th><label class="tick"><input type="checkbox">{}</label><td>{}<td>{})",
            each.name, each.host, since(context, each.arrived));
    }
    return Page{
        context.say("desk.roll_call") + ": " +
            context.say.count("desk.on_site", std::ssize(present)),
        table(context, {"column.name", "column.host", "column.arrival"}, rows, "desk.nobody_here"),
        printTools(context),
        mapping::longDateWords(context.today(), context.say) + ", " + context.clock(context.now())};
}

}  // namespace caviar::web
