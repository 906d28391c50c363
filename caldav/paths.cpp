#include "caldav/paths.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t longestSegment = 1'024;

std::optional<std::string> decode(std::string_view segment) {
    std::string text(segment.substr(0, segment.find('%')));
    for (std::size_t at = text.size(); at < segment.size(); ++at) {
        if (segment[at] != '%') {
            text += segment[at];
            continue;
        }
        const std::string_view digits = segment.substr(at + 1, 2);
        unsigned char byte = 0;
        const char* end =
            std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
        if (end - digits.data() != 2) return {};
        text += static_cast<char>(byte);
        at += 2;
    }
    if (text == "." || text == ".." || text.size() > longestSegment || !ical::isClean(text)) {
        return {};
    }
    return text;
}

constexpr auto plainBytes = [] {
    std::array<bool, 256> plain{};
    for (const char c :
         std::string_view("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~@")) {
        plain.at(static_cast<unsigned char>(c)) = true;
    }
    return plain;
}();

bool isPlain(char c) {
    return plainBytes[static_cast<unsigned char>(c)];
}

}  // namespace

std::optional<std::vector<std::string>> segmentsOf(std::string_view target) {
    if (const auto scheme = target.find("://");
        !target.starts_with('/') && scheme != std::string_view::npos) {
        target.remove_prefix(std::min(target.find('/', scheme + 3), target.size()));
    }
    std::vector<std::string> segments;
    segments.reserve(5);
    for (const std::string_view each : ical::split(target.substr(0, target.find('?')), '/')) {
        std::optional<std::string> segment = decode(each);
        if (!segment) return {};
        segments.push_back(std::move(*segment));
    }
    return segments;
}

void appendSegment(std::string_view segment, std::string& path) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    if (std::all_of(segment.begin(), segment.end(), [](char c) { return isPlain(c); })) {
        path += segment;
        return;
    }
    for (const char c : segment) {
        const auto byte = static_cast<unsigned char>(c);
        if (isPlain(c)) {
            path += c;
        } else {
            path += {'%', digits[byte / 16U], digits[byte % 16U]};
        }
    }
}

std::string encodeSegment(std::string_view segment) {
    std::string text;
    appendSegment(segment, text);
    return text;
}

std::string principalPath(std::string_view name) {
    return std::string(principalsPath) + encodeSegment(name) + '/';
}

std::string homePath(std::string_view owner) {
    return std::string(homesPath) + encodeSegment(owner) + '/';
}

std::string calendarPath(std::string_view owner, std::string_view name) {
    return homePath(owner) + encodeSegment(name) + '/';
}

}  // namespace caviar::caldav
