#pragma once

#include <variant>

#include "bridge/booking/session.h"
#include "bridge/web/fields.h"
#include "bridge/web/html.h"
#include "caldav/budget.h"
#include "caldav/message.h"

namespace caviar::web {

using caldav::Response;
using service::Error;
using service::Transaction;

/// One request for a page.
struct Context {
    /// `address` is the server's, as the browser knows it.
    Context(const caldav::Request& asked, service::Session& visit, std::string address);

    const caldav::Request& request;
    service::Session& session;
    const service::SiteConfig& config = session.config();
    const mapping::Words& say = config.words();
    Pen html{say};
    std::string origin;
    Fields fields;  ///< Of the form, and then of the query.
    caldav::Budget budget{};

    store::User user{};                   ///< Has no name if nobody is logged in.
    std::string cookie{};                 ///< The cookie by which they are logged in.
    std::optional<store::User> proven{};  ///< The user whose password the form has proved.

    std::vector<Error> errors{};  ///< Why the form was not carried out.
    Html offers{};                ///< Alternatives to offer after such an error.

    Transaction& tx() { return session.read(); }
    core::Tick now() const { return mapping::tickOf(session.now()); }
    core::Tick today() const { return dateOf(now()); }
    core::Tick wallOf(core::Tick instant) const;
    core::Tick dateOf(core::Tick instant) const;

    /// "10:00".
    std::string clock(core::Tick instant) const;
    /// "10:00–11:00", with the weekday of an end that is on another date than this.
    std::string hours(core::Interval time, core::Tick date) const;
    /// A link to a day's timeline.
    std::string timelineOf(core::Tick instant, std::string_view done) const;
};

struct Page {
    std::string title;
    Html body;
    Html tools{};           ///< Beside the title.
    std::string caption{};  ///< Above the title.
};

using Reply = std::variant<Page, Response>;
/// The result of a form. Empty if the form is to be shown again.
using FormResult = std::optional<Response>;

Response seeOther(std::string location);
/// Redirects to that address, unless there is an error.
FormResult conclude(Context& context, std::optional<Error> error, std::string location);

/// Each ends the request with words for the user, by throwing service::Failure.
[[noreturn]] void complain(std::string message);
[[noreturn]] void missing(const Context& context);

}  // namespace caviar::web
