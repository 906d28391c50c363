#include "bridge/features/self_service/visit_plan.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "mapping/booking/explain.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

constexpr std::size_t mostBookings = 150;

struct Item {
    service::Appointment next;
    mapping::Roster roster;
    bool recurring = false;
};

/// A series is listed once, by its next occurrence.
std::vector<Item> itemsOf(const Transaction& tx, const std::vector<store::Record>& records) {
    std::vector<Item> items;
    for (const store::Record& each : records) {
        store::Booking booking = tx.bookingOf(each);
        if (!booking.roster.onSite()) continue;
        const ical::Object event = tx.read(each);
        if (auto next = nextAppointment(tx, each, event)) {
            items.push_back(
                {std::move(*next), std::move(booking.roster), event.timeline().recurring});
        }
    }
    std::stable_sort(items.begin(), items.end(), [](const Item& a, const Item& b) {
        return a.next.time.begin < b.next.time.begin;
    });
    return items;
}

Html lineOf(const Context& context, const Item& item) {
    const service::Appointment& next = item.next;
    const std::string visit =
        context.request.path == "/planned" ? "" : service::visitIdOf(next.record.uid);
    return context.html(
        R"(<li><span class="when">{}</span><div><a href="{}"><strong>{}</strong></a><small>{}</small></div>{}{})",
        context.hours(next.time, context.dateOf(next.time.begin)), pathOf(next),
        titleOf(context, next), namesOf(context, item.roster.parties()),
        context.html.when(item.recurring, R"(<span class="tag">{booking.series}</span>)"),
        context.html.when(!visit.empty(), R"(<a class="button quiet" href="{}">{mine.visit}</a>)",
                          address("/planned", {{"id", visit}})));
}

Html listOf(const Context& context, const std::vector<Item>& items) {
    std::map<core::Tick, Html> days;
    for (std::size_t place = 0; place < std::min(items.size(), mostBookings); ++place) {
        days[context.dateOf(items[place].next.time.begin)] += lineOf(context, items[place]);
    }
    return daysOf(context, days) +
           context.html.when(items.size() > mostBookings, R"(<p class="aside">{mine.more}</p>)");
}

}  // namespace

Reply minePage(Context& context) {
    const Transaction& tx = context.tx();
    const std::vector<Item> items =
        itemsOf(tx, tx.occurrences.bookingsAfter(context.user.name, tx.now));
    const Html body = items.empty() ? context.html(R"(<p class="empty">{mine.none}</p>)")
                                    : listOf(context, items);
    return Page{context.say("menu.mine"), context.html(R"(<div class="medium">{}</div>)", body),
                context.html(R"(<a class="button main" href="/book">{action.book}</a>)")};
}

Reply plannedPage(Context& context) {
    const std::string id = context.fields["id"];
    const std::vector<Item> items =
        itemsOf(context.tx(), partsOfVisit(context.tx(), context.user, id));
    if (items.empty()) service::fail(Error::NotFound, context.say("booking.gone"));
    core::Interval dates{std::max(context.dateOf(items.front().next.time.begin), context.today()),
                         0};
    mapping::Party visitor;
    for (const Item& item : items) {
        dates.end = std::max(dates.end, context.dateOf(item.next.time.end - 1) + core::oneDay);
        for (const mapping::Party& each : item.roster.parties()) {
            if (each.role == mapping::Role::Visitor && visitor.address.empty()) visitor = each;
        }
    }
    return Page{nameOf(visitor),
                context.html(R"(<div class="medium">{}{}<div class="actions">{}</div></div>)",
                             warningsOf(context, gapsIn(context.tx(), visitor.address, dates)),
                             listOf(context, items),
                             action(context, "/planned", {{"id", id}}, context.say["plan.cancel"],
                                    "danger")),
                {},
                context.say("plan.visit_on", mapping::datesWords(dates, context.say))};
}

FormResult cancelPlanned(Context& context) {
    const auto cancel = [&](Transaction& tx) {
        return cancelVisit(tx, context.user, context.fields["id"]);
    };
    return conclude(context, context.session.write(cancel), "/mine?done=cancelled");
}

}  // namespace caviar::web
