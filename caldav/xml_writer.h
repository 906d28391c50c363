#pragma once

#include "caldav/xml.h"

namespace caviar::caldav {

void appendEscaped(std::string_view text, std::string& out);
std::string escapeAttribute(std::string_view text);

/// Appends XML to a string. The usual namespaces have prefixes, which `begin` declares.
class XmlWriter {
public:
    /// The declaration, and the root's start tag.
    XmlWriter& begin(XmlName root);
    XmlWriter& open(XmlName name);
    XmlWriter& close(XmlName name);
    XmlWriter& empty(XmlName name);
    XmlWriter& text(std::string_view text);
    XmlWriter& element(XmlName name, std::string_view content) {
        return open(name).text(content).close(name);
    }
    XmlWriter& href(std::string_view path) { return element(dav("href"), path); }
    /// For markup that is escaped already.
    XmlWriter& raw(std::string_view xml) {
        // Unlike the string's own append, this is inlined.
        if (xml.size() > out_.size() - size_) grow(xml.size());
        std::copy(xml.begin(), xml.end(), out_.data() + size_);
        size_ += xml.size();
        return *this;
    }

    std::size_t size() const { return size_; }
    std::string_view written() const { return {out_.data(), size_}; }
    /// Takes back what was written since the size was `size`.
    void truncate(std::size_t size) { size_ = size; }
    std::string take();

private:
    XmlWriter& startTag(XmlName name);
    void grow(std::size_t more);

    std::string out_;
    std::size_t size_ = 0;  ///< Of the part that is written.
};

}  // namespace caviar::caldav
