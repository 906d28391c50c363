#pragma once

#include "caldav/message.h"

namespace caviar::caldav {

/// Whether the request is from Apple's programs or python-caldav, by its User-Agent. Of several
/// calendar homes Apple Calendar uses any one, and python-caldav 3 fails. They are given the user's
/// own, and the resources as principals for which the user is a delegate.
bool takesOneHome(const Request& request);

}  // namespace caviar::caldav
