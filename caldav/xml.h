#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::caldav {

namespace ns {
constexpr std::string_view dav = "DAV:";
constexpr std::string_view caldav = "urn:ietf:params:xml:ns:caldav";
constexpr std::string_view carddav = "urn:ietf:params:xml:ns:carddav";
constexpr std::string_view calendarServer = "http://calendarserver.org/ns/";
}  // namespace ns

/// The name of an element. It points at text that must outlive it.
struct XmlName {
    std::string_view space;
    std::string_view local;

    auto operator<=>(const XmlName&) const = default;
};

constexpr XmlName dav(std::string_view local) {
    return {ns::dav, local};
}
constexpr XmlName cal(std::string_view local) {
    return {ns::caldav, local};
}
constexpr XmlName card(std::string_view local) {
    return {ns::carddav, local};
}
constexpr XmlName cs(std::string_view local) {
    return {ns::calendarServer, local};
}

struct Element {
    std::string space;
    std::string local;
    std::map<std::string, std::string, std::less<>>
        attributes{};    ///< Unqualified ones, and xml:lang.
    std::string text{};  ///< Before the first child.
    std::vector<Element> children{};
    std::string tail{};  ///< Between this element and the next.

    XmlName name() const { return {space, local}; }
    const Element* child(XmlName wanted) const;
    std::vector<const Element*> all(XmlName wanted) const;
    /// The trimmed text of a child; empty if there is none.
    std::string_view textOf(XmlName wanted) const;
    std::optional<std::string_view> attribute(std::string_view key) const;
    /// Stands on its own: every element declares its namespace.
    std::string toString() const;
};

/// Refuses a DOCTYPE, and nesting beyond `deepest`. Throws Failure.
Element parseXml(std::string_view text, std::size_t deepest, std::size_t mostElements = 100'000);

}  // namespace caviar::caldav
