#pragma once

// For programs that include it by its earlier path.
#include "mapping/booking/venue.h"
