#include "bridge/web/offers.h"

#include "bridge/site/events/booking_store.h"
#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "mapping/booking/alternatives.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

constexpr std::size_t mostRooms = 4;

struct Offer {
    const config::Resource* resource = nullptr;
    core::Interval time;
};

/// Other resources of its kind, the most similar first, and then the same one at a later time.
std::vector<Offer> candidates(Transaction& tx, const config::Resource& wanted, core::Interval time,
                              store::ObjectId booking) {
    std::vector<const config::Resource*> others =
        findFree(tx, {.role = wanted.role, .time = time, .apartFrom = booking});
    std::erase(others, &wanted);
    const auto rank = [&](const config::Resource* each) {
        return std::tuple(each->seats < wanted.seats,
                          !service::suits(*each, {wanted.role, time, 0, wanted.equipment}),
                          std::abs(each->seats - wanted.seats));
    };
    std::stable_sort(others.begin(), others.end(),
                     [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
    others.resize(std::min(others.size(), mostRooms));
    std::vector<Offer> offers;
    offers.reserve(others.size() + 1);
    for (const config::Resource* each : others) offers.push_back({each, time});
    const auto next =
        wanted.role == mapping::Role::Conference
            ? mapping::nextFree(service::SqlBookingStore(tx), tx.site(),
                                service::meetingOf(booking), *tx.config.withId(wanted.id), time)
            : std::nullopt;
    if (next && *next != time.begin) {
        const core::Tick begin = *next + (60 - *next % 60) % 60;
        offers.push_back({&wanted, {begin, begin + time.end - time.begin}});
    }
    return offers;
}

Html buttonFor(const Context& context, const Offer& offer, core::Interval asked) {
    const core::Tick date = context.dateOf(offer.time.begin);
    const std::string when =
        date == context.dateOf(asked.begin)
            ? context.hours(offer.time, date)
            : mapping::spanWords(offer.time, *context.config.zone(), context.say);
    return action(
        context, context.request.path,
        context.fields.with(fieldsOf(context, offer.time).with({{"room", offer.resource->id}})),
        offer.resource->name + ", " + when);
}

/// The catalogue key, under "done.", that describes the result.
std::string resultOf(const Transaction& tx, const store::Record& booking,
                     const config::Resource& resource) {
    for (const store::Record& each : tx.objects.bookingsWithUid(booking.uid)) {
        const mapping::Roster roster = tx.bookingOf(each).roster;
        const mapping::Party* party = roster.find(resource.email);
        if (party == nullptr || each.owner != booking.owner) continue;
        if (!party->refused.empty()) return "waiting";
        if (!party->remark.empty()) return "partly";
        if (party->pending) return "asked";
    }
    return booking.exists() ? "moved" : "booked";
}

}  // namespace

FormResult tryOrOffer(Context& context, const config::Resource& resource, core::Interval time,
                      const store::Record& booking, const Attempt& attempt) {
    std::vector<Offer> offers;
    std::optional<Error> refusal = context.session.write([&](Transaction& tx) {
        std::optional<Error> error = attempt(tx, resource, time);
        offers.clear();
        if (error && !error->code.empty()) offers = candidates(tx, resource, time, booking.id);
        std::erase_if(offers, [&](const Offer& each) {
            const store::Savepoint rehearsal(tx.database);
            return attempt(tx, *each.resource, each.time).has_value();
        });
        return error;
    });
    Html buttons;
    for (const Offer& each : offers) buttons += buttonFor(context, each, time);
    if (refusal && !booking.exists() && resource.policy.hasWaitingList &&
        refusal->code.ends_with("-taken")) {
        buttons += action(context, context.request.path, context.fields.with({{"wait", "on"}}),
                          context.say["book.wait"]);
    }
    context.offers = context.html.when(
        !buttons.empty(), R"(<div class="offers"><strong>{book.instead}</strong>{}</div>)",
        buttons);
    const std::string next =
        refusal ? "" : context.timelineOf(time.begin, resultOf(context.tx(), booking, resource));
    return conclude(context, std::move(refusal), next);
}

}  // namespace caviar::web
