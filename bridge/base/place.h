#pragma once

#include <string>

namespace caviar::service {

/// An object's place: whose calendar, which one, and its name there.
struct Place {
    std::string owner;
    std::string calendar;
    std::string name{};
};

}  // namespace caviar::service
