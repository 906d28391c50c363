#pragma once

// What Microsoft 365 and Google Workspace each implement. A service only translates: the code in
// this folder decides what is booked, answered and shown.

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "bridge/connectors/workspace/fault.h"
#include "config/settings.h"
#include "mapping/ical/component.h"
#include "mapping/ical/date_time.h"

namespace caviar::workspace {

enum class Response : std::uint8_t { None, Accepted, Declined };  ///< Tentative counts as None.

struct Person {
    std::string address;  ///< In any case.
    std::string name{};
};

struct Attendee {
    Person person;
    bool isResource = false;  ///< It is never taken for a visitor.
    bool hasDeclined = false;
};

/// A single event, a series, or one changed date of a series, as the room's calendar has it.
struct Entry {
    std::string id;
    std::string version{};  ///< Its ETag; empty if none was given.
    /// The UID of the organizer's event. It and `organizer` are the same for a series and its
    /// dates, also cancelled ones, and in every room.
    std::string uid{};
    Person organizer{};
    /// DTSTART and DTEND. A series adds RRULE, EXDATE and RDATE, and a changed date RECURRENCE-ID.
    /// A TZID is a zone's IANA or Windows name. A cancelled date needs only its RECURRENCE-ID.
    std::vector<ical::Property> times{};
    std::string title{};
    std::string description{};  ///< Plain text.
    std::vector<Attendee> attendees{};
    Response response = Response::None;  ///< The room's.
    std::string token{};    ///< What may be an Appointment's token: the transactionId, or the id.
    bool isDirect = false;  ///< It was made in the room's calendar, and so cannot be answered.
    bool isFree = false;    ///< It shows as free. That counts only if it is direct.
    bool isCancelled = false;
    bool isPrivate = false;
    bool wantsResponse = true;
    std::string created{};  ///< When it arrived, in a form that sorts by time; empty if unknown.
};

/// What to read.
struct Query {
    ical::Period window;  ///< From yesterday to a year ahead. It moves once a day.
    bool isFull = false;  ///< The entries are wanted even if nothing has changed.
    /// The single events and series that are booked here. Each must be among the entries if it
    /// still exists, even outside the window: what is missing is freed.
    std::vector<std::string> knownIds{};
};

/// Every entry that meets the window or is known, with the master of each series. Later ones may be
/// included. Empty if nothing has changed since the last read that succeeded.
using Entries = std::optional<std::vector<Entry>>;

struct Answer {
    bool accepts = false;
    std::string comment{};
    bool isQuiet = false;  ///< The organizer is sent nothing.
    /// For one unchanged date of a series: its start. The entry is then the series.
    std::optional<ical::Instant> date{};
};

/// Busy time without attendees, which shows there what is booked or closed here.
struct Appointment {
    std::string token;  ///< Of a-v and 0-9. It is never used for another appointment.
    std::string subject;
    ical::Period period;
};

/// One room's calendar at the service. One thread uses it at a time. It keeps its place in the
/// service's changes only in memory. No function throws for a failure of the service.
class RoomCalendar {
public:
    virtual ~RoomCalendar() = default;

    /// Returns all or nothing: if any page or event cannot be read, the result is a Fault.
    virtual Result<Entries> read(const Query& query) = 0;
    /// `entry` is from the last read.
    virtual std::optional<Fault> answer(const Entry& entry, const Answer& answer) = 0;

    /// Returns the event's id. If the token was used before, no second event is made.
    virtual Result<std::string> create(const Appointment& appointment) = 0;
    virtual std::optional<Fault> update(const std::string& id, const Appointment& appointment) = 0;
    /// Succeeds if the event is already gone.
    virtual std::optional<Fault> remove(const std::string& id) = 0;
};

/// One of the two services, with the login that all its rooms share. Thread-safe.
class Service {
public:
    virtual ~Service() = default;

    /// Makes no call. The calendar must not outlive the service. `stop` ends its calls early.
    virtual std::unique_ptr<RoomCalendar> open(const config::Resource& room,
                                               std::stop_token stop) = 0;
};

}  // namespace caviar::workspace
