#include "bridge/store/random.h"

#include <fmt/format.h>
#include <sys/random.h>

#include <system_error>
#include <vector>

namespace caviar::store {

std::string randomHex(std::size_t bytes) {
    std::vector<unsigned char> random(bytes);
    if (::getrandom(random.data(), bytes, 0) != std::ssize(random)) {
        throw std::system_error(errno, std::generic_category(), "getrandom");
    }
    return fmt::format("{:02x}", fmt::join(random, ""));
}

}  // namespace caviar::store
