#pragma once

#include "bridge/store/database.h"
#include "core/intervals.h"

namespace caviar::store {

struct Removal {
    std::string visitor;
    core::Interval dates;
    std::string token;  ///< Written into the event, so a copy that has it has seen the removal.
};

class Removals {
public:
    explicit Removals(Database& database) : database_(database) {}

    void add(std::string_view owner, std::string_view uid, const Removal& removal);
    std::vector<Removal> of(std::string_view owner, std::string_view uid) const;

private:
    Database& database_;
};

}  // namespace caviar::store
