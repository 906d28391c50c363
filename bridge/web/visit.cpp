#include "bridge/web/visit.h"

#include "bridge/site/agenda/engagements.h"
#include "bridge/site/people/links.h"
#include "bridge/store/people/links.h"
#include "bridge/web/frame.h"
#include "bridge/web/parts.h"
#include "bridge/web/qr_code.h"
#include "mapping/booking/explain.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

using mapping::Claim;
using service::Engagement;

constexpr std::size_t mostStops = 100;

/// The itinerary from today. A series may be endless, so the span grows only until it has enough.
std::vector<Engagement> comingOf(Context& context, const std::string& visitor) {
    std::vector<Engagement> found;
    for (core::Tick days = 128; found.size() < mostStops && days < 50'000; days *= 4) {
        found = itineraryOf(context.tx(), visitor,
                            {context.today(), context.today() + days * core::oneDay});
    }
    found.resize(std::min(found.size(), mostStops));
    return found;
}

std::string kindOf(const Context& context, const Engagement& engagement) {
    if (!engagement.of(Claim::Kind::Bed).empty()) return context.say("visit.stay");
    if (!engagement.of(Claim::Kind::Seat).empty()) return context.say("visit.journey");
    return context.say(engagement.of(Claim::Kind::Attendance).empty() ? "visit.visit"
                                                                      : "visit.meeting");
}

Html lineOf(const Context& context, const Engagement& engagement, core::Tick date) {
    std::vector<std::string> about;
    for (const Claim::Kind kind :
         {Claim::Kind::Room, Claim::Kind::Bed, Claim::Kind::Vehicle, Claim::Kind::Lunch}) {
        const std::string places = mapping::joined(engagement.places(kind, context.config), ", ");
        about.push_back(kind == Claim::Kind::Lunch && !places.empty()
                            ? context.say("visit.lunch", places)
                            : places);
    }
    const service::Appointment& appointment = engagement.appointment;
    const bool titled = !appointment.title.empty() && !appointment.isPrivate;
    return context.html(
        R"(<li><span class="when">{}</span><div><strong>{}</strong><small>{}</small></div>)",
        context.hours(appointment.time, date),
        titled ? titleOf(context, appointment) : kindOf(context, engagement),
        mapping::joined(about, " · "));
}

Html itineraryHtml(const Context& context, const std::vector<Engagement>& coming) {
    std::map<core::Tick, Html> days;
    for (const Engagement& each : coming) {
        const core::Tick date =
            std::max(context.dateOf(each.appointment.time.begin), context.today());
        days[date] += lineOf(context, each, date);
    }
    return days.empty() ? context.html(R"(<p class="empty">{visit.nothing}</p>)")
                        : daysOf(context, days);
}

Html factsOf(const Context& context, const std::vector<Engagement>& coming) {
    std::map<std::string, std::string> hosts;
    for (const Engagement& each : coming) hosts.emplace(each.host.address, nameOf(each.host));
    Html facts = context.html.when(!hosts.empty(), "<dt>{visit.host}");
    for (const auto& [mail, name] : hosts) {
        facts += context.html(R"(<dd>{} <a href="mailto:{}">{}</a>)", name, encoded(mail), mail);
    }
    const config::Site& site = context.config.settings().site;
    facts += context.html.when(!site.address.empty(), "<dt>{visit.address}<dd>{}", site.address);
    facts += context.html.when(!site.directions.empty(), "<dt>{visit.directions}<dd>{}",
                               site.directions);
    return context.html.when(!facts.empty(), R"(<dl class="card facts">{}</dl>)", facts);
}

std::optional<std::string> feedPathOf(Context& context, const std::string& visitor,
                                      std::string_view token) {
    using service::Link;
    if (const auto link = store::Links(context.tx().database).find(nameOf(Link::Feed), visitor)) {
        return pathOf(Link::Feed, link->token);
    }
    return context.session.write([&](Transaction& tx) { return feedPathOfVisit(tx, token); });
}

}  // namespace

Response serveVisit(Context& context, std::string_view token) {
    const std::optional<mapping::Party> visitor =
        partyOfLink(context.tx(), service::Link::Visit, token);
    if (!visitor) return deadLink(context);
    const std::vector<Engagement> coming = comingOf(context, visitor->id);
    std::string name;
    for (const Engagement& each : coming) {
        const mapping::Party* listed = each.roster->find(visitor->id);
        if (name.empty() && listed != nullptr) name = ical::shortened(listed->name, 80);
    }
    const std::optional<std::string> path = feedPathOf(context, visitor->id, token);
    if (!path) return deadLink(context);
    const std::string feed = context.origin + *path;
    const Html body = context.html(
        R"({}<div class="actions"><a class="button main" href="webcal{}">{visit.subscribe}</a>
        <button type="button" class="quiet copy" data-text="{}" data-done="{action.copied}" hidden>{visit.copy}</button></div>
        <p class="aside">{}</p>{}<figure class="card pass">{}<figcaption>{visit.show_code}</figcaption></figure>)",
        itineraryHtml(context, coming), feed.substr(feed.find(':')), feed,
        context.say("visit.zone", context.config.settings().site.timezone),
        factsOf(context, coming),
        qrCodeOf(context.html, context.origin + address("/desk", {{"q", visitor->id}}),
                 context.say["visit.code"]));
    return respond(context, Page{name.empty() ? context.say("visit.welcome")
                                              : context.say("visit.welcome_name", name),
                                 body,
                                 {},
                                 context.say("visit.title")});
}

}  // namespace caviar::web
