#pragma once

#include <cstdint>
#include <string>
#include <vector>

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

}  // namespace caviar::caldav
