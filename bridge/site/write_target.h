#pragma once

#include "bridge/site/access.h"

namespace caviar::service {

/// A place in a calendar that has been looked up, and the user's standing there.
struct WriteTarget {
    store::Calendar calendar;
    Access access;
    store::Record record;  ///< If nothing is there, just the name and the owner-to-be.
};

}  // namespace caviar::service
