#pragma once

#include <string_view>

namespace caviar::config {

/// Whether a site can be served under this path, such as "/tools/rooms" or "". It needs no escapes
/// in a URL, a header, a cookie or markup.
constexpr bool isPrefix(std::string_view path) {
    constexpr std::string_view plain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
    constexpr std::size_t none = std::string_view::npos;
    return path.empty() || (path.starts_with('/') && !path.ends_with('/') &&
                            path.find_first_not_of(plain) == none && path.find("//") == none &&
                            path.find("/.") == none);
}

}  // namespace caviar::config
