#include "caldav/methods/methods.h"
#include "caldav/multistatus.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {

Response propfind(const Node& node, const Context& context) {
    // The standard default is infinity, which would only get a refusal above the calendars.
    const Depth depth = depthOf(context.request, Depth::One);
    if (depth == Depth::Infinity && node.is(Root | Principals | Homes | Home | AddressBooks)) {
        fail(403, "Send Depth: 0 or Depth: 1.", dav("propfind-finite-depth"));
    }
    const Element body = ical::trim(context.request.body).empty()
                             ? Element{std::string(ns::dav), "propfind"}
                             : context.parseBody();
    if (body.name() != dav("propfind")) fail(400, "The body of a PROPFIND must be DAV:propfind.");

    requireConditions(node, context);
    Multistatus answer(body, context);
    answer.add(node);
    if (depth != Depth::Zero) answer.addMembers(node);
    return answer.finish();
}

}  // namespace caviar::caldav
