#include "bridge/dav/dav_error.h"

#include "caldav/paths.h"

namespace caviar::service {
namespace {

/// RFC 4791, 5.3.2.1; RFC 6638, 3.2.4 and 4.3; RFC 3744, 7.1.1.
caldav::XmlName preconditionOf(const Error& error) {
    using caldav::cal;
    using Detail = Error::Detail;
    switch (error.detail) {
        case Detail::Other: break;
        case Detail::MalformedData: return cal("valid-calendar-data");
        case Detail::NotOneObject: return cal("valid-calendar-object-resource");
        case Detail::UnsupportedComponent: return cal("supported-calendar-component");
        case Detail::ObjectTooLarge: return cal("max-resource-size");
        case Detail::TooManyAttendees: return cal("max-attendees-per-instance");
        case Detail::TooManyOccurrences: return cal("max-instances");
        case Detail::DuplicateUid: return cal("no-uid-conflict");
        case Detail::DuplicateMeeting: return cal("unique-scheduling-object-resource");
        case Detail::OnlyForOrganizer: return cal("allowed-attendee-scheduling-object-change");
        case Detail::CalendarNeeded: return cal("default-calendar-needed");
    }
    return error.kind == Error::Forbidden ? caldav::dav("need-privileges") : caldav::XmlName{};
}

std::string hrefOf(const Place& place) {
    return caldav::calendarPath(place.owner, place.calendar) + caldav::encodeSegment(place.name);
}

}  // namespace

int httpStatusOf(Error::Kind kind) {
    switch (kind) {
        case Error::Invalid: break;
        case Error::Refused:
        case Error::Forbidden: return 403;
        case Error::NotFound: return 404;
        case Error::Conflict: return 409;
        case Error::Expired: return 410;
        case Error::Changed: return 412;
        case Error::TooLarge: return 413;
        case Error::TooManyAttempts: return 429;
        case Error::Unavailable: return 503;
    }
    return 400;
}

caldav::Error davErrorOf(const Error& error) {
    return {httpStatusOf(error.kind),
            error.message,
            preconditionOf(error),
            error.duplicate ? hrefOf(*error.duplicate) : "",
            error.code,
            error.law};
}

}  // namespace caviar::service
