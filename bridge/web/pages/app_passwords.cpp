#include "bridge/store/people/app_passwords.h"
#include "bridge/site/people/accounts.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/text/wording.h"

namespace caviar::web {

Reply appPasswordsPage(Context& context) {
    Html lines;
    for (const store::AppPassword& each :
         store::AppPasswords(context.tx().database).of(context.user.name)) {
        lines += context.html("<li><div><strong>{}</strong><small>{}</small></div>{}", each.label,
                              mapping::dateWords(context.dateOf(each.made), context.say),
                              action(context, "/app-passwords", {{"revoke", each.label}},
                                     context.say["admin.revoke"], "quiet danger"));
    }
    const Html controls = context.html(
        R"(<p class="aside">{app.help}</p>{}<button class="main">{action.add}</button>)",
        input(context, "app.label", "label", R"(required maxlength="60")"));
    return Page{
        context.say("app.title"),
        context.html(R"({}<div class="medium stack">{}{}{}</div>)",
                     accountTabs(context, "/app-passwords"), context.offers,
                     context.html.when(!lines.empty(), R"(<ul class="list">{}</ul>)", lines),
                     form(context, "/app-passwords", controls, "card stack")),
        {},
        context.user.fullName};
}

/// A new app password is shown in the response to its form, and never again.
FormResult actOnAppPasswords(Context& context) {
    if (context.fields.has("revoke")) {
        context.session.write([&](Transaction& tx) {
            return store::AppPasswords(tx.database)
                .revoke(context.user.name, context.fields["revoke"]);
        });
        return seeOther("/app-passwords?done=app_revoked");
    }
    const std::string label = textIn(context, "label", "app.label");
    const auto made = context.session.write(
        [&](Transaction& tx) { return addAppPassword(tx, context.user.name, label); });
    if (const auto* error = std::get_if<Error>(&made)) return conclude(context, *error, "");
    context.offers =
        context.html(R"(<div class="note done" role="status"><div><p>{app.made}</p>{}</div></div>)",
                     copyable(context, std::get<std::string>(made)));
    return {};
}

}  // namespace caviar::web
