#pragma once

#include <variant>

#include "bridge/booking/booking_service.h"
#include "bridge/site/write_target.h"
#include "caldav/conditions.h"

namespace caviar::service {

struct SaveOptions {
    caldav::Conditions conditions{};
    bool slips = false;  ///< Whether a refusal is to become a slip.
    Cause cause = Cause::Save;
    bool keepsAnswers = true;  ///< Whether the client sends others' answers back as it got them.
    std::string origin{};  ///< Such as https://cal.example.org, as the client reaches the server.
};

struct Saved {
    bool created = false;
    // Of what now stands at the place; all empty if nothing does.
    std::string etag{};
    std::string scheduleTag{};
    std::string text{};                       ///< As the user would now read it.
    std::map<std::string, Error> declined{};  ///< The participants who were refused on their own.
};

/// The one way in for every change: a calendar object, changed by someone. Each call is done
/// whole or not at all, inside the caller's transaction. They throw ical::Invalid for bad data.
class CalendarEditor {
public:
    CalendarEditor(Transaction& tx, const store::User& user)
        : tx_(tx), user_(user), bookings_(tx, user.name) {}

    std::variant<Saved, Error> save(const Place& place, const ical::Object& sent,
                                    const SaveOptions& options);
    /// With `reply`, deleting an invitation declines it.
    [[nodiscard]] std::optional<Error> remove(const Place& place,
                                              const caldav::Conditions& conditions, bool reply);
    /// `edited`, unless it is null, is what arrives there.
    std::variant<Saved, Error> move(const Place& from, const caldav::Conditions& conditions,
                                    const Place& to, bool overwrite,
                                    const ical::Object* edited = nullptr);
    /// One of the user's own calendars, with all that is in it.
    [[nodiscard]] std::optional<Error> removeCalendar(const std::string& name);

private:
    std::variant<WriteTarget, Error> open(const Place& place, const caldav::Conditions& conditions);
    std::variant<WriteTarget, Error> openToChange(const Place& place,
                                                  const caldav::Conditions& conditions);
    std::optional<Error> admit(const WriteTarget& target, const ical::Object& object,
                               store::ObjectId leaving) const;
    std::optional<Error> makeRoom(WriteTarget& target, const store::Record& moving,
                                  const ical::Object& object, bool overwrite);
    std::optional<Error> discard(const store::Calendar& calendar, const store::Record& record,
                                 bool reply);
    std::optional<Error> withdraw(const store::Calendar& calendar, const store::Record& copy);
    Error notYours(const WriteTarget& target) const;
    Saved result(const WriteTarget& target, bool created) const;

    Transaction& tx_;
    const store::User& user_;
    BookingService bookings_;
};

Place placeOf(const Transaction& tx, const store::Record& record);

}  // namespace caviar::service
