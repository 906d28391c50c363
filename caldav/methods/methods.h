#pragma once

#include "caldav/node.h"

namespace caviar::caldav {

// Each throws Failure or ical::Invalid if the request cannot be done.
Response propfind(const Node& node, const Context& context);
Response proppatch(const Node& node, const Context& context, Writer& writer);
Response report(const Node& node, const Context& context);
Response get(const Node& node, const Context& context);
Response put(const Node& node, const Context& context, Writer& writer);
Response remove(const Node& node, const Context& context, Writer& writer);
Response move(const Node& node, const Context& context, Writer& writer);
Response copy(const Node& node, const Context& context, Writer& writer);
Response makeCalendar(const Node& node, const Context& context, Writer& writer);
Response askFreeBusy(const Node& node, const Context& context);

}  // namespace caviar::caldav
