#include <array>

#include "caldav/methods/methods.h"
#include "caldav/reports/reports.h"

namespace caviar::caldav {

std::span<const Report> reports() {
    constexpr Kinds searchable = Root | Principals | OnePrincipal;
    static constexpr std::array<Report, 11> table{{
        {cal("calendar-query"), holdsObjects | OneObject, calendarQuery},      // RFC 4791, 7.8
        {cal("calendar-multiget"), holdsObjects | OneObject, multiget},        // RFC 4791, 7.9
        {cal("free-busy-query"), OneCalendar, freeBusyQuery},                  // RFC 4791, 7.10
        {dav("sync-collection"), holdsObjects, syncCollection},                // RFC 6578, 3.2
        {dav("expand-property"), anyKind, expandProperty},                     // RFC 3253, 3.8
        {dav("principal-match"), searchable, principalMatch},                  // RFC 3744, 9.3
        {dav("principal-property-search"), anyKind, principalPropertySearch},  // RFC 3744, 9.4
        {dav("principal-search-property-set"), searchable, searchablePropertySet},  // RFC 3744, 9.5
        {cs("calendarserver-principal-search"), searchable,
         principalTokenSearch},                                    // Apple Calendar
        {card("addressbook-query"), Directory, addressBookQuery},  // RFC 6352, 8.6
        {card("addressbook-multiget"), Directory, multiget},       // RFC 6352, 8.7
    }};
    return table;
}

Response report(const Node& node, const Context& context) {
    const Element body = context.parseBody();
    for (const Report& each : reports()) {
        if (each.name != body.name() || !node.is(each.kinds)) continue;
        requireConditions(node, context);
        return each.run(node, body, context);
    }
    fail(403, "The report " + body.local + " is not offered here.", dav("supported-report"));
}

}  // namespace caviar::caldav
