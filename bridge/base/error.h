#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "bridge/base/place.h"
#include "mapping/ical/error.h"

namespace caviar::service {

/// Why the service did not do what was asked. Each face (DAV, pages, mail, commands) has one
/// function that puts this in its own terms.
struct Error {
    enum Kind : std::uint8_t {
        Invalid,          ///< The input makes no sense.
        Refused,          ///< A law, a rule or a limit of the site is against it.
        Forbidden,        ///< This user lacks the right.
        NotFound,         ///< There is no such thing, or it is hidden from this user.
        Expired,          ///< It could have been done earlier.
        Conflict,         ///< It does not fit what is stored.
        Changed,          ///< What is stored is not what the caller said it expects.
        TooLarge,         ///< An object would exceed the size limit.
        TooManyAttempts,  ///< The caller must wait before trying again.
        Unavailable,      ///< This server, or one that it needs, cannot do it now.
    };

    /// What exactly is wrong, where a calendar program can tell the difference.
    enum class Detail : std::uint8_t {
        Other,
        MalformedData,
        NotOneObject,
        UnsupportedComponent,
        ObjectTooLarge,
        TooManyAttendees,
        TooManyOccurrences,
        DuplicateUid,
        DuplicateMeeting,
        OnlyForOrganizer,
        CalendarNeeded,
    };

    Kind kind = Invalid;
    std::string message;  ///< A sentence for a person.
    std::string code{};   ///< Such as "room-taken". It may be empty.
    int law = 0;          ///< The number of the model's law that is against it, if one is.
    Detail detail = Detail::Other;
    std::optional<Place> duplicate{};  ///< The object that has this UID or this meeting already.
};

/// Carries an Error out of work that cannot go on.
class Failure : public std::runtime_error {
public:
    explicit Failure(Error error);
    const Error& error() const { return error_; }

private:
    Error error_;
};

/// Throws Failure.
[[noreturn]] void fail(Error::Kind kind, std::string message);

Error errorOf(const ical::Invalid& invalid);
Error forbidden(std::string message);

}  // namespace caviar::service
