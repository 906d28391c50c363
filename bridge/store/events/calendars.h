#pragma once

#include "bridge/store/database.h"
#include "mapping/model/roster.h"

namespace caviar::store {

enum class CalendarId : std::int64_t { None = 0 };

struct Calendar {
    CalendarId id = CalendarId::None;
    std::string owner;
    std::string name;
    mapping::Role role = mapping::Role::Colleague;  ///< Of the owner.
    std::vector<std::string> components{};
    std::string epoch{};
    std::int64_t revision = 0;  ///< Rises by one with every change to its objects.

    bool isPersonal() const { return role == mapping::Role::Colleague; }
    /// Whether it stores the bookings of external events. No client can reach such a calendar.
    bool isExternal() const { return owner.starts_with('('); }
};

struct Property {
    std::string space;
    std::string name;
    std::string xml;
};

class Calendars {
public:
    explicit Calendars(Database& database) : database_(database) {}

    std::optional<Calendar> find(std::string_view owner, std::string_view name) const;
    /// Throws StorageError if there is none.
    Calendar get(CalendarId id) const;
    std::vector<Calendar> ownedBy(std::string_view owner) const;
    std::vector<Calendar> all() const;

    /// Inserts the calendar, and sets its id and its epoch.
    void create(Calendar& calendar);
    /// The calendar must be empty.
    void remove(CalendarId id);
    /// Adds one to the revision.
    void advance(CalendarId id);
    /// Makes every client read the calendar afresh, because what they may see has changed.
    void startNewEpoch(CalendarId id);

    std::vector<Property> properties(CalendarId id) const;
    /// A property with empty XML is removed.
    void setProperty(CalendarId id, const Property& property);

private:
    Database& database_;
};

}  // namespace caviar::store
