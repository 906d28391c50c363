#include "caldav/xml_writer.h"

#include <array>
#include <utility>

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
    grow(500);
    raw("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n").startTag(root);
    for (const auto& [space, prefix] : prefixes) {
        raw(" xmlns:").raw(prefix.substr(0, prefix.size() - 1)).raw("=\"").raw(space).raw("\"");
    }
    return raw(">");
}

XmlWriter& XmlWriter::open(XmlName name) {
    return startTag(name).raw(">");
}

XmlWriter& XmlWriter::close(XmlName name) {
    return raw("</").raw(prefixOf(name.space)).raw(name.local).raw(">");
}

XmlWriter& XmlWriter::empty(XmlName name) {
    return startTag(name).raw("/>");
}

/// Three searches by the C library are faster than one loop, and most text needs no escapes.
XmlWriter& XmlWriter::text(std::string_view text) {
    constexpr std::size_t none = std::string_view::npos;
    if (text.find('<') == none && text.find('>') == none && text.find('&') == none) {
        return raw(text);
    }
    std::string escaped;
    appendEscaped(text, escaped);
    return raw(escaped);
}

std::string XmlWriter::take() {
    out_.resize(std::exchange(size_, 0));
    return std::exchange(out_, {});
}

XmlWriter& XmlWriter::startTag(XmlName name) {
    const std::string_view prefix = prefixOf(name.space);
    raw("<").raw(prefix).raw(name.local);
    return prefix.empty() ? raw(" xmlns=\"").raw(escapeAttribute(name.space)).raw("\"") : *this;
}

/// The string fills what it adds with zeros, so it grows in steps that stay in the cache.
void XmlWriter::grow(std::size_t more) {
    const std::size_t wanted = size_ + more + std::min<std::size_t>(size_, 8'192);
    if (wanted > out_.capacity()) out_.reserve(wanted < 1'000'000 ? 8 * wanted : wanted);
    out_.resize(wanted);
}

}  // namespace caviar::caldav
