#pragma once

#include "bridge/dav/user_view.h"
#include "caldav/backend/readers.h"

namespace caviar::service {

class DavCalendars final : public caldav::CalendarReader {
public:
    explicit DavCalendars(UserView& view) : view_(view) {}

    caldav::Privileges privilegesInHome(const caldav::Principal& owner) override;
    std::vector<caldav::Calendar> calendars(const caldav::Principal& owner) override;
    std::optional<caldav::Calendar> calendar(const caldav::Principal& owner,
                                             const std::string& name) override;
    std::string identityOf(const caldav::Calendar& calendar) override;
    std::vector<caldav::StoredProperty> properties(const caldav::Calendar& calendar) override;
    std::vector<ical::BusyTime> busyTime(const caldav::Calendar& calendar,
                                         ical::Period range) override;
    std::optional<std::vector<ical::BusyTime>> busyTimeOf(const ical::Property& attendee,
                                                          ical::Period range) override;

private:
    caldav::Calendar describe(const store::Calendar& calendar, const caldav::Principal& owner);

    UserView& view_;
};

}  // namespace caviar::service
