#pragma once

#include "bridge/store/database.h"
#include "core/intervals.h"

namespace caviar::store {

struct Closure {
    std::string resource;
    core::Interval dates;
    std::string reason{};
};

class Closures {
public:
    explicit Closures(Database& database) : database_(database) {}

    /// In order. Those of one resource do not overlap.
    std::vector<Closure> of(std::string_view resource) const;
    /// Replaces any closures on those dates.
    void add(const Closure& closure);
    /// Returns whether any of the dates was closed.
    bool remove(std::string_view resource, core::Interval dates);

private:
    Database& database_;
};

}  // namespace caviar::store
