#pragma once

// For programs that include it by its earlier path.
#include "mapping/booking/booking_store.h"

namespace caviar::mapping {

using Books = BookingStore;

}  // namespace caviar::mapping
