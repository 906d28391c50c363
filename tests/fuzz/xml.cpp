// A report's body: the XML, its filter and what it asks of calendar data.

#include "caldav/calendar_data.h"
#include "caldav/error.h"
#include "caldav/filter.h"
#include "mapping/ical/system_zone.h"
#include "tests/fuzz/fuzz.h"

void caviar::test::tryInput(std::string_view input) {
    static const auto event = ical::Object::stored(
        "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:u\nDTSTART:20300603T090000\nRRULE:FREQ=WEEKLY\n"
        "ATTENDEE;CN=A:mailto:a@x\nBEGIN:VALARM\nTRIGGER:-PT5M\nEND:VALARM\nEND:VEVENT\nEND:"
        "VCALENDAR",
        ical::utcZone());
    try {
        const caldav::Element body = caldav::parseXml(input, 32);
        if (const auto* data = body.child(caldav::cal("calendar-data"))) {
            caldav::DataRequest(*data).write(event, ical::utcZone(), 100, [](std::string_view) {});
        }
        caldav::CalendarFilter(body).matches(event, ical::utcZone());
    } catch (const caldav::Failure& failure) {
        require(caldav::parseXml(failure.error().toResponse().body, 32).local == "error");
    } catch (const ical::Invalid& invalid) {
        require(invalid.kind() == ical::Invalid::Kind::TooManyOccurrences);
    }
}
