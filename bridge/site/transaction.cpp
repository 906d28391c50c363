#include "bridge/site/transaction.h"

#include "mapping/ical/text.h"

namespace caviar::service {

Work::Work(store::Database& connection, const Setup& configuration, ical::Instant time)
    : database(connection),
      setup(configuration),
      now(time),
      ledger(connection, [&configuration](std::string_view text) {
          return configuration.siteZone().readRule(text);
      }) {}

ical::Object Work::objectOf(ical::Component calendar) const {
    return {std::move(calendar), setup.zone(), ical::noLimits};
}

store::Booking Work::bookingOf(const store::Record& record) const {
    if (!record.is(store::Record::Booked)) return {};
    return store::bookingFromText(objects.booking(record.id), setup.siteZone());
}

ical::Instant currentTime() {
    return std::chrono::floor<ical::Seconds>(std::chrono::system_clock::now());
}

core::Meeting meetingOf(store::ObjectId id) {
    return core::Meeting(std::to_string(static_cast<std::int64_t>(id)));
}

store::ObjectId objectIdOf(std::string_view meeting) {
    return store::ObjectId{ical::toInteger(meeting).value_or(0)};
}

}  // namespace caviar::service
