#include "caldav/xml.h"

#include <Poco/TextEncoding.h>
#include <expat.h>
#include <fmt/core.h>

#include <memory>
#include <random>

#include "caldav/error.h"
#include "caldav/xml_writer.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t longestName = 500;
/// Between a namespace and a local name. XML cannot hold it.
constexpr char separator = '\x01';

XmlName nameIn(std::string_view expanded) {
    const std::size_t at = expanded.find(separator);
    return at == std::string_view::npos ? XmlName{"", expanded}
                                        : XmlName{expanded.substr(0, at), expanded.substr(at + 1)};
}

/// For a declaration such as windows-1252.
int describeEncoding(void* /*unused*/, const char* name, XML_Encoding* description) {
    const Poco::TextEncoding::Ptr encoding = Poco::TextEncoding::find(name);
    if (encoding.isNull()) return XML_STATUS_ERROR;
    std::copy_n(encoding->characterMap(), 256, description->map);
    return XML_STATUS_OK;
}

class TreeBuilder {
public:
    TreeBuilder(std::size_t deepest, std::size_t most) : deepest_(deepest), most_(most) {}

    Element read(std::string_view text, XML_Parser parser) {
        parser_ = parser;
        XML_SetUserData(parser, this);
        XML_SetElementHandler(parser, handle<&TreeBuilder::open>, handle<&TreeBuilder::close>);
        XML_SetCharacterDataHandler(parser, handle<&TreeBuilder::addText>);
        XML_SetStartDoctypeDeclHandler(parser, handle<&TreeBuilder::refuseDoctype>);
        XML_SetUnknownEncodingHandler(parser, describeEncoding, nullptr);
        const XML_Status status = XML_Parse(parser, text.data(), static_cast<int>(text.size()), 1);
        if (failure_) std::rethrow_exception(failure_);
        if (status != XML_STATUS_OK) {
            fail(400, fmt::format("The XML is not well-formed: {} in line {}.",
                                  XML_ErrorString(XML_GetErrorCode(parser)),
                                  XML_GetCurrentLineNumber(parser)));
        }
        return std::move(root_);
    }

private:
    /// An exception must not pass through C.
    template <auto method, class... Arguments>
    static void handle(void* data, Arguments... arguments) {
        auto& self = *static_cast<TreeBuilder*>(data);
        try {
            if (!self.failure_) (self.*method)(arguments...);
        } catch (...) {
            self.failure_ = std::current_exception();
            XML_StopParser(self.parser_, 0);
        }
    }

    void open(const char* expanded, const char** attributes) {
        const XmlName name = nameIn(expanded);
        if (open_.size() == deepest_) {
            fail(400, fmt::format("The XML is nested over {} deep (limits.xml_depth).", deepest_));
        }
        if (++count_ > most_) fail(400, fmt::format("The XML has over {} elements.", most_));
        if (name.space.size() + name.local.size() > longestName) {
            fail(400, fmt::format("An XML name is over {} bytes long.", longestName));
        }
        Element& element = open_.empty() ? root_ : open_.back()->children.emplace_back();
        element.space = name.space;
        element.local = name.local;
        for (; *attributes != nullptr; attributes += 2) {
            const auto [space, local] = nameIn(attributes[0]);
            if (space.empty()) element.attributes.emplace(local, attributes[1]);
            if (space == "http://www.w3.org/XML/1998/namespace") {
                element.attributes["xml:" + std::string(local)] = attributes[1];
            }
        }
        open_.push_back(&element);
    }

    void close(const char* /*expanded*/) { open_.pop_back(); }

    void addText(const char* text, int length) {
        Element& parent = *open_.back();
        (parent.children.empty() ? parent.text : parent.children.back().tail)
            .append(text, static_cast<std::size_t>(length));
    }

    /// Entities can make a small request huge.
    void refuseDoctype(const char* /*name*/, const char* /*system*/, const char* /*id*/,
                       int /*subset*/) {
        fail(400, "XML with a DOCTYPE is not accepted.");
    }

    std::size_t deepest_;
    std::size_t most_;
    std::size_t count_ = 0;
    XML_Parser parser_ = nullptr;
    std::exception_ptr failure_;
    Element root_;
    std::vector<Element*> open_;
};

using Parser = std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)>;

Parser newParser() {
    Parser parser(XML_ParserCreateNS(nullptr, separator), XML_ParserFree);
    if (!parser) throw std::bad_alloc();
    return parser;
}

/// Making a parser costs more than reading a small request with it.
XML_Parser usedParser() {
    thread_local const Parser parser = newParser();
    thread_local const unsigned salt = std::random_device()() | 1U;
    XML_ParserReset(parser.get(), nullptr);
    XML_SetHashSalt(parser.get(), salt);
    return parser.get();
}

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
    // A parser keeps the largest buffer that it has needed.
    return builder.read(text, text.size() < 32'768 ? usedParser() : newParser().get());
}

}  // namespace caviar::caldav
