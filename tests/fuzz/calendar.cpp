// Content lines, rules, zones and claims: all that an uploaded event passes through.

#include "bridge/store/events/booking.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/error.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/splitter.h"
#include "mapping/ical/system_zone.h"
#include "mapping/publishing/publishing.h"
#include "tests/fuzz/fuzz.h"

namespace caviar::test {
namespace {

void tryObject(ical::Component calendar) {
    static const mapping::SiteZone zone(ical::systemZone("Europe/London"));
    const ical::Object object(std::move(calendar), zone.zone(), {.occurrences = 500});
    require(ical::isUtf8(object.text()));
    require(ical::parse(object.text()).toString() == object.text());
    ical::parse(mapping::normalised(object, zone.zone(), {}).toString());
    for (const ical::Occurrence& each : object.timeline().listed) {
        ical::overrideFor(each, object.calendar(), zone.zone());
    }

    mapping::requireBookable(object, ical::Frequency::Daily);
    store::Booking booking{{"a@x", "", true}, {}, ""};
    booking.roster.enrol(object, [](const std::string& address) {
        return mapping::Party{
            address, static_cast<mapping::Role>(static_cast<unsigned char>(address[0]) % 7),
            address, "", 2};
    });
    booking.claims = wishesOf(object, booking.roster, zone).claims;
    const std::string stored = store::toText(booking);
    require(store::toText(store::bookingFromText(stored, zone)) == stored);
}

}  // namespace

void tryInput(std::string_view input) {
    try {
        for (ical::Component& each : ical::splitIntoObjects(ical::parseFile(input))) {
            tryObject(std::move(each));
        }
    } catch (const ical::Invalid& invalid) {
        require(*invalid.what() != '\0');
    }
}

}  // namespace caviar::test
