#pragma once

#include <functional>

#include "bridge/store/sqlite/connection.h"

namespace caviar::store {

/// Texts gathered under keys in a temporary file, for what may not fit in memory.
class Spool {
public:
    Spool();

    void add(std::string_view key, std::string_view text);
    std::size_t countKeys();

    /// Each key with its texts. Both come in the order in which they were first added.
    void forEach(const std::function<void(const std::string&, std::vector<std::string>)>& visit);

private:
    sqlite::Connection database_{""};
};

}  // namespace caviar::store
