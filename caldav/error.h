#pragma once

#include <stdexcept>

#include "caldav/message.h"
#include "caldav/xml.h"
#include "mapping/ical/error.h"

namespace caviar::caldav {

/// Why a request is not done (RFC 4918, 16).
struct Error {
    int status = 400;
    std::string message;  ///< For a person.
    XmlName condition{};  ///< The precondition that failed, if a standard names one.
    std::string href{};   ///< What the condition is about.
    std::string code{};   ///< Of a refusal by the site, such as "room-taken".
    int law = 0;

    Response toResponse() const;
};

/// Carries an Error out of a request that cannot go on.
class Failure : public std::runtime_error {
public:
    explicit Failure(Error error) : std::runtime_error(error.message), error_(std::move(error)) {}
    const Error& error() const { return error_; }

private:
    Error error_;
};

[[noreturn]] void fail(int status, std::string message, XmlName condition = {});

/// The precondition of RFC 4791, 5.3.2.1 that the data breaks.
Error errorOf(const ical::Invalid& invalid);

Error forbidden(std::string message);
Error notFound();
/// For a precondition of the request, such as If-Match, that does not hold.
Error changedMeanwhile();

}  // namespace caviar::caldav
