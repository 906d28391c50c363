#include "bridge/web/notice.h"

#include <fmt/core.h>

#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

std::string ageWords(const mapping::Words& say, core::Tick seconds) {
    if (seconds < 60) return say("age.now");
    if (seconds < 7'200) return say.count("age.minutes", seconds / 60);
    return seconds < 2 * core::oneDay ? say.count("age.hours", seconds / 3'600)
                                      : say.count("age.days", seconds / core::oneDay);
}

std::string numberWords(const mapping::Words& say, double number) {
    std::string text = fmt::format("{:.13g}", number);
    std::replace(text.begin(), text.end(), '.', say["number.point"].front());
    return text;
}

Html withValues(const Context& context, std::string_view line,
                const std::vector<config::Value>& values, const core::Notices& notices) {
    Html html;
    for (std::size_t open = line.find('{'); open != std::string_view::npos; open = line.find('{')) {
        const auto value =
            std::find_if(values.begin(), values.end(), [&](const config::Value& each) {
                return line.substr(open + 1).starts_with(each.name + '}');
            });
        html += context.html(
            "{}{}", line.substr(0, open),
            value != values.end() ? valueOf(context, *value, notices) : context.html("{}", "{"));
        line.remove_prefix(open + (value != values.end() ? value->name.size() + 2 : 1));
    }
    return html + context.html("{}", line);
}

}  // namespace

Html noticeOf(const Context& context, const core::Contents& contents,
              const core::Notices& notices) {
    const std::vector<config::Value> values = service::valuesOf(context.config);
    Html body;
    Html list;
    const auto closeList = [&] {
        body += context.html.when(!list.empty(), "<ul>{}</ul>", list);
        list = {};
    };
    for (const std::string_view line : ical::split(contents.body, '\n')) {
        if (line.starts_with("- ")) {
            list += context.html("<li>{}", withValues(context, line.substr(2), values, notices));
            continue;
        }
        closeList();
        body += context.html("<p>{}</p>", withValues(context, line, values, notices));
    }
    closeList();
    return context.html(R"(<article class="notice"><h2>{}</h2>{}</article>)", contents.title, body);
}

Html valueOf(const Context& context, const config::Value& value, const core::Notices& notices) {
    const auto found = notices.values.find(core::Attribute(value.name));
    if (found == notices.values.end()) {
        return context.html(
            R"(<span class="value stale"><b>–</b> <small>{value.unknown}</small></span>)");
    }
    const core::Value& known = found->second;
    const core::Tick age = context.now() - known.updated;
    const bool stale = age >= 60 * value.staleMinutes;
    const std::string marks = mapping::joined(
        {stale ? context.say("value.stale") : "", known.byHand ? context.say("value.by_hand") : "",
         ageWords(context.say, age)},
        ", ");
    return context.html(
        R"(<span class="value{}"><b>{}</b> <small>{}</small></span>)", stale ? " stale" : "",
        mapping::joined({numberWords(context.say, known.number), value.unit}, " "), marks);
}

}  // namespace caviar::web
