#include "bridge/features/self_service/self_service.h"
#include "bridge/web/offers.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/booking/explain.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/marks.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using service::OpenBooking;

OpenBooking open(const Context& context, Transaction& tx) {
    const std::int64_t at = ical::toInteger(context.fields["at"]).value_or(0);
    auto booking =
        ical::allTime.begin < mapping::instantOf(at) && mapping::instantOf(at) < ical::allTime.end
            ? OpenBooking::find(tx, context.user, store::ObjectId{numberIn(context, "id", 0)},
                                mapping::instantOf(at))
            : std::nullopt;
    if (!booking) service::fail(Error::NotFound, context.say("booking.gone"));
    return std::move(*booking);
}

/// Fails if the booking has changed since the page was shown, so that a stale page changes nothing.
OpenBooking openUnchanged(const Context& context, Transaction& tx) {
    OpenBooking booking = open(context, tx);
    if (booking.event().tag != context.fields["version"]) {
        service::fail(Error::Conflict, context.say("booking.changed"));
    }
    return booking;
}

std::string peopleOf(const Context& context, const ical::Component& entry) {
    std::vector<std::string> names;
    for (const ical::Property* each : entry.all("ATTENDEE")) {
        const std::string address = mapping::addressOf(*each);
        if (context.config.withEmail(address) == nullptr) {
            names.push_back(each->parameter("CN").value_or(address));
        }
    }
    return ical::shortened(mapping::joined(names, ", "), 2'000);
}

Html factsOf(Context& context, const OpenBooking& booking) {
    const ical::Component& entry = *booking.occurrence().entry;
    const auto fact = [&](std::string_view key, const std::string& text) {
        return context.html.when(!text.empty(), "<dt>{}<dd>{}", context.say[key], text);
    };
    const std::string when = mapping::spanWords(mapping::intervalOf(booking.occurrence().period),
                                                *context.config.zone(), context.say);
    Html facts =
        fact("booking.when",
             mapping::joined(
                 {when, booking.text().timeline().recurring ? context.say("booking.series") : ""},
                 " · ")) +
        fact("booking.where", namesOf(context, booking.resources()));
    if (booking.isLegible()) {
        facts +=
            fact("column.organizer",
                 context.tx().users.named(booking.event().owner).value_or(store::User{}).fullName) +
            fact("booking.people", peopleOf(context, entry)) +
            fact("field.notes", ical::shortened(entry.text("DESCRIPTION"), 5'000));
    }
    return context.html(R"(<dl class="card facts">{}</dl>)", facts);
}

Html moveForm(Context& context, const OpenBooking& booking, const Fields& identity) {
    const std::vector<mapping::Party> resources = booking.resources();
    const config::Resource* room =
        resources.empty() ? nullptr : context.config.resource(resources.front().id);
    context.fields.fallBackOn(fieldsOf(context, mapping::intervalOf(booking.occurrence().period))
                                  .with({{"room", room != nullptr ? room->id : ""}}));
    const Html rooms = room != nullptr ? select(context, "field.room", "room",
                                                resourceChoices(context, {room->role}))
                                       : Html();
    const Html controls = context.html(
        R"(<h2 class="wide">{}</h2>{}{}{}<div class="actions"><button class="main">{action.move}</button></div>)",
        context.say[booking.text().timeline().recurring ? "booking.move_one" : "action.move"],
        hidden(context, identity.with({{"do", "move"}})), rooms, timeControls(context));
    return form(context, "/booking", controls, "card fields");
}

Html cancelButtons(const Context& context, const OpenBooking& booking, const Fields& identity) {
    const auto button = [&](const char* verb, std::string_view key) {
        return action(context, "/booking", identity.with({{"do", verb}}), context.say[key],
                      "danger");
    };
    if (!booking.mayEdit()) {
        return booking.mayWithdraw() ? button("cancel-all", "booking.withdraw") : Html();
    }
    if (!booking.text().timeline().recurring) return button("cancel-all", "booking.cancel");
    return button("cancel", "booking.cancel_one") + button("cancel-all", "booking.cancel_all");
}

}  // namespace

Reply bookingPage(Context& context) {
    const OpenBooking booking = open(context, context.tx());
    const Fields identity{{"id", context.fields["id"]},
                          {"at", context.fields["at"]},
                          {"version", booking.event().tag}};
    const service::Appointment shown{booking.event(),
                                     {},
                                     {},
                                     mapping::plainTitleOf(*booking.occurrence().entry),
                                     !booking.isLegible()};
    const Html more = booking.mayEdit()
                          ? moveForm(context, booking, identity)
                          : context.html.when(booking.event().owner == context.user.name,
                                              R"(<p class="aside">{booking.elsewhere}</p>)");
    return Page{
        titleOf(context, shown),
        context.html(R"(<div class="medium">{}{}<div class="actions">{}</div></div>)",
                     factsOf(context, booking), more, cancelButtons(context, booking, identity)),
        {},
        context.say("booking.title")};
}

FormResult changeBooking(Context& context) {
    const std::string verb = context.fields["do"];
    if (verb == "cancel" || verb == "cancel-all") {
        const auto cancel = [&](Transaction& tx) {
            return openUnchanged(context, tx).cancel(verb == "cancel-all");
        };
        return conclude(context, context.session.write(cancel), "/mine?done=cancelled");
    }
    const core::Interval asked = timeIn(context);
    if (context.fields["room"].empty()) {
        const auto move = [&](Transaction& tx) {
            return openUnchanged(context, tx).move(asked, nullptr);
        };
        return conclude(context, context.session.write(move),
                        context.timelineOf(asked.begin, "moved"));
    }
    const store::Record event = open(context, context.tx()).event();
    const auto attempt = [&](Transaction& tx, const config::Resource& room, core::Interval time) {
        return openUnchanged(context, tx).move(time, &room);
    };
    return tryOrOffer(context, resourceIn(context, "room"), asked, event, attempt);
}

}  // namespace caviar::web
