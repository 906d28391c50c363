#include "caldav/xml.h"

#include <Poco/SAX/Attributes.h>
#include <Poco/SAX/DefaultHandler.h>
#include <Poco/SAX/LexicalHandler.h>
#include <Poco/SAX/SAXException.h>
#include <Poco/SAX/SAXParser.h>
#include <fmt/core.h>

#include "caldav/error.h"
#include "caldav/xml_writer.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

using Poco::XML::XMLString;

constexpr std::size_t longestName = 500;

class TreeBuilder final : public Poco::XML::DefaultHandler, public Poco::XML::LexicalHandler {
public:
    TreeBuilder(std::size_t deepest, std::size_t most) : deepest_(deepest), most_(most) {}

    Element root() { return std::move(root_); }

    void startElement(const XMLString& space, const XMLString& local,
                      const XMLString& /*qualified*/,
                      const Poco::XML::Attributes& attributes) override {
        if (open_.size() == deepest_) {
            fail(400, fmt::format("The XML is nested over {} deep (limits.xml_depth).", deepest_));
        }
        if (++count_ > most_) {
            fail(400, fmt::format("The XML has over {} elements.", most_));
        }
        if (space.size() + local.size() > longestName) {
            fail(400, fmt::format("An XML name is over {} bytes long.", longestName));
        }
        Element& element = open_.empty() ? root_ : open_.back()->children.emplace_back();
        element.space = space;
        element.local = local;
        for (int index = 0; index < attributes.getLength(); ++index) {
            const XMLString& name = attributes.getLocalName(index);
            if (attributes.getURI(index).empty()) {
                element.attributes[name] = attributes.getValue(index);
            }
            if (attributes.getURI(index) == "http://www.w3.org/XML/1998/namespace") {
                element.attributes["xml:" + name] = attributes.getValue(index);
            }
        }
        open_.push_back(&element);
    }
    void endElement(const XMLString& /*space*/, const XMLString& /*local*/,
                    const XMLString& /*qualified*/) override {
        open_.pop_back();
    }
    void characters(const Poco::XML::XMLChar* text, int start, int length) override {
        Element& parent = *open_.back();
        (parent.children.empty() ? parent.text : parent.children.back().tail)
            .append(text + start, static_cast<std::size_t>(length));
    }

    /// Entities can make a small request huge.
    void startDTD(const XMLString& /*name*/, const XMLString& /*publicId*/,
                  const XMLString& /*systemId*/) override {
        fail(400, "XML with a DOCTYPE is not accepted.");
    }
    void endDTD() override {}
    void startEntity(const XMLString& /*name*/) override {}
    void endEntity(const XMLString& /*name*/) override {}
    void startCDATA() override {}
    void endCDATA() override {}
    void comment(const Poco::XML::XMLChar* /*text*/, int /*start*/, int /*length*/) override {}

private:
    std::size_t deepest_;
    std::size_t most_;
    std::size_t count_ = 0;
    Element root_;
    std::vector<Element*> open_;
};

void write(const Element& element, std::string& out) {
    out.append("<")
        .append(element.local)
        .append(" xmlns=\"")
        .append(escapeAttribute(element.space))
        .append("\"");
    for (const auto& [key, value] : element.attributes) {
        out.append(" ").append(key).append("=\"").append(escapeAttribute(value)).append("\"");
    }
    out += '>';
    appendEscaped(element.text, out);
    for (const Element& child : element.children) {
        write(child, out);
        appendEscaped(child.tail, out);
    }
    out.append("</").append(element.local).append(">");
}

}  // namespace

const Element* Element::child(XmlName wanted) const {
    for (const Element& each : children) {
        if (each.name() == wanted) return &each;
    }
    return nullptr;
}

std::vector<const Element*> Element::all(XmlName wanted) const {
    std::vector<const Element*> found;
    for (const Element& each : children) {
        if (each.name() == wanted) found.push_back(&each);
    }
    return found;
}

std::string_view Element::textOf(XmlName wanted) const {
    const Element* found = child(wanted);
    return found != nullptr ? ical::trim(found->text) : "";
}

std::optional<std::string_view> Element::attribute(std::string_view key) const {
    const auto found = attributes.find(key);
    if (found == attributes.end()) return {};
    return found->second;
}

std::string Element::toString() const {
    std::string out;
    write(*this, out);
    return out;
}

Element parseXml(std::string_view text, std::size_t deepest, std::size_t mostElements) {
    if (ical::trim(text).empty()) fail(400, "The request needs an XML body.");
    text.remove_prefix(text.find_first_not_of(" \t\r\n"));
    TreeBuilder builder(deepest, mostElements);
    Poco::XML::SAXParser parser;
    // Without this, Poco gives an element in no namespace that of the element before.
    parser.setFeature(Poco::XML::XMLReader::FEATURE_NAMESPACE_PREFIXES, true);
    parser.setContentHandler(&builder);
    parser.setProperty(Poco::XML::XMLReader::PROPERTY_LEXICAL_HANDLER,
                       static_cast<Poco::XML::LexicalHandler*>(&builder));
    try {
        parser.parseMemoryNP(text.data(), text.size());
    } catch (const Poco::Exception& error) {
        fail(400, "The XML is not well-formed: " + error.message() + '.');
    }
    return builder.root();
}

}  // namespace caviar::caldav
