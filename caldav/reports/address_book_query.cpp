#include <algorithm>

#include "caldav/filter.h"
#include "caldav/multistatus.h"
#include "caldav/reports/reports.h"
#include "caldav/vcard.h"

namespace caviar::caldav {

Response addressBookQuery(const Node& node, const Element& body, const Context& context) {
    const Element* filter = body.child(card("filter"));
    std::vector<PropertyFilter> filters;
    if (filter != nullptr) {
        requireFewOccurrencesFilter(*filter);
        for (const Element* each : filter->all(card("prop-filter"))) filters.emplace_back(*each);
    }
    const bool all = filters.empty() || filter->attribute("test") == "allof";
    std::size_t most = limitIn(body, ns::carddav);
    Multistatus answer(body, context);
    for (const Node& each : childrenOf(node, context)) {
        const ical::Component vcard = cardOf(*each.principal);
        const auto holds = [&](const PropertyFilter& one) { return one.matches(vcard, nullptr); };
        if (!(all ? std::all_of(filters.begin(), filters.end(), holds)
                  : std::any_of(filters.begin(), filters.end(), holds))) {
            continue;
        }
        if (most-- == 0) {
            answer.addStatus(node.href, 507, dav("number-of-matches-within-limits"));
            break;
        }
        answer.add(each);
    }
    return answer.finish();
}

}  // namespace caviar::caldav
