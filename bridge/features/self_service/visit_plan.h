#pragma once

// A whole visit, booked and cancelled as one. Its events are ordinary, with a common UID prefix.

#include "bridge/features/self_service/self_service.h"

namespace caviar::service {

struct VisitPlan {
    std::string id;
    mapping::Party visitor;
    std::string purpose;
    core::Interval dates;
    std::vector<mapping::Draft> parts{};  ///< With their resources; the visitor is added.
};

/// Books every part, and reception if the site has one. If anything is refused, books nothing and
/// returns the refusals.
std::vector<Error> bookVisit(Transaction& tx, const store::User& user, const VisitPlan& plan);

/// Describes gaps in a visit that break no law, but that a host would want to know about.
std::vector<std::string> gapsIn(const Transaction& tx, const std::string& visitor,
                                core::Interval dates);

/// Empty unless the UID is that of a planned visit's event.
std::string visitIdOf(std::string_view uid);
std::vector<store::Record> partsOfVisit(const Transaction& tx, const store::User& user,
                                        const std::string& id);
[[nodiscard]] std::optional<Error> cancelVisit(Transaction& tx, const store::User& user,
                                               const std::string& id);

}  // namespace caviar::service
