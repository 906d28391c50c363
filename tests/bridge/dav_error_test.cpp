#include "bridge/dav/dav_error.h"

#include <gtest/gtest.h>

namespace caviar::test {
namespace {

/// The protocol finds bad data in a PUT, and the service in what the upstream is to get.
TEST(DavErrors, BadDataGetsTheSameAnswerWhoeverFindsIt) {
    using Kind = ical::Invalid::Kind;
    for (const Kind kind : {Kind::Syntax, Kind::Structure, Kind::Component, Kind::EndsBeforeStart,
                            Kind::TooLarge, Kind::TooManyAttendees, Kind::TooManyOccurrences}) {
        const ical::Invalid invalid("It is wrong.", kind);
        const caldav::Response direct = caldav::errorOf(invalid).toResponse();
        const caldav::Response translated = davErrorOf(service::errorOf(invalid)).toResponse();
        EXPECT_EQ(translated.status, direct.status);
        EXPECT_EQ(translated.body, direct.body);
    }
}

TEST(DavErrors, OnlyAMissingRightNeedsPrivileges) {
    EXPECT_EQ(davErrorOf(service::forbidden("No.")).condition.local, "need-privileges");
    EXPECT_EQ(service::davErrorOf({service::Error::Refused, "No."}).condition.local, "");
}

TEST(DavErrors, ADuplicateIsNamedByItsPath) {
    const caldav::Error error =
        service::davErrorOf({.kind = service::Error::Conflict,
                             .message = "It is there already.",
                             .detail = service::Error::Detail::DuplicateUid,
                             .duplicate = service::Place{"alice", "work", "a b.ics"}});
    EXPECT_EQ(error.status, 409);
    EXPECT_EQ(error.condition.local, "no-uid-conflict");
    EXPECT_EQ(error.href, "/dav/calendars/alice/work/a%20b.ics");
}

}  // namespace
}  // namespace caviar::test
