#include "bridge/web/logins.h"

#include <fmt/core.h>

#include "bridge/site/config_guard.h"
#include "bridge/store/facts.h"
#include "bridge/store/people/web_logins.h"
#include "bridge/store/random.h"
#include "caldav/prefix.h"
#include "config/user_names.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::web {
namespace {

constexpr core::Tick lasts = 14 * core::oneDay;
constexpr std::size_t saltLength = 16;

bool isSecure(const Context& context) {
    return context.origin.starts_with("https:");
}

/// Keeps the cookie from other applications on the same host.
std::string_view cookiePath(const Context& context) {
    const std::string_view prefix = caldav::pathIn(context.origin);
    return prefix.empty() ? "/" : prefix;
}

/// With __Host-, a neighbouring host cannot set it, but browsers take that only for the path "/"
/// (RFC 6265bis, 4.1.3).
std::string cookieName(const Context& context) {
    if (!isSecure(context)) return "caviar=";
    return cookiePath(context) == "/" ? "__Host-caviar=" : "__Secure-caviar=";
}

Response withCookie(const Context& context, Response response, std::string_view value,
                    core::Tick seconds) {
    return std::move(response).with(
        "Set-Cookie",
        fmt::format("{}{}; Path={}; Max-Age={}; HttpOnly; SameSite=Lax{}", cookieName(context),
                    value, cookiePath(context), seconds, isSecure(context) ? "; Secure" : ""));
}

std::string tokenWith(const std::string& salt, const Context& context) {
    return salt + ical::stableHash(salt + context.cookie);
}

bool recogniseByProxy(Context& context) {
    const std::string& header = context.config.settings().server.loginHeader;
    const std::string name =
        header.empty()
            ? ""
            : config::storedLogin(ical::decodeLine(context.request.header(header).value_or("")));
    if (name.empty()) return false;
    const Transaction& tx = context.tx();
    const store::User user = tx.users.withLogin(name).value_or(store::User{});
    if (!user.isActive()) return false;
    context.user = user;
    context.cookie = store::Facts(tx.database).get(service::formSecret).value() + user.name;
    return true;
}

}  // namespace

void recognise(Context& context) {
    if (recogniseByProxy(context)) return;
    const std::string cookies = context.request.header("Cookie").value_or("");
    const std::string prefix = cookieName(context);
    for (const std::string_view each : ical::split(cookies, ';')) {
        if (!each.starts_with(prefix)) continue;
        const std::string_view cookie = each.substr(prefix.size());
        const std::optional<std::string> name =
            store::WebLogins(context.tx().database).userOf(ical::stableHash(cookie), context.now());
        if (!name) continue;
        context.user = context.tx().users.named(*name).value();
        context.cookie = cookie;
    }
}

Response beginLogin(Context& context, const store::User& user, Response response) {
    const std::string cookie = store::randomHex(20);
    context.session.writeUnguarded([&](Transaction& tx) {
        store::WebLogins(tx.database).end(ical::stableHash(context.cookie));
        store::WebLogins(tx.database)
            .begin(ical::stableHash(cookie), user, context.now(), context.now() + lasts);
    });
    return withCookie(context, std::move(response), cookie, lasts);
}

Response endLogin(Context& context, Response response) {
    context.session.writeUnguarded([&](Transaction& tx) {
        store::WebLogins(tx.database).end(ical::stableHash(context.cookie));
    });
    return withCookie(context, std::move(response), "", 0);
}

std::string formToken(const Context& context) {
    return tokenWith(store::randomHex(saltLength / 2), context);
}

/// Compares hashes, so that the time taken reveals nothing.
bool hasFormToken(const Context& context) {
    const std::string sent = context.fields["token"];
    return ical::stableHash(sent) ==
           ical::stableHash(tokenWith(sent.substr(0, saltLength), context));
}

/// Pages that send no Referer have the origin "null", so that origin proves nothing.
bool isFromElsewhere(const Context& context) {
    if (const std::optional<std::string> site = context.request.header("Sec-Fetch-Site")) {
        return *site != "same-origin" && *site != "none";
    }
    const std::string origin = context.request.header("Origin").value_or("null");
    return origin != "null" &&
           !ical::sameLetters(origin + std::string(caldav::pathIn(context.origin)), context.origin);
}

}  // namespace caviar::web
