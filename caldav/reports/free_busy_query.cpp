#include "caldav/filter.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {

/// Depth is not checked: by the RFC, a client that sends none would be told that all time is free.
Response freeBusyQuery(const Node& node, const Element& body, const Context& context) {
    const Element* element = body.child(cal("time-range"));
    if (element == nullptr) fail(400, "A free-busy-query needs a time-range.");
    const ical::Period range = readTimeRange(*element);
    if (range.end - range.begin > ical::Days(3 * 366)) context.budget.spendAll();
    ical::Component answer = ical::newCalendar();
    ical::Component& busy = answer.children.emplace_back(ical::freeBusyOf(
        context.calendars.busyTime(*node.calendar, range), range, context.options.now));
    busy.set({"UID", ical::stableHash(node.href + context.request.body)});
    return calendarResponse(answer.toString());
}

}  // namespace caviar::caldav
