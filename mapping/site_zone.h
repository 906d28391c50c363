#pragma once

// For programs that include it by its earlier path.
#include "mapping/model/site_zone.h"
