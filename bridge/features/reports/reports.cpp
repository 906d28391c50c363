#include "bridge/features/reports/reports.h"

#include <algorithm>

namespace caviar::service {

// Each is defined in a file of its own, in kinds/.
Report::Make meetingsReport;
Report::Make arrivalsReport;
Report::Make cateringReport;
Report::Make equipmentReport;
Report::Make hotelReport;
Report::Make transportReport;
Report::Make usageReport;

const std::vector<Report>& reports() {
    // clang-format off
    static const std::vector<Report> all{
        {"meetings", true, meetingsReport},
        {"arrivals", true, arrivalsReport},
        {"catering", false, cateringReport},
        {"equipment", false, equipmentReport},
        {"hotel", true, hotelReport},
        {"transport", true, transportReport},
        {"usage", false, usageReport},
    };
    // clang-format on
    return all;
}

const Report* reportNamed(std::string_view name) {
    const auto found = std::find_if(reports().begin(), reports().end(),
                                    [&](const Report& each) { return each.name == name; });
    return found != reports().end() ? &*found : nullptr;
}

}  // namespace caviar::service
