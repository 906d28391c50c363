#pragma once

#include <span>

#include "caldav/node.h"
#include "caldav/xml_writer.h"

namespace caviar::caldav {

/// A live property. It is computed only when it is asked for.
struct Property {
    enum class Use : std::uint8_t {
        OnRequest,  ///< Left out of allprop.
        Always,
        Settable,  ///< A client's value, once set on a calendar, takes the place of this one.
    };

    XmlName name;
    Kinds kinds = 0;
    /// Writes the content. Returns false if this node has no value.
    bool (*write)(const Node& node, const Context& context, XmlWriter& xml) = nullptr;
    Use use = Use::OnRequest;
};

std::span<const Property> webDavProperties();
std::span<const Property> accessProperties();
std::span<const Property> principalProperties();
std::span<const Property> calendarProperties();

const std::vector<const Property*>& allProperties();
const Property* findProperty(XmlName name);

/// The CUTYPE.
std::string_view userTypeOf(const Principal& principal);
/// A guess at first and last name, which Apple Calendar asks for.
std::pair<std::string, std::string> splitName(const Principal& principal);

// For the writers of properties: each writes, and says that there is a value.
inline bool putText(std::string_view text, XmlWriter& xml) {
    xml.text(text);
    return true;
}
inline bool putHref(std::string_view href, XmlWriter& xml) {
    xml.href(href);
    return true;
}
inline bool putMarkup(std::string_view markup, XmlWriter& xml) {
    xml.raw(markup);
    return true;
}

}  // namespace caviar::caldav
