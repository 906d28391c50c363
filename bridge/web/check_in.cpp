#include "bridge/web/check_in.h"

#include "bridge/features/displays/check_ins.h"
#include "bridge/store/events/check_ins.h"
#include "bridge/web/frame.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

std::optional<service::Appointment> waitingFor(const Transaction& tx, const store::CheckIn& link,
                                               const config::Resource& room) {
    for (const service::Appointment& each : awaitingCheckIn(tx, room)) {
        if (each.time.begin == link.time.begin && tx.eventOf(each.record).id == link.event) {
            return each;
        }
    }
    return {};
}

}  // namespace

Response serveCheckIn(Context& context, std::string_view token) {
    std::optional<store::CheckIn> link = store::CheckIns(context.tx().database).withToken(token);
    const config::Resource* room = link ? context.config.resource(link->resource) : nullptr;
    if (room == nullptr) return deadLink(context);
    if (context.request.method == "POST") {
        context.session.write([&](Transaction& tx) {
            if (const auto meeting = waitingFor(tx, *link, *room)) {
                checkInTo(tx, "(link)", *room, *meeting);
            }
        });
        return guarded(seeOther(context.request.path));
    }
    Html body = context.html(R"(<p class="note done" role="status">{check_in.done}</p>)");
    if (waitingFor(context.tx(), *link, *room)) {
        body = context.html(
            R"(<form method="post" class="card stack"><button class="main">{check_in.button}</button></form>)");
    } else if (!link->done) {
        context.errors = {{Error::Expired, context.say("check_in.too_late")}};
        body = {};
    }
    return respond(context,
                   Page{room->name,
                        body,
                        {},
                        mapping::spanWords(link->time, *context.config.zone(), context.say)});
}

}  // namespace caviar::web
