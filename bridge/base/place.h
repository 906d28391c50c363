#pragma once

#include <string>

namespace caviar::service {

/// Where an object is: the calendar's owner, the calendar's name and the object's name.
struct Place {
    std::string owner;
    std::string calendar;
    std::string name{};
};

}  // namespace caviar::service
