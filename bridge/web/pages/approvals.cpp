#include "bridge/booking/decisions.h"
#include "bridge/site/people/access.h"
#include "bridge/store/events/requests.h"
#include "bridge/web/pages/pages.h"
#include "bridge/web/parts.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/marks.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

constexpr std::size_t mostRequests = 100;

Html lineOf(Context& context, const config::Resource& resource, const store::Request& request) {
    const Transaction& tx = context.tx();
    const store::Record record = tx.objects.find(request.event).value();
    const ical::Object event = tx.read(record);
    const service::Appointment shown{record, {}, {}, mapping::plainTitleOf(event.mainEntry())};
    const std::string about =
        mapping::joined({resource.name, whenWords(event, context.config.siteZone(), context.say),
                         tx.users.named(record.owner).value_or(store::User{}).fullName},
                        " · ");
    const Html controls = context.html(
        R"({}<input name="note" maxlength="200" aria-label="{approval.note}" placeholder="{approval.note}">
        <button name="do" value="approve" class="main">{approval.approve}</button><button name="do" value="reject" class="danger">{approval.reject}</button>)",
        hidden(context, {{"request", request.uid}}));
    return context.html(
        "<li><div><strong>{}</strong><small>{}</small><small>{}</small></div>{}",
        titleOf(context, shown), about,
        context.say("approval.expires", instantWords(request.expires, context.now(),
                                                     *context.config.zone(), context.say)),
        form(context, "/approvals", controls, "actions"));
}

}  // namespace

Reply approvalsPage(Context& context) {
    Html lines;
    std::size_t count = 0;
    for (const config::Resource& resource : context.config.settings().resources) {
        if (!service::manages(context.user, resource)) continue;
        for (const store::Request& each : store::Requests(context.tx().database)
                                              .on(resource.id, store::Request::Kind::Approval)) {
            if (++count <= mostRequests) lines += lineOf(context, resource, each);
        }
    }
    return Page{context.say("menu.approvals"),
                lines.empty() ? context.html(R"(<p class="empty">{approval.none}</p>)")
                              : context.html(R"(<ul class="list">{}</ul>)", lines) +
                                    context.html.when(count > mostRequests,
                                                      R"(<p class="aside">{approval.more}</p>)")};
}

/// A request gets a new UID when its time changes, so nobody approves what they have not seen.
FormResult actOnApprovals(Context& context) {
    const bool approved = context.fields["do"] == "approve";
    if (!approved && context.fields["do"] != "reject") missing(context);
    const auto act = [&](Transaction& tx) -> std::optional<Error> {
        const std::optional<store::Request> request =
            store::Requests(tx.database).withUid(context.fields["request"]);
        if (!request || request->kind != store::Request::Kind::Approval) {
            return Error{Error::Conflict, context.say("approval.gone")};
        }
        return decide(tx, context.user, *request, approved,
                      ical::shortened(context.fields["note"], 800));
    };
    return conclude(context, context.session.write(act),
                    approved ? "/approvals?done=approved" : "/approvals?done=rejected");
}

}  // namespace caviar::web
