#pragma once

#include <string>
#include <vector>

namespace caviar::service {

struct Table {
    std::vector<std::string> columns;
    std::vector<std::vector<std::string>> rows{};
};

}  // namespace caviar::service
