#pragma once

#include "bridge/booking/session.h"
#include "core/noticeboard.h"

namespace caviar::service {

std::shared_ptr<const core::Notices> noticesOf(const Transaction& tx);

/// The configured values, plus the two that the server counts itself.
std::vector<config::Value> valuesOf(const SiteConfig& config);

core::Operator operatorOf(const store::User& user);

/// Runs operations on the noticeboard, and stores the result unless one is refused.
[[nodiscard]] std::optional<Error> changeNotices(
    Transaction& tx, const std::function<core::Noticeboard::Outcome(core::Noticeboard&)>& change);

/// Shows the page on the screen. With an empty `page`, dismisses what the screen shows.
core::Noticeboard::Outcome showOn(core::Noticeboard& board, const std::string& screen,
                                  const std::string& page);

/// Publishes the pages that are due, and updates the server's own counts if a page shows them.
void refreshNotices(Session& session);

/// Accepts a decimal point or comma. Empty if the text is not a number.
std::optional<double> readNumber(std::string text);

}  // namespace caviar::service
