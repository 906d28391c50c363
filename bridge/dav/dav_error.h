#pragma once

#include "bridge/base/error.h"
#include "caldav/error.h"

namespace caviar::service {

/// Pages answer with the same status as DAV.
int httpStatusOf(Error::Kind kind);

/// The service's error as a CalDAV client gets it: with a status and a precondition element.
caldav::Error davErrorOf(const Error& error);

}  // namespace caviar::service
