#include "bridge/auth/passwords.h"
#include "bridge/site/people/accounts.h"
#include "bridge/web/logins.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "caldav/paths.h"

namespace caviar::web {
namespace {

constexpr std::size_t shortestPassword = 8;

/// Where to go after a login. Never another site: browsers take both // and /\ for the start of a
/// host.
std::string nextOf(const Context& context) {
    const std::string next = context.fields["next"];
    const bool here = next.starts_with('/') && !next.starts_with("//") &&
                      next.find_first_of("\\ ") == std::string::npos;
    return here ? next : "/";
}

Html addressRow(const Context& context, std::string_view words, const std::string& text) {
    return context.html("<dt>{}<dd>{}", words, copyable(context, text));
}

Html stepsFor(const Context& context, const std::string& client) {
    return context.html(
        R"(<section class="card"><h2>{}</h2><p>{}</p></section>)", context.say["client." + client],
        context.say("client." + client + ".steps", context.origin + '/', context.user.name));
}

bool keepsPasswordHere(const Context& context) {
    return auth::isPasswordHash(context.user.passwordHash);
}

}  // namespace

Html accountTabs(const Context& context, std::string_view current) {
    return tabs(context,
                {{"/setup", context.say("setup.title")},
                 {"/password", context.say("password.title")},
                 {"/app-passwords", context.say("app.title")}},
                current);
}

Reply loginPage(Context& context) {
    if (context.user.isActive() && context.errors.empty()) return seeOther(nextOf(context));
    return Page{
        context.say("login.title"),
        context.html(R"(<form method="post" action="/login" class="card stack">{}{}{}
        <button class="main">{login.title}</button></form><p class="aside">{login.calendar} <code>{}/</code></p>)",
                     hidden(context, {{"next", nextOf(context)}}),
                     input(context, "field.login", "name",
                           R"(required autofocus autocomplete="username" autocapitalize="none")"),
                     input(context, "field.password", "password",
                           R"(type="password" required autocomplete="current-password")"),
                     context.origin)};
}

FormResult logIn(Context& context) {
    if (!context.proven) service::fail(Error::Refused, context.say("login.wrong"));
    return beginLogin(context, *context.proven, seeOther(nextOf(context)));
}

FormResult logOut(Context& context) {
    return endLogin(context, seeOther("/"));
}

Reply setupPage(Context& context) {
    const auto calendarOf = [&](const std::string& owner) {
        return context.origin + caldav::calendarPath(owner, caldav::defaultCalendarName);
    };
    Html own = addressRow(context, context.say["setup.server"], context.origin + '/') +
               addressRow(context, context.say["field.login"], context.user.name);
    if (!context.config.settings().upstream) {
        own += addressRow(context, context.say["setup.calendar"], calendarOf(context.user.name));
    }
    own += addressRow(context, context.say["setup.free_busy"],
                      context.origin + "/freebusy/%NAME%.vfb");
    Html clients;
    for (const char* each : {"thunderbird", "outlook", "apple", "android"}) {
        clients += stepsFor(context, each);
    }
    Html rooms;
    for (const config::Resource& each : context.config.settings().resources) {
        rooms += context.html("<tr><th>{}<td><code>{}</code><td><code>{}</code>", each.name,
                              each.email, calendarOf(each.id));
    }
    return Page{
        context.say("setup.title"),
        context.html(
            R"({}<dl class="card facts">{}</dl><div class="cards">{}</div><h2>{setup.rooms}</h2><p class="aside">{setup.invite}</p>{})",
            accountTabs(context, "/setup"), own, clients,
            table(context, {"column.resource", "column.address", "setup.calendar_address"}, rooms)),
        {},
        context.user.fullName};
}

Reply passwordPage(Context& context) {
    const Html controls =
        context.html(R"({}{}{}<button class="main">{password.title}</button>)",
                     input(context, "field.old_password", "password",
                           R"(type="password" required autocomplete="current-password")"),
                     input(context, "field.new_password", "fresh",
                           R"(type="password" required minlength="8" autocomplete="new-password")"),
                     input(context, "field.again", "again",
                           R"(type="password" required autocomplete="new-password")"));
    const Html body = keepsPasswordHere(context)
                          ? form(context, "/password", controls, "card stack narrow")
                          : context.html(R"(<p class="empty">{password.elsewhere}</p>)");
    return Page{context.say("password.title"),
                accountTabs(context, "/password") + body,
                {},
                context.user.fullName};
}

std::string freshPasswordHash(Context& context) {
    const std::string password = context.fields.raw("fresh");
    if (password.size() < shortestPassword) complain(context.say("password.short"));
    context.session.rest();
    return auth::hashPassword(password);
}

/// Changing the password logs out every other browser.
FormResult changePassword(Context& context) {
    if (!keepsPasswordHere(context)) complain(context.say("password.elsewhere"));
    if (!context.proven || context.proven->name != context.user.name) {
        service::fail(Error::Refused, context.say("password.wrong"));
    }
    if (context.fields.raw("fresh") != context.fields.raw("again")) {
        complain(context.say("password.differ"));
    }
    store::User user = context.user;
    user.passwordHash = freshPasswordHash(context);
    const auto error = context.session.write(
        [&](Transaction& tx) { return service::setPassword(tx, user.name, user.passwordHash); });
    if (error) throw service::Failure(*error);
    return beginLogin(context, user, seeOther("/password?done=password"));
}

}  // namespace caviar::web
