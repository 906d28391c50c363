#pragma once

#include <variant>

#include "bridge/booking/booking_service.h"
#include "bridge/site/events/write_target.h"
#include "caldav/conditions.h"

namespace caviar::service {

struct SaveOptions {
    caldav::Conditions conditions{};
    bool slips = false;  ///< Whether to store a slip instead of returning a refusal.
    Cause cause = Cause::Save;
    bool keepsAnswers = true;  ///< Whether the client returns other attendees' answers unchanged.
    std::string origin{};      ///< The URL that the client uses, such as https://cal.example.org.
};

struct Saved {
    bool created = false;
    // These describe the object that is now at the place. All are empty if there is none.
    std::string etag{};
    std::string scheduleTag{};
    std::string text{};  ///< As the user would now read it.
    /// The participants that were refused while the rest was saved.
    std::map<std::string, Error> declined{};
};

/// Saves, moves and deletes calendar objects for one user, after checking the user's rights. Each
/// call succeeds completely or changes nothing, inside the caller's transaction. Bad data throws
/// ical::Invalid.
class CalendarEditor {
public:
    CalendarEditor(Transaction& tx, const store::User& user)
        : tx_(tx), user_(user), bookings_(tx, user.name) {}

    std::variant<Saved, Error> save(const Place& place, const ical::Object& sent,
                                    const SaveOptions& options);
    /// With `reply`, deleting an invitation declines it.
    [[nodiscard]] std::optional<Error> remove(const Place& place,
                                              const caldav::Conditions& conditions, bool reply);
    /// Unless `edited` is null, it is stored at the destination instead of the original text.
    std::variant<Saved, Error> move(const Place& from, const caldav::Conditions& conditions,
                                    const Place& to, bool overwrite,
                                    const ical::Object* edited = nullptr);
    /// Deletes one of the user's own calendars, with everything in it.
    [[nodiscard]] std::optional<Error> removeCalendar(const std::string& name);

private:
    std::variant<WriteTarget, Error> open(const Place& place, const caldav::Conditions& conditions);
    std::variant<WriteTarget, Error> openToChange(const Place& place,
                                                  const caldav::Conditions& conditions);
    std::optional<Error> checkObject(const WriteTarget& target, const ical::Object& object,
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
