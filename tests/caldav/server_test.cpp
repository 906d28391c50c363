// Whole requests to caldav::serve, over the fake backend.

#include "caldav/server.h"

#include "caldav/paths.h"
#include "tests/caldav/fake_backend.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class DavServer : public testing::Test {
protected:
    /// A target that does not begin with a slash is a name in alice's calendar.
    caldav::Response send(std::string method, const std::string& target, std::string body = "",
                          caldav::Headers headers = {}) {
        return caldav::serve({std::move(method), target.starts_with('/') ? target : pathOf(target),
                              std::move(headers), std::move(body)},
                             backend, options);
    }

    /// `content` may use the prefixes D and C.
    caldav::Response ask(std::string method, const std::string& target, const std::string& root,
                         const std::string& content, std::string depth = "1") {
        return send(std::move(method), target,
                    '<' + root + R"( xmlns:D="DAV:" xmlns:C="urn:ietf:params:xml:ns:caldav">)" +
                        content + "</" + root + '>',
                    {{"Depth", std::move(depth)}});
    }

    caldav::Response propfind(const std::string& target, const std::string& properties,
                              std::string depth = "0") {
        return ask("PROPFIND", target, "D:propfind", "<D:prop>" + properties + "</D:prop>",
                   std::move(depth));
    }

    caldav::Response syncFrom(const std::string& token, const std::string& more = "") {
        return ask(
            "REPORT", "", "D:sync-collection",
            "<D:sync-token>" + token + "</D:sync-token><D:prop><D:getetag/></D:prop>" + more);
    }

    /// An hour on that day of March 2030.
    static std::string meeting(const std::string& day, const std::string& more = "SUMMARY:Review") {
        return calendarText({"DTSTART:203003" + day + "T100000Z|DURATION:PT1H|" + more});
    }

    caldav::Response put(const std::string& name, caldav::Headers headers = {}) {
        return send("PUT", name, meeting("04"), std::move(headers));
    }

    static std::string pathOf(const std::string& name) {
        return "/dav/calendars/alice/calendar/" + name;
    }

    /// Each member of a multistatus by its last segment, with its status if it has one of its own.
    static std::vector<std::string> membersOf(const caldav::Response& response) {
        EXPECT_EQ(response.status, 207) << response.body;
        const caldav::Element root = caldav::parseXml(response.body, 32);
        std::vector<std::string> members;
        for (const caldav::Element* each : root.all(caldav::dav("response"))) {
            std::string name = caldav::segmentsOf(each->textOf(caldav::dav("href"))).value().back();
            const std::string_view status = each->textOf(caldav::dav("status"));
            if (!status.empty()) name.append(status.substr(8, 4));
            members.push_back(name);
        }
        return members;
    }

    /// The first member's properties, each as "200 name=text".
    static std::vector<std::string> propertiesOf(const caldav::Response& response) {
        const caldav::Element root = caldav::parseXml(response.body, 32);
        std::vector<std::string> found;
        for (const caldav::Element* group : root.children.at(0).all(caldav::dav("propstat"))) {
            const std::string status(group->textOf(caldav::dav("status")).substr(9, 4));
            for (const caldav::Element& each : group->children.at(0).children) {
                found.push_back(status + each.local + '=' + each.text +
                                std::string(each.textOf(caldav::dav("href"))));
            }
        }
        return found;
    }

    static std::string tokenOf(const caldav::Response& response) {
        return std::string(caldav::parseXml(response.body, 32).textOf(caldav::dav("sync-token")));
    }

    /// The status and the first element of the error, such as "403 need-privileges".
    static std::string refusalOf(const caldav::Response& response) {
        return std::to_string(response.status) + ' ' +
               caldav::parseXml(response.body, 32).children.at(0).local;
    }

    FakeBackend backend;
    caldav::Options options{london()};
};

TEST_F(DavServer, PropfindLeadsFromTheRootToTheCalendars) {
    EXPECT_THAT(propertiesOf(propfind("/dav/", "<D:current-user-principal/>")),
                ElementsAre("200 current-user-principal=/dav/principals/alice/"));
    EXPECT_THAT(propertiesOf(propfind("/dav/principals/alice/", "<C:calendar-home-set/>")),
                ElementsAre("200 calendar-home-set=/dav/calendars/alice/"));
    EXPECT_THAT(membersOf(propfind("/dav/calendars/alice/", "<D:resourcetype/>", "1")),
                ElementsAre("alice", "calendar", "outbox"));
}

TEST_F(DavServer, PropfindListsMembersByDepthAndNamesAbsentProperties) {
    put("a%20b.ics");
    EXPECT_THAT(membersOf(propfind("", "<D:getetag/>", "0")), ElementsAre("calendar"));
    EXPECT_THAT(membersOf(propfind("", "<D:getetag/>", "1")), ElementsAre("calendar", "a b.ics"));
    EXPECT_THAT(propertiesOf(propfind("a%20b.ics", "<D:colour/><D:getetag/>")),
                ElementsAre("200 getetag=\"1\"", "404 colour="));
    EXPECT_EQ(refusalOf(propfind("/dav/", "<D:getetag/>", "infinity")),
              "403 propfind-finite-depth");
}

TEST_F(DavServer, ProppatchSetsAllOrNothing) {
    const auto set = [&](const std::string& properties) {
        return propertiesOf(ask("PROPPATCH", "", "D:propertyupdate",
                                "<D:set><D:prop>" + properties + "</D:prop></D:set>"));
    };
    EXPECT_THAT(set("<D:displayname>Work</D:displayname>"), ElementsAre("200 displayname="));
    EXPECT_THAT(set("<D:displayname>Play</D:displayname><D:getetag>1</D:getetag>"),
                ElementsAre("424 displayname=", "403 getetag="));
    EXPECT_THAT(propertiesOf(propfind("", "<D:displayname/>")),
                ElementsAre("200 displayname=Work"));
}

TEST_F(DavServer, ProxiesAreSetByTheirAddresses) {
    const std::string group = "/dav/principals/alice/calendar-proxy-write/";
    const auto set = [&](const std::string& href) {
        return propertiesOf(ask("PROPPATCH", group, "D:propertyupdate",
                                "<D:set><D:prop><D:group-member-set><D:href>" + href +
                                    "</D:href></D:group-member-set></D:prop></D:set>"));
    };
    EXPECT_THAT(set("mailto:bob@example.org"), ElementsAre("200 group-member-set="));
    EXPECT_THAT(set("/dav/principals/oak/"), ElementsAre("409 group-member-set="));
    EXPECT_THAT(propertiesOf(propfind(group, "<D:group-member-set/>")),
                ElementsAre("200 group-member-set=/dav/principals/bob/"));
}

TEST_F(DavServer, ACalendarQueryFindsTheEventsInItsRange) {
    send("PUT", "before.ics", meeting("04"));
    send("PUT", "inside.ics", meeting("11"));
    send("PUT", "weekly.ics", meeting("04", "RRULE:FREQ=WEEKLY"));
    EXPECT_THAT(membersOf(ask("REPORT", "", "C:calendar-query", R"(<D:prop><D:getetag/></D:prop>
        <C:filter><C:comp-filter name="VCALENDAR"><C:comp-filter name="VEVENT">
        <C:time-range start="20300311T000000Z" end="20300312T000000Z"/>
        </C:comp-filter></C:comp-filter></C:filter>)")),
                ElementsAre("inside.ics", "weekly.ics"));
}

TEST_F(DavServer, AMultigetAnswersOnceForEachHrefOfItsOwnCalendar) {
    put("a.ics");
    std::string content = "<D:prop><C:calendar-data/></D:prop>";
    for (const std::string& href : {pathOf("a.ics"), pathOf("%61.ics"), pathOf("gone.ics"),
                                    std::string("/dav/calendars/bob/calendar/a.ics")}) {
        content.append("<D:href>").append(href).append("</D:href>");
    }
    const caldav::Response answer = ask("REPORT", "", "C:calendar-multiget", content);
    EXPECT_THAT(membersOf(answer), ElementsAre("a.ics", "gone.ics 404", "a.ics 404"));
    EXPECT_THAT(propertiesOf(answer), ElementsAre(HasSubstr("SUMMARY:Review")));
}

TEST_F(DavServer, ASyncGivesWhatChangedSinceItsToken) {
    put("kept.ics");
    put("removed.ics");
    const caldav::Response first = syncFrom("");
    EXPECT_THAT(membersOf(first), ElementsAre("kept.ics", "removed.ics"));
    put("new.ics");
    send("DELETE", "removed.ics");
    const caldav::Response second = syncFrom(tokenOf(first));
    EXPECT_THAT(membersOf(second), ElementsAre("new.ics", "removed.ics 404"));
    EXPECT_THAT(membersOf(syncFrom(tokenOf(second))), IsEmpty());
    EXPECT_EQ(refusalOf(syncFrom("99")), "403 valid-sync-token");
}

TEST_F(DavServer, ASyncSaysThatItsLimitCutItShort) {
    put("a.ics");
    put("b.ics");
    const caldav::Response part = syncFrom("", "<D:limit><D:nresults>1</D:nresults></D:limit>");
    EXPECT_THAT(membersOf(part), ElementsAre("a.ics", "calendar 507"));
    EXPECT_THAT(membersOf(syncFrom(tokenOf(part))), ElementsAre("b.ics"));
}

TEST_F(DavServer, BusyTimeIsCutToTheRangeAndHasNoTitles) {
    put("a.ics");
    const caldav::Response answer =
        ask("REPORT", "", "C:free-busy-query",
            R"(<C:time-range start="20300304T103000Z" end="20300305T000000Z"/>)");
    EXPECT_THAT(answer.body, HasSubstr(":20300304T103000Z/20300304T110000Z"));
    EXPECT_THAT(answer.body, Not(HasSubstr("Review")));
}

TEST_F(DavServer, TheOutboxAnswersForEachAttendee) {
    put("a.ics");
    const caldav::Response answer = send(
        "POST", "/dav/calendars/alice/outbox/",
        lines("BEGIN:VCALENDAR|VERSION:2.0|METHOD:REQUEST|BEGIN:VFREEBUSY|DTSTART:20300304T000000Z|"
              "DTEND:20300305T000000Z|ATTENDEE:mailto:alice@example.org|ATTENDEE:mailto:x@example."
              "org|"
              "END:VFREEBUSY|END:VCALENDAR"));
    const caldav::Element root = caldav::parseXml(answer.body, 32);
    ASSERT_EQ(root.children.size(), 2U);
    EXPECT_THAT(std::string(root.children[0].textOf(caldav::cal("calendar-data"))),
                HasSubstr(":20300304T100000Z/20300304T110000Z"));
    EXPECT_EQ(root.children[1].textOf(caldav::cal("request-status")), "3.7;Invalid calendar user");
}

TEST_F(DavServer, PrincipalsAreFoundByAPartOfTheirName) {
    EXPECT_THAT(
        membersOf(ask("REPORT", "/dav/principals/", "D:principal-property-search",
                      "<D:property-search><D:prop><D:displayname/></D:prop><D:match>ROOM</D:match>"
                      "</D:property-search><D:prop><D:displayname/></D:prop>",
                      "0")),
        ElementsAre("oak"));
}

TEST_F(DavServer, PutCreatesAndThenReplaces) {
    const caldav::Response created = put("a.ics");
    EXPECT_EQ(created.status, 201);
    EXPECT_EQ(created.header("ETag"), "\"1\"");
    EXPECT_EQ(created.header("Schedule-Tag"), "\"s1\"");
    EXPECT_EQ(send("PUT", "a.ics", meeting("05")).status, 204);
    EXPECT_EQ(send("GET", "a.ics").body, meeting("05"));
    EXPECT_EQ(send("GET", "a.ics", "", {{"If-None-Match", "\"2\""}}).status, 304);
}

TEST_F(DavServer, PutHandsItsPreconditionsToTheBackend) {
    EXPECT_EQ(put("a.ics", {{"If-Match", "*"}}).status, 412);
    EXPECT_EQ(put("a.ics", {{"If-None-Match", "*"}}).status, 201);
    EXPECT_EQ(put("a.ics", {{"If-None-Match", "*"}}).status, 412);
    EXPECT_EQ(put("a.ics", {{"If-Match", "\"1\""}}).status, 204);
    EXPECT_EQ(put("a.ics", {{"If-Match", "\"1\""}}).status, 412);
    EXPECT_EQ(put("a.ics", {{"If-Schedule-Tag-Match", "\"s1\""}}).status, 412);
    EXPECT_EQ(put("a.ics", {{"If-Schedule-Tag-Match", "\"s2\""}}).status, 204);
}

TEST_F(DavServer, BadDataIsNotSavedAndTheBackendHearsOfIt) {
    EXPECT_EQ(refusalOf(put("a.ics", {{"Content-Type", "application/json"}})),
              "415 supported-calendar-data");
    EXPECT_EQ(refusalOf(send("PUT", "text.ics", "Hello")), "403 valid-calendar-data");
    options.limits.occurrences = 5;
    EXPECT_EQ(refusalOf(send("PUT", "many.ics", meeting("04", "RRULE:FREQ=DAILY;COUNT=9"))),
              "403 max-instances");
    options.limits.objectBytes = 20;
    EXPECT_EQ(refusalOf(put("large.ics")), "413 max-resource-size");
    EXPECT_THAT(backend.refusedSaves, ElementsAre("text.ics", "many.ics", "large.ics"));
    EXPECT_TRUE(backend.stored.empty());
}

TEST_F(DavServer, DeleteHandsItsPreconditionsAndScheduleReplyToTheBackend) {
    put("a.ics");
    put("b.ics");
    EXPECT_EQ(send("DELETE", "a.ics", "", {{"If-Match", "\"2\""}}).status, 412);
    EXPECT_EQ(send("DELETE", "a.ics", "", {{"If-Match", "\"1\""}}).status, 204);
    EXPECT_EQ(send("DELETE", "a.ics").status, 404);
    EXPECT_EQ(send("DELETE", "b.ics", "", {{"Schedule-Reply", "F"}}).status, 204);
    EXPECT_THAT(backend.declined, ElementsAre("a.ics"));
}

TEST_F(DavServer, MoveAndCopyRespectOverwrite) {
    put("a.ics");
    put("b.ics");
    for (const char* method : {"MOVE", "COPY"}) {
        EXPECT_EQ(send(method, "a.ics", "", {{"Destination", pathOf("b.ics")}, {"Overwrite", "F"}})
                      .status,
                  412);
        EXPECT_EQ(
            send(method, "a.ics", "", {{"Destination", "/dav/calendars/alice/x/a.ics"}}).status,
            409);
    }
    EXPECT_EQ(send("COPY", "a.ics", "", {{"Destination", pathOf("c.ics")}}).status, 201);
    EXPECT_EQ(send("MOVE", "a.ics", "", {{"Destination", pathOf("b.ics")}}).status, 204);
    EXPECT_THAT(membersOf(syncFrom("")), ElementsAre("b.ics", "c.ics"));
}

TEST_F(DavServer, ARefusalCarriesItsCodeLawAndSentence) {
    backend.refusal = caldav::Error{403, "<Oak> is taken.", {}, "", "room-taken", 1};
    const caldav::Response answer = put("a.ics");
    EXPECT_EQ(answer.status, 403);
    const caldav::Element refused = caldav::parseXml(answer.body, 32).children.at(0);
    EXPECT_EQ(refused.attribute("code").value_or(""), "room-taken");
    EXPECT_EQ(refused.attribute("law").value_or(""), "1");
    EXPECT_EQ(refused.text, "<Oak> is taken.");
}

TEST_F(DavServer, ARequestThatDoesNotFitItsTargetIsRefused) {
    EXPECT_EQ(refusalOf(propfind("/dav/calendars/bob/", "<D:getetag/>")), "403 need-privileges");
    EXPECT_EQ(propfind("/dav/calendars/nobody/", "<D:getetag/>").status, 404);
    EXPECT_EQ(put("/dav/calendars/alice/missing/a.ics").status, 409);
    EXPECT_EQ(send("PROPFIND", "", "<unclosed").status, 400);
    EXPECT_EQ(refusalOf(ask("REPORT", "", "D:version-tree", "")), "403 supported-report");
    const caldav::Response again = send("MKCALENDAR", "");
    EXPECT_EQ(refusalOf(again), "405 resource-must-be-null");
    EXPECT_EQ(again.header("Allow"), "OPTIONS, PROPFIND, PROPPATCH, REPORT, GET, HEAD, DELETE");
}

}  // namespace
}  // namespace caviar::test
