#include "bridge/base/error.h"

#include <utility>

namespace caviar::service {

Failure::Failure(Error error) : std::runtime_error(error.message), error_(std::move(error)) {}

void fail(Error::Kind kind, std::string message) {
    throw Failure({kind, std::move(message)});
}

Error errorOf(const ical::Invalid& invalid) {
    using Kind = ical::Invalid::Kind;
    Error error{
        .kind = Error::Refused, .message = invalid.what(), .detail = Error::Detail::MalformedData};
    switch (invalid.kind()) {
        case Kind::Syntax: break;
        case Kind::EndsBeforeStart: error.code = "date-range-invalid"; break;
        case Kind::Structure: error.detail = Error::Detail::NotOneObject; break;
        case Kind::Component: error.detail = Error::Detail::UnsupportedComponent; break;
        case Kind::TooManyAttendees: error.detail = Error::Detail::TooManyAttendees; break;
        case Kind::TooManyOccurrences: error.detail = Error::Detail::TooManyOccurrences; break;
        case Kind::TooLarge:
            error.kind = Error::TooLarge;
            error.detail = Error::Detail::ObjectTooLarge;
            break;
    }
    return error;
}

Error forbidden(std::string message) {
    return {Error::Forbidden, std::move(message), "not-allowed"};
}

}  // namespace caviar::service
