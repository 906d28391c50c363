#pragma once

#include "caldav/message.h"

namespace caviar::caldav {

/// With gzip, if the client takes that and the body is long enough to gain by it.
Response compressed(const Request& request, Response response);

}  // namespace caviar::caldav
