#include "caldav/multistatus.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {

std::size_t limitIn(const Element& body, std::string_view space) {
    const Element* limit = body.child({space, "limit"});
    if (limit == nullptr) return SIZE_MAX;
    const auto most = ical::toInteger(limit->textOf({space, "nresults"}));
    if (!most || *most < 1) fail(400, "nresults must be a number from 1.");
    return static_cast<std::size_t>(*most);
}

/// Depth is not checked: the RFC wants 0 and Thunderbird sends 1. A calendar holds no collections,
/// so both sync levels give the same.
Response syncCollection(const Node& node, const Element& body, const Context& context) {
    Multistatus answer(body, context);
    const std::string_view known = body.textOf(dav("sync-token"));
    const std::size_t most = limitIn(body, ns::dav);
    if (known.empty() && most == SIZE_MAX) {
        answer.addMembers(node);
        answer.xml().element(dav("sync-token"), node.calendar->syncToken);
        return answer.finish();
    }
    std::optional<Changes> changes = context.objects.changes(*node.calendar, known, most);
    if (!changes) {
        fail(403, "The sync token is not valid here. Start again without one.",
             dav("valid-sync-token"));
    }
    const std::string token = changes->token;
    const bool truncated = changes->truncated;
    answer.add(node, std::move(*changes));
    if (truncated) answer.addStatus(node.href, 507, dav("number-of-matches-within-limits"));
    answer.xml().element(dav("sync-token"), token);
    return answer.finish();
}

}  // namespace caviar::caldav
