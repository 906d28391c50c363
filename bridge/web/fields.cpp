#include "bridge/web/fields.h"

#include <fmt/core.h>

#include <charconv>

#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

constexpr std::size_t mostFields = 1'000;

std::string decoded(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned byte = text[at] == '+' ? ' ' : static_cast<unsigned char>(text[at]);
        if (byte == '%' && at + 2 < text.size()) {
            const char* digits = text.data() + at + 1;
            unsigned escaped = 0;
            if (std::from_chars(digits, digits + 2, escaped, 16).ptr == digits + 2) {
                byte = escaped;
                at += 2;
            }
        }
        plain += static_cast<char>(byte);
    }
    return plain;
}

std::string oneLine(std::string text) {
    std::replace(text.begin(), text.end(), '\n', ' ');
    return std::string(ical::trim(mapping::printable(text)));
}

}  // namespace

Fields Fields::parse(std::string_view text) {
    Fields fields;
    for (const std::string_view pair : ical::split(text, '&')) {
        if (fields.pairs_.size() == mostFields) break;
        const std::size_t sign = std::min(pair.find('='), pair.size());
        fields.pairs_.emplace_back(oneLine(decoded(pair.substr(0, sign))),
                                   decoded(pair.substr(std::min(sign + 1, pair.size()))));
    }
    return fields;
}

bool Fields::has(std::string_view name) const {
    return std::any_of(pairs_.begin(), pairs_.end(),
                       [&](const auto& each) { return each.first == name; });
}

std::string Fields::raw(std::string_view name) const {
    const auto found = std::find_if(pairs_.begin(), pairs_.end(),
                                    [&](const auto& each) { return each.first == name; });
    return found != pairs_.end() ? found->second : "";
}

std::string Fields::operator[](std::string_view name) const {
    return oneLine(raw(name));
}

std::string Fields::prose(std::string_view name) const {
    const std::string sent = raw(name);
    std::string text;
    for (std::size_t start = 0; start < sent.size();) {
        const std::size_t end = std::min(sent.find('\n', start), sent.size());
        text += oneLine(sent.substr(start, end - start)) + '\n';
        start = end + 1;
    }
    return text.erase(text.find_last_not_of('\n') + 1).erase(0, text.find_first_not_of('\n'));
}

std::vector<std::string> Fields::all(std::string_view name) const {
    std::vector<std::string> values;
    for (const auto& [key, value] : pairs_) {
        if (key == name) values.push_back(oneLine(value));
    }
    return values;
}

Fields Fields::with(const Fields& others) const {
    Fields changed = others;
    changed.fallBackOn(*this);
    return changed;
}

void Fields::fallBackOn(const Fields& others) {
    const Fields own = *this;
    std::copy_if(others.pairs_.begin(), others.pairs_.end(), std::back_inserter(pairs_),
                 [&](const auto& each) { return !own.has(each.first); });
}

std::string encoded(std::string_view text) {
    std::string safe;
    for (const char each : text) {
        const auto byte = static_cast<unsigned char>(each);
        const bool plain =
            byte < 0x80 && (std::isalnum(byte) != 0 ||
                            std::string_view("-._@:").find(each) != std::string_view::npos);
        safe += plain ? std::string(1, each) : fmt::format("%{:02X}", byte);
    }
    return safe;
}

std::string address(std::string_view path, const Fields& query) {
    std::string text(path);
    for (const auto& [name, value] : query.pairs()) {
        if (!value.empty()) {
            text += (text.size() == path.size() ? '?' : '&') + encoded(name) + '=' + encoded(value);
        }
    }
    return text;
}

}  // namespace caviar::web
