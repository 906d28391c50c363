#pragma once

// The cells that several reports have. They leave out what a private event must not show.

#include "bridge/features/reports/table_text.h"
#include "bridge/site/agenda/engagement_order.h"

namespace caviar::service {

std::string withCommas(const std::vector<std::string>& items);
std::string resourceOf(const Share& share, const Transaction& tx);
std::string visitorsOf(const Engagement& engagement, mapping::Claim::Kind kind);

/// The lunch or equipment text. That of a private event is shown only to those who can read the
/// event in the resource's calendar.
std::string noteFor(const store::User& reader, const Engagement& engagement, const Share& share,
                    const Transaction& tx);

/// A row with the date, start and end, then the cells of `middle`, then the title and the
/// organizer.
ReportRow rowOf(const Engagement& engagement, const Transaction& tx, const ReportRow& middle);

}  // namespace caviar::service
