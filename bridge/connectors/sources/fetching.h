#pragma once

#include <stop_token>

#include "bridge/connectors/sources/sources.h"

namespace caviar::remote {

/// Fetches the source if it has changed, and updates its bookings. Refused events are retried even
/// if it has not changed. Throws net::Failure, which leaves the bookings as they are.
service::SourceReport pull(service::Session& session, const config::Source& source,
                           const std::stop_token& stop = {});

}  // namespace caviar::remote
