#include "mapping/ical/bundle.h"
#include "mapping/ical/splitter.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

const std::string& clean() {
    static const std::string text = calendarText({"DTSTART:20300603T090000Z|SUMMARY:Zoë’s café"});
    return text;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (auto place = text.find(from); place != std::string::npos;
         place = text.find(from, place + to.size())) {
        text.replace(place, from.size(), to);
    }
    return text;
}

std::string wide(std::size_t width, bool little, bool mark) {
    std::u32string text =
        (mark ? U"\uFEFF"s : U""s) +
        U"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nBEGIN:VEVENT\r\nUID:u\r\nDTSTART:"
        U"20300603T090000Z\r\nSUMMARY:Zoë’s café\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n";
    std::string bytes;
    for (const char32_t c : text) {
        for (std::size_t place = 0; place < width; ++place) {
            bytes += static_cast<char>(c >> (8 * (little ? place : width - 1 - place)));
        }
    }
    return bytes;
}

TEST(Parser, AFileAsPeopleSaveItGivesTheSameAsACleanOne) {
    const std::vector<std::string> variants{
        "\xEF\xBB\xBF" + clean(),
        "\r\n\r\n" + clean() + "\r\n  \r\n",
        clean() + "\x1A",
        clean().substr(0, clean().size() - 2),
        replaced(clean(), "\r\n", "\n"),
        replaced(clean(), "\r\n", "\r"),
        replaced(clean(), "\r\n", "\r\r\n"),
        replaced(clean(), "\r\n", "\r\n\r\n"),
        replaced(replaced(replaced(clean(), "ë", "\xEB"), "’", "\x92"), "é", "\xE9"),
        replaced(clean(), "ë", "\xC3\r\n \xAB"),
        replaced(replaced(clean(), "SUMMARY", "summary"), "BEGIN:VEVENT", "begin:vevent "),
        wide(2, true, true),
        wide(2, false, true),
        wide(2, true, false),
        wide(2, false, false),
        wide(4, true, true),
        wide(4, false, true)};
    for (const std::string& each : variants) {
        EXPECT_EQ(ical::parse(each).toString(), clean()) << testing::PrintToString(each);
    }
}

TEST(Parser, ADeclaredCharsetIsUsedForTextThatIsNotUtf8) {
    EXPECT_EQ(ical::parse(calendarText({"SUMMARY:\xA3\xF3\x64\xBC"}), "iso-8859-2")
                  .children[0]
                  .text("SUMMARY"),
              "Łódź");
}

TEST(Parser, WhatNobodyEditsIsWrittenBackAsItCame) {
    const std::string text = calendarText(
        {R"(LOCATION:|x-foo;X-BAR="a:b",c: C:\dir\, ^^ |CATEGORIES:a,b\,c|GEO:51.123456789;0.1|)"
         "DESCRIPTION:fol|\tded|BEGIN:VLOCATION|NAME:n|END:VLOCATION"});
    EXPECT_EQ(ical::parse(text).toString(), text);
}

TEST(Parser, UsersTextStaysTextInValuesAndParameters) {
    const std::string words =
        "a\";b:c,d\\\nEND:VEVENT^n " + replaced(std::string(60, 'x'), "x", "é");
    ical::Component calendar = ical::parse(clean());
    calendar.children[0].set(ical::Property::ofText("SUMMARY", words));
    calendar.children[0].find("SUMMARY")->setParameter("CN", words);
    const ical::Component again = ical::parse(calendar.toString());
    EXPECT_EQ(again.children.at(0).text("SUMMARY"), words);
    EXPECT_EQ(again.children.at(0).find("SUMMARY")->parameter("CN"), words);
}

TEST(Parser, CharactersThatXmlCannotCarryAreReplaced) {
    EXPECT_EQ(ical::parse(calendarText({"SUMMARY:a\vb\xEF\xBF\xBF"})).children[0].text("SUMMARY"),
              "a b\uFFFD");
}

TEST(Parser, NamesWhatIsWrong) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "empty"},
        {"<html>", "Line 1: iCalendar begins with BEGIN:VCALENDAR"},
        {clean().substr(0, clean().find("END:VC")), "cut off: END:VCALENDAR"},
        {calendarText({"no colon here"}), "Line 5: \"no colon here\""},
        {calendarText({"CN;A=\"open:x"}), "Line 5"},
        {calendarText({"END:VTODO"}), "where END:VEVENT should"},
        {calendarText({"SUMMARY:a\0b"s}), "zero byte"},
        {clean() + clean(), "follows END:VCALENDAR"},
        {calendarText({"BEGIN:VEVENT"}), "comes before END:VEVENT"},
        {calendarText({"BEGIN:A|BEGIN:A|BEGIN:A|BEGIN:A|BEGIN:A|BEGIN:A|BEGIN:A"}), "nested"}};
    for (const auto& each : cases) {
        EXPECT_THAT(complaintOf([&] { ical::parse(each.first); }), HasSubstr(each.second));
    }
}

std::vector<ical::Component> objectsIn(const std::string& text) {
    return ical::splitIntoObjects(ical::parseFile(text));
}

TEST(Files, AMissingUidIsMadeTheSameEachTime) {
    const auto uidOf = [](const std::string& entry) {
        return objectsIn(replaced(calendarText({entry}), "UID:u\r\n", ""))
            .at(0)
            .children.at(0)
            .text("UID");
    };
    EXPECT_EQ(uidOf("DTSTART:20300603|DTSTAMP:20200101T000000Z"),
              uidOf("DTSTAMP:20210101T000000Z|DTSTART:20300603"));
    EXPECT_NE(uidOf("DTSTART:20300603"), uidOf("DTSTART:20300604"));
}

TEST(Files, BareQuotesSemicolonsAndLineBreaksAreTakenAsMeant) {
    const ical::Component entry =
        objectsIn(
            calendarText(
                {R"(X-PLACE;X-ADDRESS=1 Road\; Town;X-TITLE=Joe"s Bar:geo:1,2|DESCRIPTION:First|and second)"}))
            .at(0)
            .children.at(0);
    EXPECT_EQ(entry.find("X-PLACE")->value(), "geo:1,2");
    EXPECT_EQ(entry.text("DESCRIPTION"), "First\nand second");
}

TEST(Files, SeveralCalendarsInOneFileAreRead) {
    EXPECT_EQ(
        objectsIn(clean() + "\xEF\xBB\xBF" + replaced(clean(), "UID:u", "UID:v") + clean()).size(),
        2U);
}

TEST(Files, TwoZonesOfOneNameStayApartInAnExport) {
    ical::Bundle bundle;
    for (const std::string offset : {"+0100", "+0500"}) {
        bundle.add(ical::parse(replaced(
            calendarText(
                {"DTSTART;TZID=Customized Time Zone:20300603T120000"},
                "BEGIN:VTIMEZONE|TZID:Customized Time "
                "Zone|BEGIN:STANDARD|DTSTART:16010101T000000|TZOFFSETFROM:+0000|TZOFFSETTO:" +
                    offset + "|END:STANDARD|END:VTIMEZONE"),
            "UID:u", "UID:" + offset)));
    }
    std::vector<ical::Instant> starts;
    for (ical::Component& each : objectsIn(bundle.toString())) {
        starts.push_back(
            ical::Object(std::move(each), london(), {}).timeline().listed.at(0).period.begin);
    }
    EXPECT_THAT(starts, testing::ElementsAre(at("20300603T110000"), at("20300603T070000")));
}

}  // namespace
}  // namespace caviar::test
