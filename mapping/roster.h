#pragma once

// For programs that include it by its earlier path.
#include "mapping/model/roster.h"
