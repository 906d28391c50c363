#pragma once

// What the demonstration starts with. The people and the events are fictional.

#include "bridge/site/transaction.h"

namespace caviar::cli {

constexpr std::string_view demoPassword = "caviar";
constexpr std::string_view demoVisitor = "vera@visitor.example";

/// Midnight on the wall clock.
core::Tick tomorrowOf(const service::Transaction& tx);

/// Users, bookings around the present hour, visitors and notices.
void furnishDemo(service::Transaction& tx);

}  // namespace caviar::cli
