#include "bridge/web/frame.h"

#include "bridge/dav/dav_error.h"
#include "bridge/web/assets.h"
#include "caldav/compression.h"
#include "caldav/prefix.h"

namespace caviar::web {
namespace {

Html doneOf(const Context& context) {
    const std::string key = "done." + context.fields["done"];
    if (!context.errors.empty() || !context.say.has(key)) return {};
    return context.html(R"(<p class="note done" role="status">{}</p>)", context.say[key]);
}

/// Pages link to paths without the prefix. A quote in text is escaped, so only attributes match.
std::string withPrefixedLinks(std::string page, std::string_view prefix) {
    if (prefix.empty()) return page;
    std::string result;
    std::size_t done = 0;
    for (auto at = page.find("=\"/"); at != std::string::npos; at = page.find("=\"/", at + 1)) {
        const std::string_view before = std::string_view(page).substr(0, at);
        const std::string_view name = before.substr(before.rfind(' ') + 1);
        if (name != "href" && name != "src" && name != "action" && name != "formaction") continue;
        result.append(page, done, at + 2 - done).append(prefix);
        done = at + 2;
    }
    return result.append(page, done);
}

}  // namespace

Response guarded(Response response) {
    if (response.header("Cache-Control").empty()) {
        response.headers.emplace_back("Cache-Control", "private, no-store");
    }
    response.headers.insert(response.headers.end(),
                            {{"Content-Security-Policy",
                              "default-src 'none'; style-src 'self'; script-src 'self'; img-src "
                              "'self'; connect-src 'self'; "
                              "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"},
                             {"Referrer-Policy", "no-referrer"},
                             {"X-Robots-Tag", "noindex"}});
    return response;
}

Response respond(const Context& context, const Document& document) {
    const Pen& html = context.html;
    const Html page = html(
        R"(<!doctype html><html lang="{language}"><meta charset="utf-8">
        <meta name="viewport" content="width=device-width,initial-scale=1"><title>{} · {}</title>
        <link rel="icon" href="{}"><link rel="stylesheet" href="{}">{}{}<body>{}</body></html>)",
        document.title, context.config.settings().site.name, assetPath("icon.svg"),
        assetPath(document.isScreen ? "screen.css" : "pages.css"),
        html.when(document.scripted, R"(<script defer src="{}"></script>)",
                  assetPath(document.isScreen ? "screen.js" : "pages.js")),
        html.when(document.scripted && document.isScreen,
                  R"(<noscript><meta http-equiv="refresh" content="0;url=?plain"></noscript>)"),
        document.body);
    return caldav::compressed(
        context.request,
        guarded({context.errors.empty() ? 200 : service::httpStatusOf(context.errors.front().kind),
                 {{"Content-Type", "text/html; charset=utf-8"}},
                 withPrefixedLinks(page.text(), caldav::pathIn(context.origin))}));
}

Response respond(const Context& context, const Page& page, const Html& navigation) {
    const Pen& html = context.html;
    const std::string& site = context.config.settings().site.name;
    const Html banner =
        navigation.empty()
            ? html(R"(<header class="top alone"><span class="brand">{}</span></header>)", site)
            : html(
                  R"(<header class="top"><a class="skip" href="#main">{nav.skip}</a><a class="brand" href="/">{}</a>{}</header>)",
                  site, navigation);
    return respond(
        context, Document{page.title, html(R"({}<main id="main" class="{}">
        <div class="heading"><div>{}<h1>{}</h1></div><div class="tools">{}</div></div>{}{}{}</main>)",
                                           banner, navigation.empty() ? "alone" : "",
                                           html.when(!page.caption.empty(),
                                                     R"(<p class="caption">{}</p>)", page.caption),
                                           page.title, page.tools, doneOf(context),
                                           alertOf(context), page.body)});
}

Response deadLink(Context& context) {
    context.errors = {{Error::NotFound, context.say("error.dead_link")}};
    return respond(context, Page{context.say("error.title"), {}});
}

Html alertOf(const Context& context) {
    Html reasons;
    for (const Error& each : context.errors) {
        reasons += context.html(R"(<p data-code="{}">{}</p>)", each.code, each.message);
    }
    return context.html.when(!reasons.empty(),
                             R"(<div class="note refused" role="alert"><div>{}{}</div></div>)",
                             reasons, context.offers);
}

}  // namespace caviar::web
