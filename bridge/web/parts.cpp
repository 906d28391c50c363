#include "bridge/web/parts.h"

#include <fmt/core.h>

#include "bridge/web/logins.h"
#include "mapping/booking/explain.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {

Html input(const Context& context, std::string_view label, std::string_view name,
           Markup attributes) {
    const bool secret = attributes.text.starts_with(R"(type="password")");
    return context.html(R"(<label>{}<input name="{}" value="{}" {}></label>)", context.say[label],
                        name, secret ? "" : context.fields[name], context.html(attributes));
}

Html textArea(const Context& context, std::string_view label, std::string_view name, int rows) {
    return context.html(
        R"(<label class="wide">{}<textarea name="{}" rows="{}">{}</textarea></label>)",
        context.say[label], name, rows, context.fields.prose(name));
}

Html select(const Context& context, std::string_view label, std::string_view name,
            const Choices& choices) {
    const std::string chosen = context.fields[name];
    Html options;
    for (const auto& [value, words] : choices) {
        options += context.html(R"(<option value="{}"{}>{})", value,
                                value == chosen ? " selected" : "", words);
    }
    return context.html(R"(<label>{}<select name="{}">{}</select></label>)", context.say[label],
                        name, options);
}

Html checkbox(const Context& context, std::string_view words, std::string_view name,
              std::string_view value) {
    const std::vector<std::string> ticked = context.fields.all(name);
    return context.html(
        R"(<label class="tick"><input type="checkbox" name="{}" value="{}"{}>{}</label>)", name,
        value, std::count(ticked.begin(), ticked.end(), value) > 0 ? " checked" : "", words);
}

Html hidden(const Context& context, const Fields& fields) {
    Html inputs;
    for (const auto& [name, value] : fields.pairs()) {
        if (name != "token") {
            inputs += context.html(R"(<input type="hidden" name="{}" value="{}">)", name,
                                   fields.prose(name));
        }
    }
    return inputs;
}

Html timeControls(const Context& context) {
    const Html start = input(context, "field.date", "date", R"(type="date" required)") +
                       input(context, "field.from", "from", R"(type="time" required)");
    const Html end = input(context, "field.to", "to", R"(type="time" required)");
    if (context.fields["until"].empty()) return start + end;
    return start + input(context, "field.until", "until", R"(type="date")") + end;
}

Choices resourceChoices(const Context& context, const std::vector<mapping::Role>& kinds) {
    Choices choices;
    for (const config::Resource& each : context.config.settings().resources) {
        if (std::count(kinds.begin(), kinds.end(), each.role) == 0) continue;
        choices.emplace_back(each.id, each.seats > 0
                                          ? each.name + " (" + std::to_string(each.seats) + ')'
                                          : each.name);
    }
    return choices;
}

Html form(const Context& context, std::string_view action, const Html& controls,
          std::string_view style) {
    return context.html(
        R"(<form method="post" action="{}" class="{}"><input type="hidden" name="token" value="{}">{}</form>)",
        action, style, formToken(context), controls);
}

Html action(const Context& context, std::string_view path, const Fields& fields,
            std::string_view words, std::string_view style) {
    return form(
        context, path,
        hidden(context, fields) + context.html(R"(<button class="{}">{}</button>)", style, words));
}

Html searchForm(const Context& context, std::string_view label) {
    return context.html(
        R"(<form role="search" class="joined"><input type="search" name="q" value="{}" aria-label="{}" placeholder="{}"><button>{action.search}</button></form>)",
        context.fields["q"], context.say[label], context.say[label]);
}

Html tabs(const Context& context, const Choices& pages, std::string_view current) {
    Html links;
    for (const auto& [path, words] : pages) {
        links += context.html(R"(<a href="{}"{}>{}</a>)", path,
                              context.html.when(path == current, R"( aria-current="page")"), words);
    }
    return context.html(R"(<nav class="tabs" aria-label="{nav.section}">{}</nav>)", links);
}

Html table(const Context& context, const std::vector<std::string>& headings, const Html& rows,
           std::string_view none) {
    if (rows.empty()) return context.html(R"(<p class="empty">{}</p>)", context.say[none]);
    Html cells;
    for (const std::string& each : headings) cells += context.html("<th>{}", context.say[each]);
    return context.html(
        R"(<div class="sheet" tabindex="0"><table><thead><tr>{}<tbody>{}</table></div>)", cells,
        rows);
}

std::string detailsOf(const Context& context, const config::Resource& resource) {
    return mapping::joined(
        {resource.seats > 0 ? context.say.count("count.seats", resource.seats) : "",
         resource.location, mapping::joined(resource.equipment, ", ")},
        " · ");
}

std::string titleOf(const Context& context, const service::Appointment& appointment) {
    if (appointment.isPrivate && appointment.record.owner != context.user.name) {
        return context.say("booking.private");
    }
    const std::string title(
        ical::trim(mapping::printable(ical::shortened(appointment.title, 160))));
    return title.empty() ? context.say("booking.untitled") : title;
}

std::string pathOf(const service::Appointment& appointment) {
    return fmt::format("/booking?id={}&at={}", static_cast<std::int64_t>(appointment.record.id),
                       mapping::tickOf(appointment.id));
}

std::string namesOf(const Context& context, const std::vector<mapping::Party>& parties) {
    std::vector<std::string> names;
    for (const mapping::Party& each : parties) {
        if (!each.isResource()) continue;
        const std::string held =
            each.pending ? context.say("booking.pending", nameOf(each)) : nameOf(each);
        names.push_back(each.refused.empty() ? held : context.say("booking.refused", nameOf(each)));
    }
    return mapping::joined(names, ", ");
}

Html daysOf(const Context& context, const std::map<core::Tick, Html>& days) {
    Html all;
    for (const auto& [date, items] : days) {
        all += context.html(R"(<h2>{}</h2><ul class="list">{}</ul>)",
                            mapping::longDateWords(date, context.say), items);
    }
    return all;
}

Html warningsOf(const Context& context, const std::vector<std::string>& warnings,
                const Html& offers) {
    Html lines;
    for (const std::string& each : warnings) lines += context.html("<p>{}</p>", each);
    return context.html.when(!lines.empty(),
                             R"(<div class="note warning" role="alert"><div>{}{}</div></div>)",
                             lines, offers);
}

Html copyable(const Context& context, const std::string& text) {
    return context.html(
        R"(<code>{}</code><button type="button" class="quiet copy" data-done="{action.copied}" hidden>{action.copy}</button>)",
        text);
}

}  // namespace caviar::web
