#pragma once

#include <stop_token>

#include "bridge/connectors/sources/sources.h"

namespace caviar::remote {

/// Fetches the source if it has changed, and brings its bookings up to date. What was refused is
/// tried again even if it has not. Throws net::Failure, which leaves the bookings as they are.
service::SourceReport pull(service::Session& session, const config::Source& source,
                           const std::stop_token& stop = {});

}  // namespace caviar::remote
