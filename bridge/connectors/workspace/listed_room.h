#pragma once

#include <cstdint>
#include <string>

namespace caviar::workspace {

/// A room as the organisation's directory lists it.
struct ListedRoom {
    std::string address;  ///< Its mailbox, or its calendar's id.
    std::string name;
    std::int64_t seats = 0;  ///< 0 if unknown.
};

}  // namespace caviar::workspace
