#include "caldav/clients.h"

#include <algorithm>
#include <array>

#include "mapping/ical/text.h"

namespace caviar::caldav {

/// Such as "macOS/15.2 (24C101) dataaccessd/1.0". An account is set up by other programs than the
/// one that synchronises it, and they name the system first.
bool takesOneHome(const Request& request) {
    constexpr std::array<std::string_view, 5> systems{"macos/", "mac os x/", "mac+os+x/", "ios/",
                                                      "ipados/"};
    constexpr std::array<std::string_view, 10> products{
        "dataaccessd", "calendaragent", "calendarstore", "accountsd",     "remindd",
        "davkit",      "coredav",       "ical",          "python-caldav", "caldav-async"};
    const std::string agent = ical::lower(request.header("User-Agent").value_or(""));
    const std::vector<std::string_view> words = ical::split(agent, ' ');
    return std::any_of(systems.begin(), systems.end(),
                       [&](std::string_view each) { return agent.starts_with(each); }) ||
           std::any_of(words.begin(), words.end(), [&](std::string_view word) {
               const std::string_view product = word.substr(0, word.find('/'));
               return product.size() < word.size() &&
                      std::find(products.begin(), products.end(), product) != products.end();
           });
}

}  // namespace caviar::caldav
