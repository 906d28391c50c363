#pragma once

#include "bridge/booking/session.h"
#include "core/noticeboard.h"

namespace caviar::service {

std::shared_ptr<const core::Notices> noticesOf(const Transaction& tx);

/// Those of the configuration, and the two that the server counts by itself.
std::vector<config::Value> valuesOf(const SiteConfig& config);

core::Operator operatorOf(const store::User& user);

/// Runs operations on the noticeboard, and stores the result unless one is refused.
[[nodiscard]] std::optional<Error> changeNotices(
    Transaction& tx, const std::function<core::Noticeboard::Outcome(core::Noticeboard&)>& change);

/// Selects the page on the screen, or without one dismisses what it shows.
core::Noticeboard::Outcome showOn(core::Noticeboard& board, const std::string& screen,
                                  const std::string& page);

/// Releases the pages whose time has come, and keeps the server's own counts fresh if a page shows
/// them.
void refreshNotices(Session& session);

/// With a point or a comma. Empty if it is no number.
std::optional<double> readNumber(std::string text);

}  // namespace caviar::service
