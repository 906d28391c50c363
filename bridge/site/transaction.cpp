#include "bridge/site/transaction.h"

#include "mapping/ical/text.h"

namespace caviar::service {

Transaction::Transaction(store::Database& connection, const SiteConfig& configuration,
                         ical::Instant time)
    : database(connection),
      config(configuration),
      now(time),
      ledger(connection, [&configuration](std::string_view text) {
          return configuration.siteZone().readRule(text);
      }) {}

ical::Object Transaction::read(const store::Record& record) const {
    constexpr std::size_t shortestKept = 2'000;
    constexpr std::size_t mostKept = 2;
    const std::string text = objects.data(record.id);
    for (const ical::Object& each : parsed_) {
        if (each.text() == text) return each;
    }
    ical::Object object = ical::Object::stored(text, config.zone());
    if (text.size() >= shortestKept) {
        if (parsed_.size() == mostKept) parsed_.erase(parsed_.begin());
        parsed_.push_back(object);
    }
    return object;
}

ical::Object Transaction::objectOf(ical::Component calendar) const {
    return {std::move(calendar), config.zone(), ical::noLimits};
}

store::Booking Transaction::bookingOf(const store::Record& record) const {
    if (!record.is(store::Record::Booked)) return {};
    return store::bookingFromText(objects.booking(record.id), config.siteZone());
}

core::Meeting meetingOf(store::ObjectId id) {
    return core::Meeting(std::to_string(static_cast<std::int64_t>(id)));
}

store::ObjectId objectIdOf(std::string_view meeting) {
    return store::ObjectId{ical::toInteger(meeting).value_or(0)};
}

}  // namespace caviar::service
