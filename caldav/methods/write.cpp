// PUT, DELETE, MOVE and COPY. The backend decides; these read the request and word the answer.

#include "caldav/methods/methods.h"
#include "caldav/paths.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

/// The charset of a body that may be iCalendar. Tools such as curl send other types by default.
std::string charsetOf(const Request& request) {
    const std::string type = ical::lower(request.header("Content-Type").value_or(""));
    if (type.find("json") != std::string::npos || type.find("xml") != std::string::npos ||
        type.find("card") != std::string::npos) {
        fail(415, "A calendar takes text/calendar, not " + ical::inQuotes(type) + '.',
             cal("supported-calendar-data"));
    }
    return charsetIn(type);
}

Response answer(const std::variant<Saved, Error>& result) {
    if (const auto* error = std::get_if<Error>(&result)) return error->toResponse();
    const auto& saved = std::get<Saved>(result);
    Response response{saved.created ? 201 : 204};
    if (!saved.etag.empty()) response.headers.emplace_back("ETag", quotedTag(saved.etag));
    if (!saved.scheduleTag.empty()) {
        response.headers.emplace_back("Schedule-Tag", quotedTag(saved.scheduleTag));
    }
    return response;
}

bool isFalse(const Request& request, std::string_view header) {
    return ical::sameLetters(request.header(header).value_or("T"), "F");
}

void requireCalendar(const Node& node) {
    if (node.calendar->name == inboxName) {
        throw Failure(forbidden("Only the server puts messages in an inbox, and they stay there."));
    }
}

Node destinationOf(const Node& source, const Context& context) {
    const std::optional<std::string> header = context.request.header("Destination");
    if (!header) fail(400, "The Destination header is missing.");
    Node target;
    try {
        target = resolve(*header, context);
    } catch (const Failure& failure) {
        if (failure.error().status != 404) throw;
    }
    if (!target.is(OneObject | NewObject)) fail(409, "The destination is not inside a calendar.");
    if (target.href == source.href) fail(403, "The source and the destination are the same.");
    requireCalendar(source);
    requireCalendar(target);
    return target;
}

std::variant<Saved, Error> saveBody(const Node& node, const Context& context, Writer& writer) try {
    const Request& request = context.request;
    requireCalendar(node);
    if (request.header("Content-Range")) fail(400, "An object cannot be saved in parts.");
    ical::requireSize(request.body.size(), context.options.limits);
    context.budget.spendOnParsing(request.body.size());
    const ical::Object object(ical::parse(request.body, charsetOf(request)), context.options.zone,
                              context.options.limits);
    ical::requireSize(object.text().size(), context.options.limits);  // As it will come back.
    context.budget.spendOnOccurrences(object.timeline().listed.size());
    return writer.save(*node.calendar, node.object.name, object, request.body, Conditions(request));
} catch (const ical::Invalid& invalid) {
    return errorOf(invalid);
}

}  // namespace

Response put(const Node& node, const Context& context, Writer& writer) {
    std::variant<Saved, Error> result = saveBody(node, context, writer);
    if (auto* error = std::get_if<Error>(&result)) {
        return writer
            .refuseSave(*node.calendar, node.object.name, context.request.body, std::move(*error))
            .toResponse();
    }
    return answer(result);
}

Response remove(const Node& node, const Context& context, Writer& writer) {
    const Request& request = context.request;
    const Writer::WriteResult error =
        node.is(OneObject) ? writer.remove(*node.calendar, node.object.name, Conditions(request),
                                           !isFalse(request, "Schedule-Reply"))
                           : writer.removeCalendar(*node.calendar, Conditions(request));
    return error ? error->toResponse() : Response{204};
}

Response move(const Node& node, const Context& context, Writer& writer) {
    const Node target = destinationOf(node, context);
    return answer(writer.move(*node.calendar, node.object.name, Conditions(context.request),
                              *target.calendar, target.object.name,
                              !isFalse(context.request, "Overwrite")));
}

Response copy(const Node& node, const Context& context, Writer& writer) {
    const Node target = destinationOf(node, context);
    requireConditions(node, context);
    const auto object = ical::Object::stored(context.dataToParse(*node.calendar, node.object),
                                             context.options.zone);
    const Conditions conditions =
        isFalse(context.request, "Overwrite") ? Conditions::onlyNew() : Conditions();
    return answer(writer.save(*target.calendar, target.object.name, object, {}, conditions));
}

}  // namespace caviar::caldav
