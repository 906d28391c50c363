#include "caldav/error.h"

#include <fmt/core.h>

#include "caldav/xml_writer.h"
#include "mapping/ical/encoding.h"

namespace caviar::caldav {

Response Error::toResponse() const {
    XmlWriter xml;
    if (condition.space == ns::caldav) {
        xml.begin(dav("error"));
    } else {
        xml.raw("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<D:error xmlns:D=\"DAV:\">");
    }
    if (!condition.local.empty()) {
        xml.open(condition);
        if (!href.empty()) xml.href(href);
        xml.close(condition);
    }
    const std::string words = ical::decodeLine(message);  // It may quote any bytes.
    if (code.empty()) {
        xml.element({"urn:caviar", "message"}, words);
    } else {
        xml.raw(fmt::format(R"(<refused xmlns="urn:caviar" code="{}"{}>)", code,
                            law > 0 ? fmt::format(R"( law="{}")", law) : ""));
        xml.text(words).raw("</refused>");
    }
    return xmlResponse(status, xml.close(dav("error")).take());
}

void fail(int status, std::string message, XmlName condition) {
    throw Failure({status, std::move(message), condition});
}

Error errorOf(const ical::Invalid& invalid) {
    using Kind = ical::Invalid::Kind;
    switch (invalid.kind()) {
        case Kind::Structure: return {403, invalid.what(), cal("valid-calendar-object-resource")};
        case Kind::Component: return {403, invalid.what(), cal("supported-calendar-component")};
        case Kind::EndsBeforeStart:
            return {403, invalid.what(), cal("valid-calendar-data"), "", "date-range-invalid"};
        case Kind::TooLarge: return {413, invalid.what(), cal("max-resource-size")};
        case Kind::TooManyAttendees:
            return {403, invalid.what(), cal("max-attendees-per-instance")};
        case Kind::TooManyOccurrences: return {403, invalid.what(), cal("max-instances")};
        case Kind::Syntax: break;
    }
    return {403, invalid.what(), cal("valid-calendar-data")};
}

Error forbidden(std::string message) {
    return {403, std::move(message), dav("need-privileges"), "", "not-allowed"};
}

Error changedMeanwhile() {
    return {412, "It has changed since you last fetched it."};
}

Error notFound() {
    return {404, "There is nothing at this address."};
}

}  // namespace caviar::caldav
