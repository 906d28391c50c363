#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/times.h"

namespace caviar::core {

/// The instances of the generic parts. Ledgers store these numbers, so they never change.
enum class Part : std::uint8_t {
    // Relations, which are searched by resource and by user.
    ConferenceRooms = 1,
    DiningRooms = 2,
    Attendance = 3,
    HotelRooms = 4,
    Reservations = 5,
    Vehicles = 6,
    // Pools and diaries, which are searched by resource alone.
    Meetings = 16,
    Register = 17,
    SessionNotes = 18,
    LunchNotes = 19,
    SeatsReserved = 20,
};

enum class Side : std::uint8_t { Resource, User };

/// One row of a ledger: a resource and a user, paired for an interval or for an endless series.
/// A pool's member and a diary's subject stand as the resource, a sponsor or a note as the user.
struct Hold {
    std::string resource;
    std::string user;
    Interval span;  ///< Unused in a series.
    std::optional<Series> series;

    const std::string& on(Side side) const { return side == Side::Resource ? resource : user; }
    bool operator==(const Hold&) const = default;
};

/// Where the state is kept. A ledger knows no law: it finds, inserts and erases rows.
class Ledger {
public:
    virtual ~Ledger() = default;

    /// The rows with `key` on that side which meet `spans`, and all its endless ones, each once.
    virtual std::vector<Hold> find(Part part, Side side, const std::string& key,
                                   const Intervals& spans) const = 0;
    /// The first keys beyond `after` that have a row on that side, in order.
    virtual std::vector<std::string> keys(Part part, Side side, const std::string& after,
                                          std::size_t most) const = 0;
    /// The pair has no row that overlaps this one, or no series of the same rule.
    virtual void insert(Part part, const Hold& hold) = 0;
    /// `hold` is a row that `find` returned.
    virtual void erase(Part part, const Hold& hold) = 0;
};

}  // namespace caviar::core
