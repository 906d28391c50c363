#include "mapping/model/description.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mapping {
namespace {

using Replacement = std::pair<std::string_view, std::string_view>;

/// Characters that rich-text editors insert where people typed a space, a line break or a colon.
constexpr auto typographicSigns = std::to_array<Replacement>({{"\u00A0", " "},
                                                              {"\u2009", " "},
                                                              {"\u202F", " "},
                                                              {"\u3000", " "},
                                                              {"\u200B", ""},
                                                              {"\uFEFF", ""},
                                                              {"\u2028", "\n"},
                                                              {"\u2029", "\n"},
                                                              {"\uFF1A", ":"}});

constexpr auto namedCharacters = std::to_array<Replacement>(
    {{"amp", "&"},   {"lt", "<"},    {"gt", ">"},    {"quot", "\""}, {"apos", "'"},
     {"nbsp", " "},  {"ndash", "–"}, {"mdash", "—"}, {"bull", "•"},  {"middot", "·"},
     {"rsquo", "’"}, {"times", "×"}, {"auml", "ä"},  {"ouml", "ö"},  {"uuml", "ü"},
     {"Auml", "Ä"},  {"Ouml", "Ö"},  {"Uuml", "Ü"},  {"szlig", "ß"}, {"eacute", "é"},
     {"egrave", "è"}});

constexpr auto blockTags = std::to_array<std::string_view>(
    {"p", "div", "li", "ul", "ol", "tr", "table", "h1", "h2", "h3", "h4", "blockquote", "pre"});
constexpr auto otherTags = std::to_array<std::string_view>(
    {"br", "b", "i", "u", "a", "em", "strong", "span", "font", "hr", "html", "body", "html-blob"});

bool isBlockTag(std::string_view name) {
    return std::find(blockTags.begin(), blockTags.end(), name) != blockTags.end();
}

/// The lower-case name of the tag at the start of `text`. Empty if it is not a tag, as in "<5
/// people", or in "Vera <vera@example.org>" and "<https://example.org>", which Outlook writes in
/// plain text.
std::string tagAt(std::string_view text) {
    const std::size_t begin = text.starts_with("</") ? 2 : 1;
    const std::string name = ical::lower(text.substr(begin, 24));
    const std::size_t end = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-:");
    const bool isTag = end != std::string::npos && name[0] >= 'a' && name[0] <= 'z' &&
                       name[end - 1] != ':' && !name.starts_with("tel:") &&
                       std::string_view(" \n/>").find(name[end]) != std::string_view::npos;
    return isTag ? name.substr(0, end) : "";
}

bool isHtml(std::string_view text) {
    for (auto at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
        const std::string name = tagAt(text.substr(at));
        if (isBlockTag(name) ||
            std::find(otherTags.begin(), otherTags.end(), name) != otherTags.end()) {
            return true;
        }
    }
    return false;
}

/// Decodes an entity such as "amp", "#38" or "#x26". Empty if it is unknown.
std::string characterNamed(std::string_view name) {
    for (const auto& [known, character] : namedCharacters) {
        if (name == known) return std::string(character);
    }
    if (!name.starts_with('#')) return "";
    const bool hexadecimal = name.starts_with("#x") || name.starts_with("#X");
    name.remove_prefix(hexadecimal ? 2 : 1);
    std::int32_t code = 0;
    std::from_chars(name.data(), name.data() + name.size(), code, hexadecimal ? 16 : 10);
    return code > 0 ? ical::decodeLine(ical::characterOf(code)) : "";
}

class HtmlReader {
public:
    /// In a whole document a line break is only a space. In Google's fragments it is a line break.
    explicit HtmlReader(std::string_view html)
        : html_(html), isDocument_(ical::lower(html).find("<body") != std::string::npos) {}

    std::string read() {
        while (!html_.empty()) {
            if (readMarkup() || readCharacter()) continue;
            const char next = isDocument_ && html_.front() == '\n' ? ' ' : html_.front();
            if (!hidden_ && (next != '\n' || !afterBlock_)) text_ += next;
            afterBlock_ = false;
            html_.remove_prefix(1);
        }
        return std::move(text_);
    }

private:
    bool readMarkup() {
        if (html_.front() != '<') return false;
        const std::string name = tagAt(html_);
        if (name.empty() && !html_.starts_with("<!")) return false;
        const std::string_view closer = html_.starts_with("<!--") ? "-->" : ">";
        const std::size_t end = html_.find(closer);
        obey(name, !html_.starts_with("</"));
        html_.remove_prefix(end == std::string_view::npos ? html_.size() : end + closer.size());
        return true;
    }

    void obey(const std::string& tag, bool opens) {
        if (tag == "style" || tag == "script" || tag == "title") hidden_ = opens;
        if (tag == "ul" || tag == "ol") depth_ = std::clamp(depth_ + (opens ? 1 : -1), 0, 8);
        if (tag == "td" && !opens) text_ += ' ';
        if (tag == "br") text_ += '\n';
        if (tag == "hr") text_ += "\n---\n";
        afterBlock_ = isBlockTag(tag) || tag == "br";
        if (!isBlockTag(tag)) return;
        const bool inNewItem = text_.size() == itemStart_;  // As in <li><p>.
        if (!text_.empty() && text_.back() != '\n' && !(inNewItem && tag != "li")) text_ += '\n';
        if (tag == "li" && opens) {
            itemStart_ =
                text_.append(2 * static_cast<std::size_t>(depth_), ' ').append("- ").size();
        }
    }

    bool readCharacter() {
        const std::size_t end =
            html_.front() == '&' ? html_.substr(0, 10).find(';') : std::string_view::npos;
        const std::string character =
            end != std::string_view::npos ? characterNamed(html_.substr(1, end - 1)) : "";
        if (character.empty()) return false;
        if (!hidden_) text_ += character;
        afterBlock_ = false;
        html_.remove_prefix(end + 1);
        return true;
    }

    std::string_view html_;
    bool isDocument_;
    std::string text_;
    std::size_t itemStart_ = 0;
    int depth_ = 0;
    bool hidden_ = false;
    bool afterBlock_ = false;
};

std::string withPlainSigns(std::string_view text) {
    std::string plain;
    plain.reserve(text.size());
    while (!text.empty()) {
        Replacement next{text.substr(0, 1), text.substr(0, 1)};
        if (static_cast<unsigned char>(text.front()) >= 0xC2) {
            for (const Replacement& each : typographicSigns) {
                if (text.starts_with(each.first)) next = each;
            }
        }
        plain += next.second;
        text.remove_prefix(next.first.size());
    }
    return plain;
}

}  // namespace

std::string descriptionOf(const ical::Component& entry) {
    std::string text = entry.text("DESCRIPTION");
    if (ical::trim(text).empty()) text = entry.text("X-ALT-DESC");
    return withPlainSigns(isHtml(text) ? HtmlReader(text).read() : text);
}

}  // namespace caviar::mapping
