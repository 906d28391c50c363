#include "caldav/filter.h"
#include "caldav/multistatus.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

/// The zone in which the client wants floating times read (RFC 4791, 9.8).
ical::ZonePtr zoneOf(const Element& body, const Options& options) {
    const std::string_view text = body.textOf(cal("timezone"));
    if (text.empty()) return options.zone;
    const ical::Component calendar = ical::parse(text);
    if (calendar.children.empty()) throw ical::Invalid("The timezone element holds no VTIMEZONE.");
    return ical::MomentReader(calendar, options.zone).zone(calendar.children.front().text("TZID"));
}

void forEachCandidate(const CalendarFilter& filter, const Node& node, bool ownZone,
                      ObjectReader& objects, const std::function<void(Candidate)>& visit) {
    if (node.is(OneObject)) return visit({node.object});
    const std::optional<ical::Period> range = filter.eventRange();
    if (!range || !node.is(OneCalendar)) {
        return objects.forEachObject(*node.calendar, [&](const Object& each) { visit({each}); });
    }
    const ical::Seconds margin = ownZone ? ical::Days(2) : ical::Days(0);
    const ical::Period searched{range->begin - margin, range->end + margin};
    objects.forEachEventIn(*node.calendar, searched, [&](Candidate each) {
        each.certain = each.certain && !ownZone;
        visit(std::move(each));
    });
}

}  // namespace

Response calendarQuery(const Node& node, const Element& body, const Context& context) {
    const CalendarFilter filter(body);
    const ical::ZonePtr zone = zoneOf(body, context.options);
    Multistatus answer(body, context);
    answer.useZone(zone);
    // RFC 4791, 7.8: at depth 0 only the collection itself is asked, which is no calendar object.
    // The RFC also takes a missing header for 0. Programs that leave it out mean 1, and an empty
    // answer would show them a taken room as free.
    if (depthOf(context.request, Depth::One) == Depth::Zero && !node.is(OneObject)) {
        return answer.finish();
    }
    Node collection = node;
    if (node.is(OneObject)) collection.href.erase(collection.href.rfind('/') + 1);
    const bool ownZone = zone != context.options.zone;
    forEachCandidate(filter, node, ownZone, context.objects, [&](Candidate each) {
        std::optional<bool> matches = filter.matchesUnread(each.object.kind, each.certain);
        // The data is the user's own view, so a filter cannot probe what is hidden from them.
        if (!matches) {
            matches = filter.matches(
                ical::Object::stored(context.dataToParse(*node.calendar, each.object), zone), zone);
        }
        if (*matches) answer.add(objectNode(collection, std::move(each.object)));
    });
    return answer.finish();
}

}  // namespace caviar::caldav
