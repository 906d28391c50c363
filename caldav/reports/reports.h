#pragma once

#include <span>

#include "caldav/node.h"

namespace caviar::caldav {

struct Report {
    XmlName name;
    Kinds kinds = 0;
    Response (*run)(const Node& node, const Element& body, const Context& context) = nullptr;
};

/// Dispatch and DAV:supported-report-set both come from here.
std::span<const Report> reports();

Response calendarQuery(const Node& node, const Element& body, const Context& context);
Response multiget(const Node& node, const Element& body, const Context& context);
Response freeBusyQuery(const Node& node, const Element& body, const Context& context);
Response syncCollection(const Node& node, const Element& body, const Context& context);
Response expandProperty(const Node& node, const Element& body, const Context& context);
Response principalMatch(const Node& node, const Element& body, const Context& context);
Response principalPropertySearch(const Node& node, const Element& body, const Context& context);
Response searchablePropertySet(const Node& node, const Element& body, const Context& context);
Response principalTokenSearch(const Node& node, const Element& body, const Context& context);
Response addressBookQuery(const Node& node, const Element& body, const Context& context);

/// The nresults of a limit element in that namespace; the greatest number if there is none.
std::size_t limitIn(const Element& body, std::string_view space);

}  // namespace caviar::caldav
