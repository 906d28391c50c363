// The small syntaxes inside values, and the guess at what a wrong word was meant to be.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numeric>

#include "config/settings.h"
#include "config/table.h"

namespace caviar::config {
namespace {

/// Levenshtein's distance, with a swap of neighbours counted once.
std::size_t distance(std::string_view a, std::string_view b) {
    std::vector<std::vector<std::size_t>> cost(a.size() + 1,
                                               std::vector<std::size_t>(b.size() + 1));
    std::iota(cost[0].begin(), cost[0].end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        cost[i][0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

bool isLetterOrDigit(char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
}

}  // namespace

std::string lowerCase(std::string text) {
    for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return text;
}

std::string Endpoint::toString() const {
    return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                               : fmt::format("[{}]:{}", host, port);
}

std::optional<Endpoint> parseEndpoint(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    if (colon == std::string_view::npos) return {};
    std::string_view host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
    } else if (host.find_first_of(":/ ") != std::string_view::npos) {
        return {};
    }
    Endpoint endpoint{std::string(host)};
    const auto [end, error] =
        std::from_chars(text.data() + colon + 1, text.data() + text.size(), endpoint.port);
    if (host.empty() || error != std::errc() || end != text.data() + text.size()) return {};
    return endpoint;
}

std::optional<Url> parseUrl(std::string_view text) {
    const std::size_t colon = text.find("://");
    if (colon == std::string_view::npos || text.find_first_of(" \t") != std::string_view::npos) {
        return {};
    }
    const std::string_view rest = text.substr(colon + 3);
    const std::string_view authority = rest.substr(0, rest.find_first_of("/?#"));
    const std::string_view host = authority.substr(
        0, authority.find(':', authority.starts_with('[') ? authority.find(']') : 0));
    if (host.empty() || authority.find('@') != std::string_view::npos ||
        (host != authority && !parseEndpoint(authority))) {
        return {};
    }
    return Url{lowerCase(std::string(text.substr(0, colon))), lowerCase(std::string(host)),
               std::string(authority.substr(host.size())),
               std::string(rest.substr(authority.size()))};
}

bool isLoopback(std::string_view host) {
    return host == "localhost" || host == "::1" || host == "[::1]" ||
           (host.starts_with("127.") &&
            host.find_first_not_of("0123456789.") == std::string_view::npos);
}

bool Url::isPrivate() const {
    return scheme.ends_with('s') || isLoopback(host);  // As https, imaps and smtp+starttls.
}

bool isValidName(std::string_view text) {
    return !text.empty() && text.size() <= 64 && isLetterOrDigit(text.front()) &&
           std::all_of(text.begin(), text.end(), [](char c) {
               return isLetterOrDigit(c) || c == '-' || c == '_' || c == '.';
           });
}

bool isValidAddress(std::string_view text) {
    const std::size_t at = text.find('@');
    const auto isBad = [](char c) {
        return static_cast<unsigned char>(c) <= ' ' ||
               std::string_view("<>\"/\\,;:?\x7F").find(c) != std::string_view::npos;
    };
    return at != std::string_view::npos && at > 0 && at + 1 < text.size() &&
           at == text.rfind('@') && text.size() <= 254 &&
           std::none_of(text.begin(), text.end(), isBad);
}

std::string suggestionFor(std::string_view word, const std::vector<std::string>& known) {
    const std::string typed = lowerCase(std::string(word.substr(0, 64)));
    const std::string* best = nullptr;
    std::size_t least = typed.size() / 3 + 1;
    for (const std::string& each : known) {
        const std::string candidate = lowerCase(each);
        const bool part =
            typed.size() >= 3 && (candidate.starts_with(typed) || candidate.ends_with(typed) ||
                                  typed.starts_with(candidate));
        const std::size_t cost =
            std::min(distance(typed, candidate), part ? typed.size() / 3 : least);
        if (cost < least) {
            least = cost;
            best = &each;
        }
    }
    return best != nullptr ? fmt::format(" Did you mean \"{}\"?", *best) : "";
}

}  // namespace caviar::config
