#include "caldav/multistatus.h"
#include "caldav/reports/reports.h"

namespace caviar::caldav {
namespace {

constexpr int mostResponses = 5'000;

class Expander {
public:
    Expander(const Context& context, XmlWriter& xml) : context_(context), xml_(xml) {}

    void write(const Node& node, const Element& request) {
        if (++responses_ > mostResponses) {
            fail(403, "The expansion is too large.", dav("number-of-matches-within-limits"));
        }
        xml_.open(dav("response")).href(node.href);
        for (const Element* wanted : request.all(dav("property"))) {
            const Property* property =
                findProperty({wanted->attribute("namespace").value_or(ns::dav),
                              wanted->attribute("name").value_or("")});
            if (property != nullptr) writeProperty(*property, node, *wanted);
        }
        xml_.close(dav("response"));
    }

private:
    void writeProperty(const Property& property, const Node& node, const Element& wanted) {
        XmlWriter value;
        const bool found =
            node.is(property.kinds) && property.write(node, context_, value.begin(dav("prop")));
        xml_.open(dav("propstat")).open(dav("prop")).open(property.name);
        if (found) {
            const Element content =
                parseXml(value.close(dav("prop")).take(), context_.options.xmlDepth + 8);
            xml_.text(content.text);
            for (const Element& child : content.children) writeChild(child, wanted);
        }
        xml_.close(property.name).close(dav("prop"));
        writeStatus(found ? 200 : 404, xml_);
        xml_.close(dav("propstat"));
    }

    void writeChild(const Element& child, const Element& wanted) {
        std::optional<Node> target;
        try {
            if (child.name() == dav("href") && !wanted.children.empty()) {
                target = resolve(child.text, context_);
            }
        } catch (const Failure&) {
            target.reset();  // A mail address, or something that the user may not read.
        }
        if (target) {
            write(*target, wanted);
        } else {
            xml_.raw(child.toString());
        }
    }

    const Context& context_;
    XmlWriter& xml_;
    int responses_ = 0;
};

}  // namespace

Response expandProperty(const Node& node, const Element& body, const Context& context) {
    XmlWriter xml;
    Expander expander(context, xml.begin(dav("multistatus")));
    expander.write(node, body);
    if (depthOf(context.request, Depth::Zero) != Depth::Zero) {  // RFC 3253, 3.6.
        for (const Node& each : childrenOf(node, context)) expander.write(each, body);
    }
    return xmlResponse(207, xml.close(dav("multistatus")).take());
}

}  // namespace caviar::caldav
