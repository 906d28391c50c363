#include "caldav/calendar_file.h"
#include "caldav/methods/methods.h"
#include "caldav/vcard.h"
#include "mapping/ical/parser.h"

namespace caviar::caldav {
namespace {

/// The whole calendar as one file, for a client that subscribes and does not speak CalDAV.
Response wholeCalendar(const Node& node, const Context& context) {
    CalendarFile file;
    context.objects.forEachObject(*node.calendar, [&](const Object& object) {
        file.add(ical::parse(context.dataToParse(*node.calendar, object)));
    });
    return file.finish();
}

Response content(const Node& node, const Context& context) {
    if (node.is(Card)) {
        return {200, {{"Content-Type", std::string(cardType)}}, cardOf(*node.principal).toString()};
    }
    if (node.is(OneCalendar)) return wholeCalendar(node, context);
    Response response =
        calendarResponse(context.objects.data(*node.calendar, node.object, context.budget));
    context.budget.spendOnBytes(response.body.size());
    response.headers.emplace_back("Last-Modified", httpDate(node.object.modified));
    return response;
}

}  // namespace

Response get(const Node& node, const Context& context) {
    const std::string etag = etagOf(node);
    std::optional<Response> instead =
        Conditions(context.request).answerInstead(etag, modifiedOf(node));
    Response response = instead ? std::move(*instead) : content(node, context);
    response.headers.emplace_back("ETag", quotedTag(etag));
    response.headers.emplace_back("Cache-Control", "private, no-cache");
    if (!node.object.scheduleTag.empty()) {
        response.headers.emplace_back("Schedule-Tag", quotedTag(node.object.scheduleTag));
    }
    return response;
}

}  // namespace caviar::caldav
