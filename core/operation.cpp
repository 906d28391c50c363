#include "core/operation.h"

#include <array>

namespace caviar::core {

std::string_view nameOf(Operation operation) {
    constexpr std::array<std::string_view, 16> names{
        "Create-Meeting",
        "Cancel-Meeting",
        "Add-Visitor-to-Meeting",
        "Remove-Visitor-from-Meeting",
        "Book-Conf-Room",
        "Cancel-Conf-Rooms",
        "Book-Dining-Room",
        "Cancel-Dining-Room",
        "Cancel-Meeting-Arrangements",
        "Create-Visitor",
        "Destroy-Visitor",
        "Book-Hotel-Room",
        "Cancel-Hotel-Room",
        "Book-Transport",
        "Cancel-Transport",
        "Delete-Visitor",
    };
    return names.at(static_cast<std::size_t>(operation));
}

}  // namespace caviar::core
