#pragma once

#include <array>
#include <vector>

#include "bridge/features/reports/table_text.h"
#include "bridge/site/transaction.h"

namespace caviar::service {

struct Report {
    using Make = void(const Transaction& tx, core::Interval dates, const store::User& reader,
                      TableWriter& table);

    std::string_view name;
    bool aboutVisitors = false;  ///< If so, it is for the front desk.
    /// Writes the report, and stops when no more rows are wanted. A private event appears without
    /// title and organizer, and its lunch and equipment text only if the reader owns it or manages
    /// the room.
    Make* make = nullptr;
};

const std::vector<Report>& reports();
/// Null if there is none.
const Report* reportNamed(std::string_view name);

/// For each weekday from Monday and each hour: the share of the conference rooms that is taken.
using HeatMap = std::array<std::array<double, 24>, 7>;
HeatMap heatMapOf(const Transaction& tx, core::Interval dates);

}  // namespace caviar::service
