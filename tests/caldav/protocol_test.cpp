#include "caldav/conditions.h"
#include "caldav/error.h"
#include "caldav/filter.h"
#include "caldav/paths.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using testing::ElementsAre;

TEST(Paths, AreSplitFirstAndDecodedOnce) {
    EXPECT_THAT(caldav::segmentsOf("/dav/a%2Fb.ics").value(), ElementsAre("dav", "a/b.ics"));
    EXPECT_THAT(caldav::segmentsOf("https://host:1/dav//%252e+@?x=/y").value(),
                ElementsAre("dav", "%2e+@"));
    for (const auto* bad :
         {"/dav/%2e%2e/x", "/dav/./x", "/a%00b", "/100%.ics", "/%ff", "/a%0Ab", "/%4"}) {
        EXPECT_FALSE(caldav::segmentsOf(bad)) << bad;
    }
    EXPECT_EQ(caldav::encodeSegment("a/b é+@.ics"), "a%2Fb%20%C3%A9%2B@.ics");
}

TEST(Conditions, IfMatchIsStrongAndIgnoresOnlyTheEcho) {
    const auto allows = [](const char* header, const char* value, const char* etag) {
        return caldav::Conditions({"PUT", "/", {{header, value}}}).allowChange(etag, "s");
    };
    EXPECT_TRUE(allows("If-Match", R"("x", "a")", "a-2"));
    EXPECT_FALSE(allows("If-Match", R"("b")", "a"));
    EXPECT_FALSE(allows("If-Match", R"(W/"a")", "a"));
    EXPECT_FALSE(allows("If-Match", "*", ""));
    EXPECT_FALSE(allows("If-None-Match", "*", "a"));
    EXPECT_TRUE(allows("If-None-Match", "*", ""));
    EXPECT_FALSE(allows("If-Schedule-Tag-Match", R"("t")", "a"));
}

TEST(Xml, AStoredValueKeepsItsNamespacesAttributesAndOrder) {
    EXPECT_EQ(
        caldav::parseXml(R"(<a:p xmlns:a="urn:a" xml:lang="de" k="&quot;">1&lt;<b/>2</a:p>)", 32)
            .toString(),
        R"(<p xmlns="urn:a" k="&quot;" xml:lang="de">1&lt;<b xmlns=""></b>2</p>)");
}

TEST(Xml, RefusesWhatIsNotPlainWellFormedXml) {
    for (const auto* bad :
         {"<a>", "<x:a/>", "<a>\xFF</a>", "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>",
          "<a><a><a><a/></a></a></a>"}) {
        EXPECT_THROW(caldav::parseXml(bad, 3), caldav::Failure) << bad;
    }
}

bool matches(const std::string& kind, const std::string& entry, const std::string& inner) {
    const caldav::Element query = caldav::parseXml(
        "<calendar-query xmlns='urn:ietf:params:xml:ns:caldav'><filter><comp-filter "
        "name='VCALENDAR'><comp-filter name='" +
            kind + "'>" + inner + "</comp-filter></comp-filter></filter></calendar-query>",
        32);
    const auto object = ical::Object::stored(lines("BEGIN:VCALENDAR|BEGIN:" + kind + "|UID:u|" +
                                                   entry + "|END:" + kind + "|END:VCALENDAR"),
                                             london());
    return caldav::CalendarFilter(query).matches(object, london());
}

constexpr const char* nineToTen = "<time-range start='20300603T090000Z' end='20300603T100000Z'/>";

TEST(Filters, TimeRangesFollowTheTablesOfRfc4791) {
    const std::vector<std::tuple<std::string, std::string, bool>> cases{
        {"VEVENT", "DTSTART:20300603T080000Z|DTEND:20300603T090000Z", false},
        {"VEVENT", "DTSTART:20300603T090000Z", true},
        {"VEVENT", "DTSTART:20300603T100000Z", false},
        {"VEVENT", "DTSTART;VALUE=DATE:20300603", true},
        {"VEVENT", "DTSTART:20000603T090000Z|RRULE:FREQ=YEARLY", true},
        {"VEVENT", "DTSTART:20000603T090000Z|RRULE:FREQ=YEARLY|EXDATE:20300603T090000Z", false},
        {"VTODO", "DUE:20300603T100000Z", true},
        {"VTODO", "DUE:20300603T090000Z", false},
        {"VTODO", "DTSTART:20300603T080000Z|DURATION:PT1H", true},
        {"VTODO", "DTSTART:20300603T080000Z|DUE:20300603T090000Z", false},
        {"VTODO", "DUE:20300601T093000Z|RRULE:FREQ=DAILY", true},
        {"VTODO", "COMPLETED:20300603T100000Z", true},
        {"VTODO", "CREATED:20300101T000000Z|COMPLETED:20300102T000000Z", false},
        {"VTODO", "CREATED:20300604T000000Z", false},
        {"VTODO", "SUMMARY:some day", true},
        {"VJOURNAL", "DTSTART;VALUE=DATE:20300603", true},
        {"VJOURNAL", "SUMMARY:undated", false}};
    for (const auto& [kind, entry, expected] : cases) {
        EXPECT_EQ(matches(kind, entry, nineToTen), expected) << kind << ' ' << entry;
    }
}

TEST(Filters, AlarmsMatchWhenTheyRing) {
    const auto rings = [](const std::string& alarm) {
        return matches("VEVENT",
                       "DTSTART:20300601T100500Z|DURATION:PT1H|RRULE:FREQ=DAILY|BEGIN:VALARM|" +
                           alarm + "|END:VALARM",
                       std::string("<comp-filter name='VALARM'>") + nineToTen + "</comp-filter>");
    };
    EXPECT_TRUE(rings("TRIGGER:-PT15M"));
    EXPECT_FALSE(rings("TRIGGER:-PT5M"));
    EXPECT_FALSE(rings("TRIGGER;RELATED=END:-PT15M"));
    EXPECT_TRUE(rings("TRIGGER:-PT3H|REPEAT:2|DURATION:PT1H"));
    EXPECT_FALSE(rings("TRIGGER:-PT3H|REPEAT:1|DURATION:PT1H"));
    EXPECT_TRUE(rings("TRIGGER;VALUE=DATE-TIME:20300603T093000Z"));
}

TEST(Filters, PropertiesParametersAndText) {
    const std::vector<std::pair<std::string, bool>> cases{
        {"'summary'><text-match>CAFé, B</text-match>", true},
        {"'SUMMARY'><text-match>CAFÉ</text-match>", false},
        {"'SUMMARY'><text-match collation='i;unicode-casemap'>CAFÉ</text-match>", true},
        {"'SUMMARY'><text-match collation='i;octet'>café</text-match>", false},
        {"'SUMMARY'><text-match negate-condition='yes'>tea</text-match>", true},
        {"'LOCATION'><text-match negate-condition='yes'>tea</text-match>", false},
        {"'LOCATION'><is-not-defined/>", true},
        {"'SUMMARY'><is-not-defined/>", false},
        {std::string("'DTSTAMP'>") + nineToTen, true},
        {"'ATTENDEE'><text-match>a@x</text-match><param-filter "
         "name='PARTSTAT'><text-match>accepted</text-match></param-filter>",
         false},
        {"'ATTENDEE'><text-match>a@x</text-match><param-filter "
         "name='PARTSTAT'><is-not-defined/></param-filter>",
         true}};
    for (const auto& [filter, expected] : cases) {
        EXPECT_EQ(matches("VEVENT",
                          "DTSTART:20300101|DTSTAMP:20300603T090000Z|SUMMARY:Café\\, "
                          "bar|ATTENDEE:mailto:a@x|ATTENDEE;PARTSTAT=ACCEPTED:mailto:b@x",
                          "<prop-filter name=" + filter + "</prop-filter>"),
                  expected)
            << filter;
    }
}

}  // namespace
}  // namespace caviar::test
