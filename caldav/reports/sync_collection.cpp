#include <algorithm>

#include "caldav/multistatus.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

/// Any number of changes goes into one answer, but only so many are in memory.
constexpr std::size_t changesAtOnce = 4'000;

}  // namespace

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
    std::string token(known);
    bool truncated = true;
    for (std::size_t left = most; truncated && left > 0;) {
        std::optional<Changes> changes =
            context.objects.changes(*node.calendar, token, std::min(left, changesAtOnce));
        if (!changes) {
            fail(403, "The sync token is not valid here. Start again without one.",
                 dav("valid-sync-token"));
        }
        if (known.empty()) changes->removed.clear();  // RFC 6578, 3.4.
        token = changes->token;
        truncated = changes->truncated;
        left -= changes->changed.size() + changes->removed.size();
        answer.add(node, std::move(*changes));
    }
    if (truncated) answer.addStatus(node.href, 507, dav("number-of-matches-within-limits"));
    answer.xml().element(dav("sync-token"), token);
    return answer.finish();
}

}  // namespace caviar::caldav
