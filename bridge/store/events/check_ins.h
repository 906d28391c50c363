#pragma once

#include "bridge/store/events/objects.h"
#include "core/intervals.h"

namespace caviar::store {

/// The check-in for one occurrence in one room.
struct CheckIn {
    ObjectId event = ObjectId::None;
    std::string resource;
    core::Interval time;
    std::string token{};  ///< Of its link.
    bool done = false;
};

class CheckIns {
public:
    explicit CheckIns(Database& database) : database_(database) {}

    std::optional<CheckIn> find(ObjectId event, std::string_view resource, core::Tick begins) const;
    std::optional<CheckIn> withToken(std::string_view token) const;
    /// Adds or replaces. It is given a token if it has none.
    void save(CheckIn& checkIn);
    void forgetOld(core::Tick before);

private:
    Database& database_;
};

}  // namespace caviar::store
