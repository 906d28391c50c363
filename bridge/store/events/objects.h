#pragma once

#include <functional>

#include "bridge/store/events/calendars.h"

namespace caviar::store {

enum class ObjectId : std::int64_t { None = 0 };

/// What is known about a calendar object without reading it.
struct Record {
    /// Stored as bits, so the numbers never change.
    enum Flag : std::uint8_t {
        Private = 1,   ///< At least one entry is private.
        Personal = 2,  ///< It has alarms or marks, which only their owner sees.
        Booked = 4,    ///< It has a Booking.
        /// The server changed what the client sent. Its ETag changes once more after its owner has
        /// read it, so that a client which kept its own text fetches it again.
        Unsettled = 8,
        Authored = 16,  ///< A client made it in a resource's calendar, so it was not imported.
    };

    ObjectId id = ObjectId::None;
    CalendarId calendar = CalendarId::None;
    std::string name{};
    std::string uid{};
    std::string kind{};
    std::string owner{};  ///< The user whose booking it is, or whose calendar it is in.
    /// For a participant's copy, the organizer's event. For a slip, the booking that did not move.
    ObjectId origin = ObjectId::None;
    std::string audience{};      ///< For a slip, the one user who sees it; else empty.
    std::string tag{};           ///< Random; new with each change to the text.
    std::int64_t etagBumps = 0;  ///< How often clients were made to fetch this text again.
    std::string scheduleTag{};
    unsigned flags = 0;
    std::int64_t modified = 0;
    std::int64_t revision = 0;

    bool exists() const { return id != ObjectId::None; }
    bool isSlip() const { return !audience.empty(); }
    bool isCopy() const { return origin != ObjectId::None && !isSlip(); }
    bool is(Flag flag) const { return (flags & flag) != 0; }
    void set(Flag flag, bool on) { flags = on ? flags | flag : flags & ~unsigned{flag}; }
    bool operator==(const Record&) const = default;
};

/// Reads a row that has the columns of `objects` first.
Record recordIn(const Rows& row);

struct Tombstone {
    std::string name;
    std::int64_t revision = 0;
};

class Objects {
public:
    explicit Objects(Database& database) : database_(database) {}

    std::optional<Record> find(CalendarId calendar, std::string_view name) const;
    std::optional<Record> find(ObjectId id) const;
    /// Skips ids that do not exist.
    std::vector<Record> findAll(const std::vector<ObjectId>& ids) const;
    std::optional<Record> withUid(CalendarId calendar, std::string_view uid) const;
    /// In all of one owner's calendars but the inbox.
    std::vector<Record> withUid(std::string_view calendarOwner, std::string_view uid) const;
    std::vector<Record> anywhereWithUid(std::string_view uid) const;
    /// Those that have a Booking, wherever they are.
    std::vector<Record> bookings() const;
    std::vector<Record> bookingsOf(std::string_view owner, std::string_view uidPrefix = "") const;
    std::vector<Record> bookingsWithUid(std::string_view uid) const;
    /// In the order in which they last changed.
    std::vector<Record> in(CalendarId calendar, std::int64_t afterRevision = 0) const;
    void forEachIn(CalendarId calendar, const std::function<void(Record)>& visit) const;
    /// The copies of that event, and its slips.
    std::vector<Record> withOrigin(ObjectId origin) const;
    /// Slips and inbox messages that nobody has touched since these times.
    std::vector<Record> stale(std::int64_t slipsBefore, std::int64_t messagesBefore) const;
    std::vector<Tombstone> removedFrom(CalendarId calendar, std::int64_t afterRevision,
                                       std::string_view viewer) const;
    std::vector<std::string> namesBuried(CalendarId calendar, std::int64_t afterRevision) const;

    std::string data(ObjectId id) const;
    std::string booking(ObjectId id) const;
    std::optional<std::string> alarms(ObjectId id, std::string_view person) const;
    bool hasAlarms(ObjectId id) const;

    /// See Database::dependOn. `write` and `remove` call this themselves.
    void dependOnUid(const std::string& uid);
    /// The id for an object that is about to be written.
    ObjectId nextId() const;
    /// Adds or replaces, as the calendar's next revision.
    void write(Record& record);
    void writeText(ObjectId id, std::string_view data, std::string_view booking);
    void writeAlarms(ObjectId id, std::string_view person, std::string_view data);
    /// Records a tombstone, so that syncing clients learn that the object has left this place.
    void bury(const Record& record);
    void remove(const Record& record);

private:
    Database& database_;
};

}  // namespace caviar::store
