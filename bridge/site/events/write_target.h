#pragma once

#include "bridge/site/people/access.h"

namespace caviar::service {

/// A place in a calendar, after lookup, with the user's rights there.
struct WriteTarget {
    store::Calendar calendar;
    Access access;
    store::Record record;  ///< For a new object, only the name and the owner are set.
};

}  // namespace caviar::service
