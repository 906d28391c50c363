#include "bridge/features/self_service/visit_plan.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using mapping::Role;
using service::VisitPlan;

constexpr std::int64_t mostPlanRows = 12;
constexpr core::Tick longestVisit = 366 * core::oneDay;
constexpr core::Tick oneHour = 3'600;

/// The suffix of each row's field names, such as "-meetings-2".
std::vector<std::string> rowsOf(const Context& context, const std::string& section) {
    const std::int64_t count =
        numberIn(context, section, 1, mostPlanRows) + (context.fields["add"] == section ? 1 : 0);
    std::vector<std::string> rows;
    for (std::int64_t row = 1; row <= std::min(count, mostPlanRows); ++row) {
        rows.push_back('-' + section + '-' + std::to_string(row));
    }
    return rows;
}

/// Nothing, if the site has no resource of the kind.
Html optionalResource(const Context& context, std::string_view label, const std::string& name,
                      Role kind) {
    Choices choices = resourceChoices(context, {kind});
    if (choices.empty()) return {};
    choices.insert(choices.begin(), {"", context.say("plan.none")});
    return select(context, label, name, choices);
}

Html meetingControls(const Context& context, const std::string& row) {
    const Html lunch = optionalResource(context, "field.lunch", "lunch" + row, Role::Dining);
    return optionalResource(context, "field.room", "room" + row, Role::Conference) + lunch +
           (lunch.empty() ? Html() : input(context, "field.menu", "menu" + row));
}

Html journeyControls(const Context& context, const std::string& row) {
    return optionalResource(context, "field.vehicle", "room" + row, Role::Transport);
}

Html sectionOf(const Context& context, const std::string& section,
               Html (*resources)(const Context&, const std::string&)) {
    const std::vector<std::string> rows = rowsOf(context, section);
    if (resources(context, "").empty()) return {};
    Html all;
    for (std::size_t place = 0; place < rows.size(); ++place) {
        const std::string& row = rows[place];
        all += context.html(
            R"(<fieldset class="fields part"><legend>{}</legend>{}{}{}{}{}</fieldset>)",
            context.say("plan." + section + ".row", std::to_string(place + 1)),
            input(context, "field.title", "title" + row, R"(class="wide" maxlength="200")"),
            input(context, "field.date", "date" + row, R"(type="date")"),
            input(context, "field.from", "from" + row, R"(type="time")"),
            input(context, "field.to", "to" + row, R"(type="time")"), resources(context, row));
    }
    const Html more = context.html.when(
        std::ssize(rows) < mostPlanRows,
        R"(<button name="add" value="{}" formaction="/plan#{}" formnovalidate class="quiet">+ {}</button>)",
        section, section, context.say["plan." + section + ".add"]);
    return context.html(R"(<section class="card" id="{}"><h2>{}</h2>{}{}{}</section>)", section,
                        context.say["plan." + section],
                        hidden(context, {{section, std::to_string(rows.size())}}), all, more);
}

core::Interval datesIn(const Context& context) {
    const core::Tick first = dateIn(context, "first");
    const core::Interval dates{first, dateIn(context, "last", first) + core::oneDay};
    if (dates.empty() || dates.end - dates.begin > longestVisit) {
        complain(context.say("error.dates"));
    }
    return dates;
}

/// A blank row is left out. One without a date gets the visit's first date.
void addRow(Context& context, const std::string& row, VisitPlan& plan) {
    const auto field = [&](const char* name) { return context.fields[name + row]; };
    mapping::Draft part{.uid = "",
                        .title = field("title").empty()
                                     ? plan.purpose
                                     : textIn(context, "title" + row, "field.title"),
                        .time = {}};
    for (const char* each : {"room", "lunch"}) {
        if (!field(each).empty()) {
            part.invited.push_back(service::partyOf(resourceIn(context, each + row)));
        }
    }
    if (part.invited.empty()) {
        if (!(field("title") + field("from") + field("to") + field("menu")).empty()) {
            complain(context.say("plan.needs_place", part.title));
        }
        return;
    }
    if (field("from").empty() || field("to").empty()) {
        complain(context.say("plan.needs_time", part.title));
    }
    if (field("date").empty()) {
        context.fields = context.fields.with({{"date" + row, mapping::isoDate(plan.dates.begin)}});
    }
    const core::Interval time = timeIn(context, row);
    const core::Tick date = context.dateOf(time.begin);
    if (date < plan.dates.begin || date >= plan.dates.end) {
        complain(context.say("plan.outside", part.title));
    }
    part.time = mapping::periodOf(time);
    if (!field("menu").empty()) part.description = "Lunch: " + field("menu");
    plan.parts.push_back(std::move(part));
}

void addStay(const Context& context, VisitPlan& plan) {
    if (context.fields["hotel"].empty()) return;
    const core::Interval stay{plan.dates.begin + 15 * oneHour, plan.dates.end - 14 * oneHour};
    if (stay.empty()) complain(context.say("plan.no_night"));
    plan.parts.push_back({.uid = "",
                          .title = context.say("plan.stay_title"),
                          .time = mapping::periodOf(instantsOf(stay, context.config)),
                          .invited = {service::partyOf(resourceIn(context, "hotel"))}});
}

VisitPlan planIn(Context& context) {
    VisitPlan plan{"",
                   service::recognise(context.tx(), mailAddress(context, context.fields["email"])),
                   textIn(context, "purpose", "field.purpose"), datesIn(context)};
    if (plan.visitor.role != mapping::Role::Visitor) {
        complain(context.say("error.no_visitor", plan.visitor.address));
    }
    plan.visitor.name = textIn(context, "name", "field.name");
    for (const char* section : {"meetings", "journeys"}) {
        for (const std::string& row : rowsOf(context, section)) addRow(context, row, plan);
    }
    addStay(context, plan);
    if (plan.parts.empty() && context.config.reception() == nullptr) {
        complain(context.say("plan.empty"));
    }
    plan.id = uidOfForm(context);
    return plan;
}

}  // namespace

Reply planPage(Context& context) {
    context.fields.fallBackOn({{"id", store::randomHex(12)},
                               {"first", mapping::isoDate(context.today() + core::oneDay)}});
    const Pen& html = context.html;
    const Html hotel = optionalResource(context, "field.hotel", "hotel", Role::Hotel);
    // The hidden button is the one that Enter presses.
    const Html controls = html(
        R"(<button hidden></button>{}<section class="card"><h2>{plan.visitor}</h2><div class="fields">{}{}{}{}{}{}</div></section>{}{}
        <div class="actions"><button class="main">{plan.book}</button><span class="aside">{plan.all_or_nothing}</span></div>)",
        hidden(context, {{"id", context.fields["id"]}}),
        input(context, "field.name", "name", R"(class="half" required maxlength="200")"),
        input(context, "field.email", "email", R"(type="email" class="half" required)"),
        input(context, "field.purpose", "purpose", R"(class="wide" required maxlength="200")"),
        input(context, "field.first_day", "first", R"(type="date" required)"),
        input(context, "field.last_day", "last", R"(type="date")"), hotel,
        sectionOf(context, "meetings", meetingControls),
        sectionOf(context, "journeys", journeyControls));
    return Page{context.say("menu.plan"), html(R"(<div class="medium">{}{}</div>)",
                                               context.errors.empty() ? context.offers : Html(),
                                               form(context, "/plan", controls, "stack"))};
}

/// A plan with gaps is booked only once its host has seen them.
FormResult planVisit(Context& context) {
    if (context.fields.has("add")) return {};
    const VisitPlan plan = planIn(context);
    std::vector<std::string> gaps;
    context.errors = context.session.write([&](Transaction& tx) {
        store::Savepoint whole(tx.database);
        std::vector<Error> refusals = bookVisit(tx, context.user, plan);
        gaps.clear();
        if (refusals.empty() && !context.fields.has("anyway")) {
            gaps = gapsIn(tx, plan.visitor.address, plan.dates);
        }
        if (gaps.empty()) whole.keep();
        return refusals;
    });
    if (!context.errors.empty()) return {};
    if (gaps.empty()) return seeOther(address("/planned", {{"id", plan.id}, {"done", "planned"}}));
    context.offers =
        warningsOf(context, gaps,
                   context.html(R"(<div class="offers"><strong>{plan.not_yet}</strong>{}</div>)",
                                action(context, "/plan", context.fields.with({{"anyway", "on"}}),
                                       context.say["plan.anyway"])));
    return {};
}

}  // namespace caviar::web
