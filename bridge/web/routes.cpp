#include "bridge/web/routes.h"

#include "bridge/site/people/access.h"
#include "bridge/web/frame.h"
#include "bridge/web/logins.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"

namespace caviar::web {
namespace {

using store::User;

enum class Who : std::uint8_t { Anyone, Users, Approvers, Desk, Editors, Admins };

struct Route {
    std::string_view name;
    Who who;
    std::string_view under;  ///< The navigation entry under which it appears.
    Reply (*show)(Context&);
    FormResult (*act)(Context&) = nullptr;
};

const std::vector<Route>& routes() {
    static const std::vector<Route> all{
        {"", Who::Users, "", timelinePage},
        {"room", Who::Users, "", roomPage},
        {"find", Who::Users, "find", findPage},
        {"book", Who::Users, "find", bookPage, book},
        {"mine", Who::Users, "mine", minePage},
        {"booking", Who::Users, "mine", bookingPage, changeBooking},
        {"planned", Who::Users, "mine", plannedPage, cancelPlanned},
        {"plan", Who::Users, "plan", planPage, planVisit},
        {"approvals", Who::Approvers, "approvals", approvalsPage, actOnApprovals},
        {"desk", Who::Desk, "desk", deskPage, actAtDesk},
        {"badge", Who::Desk, "desk", badgePage},
        {"roll-call", Who::Desk, "desk", rollCallPage},
        {"reports", Who::Users, "reports", reportsPage},
        {"notices", Who::Editors, "notices", noticesPage, actOnNotices},
        {"draft", Who::Editors, "notices", draftPage, editNotice},
        {"users", Who::Admins, "users", usersPage, actOnUsers},
        {"links", Who::Admins, "users", linksPage, actOnLinks},
        {"journal", Who::Admins, "users", journalPage},
        {"mail-log", Who::Admins, "users", mailLogPage},
        {"setup", Who::Users, "setup", setupPage},
        {"password", Who::Users, "setup", passwordPage, changePassword},
        {"app-passwords", Who::Users, "setup", appPasswordsPage, actOnAppPasswords},
        {"logout", Who::Users, "setup", setupPage, logOut},
        {"login", Who::Anyone, "setup", loginPage, logIn},
    };
    return all;
}

const Route* routeNamed(std::string_view name) {
    const auto found = std::find_if(routes().begin(), routes().end(),
                                    [&](const Route& each) { return each.name == name; });
    return found != routes().end() ? &*found : nullptr;
}

bool approves(const Context& context) {
    const std::vector<config::Resource>& all = context.config.settings().resources;
    return std::any_of(all.begin(), all.end(), [&](const config::Resource& each) {
        return each.policy.needsApproval && service::manages(context.user, each);
    });
}

bool admits(const Route& route, const Context& context) {
    const User& user = context.user;
    switch (route.who) {
        case Who::Anyone: return true;
        case Who::Users: return user.isActive();
        case Who::Approvers: return approves(context);
        case Who::Desk: return user.is(User::Desk) || user.is(User::Admin);
        case Who::Editors: return user.is(User::Editor) || user.is(User::Admin);
        case Who::Admins: break;
    }
    return user.is(User::Admin);
}

Html navigationOf(const Context& context, const Route& current) {
    if (!context.user.isActive()) return {};
    const auto link = [&](std::string_view name, std::string_view words) {
        return context.html(R"(<a href="/{}"{}>{}</a>)", name,
                            context.html.when(name == current.under, R"( aria-current="true")"),
                            words);
    };
    Html links;
    for (const Route& each : routes()) {
        if (each.name != each.under || each.name == "setup" || !admits(each, context)) {
            continue;
        }
        links +=
            link(each.name,
                 context.say("menu." + std::string(each.name.empty() ? "timeline" : each.name)));
    }
    return context.html(R"(<nav aria-label="{nav.main}">{}</nav><div class="me">{}{}</div>)", links,
                        link("setup", context.user.fullName),
                        action(context, "/logout", {}, context.say["action.log_out"], "quiet"));
}

/// Turns what a page throws into the context's error.
template <class Result>
std::optional<Result> attempt(Context& context, Result (*task)(Context&)) {
    try {
        return task(context);
    } catch (const service::Failure& failure) {
        context.errors = {failure.error()};
    } catch (const ical::Invalid& invalid) {
        context.errors = {service::errorOf(invalid)};
    }
    return {};
}

Response refuse(Context& context, const Route& route) {
    const Page page{context.say("error.title"),
                    context.html(R"(<p><a class="button" href="/">{error.home}</a></p>)")};
    return respond(context, page, navigationOf(context, route));
}

Response show(Context& context, const Route& route) {
    std::optional<Reply> reply = attempt(context, route.show);
    if (!reply) return refuse(context, route);
    if (auto* response = std::get_if<Response>(&*reply)) return guarded(std::move(*response));
    return respond(context, std::get<Page>(*reply), navigationOf(context, route));
}

bool isForged(const Context& context, const Route& route) {
    return isFromElsewhere(context) || (route.who != Who::Anyone && !hasFormToken(context));
}

}  // namespace

bool isRoute(std::string_view name) {
    return routeNamed(name) != nullptr;
}

std::optional<Claim> prepare(Context& context, std::string_view name) {
    recognise(context);
    if (context.request.method != "POST" || isForged(context, *routeNamed(name))) return {};
    if (name == "login") return Claim{context.fields["name"], context.fields.raw("password")};
    if (name == "password" && context.user.isActive()) {
        return Claim{context.user.name, context.fields.raw("password")};
    }
    return {};
}

Response serve(Context& context, std::string_view name) {
    const Route& route = *routeNamed(name);
    const caldav::Request& request = context.request;
    const bool posts = request.method == "POST" && route.act != nullptr;
    if (!posts && request.method != "GET" && request.method != "HEAD") {
        return caldav::textResponse(405, "This is a web page.")
            .with("Allow", route.act != nullptr ? "GET, HEAD, POST" : "GET, HEAD");
    }
    if (route.who != Who::Anyone && !context.user.isActive()) {
        context.fields = {{"next", posts ? "" : request.path + request.query}};
        if (posts) context.errors = {{Error::Refused, context.say("error.logged_out")}};
        return posts || name.empty() ? show(context, *routeNamed("login"))
                                     : seeOther(address("/login", context.fields));
    }
    if (!admits(route, context) || (posts && isForged(context, route))) {
        context.errors = {
            {Error::Refused,
             context.say(admits(route, context) ? "error.stale_form" : "error.not_allowed")}};
        return refuse(context, route);
    }
    FormResult outcome = posts && context.errors.empty()
                             ? attempt(context, route.act).value_or(FormResult())
                             : FormResult();
    return outcome ? guarded(std::move(*outcome)) : show(context, route);
}

}  // namespace caviar::web
