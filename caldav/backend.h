#pragma once

#include <variant>

#include "caldav/conditions.h"
#include "caldav/error.h"
#include "mapping/ical/free_busy.h"
#include "mapping/ical/object.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {

struct Principal {
    enum class Type : std::uint8_t { Person, Room, Resource, Visitor };

    std::string name;
    Type type = Type::Person;
    std::string displayName{};
    std::string address{};
    std::string details{};  ///< Such as "8 seats, projector".
};

/// What the user may do with something (RFC 3744, 3).
struct Privileges {
    bool read = false;
    bool writeContent = false;  ///< In a collection, also to add and remove members.
    bool writeProperties = false;
};

/// A calendar or an inbox.
struct Calendar {
    std::int64_t id = 0;
    Principal owner;
    std::string name;
    std::vector<std::string> components{};
    std::string syncToken{};
    Privileges privileges{};

    std::string etag() const { return ical::stableHash(syncToken); }
};

/// A calendar object as the user may see it.
struct Object {
    std::int64_t id = 0;  ///< It stays through changes and moves, and is never given to another.
    std::string name;
    std::string etag;
    std::string scheduleTag{};  ///< Empty unless it is a scheduling object.
    std::string kind{};         ///< VEVENT, VTODO or VJOURNAL.
    std::int64_t modified = 0;
    bool writable = false;
    bool asStored = false;  ///< The user reads the very text that the backend keeps.
};

struct Candidate {
    Object object;
    bool certain = false;  ///< It is known to have an occurrence in the range.
};

struct Changes {
    std::vector<Object> changed;
    std::vector<std::string> removed;
    std::string token;
    bool truncated = false;
};

/// A property that a client set. `xml` is the whole element; empty, it removes the property.
struct StoredProperty {
    std::string space;
    std::string local;
    std::string xml;
};

struct Saved {
    bool created = false;
    std::string etag{};  ///< Empty if what is stored differs from what was sent.
    std::string scheduleTag{};
};

/// How far a person lets another use their calendars.
enum class Proxy : std::uint8_t { Read, Write };

/// What stands behind the protocol, for one request of one user. It decides who sees what: an
/// object that is hidden from the user is never returned, and its data is what they may read.
class Backend {
public:
    using Outcome = std::optional<Error>;  ///< Empty if it was done.

    virtual ~Backend() = default;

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
    virtual Privileges privilegesInHome(const Principal& owner) = 0;

    virtual std::vector<std::string> proxiesOf(const std::string& owner, Proxy level) = 0;
    /// Those for whom the user is such a proxy.
    virtual std::vector<std::string> proxyFor(Proxy level) = 0;
    virtual Outcome setProxies(Proxy level, const std::vector<std::string>& members) = 0;

    virtual std::vector<Calendar> calendars(const Principal& owner) = 0;
    virtual std::optional<Calendar> calendar(const Principal& owner, const std::string& name) = 0;
    /// What tells it from an earlier calendar at the same address. It may be empty.
    virtual std::string identityOf(const Calendar& calendar) = 0;
    virtual std::vector<StoredProperty> properties(const Calendar& calendar) = 0;
    virtual Outcome setProperties(const Calendar& calendar,
                                  const std::vector<StoredProperty>& changes,
                                  const Conditions& conditions) = 0;
    virtual Outcome makeCalendar(const Calendar& calendar,
                                 const std::vector<StoredProperty>& properties) = 0;
    virtual Outcome removeCalendar(const Calendar& calendar, const Conditions& conditions) = 0;

    virtual std::optional<Object> object(const Calendar& calendar, const std::string& name) = 0;
    virtual void forEachObject(const Calendar& calendar,
                               const std::function<void(const Object&)>& visit) = 0;
    /// At least the events that have an occurrence in the range.
    virtual std::vector<Candidate> eventsIn(const Calendar& calendar, ical::Period range) = 0;
    /// Empty if the token is not one of this calendar's. An empty token asks for everything.
    virtual std::optional<Changes> changes(const Calendar& calendar, std::string_view token,
                                           std::size_t most) = 0;
    /// `object` is one that this backend returned.
    virtual std::string data(const Calendar& calendar, const Object& object) = 0;
    /// What the user's last save changed besides the object saved, if their client must be told.
    virtual Changes sideEffects(const Calendar& calendar,
                                const std::vector<std::string>& fetched) = 0;

    virtual std::vector<ical::BusyTime> busyTime(const Calendar& calendar, ical::Period range) = 0;
    /// Over all the calendars of whoever the ATTENDEE names; empty if that is nobody.
    virtual std::optional<std::vector<ical::BusyTime>> busyTimeOf(const ical::Property& attendee,
                                                                  ical::Period range) = 0;

    /// `sent` is the body from which `object` was read.
    virtual std::variant<Saved, Error> save(const Calendar& calendar, const std::string& name,
                                            const ical::Object& object, std::string_view sent,
                                            const Conditions& conditions) = 0;
    /// Every refused PUT into a calendar comes here, and is answered with what this returns.
    virtual Error refuseSave(const Calendar& calendar, const std::string& name,
                             std::string_view sent, Error refusal) = 0;
    /// With `reply`, deleting an invitation declines it (RFC 6638, 8.1).
    virtual Outcome remove(const Calendar& calendar, const std::string& name,
                           const Conditions& conditions, bool reply) = 0;
    virtual std::variant<Saved, Error> move(const Calendar& from, const std::string& name,
                                            const Conditions& conditions, const Calendar& to,
                                            const std::string& newName, bool overwrite) = 0;
};

}  // namespace caviar::caldav
