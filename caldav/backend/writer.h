#pragma once

#include <optional>
#include <string_view>
#include <variant>

#include "caldav/backend/types.h"
#include "caldav/conditions.h"
#include "caldav/error.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// Every change. Each call checks the user's rights and the conditions in its own transaction.
class Writer {
public:
    using WriteResult = std::optional<Error>;  ///< Empty if it was done.

    virtual ~Writer() = default;

    /// `sent` is the body from which `object` was read.
    virtual std::variant<Saved, Error> save(const Calendar& calendar, const std::string& name,
                                            const ical::Object& object, std::string_view sent,
                                            const Conditions& conditions) = 0;
    /// Every refused PUT into a calendar comes here, and is answered with what this returns.
    virtual Error refuseSave(const Calendar& calendar, const std::string& name,
                             std::string_view sent, Error refusal) = 0;
    /// With `reply`, deleting an invitation declines it (RFC 6638, 8.1).
    virtual WriteResult remove(const Calendar& calendar, const std::string& name,
                               const Conditions& conditions, bool reply) = 0;
    virtual std::variant<Saved, Error> move(const Calendar& from, const std::string& name,
                                            const Conditions& conditions, const Calendar& to,
                                            const std::string& newName, bool overwrite) = 0;
    virtual WriteResult makeCalendar(const Calendar& calendar,
                                     const std::vector<StoredProperty>& properties) = 0;
    virtual WriteResult setProperties(const Calendar& calendar,
                                      const std::vector<StoredProperty>& changes,
                                      const Conditions& conditions) = 0;
    virtual WriteResult removeCalendar(const Calendar& calendar, const Conditions& conditions) = 0;
    virtual WriteResult setProxies(Proxy level, const std::vector<std::string>& members) = 0;
};

}  // namespace caviar::caldav
