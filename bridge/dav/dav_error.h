#pragma once

#include "bridge/base/error.h"
#include "caldav/error.h"

namespace caviar::service {

/// The service's error as a CalDAV client gets it: with a status and a precondition element.
caldav::Error davErrorOf(const Error& error);

}  // namespace caviar::service
