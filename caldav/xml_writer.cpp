#include "caldav/xml_writer.h"

#include <array>

namespace caviar::caldav {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 4> prefixes{
    {{ns::dav, "D:"}, {ns::caldav, "C:"}, {ns::calendarServer, "CS:"}, {ns::carddav, "CR:"}}};

std::string_view prefixOf(std::string_view space) {
    for (const auto& [known, prefix] : prefixes) {
        if (known == space) return prefix;
    }
    return {};
}

}  // namespace

/// A reader turns a bare CR into LF. In calendar data RFC 4791, 9.6 expects just that.
void appendEscaped(std::string_view text, std::string& out) {
    std::size_t plain = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c != '<' && c != '>' && c != '&') continue;
        out.append(text.substr(plain, at - plain))
            .append(c == '<' ? "&lt;" : (c == '>' ? "&gt;" : "&amp;"));
        plain = at + 1;
    }
    out.append(text.substr(plain));
}

std::string escapeAttribute(std::string_view text) {
    std::string out;
    appendEscaped(text, out);
    for (auto at = out.find('"'); at != std::string::npos; at = out.find('"', at)) {
        out.replace(at, 1, "&quot;");
    }
    return out;
}

XmlWriter& XmlWriter::begin(XmlName root) {
    out_ += "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";
    startTag(root);
    for (const auto& [space, prefix] : prefixes) {
        out_.append(" xmlns:")
            .append(prefix.substr(0, prefix.size() - 1))
            .append("=\"")
            .append(space)
            .append("\"");
    }
    return raw(">");
}

XmlWriter& XmlWriter::open(XmlName name) {
    startTag(name);
    out_ += '>';
    return *this;
}

XmlWriter& XmlWriter::close(XmlName name) {
    out_.append("</").append(prefixOf(name.space)).append(name.local) += '>';
    return *this;
}

XmlWriter& XmlWriter::empty(XmlName name) {
    startTag(name);
    return raw("/>");
}

XmlWriter& XmlWriter::text(std::string_view text) {
    appendEscaped(text, out_);
    return *this;
}

XmlWriter& XmlWriter::raw(std::string_view xml) {
    out_ += xml;
    return *this;
}

void XmlWriter::startTag(XmlName name) {
    const std::string_view prefix = prefixOf(name.space);
    out_ += '<';
    out_.append(prefix).append(name.local);
    if (prefix.empty()) out_.append(" xmlns=\"").append(escapeAttribute(name.space)) += '"';
}

}  // namespace caviar::caldav
