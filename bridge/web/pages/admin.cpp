#include "bridge/site/people/accounts.h"
#include "bridge/site/people/directory.h"
#include "bridge/site/people/links.h"
#include "bridge/store/exchange/outcomes.h"
#include "bridge/store/journal.h"
#include "bridge/store/people/links.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using service::Link;
using store::User;

constexpr int mostEntries = 100;

Page adminPage(const Context& context, const std::string& name, const Html& body) {
    Choices pages;
    for (const std::string each : {"users", "links", "journal", "mail-log"}) {
        pages.emplace_back('/' + each, context.say("admin." + each));
    }
    return {context.say("admin." + name), tabs(context, pages, '/' + name) + body,
            searchForm(context, "action.search"), context.say("menu.users")};
}

Html moreNote(const Context& context, int count) {
    return context.html.when(count > mostEntries, R"(<p class="aside">{list.more}</p>)");
}

Html userRow(const Context& context, const User& user) {
    Html roles;
    for (const auto& [name, role] : service::roles) {
        roles += context.html.when(user.is(role), R"(<span class="tag">{}</span> )",
                                   context.say["role." + std::string(name)]);
    }
    return context.html(R"(<tr><th><a href="{}">{}</a><td>{}<td>{}<td>{})",
                        address("/users", {{"user", user.name}}), user.fullName, user.name,
                        user.email, roles);
}

Html roleControls(const Context& context) {
    Html boxes;
    for (const auto& [name, role] : service::roles) {
        boxes += checkbox(context, context.say["role." + std::string(name)], "role", name);
    }
    return context.html(R"(<fieldset class="ticks"><legend>{column.roles}</legend>{}</fieldset>)",
                        boxes);
}

Html newUserForm(const Context& context) {
    return form(
        context, "/users",
        context.html("<h2>{admin.add_user}</h2>{}{}{}{}{}<button>{action.add}</button>",
                     input(context, "field.login", "name",
                           R"(required autocapitalize="none" autocomplete="off")"),
                     input(context, "field.name", "full", R"(maxlength="200")"),
                     input(context, "field.email", "email", R"(type="email" required)"),
                     input(context, "field.password", "fresh",
                           R"(type="password" required minlength="8" autocomplete="new-password")"),
                     roleControls(context)),
        "card stack");
}

Html userForm(Context& context, const User& user) {
    if (context.request.method != "POST") {
        std::string ticked;
        for (const auto& [name, role] : service::roles) {
            ticked += user.is(role) ? "&role=" + std::string(name) : "";
        }
        context.fields.fallBackOn(Fields::parse(ticked));
        context.fields.fallBackOn({{"full", user.fullName}});
    }
    return form(
        context, "/users",
        context.html(
            R"(<h2>{}</h2>{}{}{}{}<div class="actions"><button class="main">{action.save}</button>
        <button name="remove" value="on" class="danger">{admin.remove_user}</button></div>)",
            user.name, hidden(context, {{"user", user.name}}),
            input(context, "field.name", "full", R"(maxlength="200")"),
            input(context, "field.new_password", "fresh",
                  R"(type="password" minlength="8" autocomplete="new-password")"),
            roleControls(context)),
        "card stack");
}

User userIn(const Context& context, const std::string& name, const std::string& email,
            config::NamedBy namer = config::NamedBy::Administrator) {
    auto read = service::userFrom(name, email, context.fields["full"], context.fields.all("role"),
                                  context.say, namer);
    if (const auto* error = std::get_if<Error>(&read)) throw service::Failure(*error);
    return std::get<User>(read);
}

/// Administrators cannot lock themselves out, so the site always has one.
FormResult changeUser(Context& context) {
    const std::optional<User> before = context.tx().users.named(context.fields["user"]);
    if (!before) missing(context);
    const bool removes = context.fields.has("remove");
    User user = removes ? *before
                        : userIn(context, before->name, before->email, config::NamedBy::Directory);
    if (user.name == context.user.name && (removes || !user.is(User::Admin))) {
        complain(context.say("admin.not_yourself"));
    }
    user.passwordHash =
        removes || context.fields.raw("fresh").empty() ? "" : freshPasswordHash(context);
    const auto change = [&](Transaction& tx) {
        return removes ? removeUser(tx, user.name) : amendUser(tx, user);
    };
    return conclude(context, context.session.write(change),
                    removes ? "/users?done=removed" : "/users?done=saved");
}

/// Not even an administrator may read someone's calendar.
bool isPersonal(const Transaction& tx, Link kind, const std::string& subject) {
    return kind == Link::Feed && tx.users.named(subject).has_value();
}

Html linkRow(Context& context, const store::Link& link) {
    const Link kind = service::linkNamed(link.kind).value_or(Link::Feed);
    const Html url = isPersonal(context.tx(), kind, link.subject)
                         ? context.html("{admin.personal}")
                         : copyable(context, context.origin + pathOf(kind, link.token));
    return context.html(R"(<tr><th>{}<td>{}<td class="secret">{}<td>{})",
                        service::nameOfScreen(context.config, link.subject),
                        context.say["link." + link.kind], url,
                        action(context, "/links", {{"kind", link.kind}, {"revoke", link.subject}},
                               context.say["admin.revoke"], "quiet danger"));
}

Html earlierButton(const Context& context, const std::string& path, std::int64_t lastId) {
    return context.html(
        R"(<p><a class="button" href="{}">{timeline.earlier}</a></p>)",
        address(path, {{"q", context.fields["q"]}, {"before", std::to_string(lastId)}}));
}

Html outcomeRow(const Context& context, const store::OutcomeEntry& entry) {
    return context.html(
        R"(<tr><td class="anywhere"><b>{}</b><br>{}<br><span class="aside">{}</span>
        <td class="anywhere"><span class="tag{}">{}</span> {}{})",
        entry.subject, entry.route == "mail" ? entry.sender : entry.route + ": " + entry.sender,
        mapping::timestamp(entry.time, *context.config.zone()),
        entry.kind == "applied" ? " good" : "", context.say["outcome." + entry.kind], entry.reason,
        context.html.when(!entry.told.empty(),
                          R"(<br><span class="aside">{outcome.told}: {}</span>)", entry.told));
}

}  // namespace

Reply usersPage(Context& context) {
    Html rows;
    int count = 0;
    for (const User& each : context.tx().users.active()) {
        if (matches(context.fields["q"], {each.name, each.fullName, each.email}) &&
            ++count <= mostEntries) {
            rows += userRow(context, each);
        }
    }
    const User chosen = context.tx().users.named(context.fields["user"]).value_or(User{});
    return adminPage(
        context, "users",
        context.html(
            R"(<div class="split reverse"><div>{}{}</div>{}</div>)",
            table(context, {"column.name", "field.login", "column.address", "column.roles"}, rows,
                  "list.no_match"),
            moreNote(context, count),
            chosen.isActive() ? userForm(context, chosen) : newUserForm(context)));
}

FormResult actOnUsers(Context& context) {
    if (context.fields.has("user")) return changeUser(context);
    User user = userIn(context, context.fields["name"], context.fields["email"]);
    user.passwordHash = freshPasswordHash(context);
    return conclude(context,
                    context.session.write([&](Transaction& tx) { return addUser(tx, user); }),
                    "/users?done=saved");
}

Reply linksPage(Context& context) {
    Html rows;
    int count = 0;
    for (const store::Link& each : store::Links(context.tx().database).all()) {
        if (matches(context.fields["q"],
                    {each.subject, service::nameOfScreen(context.config, each.subject)}) &&
            ++count <= mostEntries) {
            rows += linkRow(context, each);
        }
    }
    Choices kinds;
    for (const std::string each : {"display", "sign", "board", "poster", "visit", "feed"}) {
        kinds.emplace_back(each, context.say("link." + each));
    }
    const Html controls = context.html(
        R"(<h2>{admin.add_link}</h2>{}{}<p class="aside">{admin.subject_help}</p><button>{action.add}</button>)",
        select(context, "column.kind", "kind", kinds),
        input(context, "column.for", "subject", R"(required autocapitalize="none")"));
    return adminPage(
        context, "links",
        context.html(
            R"(<div class="split reverse"><div>{}{}</div>{}</div>)",
            table(context, {"column.for", "column.kind", "column.address", "admin.revoke"}, rows),
            moreNote(context, count), form(context, "/links", controls, "card stack")));
}

FormResult actOnLinks(Context& context) {
    const std::optional<Link> kind = service::linkNamed(context.fields["kind"]);
    if (!kind) missing(context);
    if (context.fields.has("revoke")) {
        context.session.write(
            [&](Transaction& tx) { revoke(tx, *kind, context.fields["revoke"]); });
        return seeOther("/links?done=revoked");
    }
    const std::optional<std::string> subject =
        subjectFor(context.tx(), *kind, context.fields["subject"]);
    if (!subject || isPersonal(context.tx(), *kind, *subject)) {
        complain(context.say("admin.unfit", ical::inQuotes(context.fields["subject"])));
    }
    context.session.write([&](Transaction& tx) { pathFor(tx, *kind, *subject); });
    return seeOther(address("/links", {{"q", *subject}, {"done", "saved"}}));
}

Reply journalPage(Context& context) {
    const std::vector<store::JournalEntry> entries =
        store::Journal(context.tx().database)
            .latest(numberIn(context, "before", INT64_MAX), context.fields["q"], mostEntries);
    Html rows;
    for (const store::JournalEntry& each : entries) {
        rows += context.html(
            R"(<tr><td class="whole">{}<td>{}<td class="whole">{}<td>{}<td class="secret"><code>{}</code>)",
            mapping::timestamp(each.time, *context.config.zone()), each.actor, each.operation,
            ical::shortened(each.detail, 300), ical::shortened(each.uid, 100));
    }
    Html body = table(
        context, {"column.time", "column.who", "column.operation", "column.detail", "column.uid"},
        rows);
    if (std::ssize(entries) == mostEntries) {
        body += earlierButton(context, "/journal", entries.back().id);
    }
    return adminPage(context, "journal", body);
}

Reply mailLogPage(Context& context) {
    const std::vector<store::OutcomeEntry> entries =
        store::Outcomes(context.tx().database)
            .latest(numberIn(context, "before", INT64_MAX), context.fields["q"], mostEntries);
    Html rows;
    for (const store::OutcomeEntry& each : entries) rows += outcomeRow(context, each);
    Html body = context.html(R"(<p class="aside">{admin.mail_log_help}</p>)") +
                table(context, {"outcome.subject", "outcome.kind"}, rows);
    if (std::ssize(entries) == mostEntries) {
        body += earlierButton(context, "/mail-log", entries.back().id);
    }
    return adminPage(context, "mail-log", body);
}

}  // namespace caviar::web
