#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// A visitor who is expected on a date, with the time and place of their first appointment.
struct VisitorArrival {
    core::Tick date = 0;
    std::optional<core::Tick> time;
    mapping::Party visitor;
    mapping::Party host;
    std::string place;
};

/// Visits them by date and time, until `visit` returns false.
void forEachArrival(const Transaction& tx, core::Interval dates,
                    const std::function<bool(VisitorArrival)>& visit);
std::vector<VisitorArrival> arrivalsIn(const Transaction& tx, core::Interval dates);

}  // namespace caviar::service
