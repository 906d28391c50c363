#pragma once

#include "bridge/dav/dav_calendars.h"
#include "bridge/dav/dav_objects.h"
#include "bridge/dav/dav_principals.h"
#include "bridge/dav/dav_writer.h"
#include "caldav/backend.h"

namespace caviar::service {

/// The site as CalDAV sees it, for one request of one user.
class DavBackend final : public caldav::Backend {
public:
    DavBackend(Session& session, store::User user, std::string_view userAgent, std::string origin)
        : view_(session, std::move(user), std::move(origin)),
          objects_(view_, userAgent),
          writer_(view_, userAgent) {}
    DavBackend(const DavBackend&) = delete;
    DavBackend& operator=(const DavBackend&) = delete;

    caldav::PrincipalReader& principals() override { return principals_; }
    caldav::CalendarReader& calendars() override { return calendars_; }
    caldav::ObjectReader& objects() override { return objects_; }
    caldav::Writer& writer() override { return writer_; }

    const store::User& user() const { return view_.user(); }
    /// After a request that only read: changes the ETags that are due to change once more.
    void settleWhatWasSeen() { view_.settleWhatWasSeen(); }

private:
    UserView view_;
    DavPrincipals principals_{view_};
    DavCalendars calendars_{view_};
    DavObjects objects_;
    DavWriter writer_;
};

}  // namespace caviar::service
