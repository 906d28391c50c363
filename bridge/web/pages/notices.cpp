#include "bridge/site/people/links.h"
#include "bridge/store/people/links.h"
#include "bridge/store/random.h"
#include "bridge/web/notice.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using core::Contents;
using core::Noticeboard;
using core::Notices;
using service::operatorOf;

constexpr std::size_t longestBody = 4'000;

/// The editor's own draft, or else the newest version that others can see.
const Contents* versionFor(const Context& context, const Notices& notices, const core::Page& page) {
    if (const auto own = notices.drafts.find({page, operatorOf(context.user).name});
        own != notices.drafts.end()) {
        return &own->second;
    }
    if (const auto queued = notices.queue.find(page); queued != notices.queue.end()) {
        return &queued->second.contents;
    }
    const auto released = notices.pages.find(page);
    return released != notices.pages.end() ? &released->second : nullptr;
}

Html tagsOf(const Context& context, const Notices& notices, const core::Page& page) {
    Html tags = context.html.when(notices.pages.contains(page),
                                  R"(<span class="tag good">{notices.public}</span>)");
    if (const auto queued = notices.queue.find(page); queued != notices.queue.end()) {
        tags += context.html(
            R"(<span class="tag">{}</span>)",
            context.say("notices.queued", instantWords(queued->second.release, context.now(),
                                                       *context.config.zone(), context.say)));
    }
    return tags + context.html.when(notices.drafts.contains({page, operatorOf(context.user).name}),
                                    R"(<span class="tag">{notices.draft}</span>)");
}

Html pagesOf(const Context& context, const Notices& notices) {
    std::set<core::Page> pages;
    for (const auto& each : notices.pages) pages.insert(each.first);
    for (const auto& each : notices.queue) pages.insert(each.first);
    for (const auto& each : notices.drafts) pages.insert(each.first.first);
    Html lines;
    for (const core::Page& page : pages) {
        const Contents* contents = versionFor(context, notices, page);
        if (contents == nullptr) continue;
        lines += context.html(R"(<li><div><a href="{}"><strong>{}</strong></a></div>{})",
                              address("/draft", {{"page", page.text()}}), contents->title,
                              tagsOf(context, notices, page));
    }
    return lines.empty() ? context.html(R"(<p class="empty">{notices.none}</p>)")
                         : context.html(R"(<ul class="list">{}</ul>)", lines);
}

Html valuesOf(const Context& context, const Notices& notices) {
    Html lines;
    for (const config::Value& each : service::valuesOf(context.config)) {
        const Html controls = context.html(
            R"({}<input name="number" inputmode="decimal" required size="6" aria-label="{}"><button>{notices.set}</button>)",
            hidden(context, {{"value", each.name}}), each.name);
        lines += context.html("<li><div><code>{}</code> {}</div>{}", '{' + each.name + '}',
                              valueOf(context, each, notices),
                              form(context, "/notices", controls, "joined"));
    }
    return context.html(R"(<h2>{notices.values}</h2><ul class="list">{}</ul>)", lines);
}

std::set<std::string> screensOf(const Transaction& tx) {
    std::set<std::string> subjects;
    for (const store::Link& each : store::Links(tx.database).all()) {
        if (const auto screen = service::screenOf(tx, each.token)) {
            subjects.insert(screen->subject);
        }
    }
    return subjects;
}

Html selectionsOf(Context& context, const Notices& notices) {
    Choices screens;
    for (const std::string& each : screensOf(context.tx())) {
        screens.emplace_back(each, service::nameOfScreen(context.config, each));
    }
    if (screens.empty() || notices.pages.empty()) return {};
    Choices pages{{"", context.say("screen.rooms")}};
    for (const auto& [page, contents] : notices.pages) {
        pages.emplace_back(page.text(), contents.title);
    }
    Html lines;
    for (const auto& [display, page] : notices.selections) {
        lines += context.html("<li><div><strong>{}</strong><small>{}</small></div>",
                              service::nameOfScreen(context.config, display.text()),
                              notices.pages.at(page).title);
    }
    const Html controls =
        context.html(R"({}{}<div class="actions"><button>{action.show}</button></div>)",
                     select(context, "field.screen", "screen", screens),
                     select(context, "field.page", "page", pages));
    return context.html("<h2>{notices.screens}</h2>{}{}",
                        context.html.when(!lines.empty(), R"(<ul class="list">{}</ul>)", lines),
                        form(context, "/notices", controls, "card fields"));
}

FormResult change(Context& context, std::string location,
                  const std::function<Noticeboard::Outcome(Noticeboard&)>& operations) {
    return conclude(context, context.session.write([&](Transaction& tx) {
        return changeNotices(tx, operations);
    }),
                    std::move(location));
}

core::Tick releaseIn(const Context& context) {
    const core::Tick release = mapping::instantAt(
        dateIn(context, "date") + clockIn(context, "time"), *context.config.zone());
    if (release <= context.now()) complain(context.say("notices.past"));
    return release;
}

}  // namespace

Reply noticesPage(Context& context) {
    const std::shared_ptr<const Notices> notices = noticesOf(context.tx());
    return Page{context.say("menu.notices"),
                context.html(R"(<div class="medium">{}{}{}</div>)", pagesOf(context, *notices),
                             selectionsOf(context, *notices), valuesOf(context, *notices)),
                context.html(R"(<a class="button main" href="/draft">{notices.new}</a>)")};
}

FormResult actOnNotices(Context& context) {
    if (context.fields.has("screen")) {
        if (!screensOf(context.tx()).contains(context.fields["screen"])) missing(context);
        return change(context, "/notices?done=saved", [&](Noticeboard& board) {
            return service::showOn(board, context.fields["screen"], context.fields["page"]);
        });
    }
    const std::optional<double> number = service::readNumber(context.fields["number"]);
    if (!number) complain(context.say("error.number", ical::inQuotes(context.fields["number"])));
    return change(context, "/notices?done=saved", [&](Noticeboard& board) {
        return board.setDataValue(operatorOf(context.user),
                                  core::Attribute(context.fields["value"]), *number, context.now());
    });
}

Reply draftPage(Context& context) {
    const std::shared_ptr<const Notices> notices = noticesOf(context.tx());
    context.fields.fallBackOn({{"page", store::randomHex(6)},
                               {"date", mapping::isoDate(context.today() + core::oneDay)},
                               {"time", "08:00"}});
    const core::Page page(context.fields["page"]);
    const Contents* saved = versionFor(context, *notices, page);
    if (saved != nullptr) {
        context.fields.fallBackOn({{"title", saved->title}, {"body", saved->body}});
    }
    const Pen& html = context.html;
    const Html controls =
        html(R"({}{}{}<p class="aside wide">{notices.help}</p>
        <div class="actions"><button name="do" value="save">{notices.save}</button><button name="do" value="release" class="main">{notices.release}</button></div>
        {}{}<div class="actions"><button name="do" value="queue">{notices.queue}</button></div>)",
             hidden(context, {{"page", page.text()}}),
             input(context, "field.title", "title", R"(class="wide" required maxlength="80")"),
             textArea(context, "field.text", "body", 9),
             input(context, "field.date", "date", R"(type="date")"),
             input(context, "column.time", "time", R"(type="time")"));
    const Html preview = saved != nullptr ? html(R"(<div class="card">{}</div>)",
                                                 noticeOf(context, *saved, *notices))
                                          : html(R"(<p class="empty">{notices.preview}</p>)");
    const Html tools =
        saved != nullptr ? tagsOf(context, *notices, page) +
                               action(context, "/draft", {{"page", page.text()}, {"do", "delete"}},
                                      context.say["notices.delete"], "danger")
                         : Html();
    return Page{saved != nullptr ? saved->title : context.say("notices.new"),
                html(R"(<div class="split even">{}<div>{}</div></div>)",
                     form(context, "/draft", controls, "card fields"), preview),
                tools, context.say("menu.notices")};
}

FormResult editNotice(Context& context) {
    const core::Operator editor = operatorOf(context.user);
    const core::Page page(context.fields["page"]);
    if (!config::isValidName(page.text())) missing(context);
    const std::string verb = context.fields["do"];
    if (verb == "delete") {
        return change(context, "/notices?done=deleted",
                      [&](Noticeboard& board) { return board.deletePage(editor, page); });
    }
    const Contents contents{ical::shortened(textIn(context, "title", "field.title"), 320),
                            context.fields.prose("body")};
    if (contents.body.size() > longestBody) {
        complain(context.say("error.too_long", context.say["field.text"]));
    }
    const std::optional<core::Tick> release =
        verb == "queue" ? std::optional(releaseIn(context)) : std::nullopt;
    const bool releases = verb == "queue" || verb == "release";
    return change(context,
                  releases ? "/notices?done=saved"
                           : address("/draft", {{"page", page.text()}, {"done", "drafted"}}),
                  [&](Noticeboard& board) {
                      const Noticeboard::Outcome refusal = board.viewPage(editor, page, contents);
                      return refusal || !releases ? refusal
                                                  : board.releasePage(editor, page, release);
                  });
}

}  // namespace caviar::web
