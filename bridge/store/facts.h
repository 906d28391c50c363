#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// Named values, such as the time zone with which the stored data was computed.
class Facts {
public:
    explicit Facts(Database& database) : database_(database) {}

    std::optional<std::string> get(std::string_view name) const;
    void set(std::string_view name, std::string_view value);

private:
    Database& database_;
};

}  // namespace caviar::store
