#pragma once

#include <memory>

#include "caldav/server.h"

namespace caviar::caldav {

/// What a method or a report reads from. Only the methods that change something get a Writer.
struct Context {
    const Request& request;
    PrincipalReader& principals;
    CalendarReader& calendars;
    ObjectReader& objects;
    const Options& options;
    Budget& budget;

    Element parseBody() const { return parseXml(request.body, options.xmlDepth); }
    /// Returns the object's text, and spends what it will cost to parse it.
    std::string dataToParse(const Calendar& calendar, const Object& object) const {
        std::string data = objects.data(calendar, object, budget);
        budget.spendOnParsing(data.size());
        return data;
    }
};

/// Bits, so that a table can list the kinds that a row applies to.
enum Kind : std::uint16_t {
    Root = 1U << 0U,
    Principals = 1U << 1U,
    OnePrincipal = 1U << 2U,
    ProxyGroup = 1U << 3U,
    Homes = 1U << 4U,
    Home = 1U << 5U,
    OneCalendar = 1U << 6U,
    Inbox = 1U << 7U,
    Outbox = 1U << 8U,
    OneObject = 1U << 9U,
    AddressBooks = 1U << 10U,
    Directory = 1U << 11U,
    Card = 1U << 12U,
    NewCalendar = 1U << 13U,  ///< A free name in a home.
    NewObject = 1U << 14U,    ///< A free name in a calendar.
};

using Kinds = unsigned;
constexpr Kinds anyKind = NewCalendar - 1U;
constexpr Kinds holdsObjects = OneCalendar | Inbox;

/// What a path stands for.
struct Node {
    Kind kind = Root;
    std::string href;
    Privileges privileges{true};
    std::shared_ptr<const Principal> principal{};  ///< The principal itself, or the owner.
    std::shared_ptr<const Calendar> calendar{};    ///< The collection itself, or the object's.
    Object object{};                               ///< Of a new object or calendar, just the name.
    Proxy proxy = Proxy::Read;

    bool is(Kinds kinds) const { return (kind & kinds) != 0; }
};

/// Throws Failure if there is no such node, or the user may not read its home.
Node resolve(std::string_view target, const Context& context);

/// The last segment of a proxy group's path, and its resource type.
std::string_view groupName(Proxy level);

/// Apart from a calendar's objects, which Multistatus lists as they are read.
std::vector<Node> childrenOf(const Node& node, const Context& context);

Node principalNode(Principal principal);
Node objectNode(const Node& collection, Object object);
Node cardNode(Principal principal);

enum class Depth : std::uint8_t { Zero, One, Infinity };
/// RFC 4918, 10.2. Throws Failure.
Depth depthOf(const Request& request, Depth otherwise);

/// Of an object, a card or a whole calendar.
std::string etagOf(const Node& node);
/// Only an object has one.
Conditions::Modified modifiedOf(const Node& node);

/// Throws Failure unless the request's preconditions hold for the node (RFC 9110, 13.2). It is not
/// for GET and HEAD. A change must be checked by the backend too, in its own transaction.
void requireConditions(const Node& node, const Context& context);

std::string proxyGroupPath(std::string_view owner, Proxy level);

}  // namespace caviar::caldav
