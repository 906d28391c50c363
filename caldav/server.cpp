#include "caldav/server.h"

#include <algorithm>
#include <array>

#include "caldav/methods/methods.h"

namespace caviar::caldav {
namespace {

Response options(const Node& node, const Context& context);

struct Method {
    std::string_view name;
    Kinds kinds;
    Response (*handle)(const Node&, const Context&, Writer&);
};

template <Response (*handle)(const Node&, const Context&)>
Response readOnly(const Node& node, const Context& context, Writer& /*writer*/) {
    return handle(node, context);
}

/// Dispatch and the Allow header both come from here.
constexpr std::array<Method, 13> methods{{
    {"OPTIONS", anyKind | NewCalendar | NewObject, readOnly<options>},
    {"PROPFIND", anyKind, readOnly<propfind>},  // RFC 4918, 9.1
    {"PROPPATCH", anyKind, proppatch},          // RFC 4918, 9.2
    {"REPORT", anyKind, readOnly<report>},      // RFC 3253, 3.6
    {"GET", OneObject | OneCalendar | Card, readOnly<get>},
    {"HEAD", OneObject | OneCalendar | Card, readOnly<get>},
    {"PUT", OneObject | NewObject, put},           // RFC 4791, 5.3.2
    {"DELETE", OneObject | holdsObjects, remove},  // RFC 4918, 9.6
    {"MOVE", OneObject, move},                     // RFC 4918, 9.9
    {"COPY", OneObject, copy},                     // RFC 4918, 9.8
    {"MKCALENDAR", NewCalendar, makeCalendar},     // RFC 4791, 5.3.1
    {"MKCOL", NewCalendar, makeCalendar},          // RFC 5689
    {"POST", Outbox, readOnly<askFreeBusy>},       // RFC 6638, 5
}};

std::string allowedOn(const Node& node) {
    std::string names;
    for (const Method& method : methods) {
        if (node.is(method.kinds)) names.append(names.empty() ? "" : ", ").append(method.name);
    }
    return names;
}

Response options(const Node& node, const Context& /*context*/) {
    return {200,
            {{"Allow", allowedOn(node)},
             {"DAV",
              "1, 3, access-control, extended-mkcol, calendar-access, calendar-auto-schedule, "
              "calendar-proxy, "
              "calendarserver-principal-search, addressbook"}}};
}

bool creates(std::string_view method) {
    return method == "PUT" || method == "MKCOL" || method == "MKCALENDAR";
}

Response dispatch(const Context& context, Writer& writer) {
    const std::string& name = context.request.method;
    const Node node = resolve(context.request.path, context);
    const auto* method = std::find_if(methods.begin(), methods.end(),
                                      [&](const Method& each) { return each.name == name; });
    if (method != methods.end() && node.is(method->kinds)) {
        return method->handle(node, context, writer);
    }
    if (node.is(NewObject) && creates(name)) {
        fail(403, "A calendar cannot hold another collection.",
             cal("calendar-collection-location-ok"));
    }
    if (node.is(NewCalendar) && creates(name)) {
        fail(403, "An event must be saved inside a calendar.");
    }
    if (node.is(NewCalendar | NewObject)) throw Failure(notFound());
    if (node.is(Card | Directory) && (name == "PUT" || name == "DELETE")) {
        throw Failure(forbidden("The directory is read-only."));
    }
    if (name == "ACL") throw Failure(forbidden("Rights follow from roles and from sharing."));
    Response response = Error{
        405, name + " cannot be used here.",
        name == "MKCALENDAR"
            ? dav("resource-must-be-null")
            : XmlName{}}.toResponse();
    response.headers.emplace_back("Allow", allowedOn(node));
    return response;
}

}  // namespace

Response serve(const Request& request, Backend& backend, const Options& options, Budget budget) {
    try {
        return dispatch({request, backend.principals(), backend.calendars(), backend.objects(),
                         options, budget},
                        backend.writer());
    } catch (const Failure& failure) {
        const bool noParent =
            failure.error().status == 404 && creates(request.method);  // RFC 4918, 9.7.1.
        return (noParent ? Error{409, "There is no calendar at this address."} : failure.error())
            .toResponse();
    } catch (const ical::Invalid& invalid) {
        return errorOf(invalid).toResponse();
    }
}

}  // namespace caviar::caldav
