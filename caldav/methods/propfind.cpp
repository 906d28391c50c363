#include "caldav/methods/methods.h"
#include "caldav/multistatus.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {

Response propfind(const Node& node, const Context& context) {
    // The standard default is infinity, which would only get a refusal above the calendars.
    const std::string depth = ical::lower(context.request.header("Depth").value_or("1"));
    if (depth != "0" && depth != "1" && depth != "infinity") {
        fail(400, "Depth must be 0, 1 or infinity.");
    }
    if (depth == "infinity" && node.is(Root | Principals | Homes | Home | AddressBooks)) {
        fail(403, "Send Depth: 0 or Depth: 1.", dav("propfind-finite-depth"));
    }
    const Element body = ical::trim(context.request.body).empty()
                             ? Element{std::string(ns::dav), "propfind"}
                             : context.parseBody();
    if (body.name() != dav("propfind")) fail(400, "The body of a PROPFIND must be DAV:propfind.");

    Multistatus answer(body, context);
    answer.add(node);
    if (depth != "0") answer.addMembers(node);
    return answer.finish();
}

}  // namespace caviar::caldav
