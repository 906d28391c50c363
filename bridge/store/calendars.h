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
    std::int64_t revision = 0;  ///< Rises by one with every change to what it holds.

    bool isPersonal() const { return role == mapping::Role::Colleague; }
    /// Whether it only stands in for events that are kept elsewhere. No client reaches it.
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

    /// Gives it its id and its epoch.
    void create(Calendar& calendar);
    /// It must be empty.
    void remove(CalendarId id);
    /// Returns the new revision.
    std::int64_t advance(CalendarId id);
    /// Makes every client read the calendar afresh, because what they may see has changed.
    void startNewEpoch(CalendarId id);

    std::vector<Property> properties(CalendarId id) const;
    /// Empty XML removes it.
    void setProperty(CalendarId id, const Property& property);

private:
    Database& database_;
};

}  // namespace caviar::store
