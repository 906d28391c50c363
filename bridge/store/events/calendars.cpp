#include "bridge/store/events/calendars.h"

#include <fmt/format.h>

#include "bridge/store/random.h"
#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

Calendar calendarIn(const Rows& row) {
    const std::vector<std::string_view> components = ical::split(row.view(4), ',');
    const auto role = mapping::roleNamed(row.view(3));
    if (!role) throw StorageError("A stored calendar is damaged.");
    return {CalendarId{row.integer(0)},
            row.text(1),
            row.text(2),
            *role,
            {components.begin(), components.end()},
            row.text(5),
            row.integer(6)};
}

}  // namespace

std::optional<Calendar> Calendars::find(std::string_view owner, std::string_view name) const {
    return database_.query("SELECT * FROM calendars WHERE owner = $1 AND name = $2", owner, name)
        .first(calendarIn);
}

Calendar Calendars::get(CalendarId id) const {
    std::optional<Calendar> found =
        database_.query("SELECT * FROM calendars WHERE id = $1", id).first(calendarIn);
    if (!found) throw StorageError("A stored object has no calendar.");
    return std::move(*found);
}

std::vector<Calendar> Calendars::ownedBy(std::string_view owner) const {
    return database_.query("SELECT * FROM calendars WHERE owner = $1 ORDER BY id", owner)
        .all(calendarIn);
}

std::vector<Calendar> Calendars::all() const {
    return database_.query("SELECT * FROM calendars ORDER BY id").all(calendarIn);
}

void Calendars::create(Calendar& calendar) {
    calendar.epoch = randomHex(8);
    calendar.id = CalendarId{
        database_.insert(R"sql(
        INSERT INTO calendars (owner, name, role, components, epoch)
        VALUES ($1, $2, $3, $4, $5) RETURNING id)sql",
                         calendar.owner, calendar.name, nameOf(calendar.role),
                         fmt::format("{}", fmt::join(calendar.components, ",")), calendar.epoch)};
}

void Calendars::remove(CalendarId id) {
    database_.run("DELETE FROM calendars WHERE id = $1", id);
}

/// The row stays locked until the commit, so revisions become visible in their order.
void Calendars::advance(CalendarId id) {
    database_.dependOn({"calendar " + std::to_string(static_cast<std::int64_t>(id))});
    database_.run("UPDATE calendars SET revision = revision + 1 WHERE id = $1", id);
}

void Calendars::startNewEpoch(CalendarId id) {
    database_.run("UPDATE calendars SET epoch = $1 WHERE id = $2", randomHex(8), id);
}

std::vector<Property> Calendars::properties(CalendarId id) const {
    return database_.query("SELECT space, name, xml FROM properties WHERE calendar = $1", id)
        .all([](const Rows& row) {
            return Property{row.text(0), row.text(1), row.text(2)};
        });
}

void Calendars::setProperty(CalendarId id, const Property& property) {
    database_.run("DELETE FROM properties WHERE calendar = $1 AND space = $2 AND name = $3", id,
                  property.space, property.name);
    if (!property.xml.empty()) {
        database_.run("INSERT INTO properties VALUES ($1, $2, $3, $4)", id, property.space,
                      property.name, property.xml);
    }
}

}  // namespace caviar::store
