#pragma once

#include "caldav/backend/readers.h"
#include "caldav/backend/writer.h"

namespace caviar::caldav {

/// What stands behind the protocol, for one request of one user. It decides who sees what.
class Backend {
public:
    virtual ~Backend() = default;

    virtual PrincipalReader& principals() = 0;
    virtual CalendarReader& calendars() = 0;
    virtual ObjectReader& objects() = 0;
    virtual Writer& writer() = 0;
};

}  // namespace caviar::caldav
