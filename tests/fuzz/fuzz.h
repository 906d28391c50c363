#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace caviar::test {

/// Each target defines this. It may refuse its input, but not crash, hang or throw anything else.
void tryInput(std::string_view input);

inline void require(bool holds) {
    if (!holds) std::abort();
}

}  // namespace caviar::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data,
                                      std::size_t size) {  // NOLINT(misc-definitions-in-headers)
    caviar::test::tryInput({reinterpret_cast<const char*>(data), size});
    return 0;
}
