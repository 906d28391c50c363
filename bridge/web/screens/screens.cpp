#include "bridge/web/screens/screens.h"

#include "bridge/web/assets.h"
#include "bridge/web/frame.h"
#include "bridge/web/logins.h"
#include "bridge/web/notice.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using service::Screen;

bool isPlain(const Context& context) {
    return context.fields.has("plain");
}

std::string ownAddress(const Context& context) {
    return context.request.path + (isPlain(context) ? "?plain" : "");
}

std::optional<Error> act(const Context& context, Transaction& tx, const Screen& screen) {
    const std::string verb = context.fields["do"];
    if (verb == "show") {
        return changeNotices(tx, [&](core::Noticeboard& board) {
            return service::showOn(board, screen.subject, context.fields["page"]);
        });
    }
    const std::string length = context.fields["minutes"];
    const bool timed = length == "15" || length == "30" || length == "60";
    if (screen.room != nullptr && screen.room->role == mapping::Role::Conference) {
        if (verb == "book" && timed) return bookNow(tx, *screen.room, std::stoi(length));
        if (verb == "extend" && timed) {
            return extend(tx, *screen.room, context.fields["key"], std::stoi(length));
        }
        if (verb == "check-in") {
            return checkInAtDoor(tx, *screen.room,
                                 ical::toInteger(context.fields["key"]).value_or(0));
        }
        if (verb == "end") return endEarly(tx, *screen.room, context.fields["key"]);
    }
    return Error{Error::Invalid, context.say("door.unknown")};
}

/// The token is read again in the transaction, so that a revoked one does nothing.
std::optional<Error> carryOut(Context& context, std::string_view token) {
    return context.session.write([&](Transaction& tx) -> std::optional<Error> {
        const std::optional<Screen> screen = screenOf(tx, token);
        if (!screen || !screen->acts || isFromElsewhere(context)) {
            return service::forbidden(context.say("door.read_only"));
        }
        return act(context, tx, *screen);
    });
}

Html pageButtons(const Context& context, const Screen& screen, const core::Notices& notices,
                 const core::Page* selected) {
    if (!screen.acts || notices.pages.empty()) return {};
    const auto button = [&](const std::string& page, std::string_view words) {
        const bool current = page == (selected != nullptr ? selected->text() : "");
        return current ? context.html(R"(<b aria-current="page">{}</b>)", words)
                       : screenButton(context, {{"do", "show"}, {"page", page}}, words);
    };
    Html buttons =
        button("", context.say[screen.room != nullptr ? "timeline.today" : "screen.rooms"]);
    for (const auto& [page, contents] : notices.pages) {
        buttons += button(page.text(), contents.title);
    }
    return context.html(R"(<nav aria-label="{menu.notices}">{}</nav>)", buttons);
}

Html contentOf(Context& context, const Screen& screen) {
    const std::shared_ptr<const core::Notices> notices = noticesOf(context.tx());
    const auto selection = notices->selections.find(core::Display(screen.subject));
    const core::Page* page = selection != notices->selections.end() ? &selection->second : nullptr;
    const Html notice =
        page != nullptr ? noticeOf(context, notices->pages.at(*page), *notices) : Html();
    const Html body = screen.room != nullptr ? doorDisplay(context, screen, notice)
                                             : (page != nullptr ? notice : boardOfRooms(context));
    return context.html(
        R"(<header><div><h1>{}</h1><p>{}</p></div><div class="clock"><b>{}</b><p>{}</p></div></header><main>{}</main>{})",
        screen.room != nullptr ? screen.room->name : context.config.settings().site.name,
        screen.room != nullptr ? detailsOf(context, *screen.room) : "",
        context.clock(context.now()), mapping::longDateWords(context.today(), context.say), body,
        pageButtons(context, screen, *notices, page));
}

Response pageOf(Context& context, const Screen& screen) {
    const Html body = context.html(
        R"(<p id="lost" role="alert" data-words="{screen.lost}" data-now="{age.now}" hidden></p>
        <div id="refusal" data-failed="{screen.failed}">{}</div>
        <div id="screen" class="{}" data-version="{}" data-clock="{}">{}</div>)",
        alertOf(context), screen.room != nullptr ? "door" : "board", assetsVersion(),
        context.clock(context.now()), contentOf(context, screen));
    Response response =
        respond(context, Document{service::nameOfScreen(context.config, screen.subject), body, true,
                                  !isPlain(context)});
    return isPlain(context) ? std::move(response).with("Refresh", "20; url=" + ownAddress(context))
                            : std::move(response);
}

}  // namespace

Html screenButton(const Context& context, const Fields& fields, std::string_view words) {
    return context.html(R"(<form method="post" action="{}">{}<button>{}</button></form>)",
                        ownAddress(context), hidden(context, fields), words);
}

Response serveScreen(Context& context, std::string_view file) {
    const bool picture = file.ends_with(".png");
    const std::string_view token = picture ? file.substr(0, file.size() - 4) : file;
    const std::optional<Screen> screen = screenOf(context.tx(), token);
    if (!screen) return deadLink(context);
    if (context.request.method == "POST") {
        if (FormResult done = conclude(context, carryOut(context, token), ownAddress(context))) {
            return guarded(std::move(*done));
        }
    }
    return picture && context.errors.empty() ? guarded(pictureOf(context, *screen))
                                             : pageOf(context, *screen);
}

}  // namespace caviar::web
