#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "caldav/backend/types.h"
#include "caldav/budget.h"
#include "mapping/ical/free_busy.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// The people and resources of the site, and who acts for whom.
class PrincipalReader {
public:
    virtual ~PrincipalReader() = default;

    virtual const Principal& user() const = 0;
    virtual std::optional<Principal> principal(const std::string& name) = 0;
    /// By a calendar user address, in any form that an ATTENDEE may have.
    virtual std::optional<Principal> principalAt(std::string_view address) = 0;
    /// Random, and the same for as long as the site lives.
    virtual std::string siteId() = 0;
    /// The people and resources that can be searched for.
    virtual std::vector<Principal> directory() = 0;
    /// The owners of the homes that the user's clients should offer, their own first.
    virtual std::vector<std::string> homes() = 0;
    virtual std::vector<std::string> proxiesOf(const std::string& owner, Proxy level) = 0;
    /// Those for whom the user is such a proxy.
    virtual std::vector<std::string> proxyFor(Proxy level) = 0;
};

/// The calendars in a home, their properties, and when they are busy.
class CalendarReader {
public:
    virtual ~CalendarReader() = default;

    virtual Privileges privilegesInHome(const Principal& owner) = 0;
    virtual std::vector<Calendar> calendars(const Principal& owner) = 0;
    virtual std::optional<Calendar> calendar(const Principal& owner, const std::string& name) = 0;
    /// What tells it from an earlier calendar at the same address. It may be empty.
    virtual std::string identityOf(const Calendar& calendar) = 0;
    virtual std::vector<StoredProperty> properties(const Calendar& calendar) = 0;
    virtual std::vector<ical::BusyTime> busyTime(const Calendar& calendar, ical::Period range) = 0;
    /// Over all the calendars of whoever the ATTENDEE names; empty if that is nobody.
    virtual std::optional<std::vector<ical::BusyTime>> busyTimeOf(const ical::Property& attendee,
                                                                  ical::Period range) = 0;
};

/// What a calendar holds. An object that is hidden from the user is never returned, and its data
/// is what they may read.
class ObjectReader {
public:
    virtual ~ObjectReader() = default;

    virtual std::optional<Object> object(const Calendar& calendar, const std::string& name) = 0;
    virtual void forEachObject(const Calendar& calendar,
                               const std::function<void(const Object&)>& visit) = 0;
    /// At least the events that have an occurrence in the range.
    virtual void forEachEventIn(const Calendar& calendar, ical::Period range,
                                const std::function<void(Candidate)>& visit) = 0;
    /// Empty if the token is not one of this calendar's. An empty token asks for everything.
    virtual std::optional<Changes> changes(const Calendar& calendar, std::string_view token,
                                           std::size_t most) = 0;
    /// `object` is one that this backend returned. Work on the text is spent from `budget`.
    virtual std::string data(const Calendar& calendar, const Object& object, Budget& budget) = 0;
    /// What the user's last save changed besides the object saved, if their client must be told.
    virtual Changes sideEffects(const Calendar& calendar,
                                const std::vector<std::string>& fetched) = 0;
};

}  // namespace caviar::caldav
