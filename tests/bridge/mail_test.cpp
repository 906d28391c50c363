#include <gmock/gmock.h>

#include "bridge/connectors/mail/lmtp.h"
#include "bridge/connectors/mail/mime/authentication.h"

#include <sstream>

namespace caviar::test {
namespace {

bool vouches(const std::string& results, std::string_view trusted = "mx.example.org") {
    return mail::isVouchedFor("alice@example.org", {{"Authentication-Results", results}}, trusted);
}

TEST(Authentication, OneAlignedPassIsEnough) {
    for (const char* each : {"mx.example.org; dmarc=pass (p=reject) header.from=example.org",
                             "MX.Example.org 1;\r\n\tspf=fail; dkim = pass header.d=Example.org",
                             "mx.example.org; dkim=pass header.i=@mail.example.org",
                             "mx.example.org; spf=pass (a; b) smtp.mailfrom=bounce@example.org",
                             "mx.example.org; auth=pass smtp.auth=alice@example.org"}) {
        EXPECT_TRUE(vouches(each)) << each;
    }
}

TEST(Authentication, WhatASenderCanInfluenceCountsForNothing) {
    for (const char* each :
         {"mx.example.org; none", "mx.example.org.evil.example; dmarc=pass", "dmarc=pass",
          "mx.example.org; dmarc=pass header.from=evil.example",
          "mx.example.org; dkim=pass header.d=notexample.org",
          "mx.example.org; dkim=pass header.d=org",
          "mx.example.org; spf=pass smtp.helo=example.org",
          "mx.example.org; spf=fail (x; dmarc=pass) smtp.mailfrom=evil.example",
          R"(mx.example.org; spf=pass smtp.mailfrom="@example.org; dmarc=pass "@evil.example)",
          "mx.example.org; auth=pass smtp.auth=bob@example.org"}) {
        EXPECT_FALSE(vouches(each)) << each;
    }
}

TEST(Authentication, ExchangeNamesNoServerAndMarksInternalMail) {
    EXPECT_TRUE(
        vouches("spf=none; dmarc=pass action=none header.from=example.org", "microsoft365"));
    const caldav::Headers internal{{"X-MS-Exchange-Organization-AuthAs", "Internal"}};
    EXPECT_TRUE(mail::isVouchedFor("alice@example.org", internal, "microsoft365"));
    EXPECT_FALSE(mail::isVouchedFor("alice@example.org", internal, "mx.example.org"));
}

class Lmtp : public testing::Test {
protected:
    /// The codes of the replies, to bytes that come one at a time.
    std::string codesFor(std::string_view bytes) {
        std::string codes;
        for (const char each : bytes) {
            std::istringstream replies(dialogue_.feed({&each, 1}));
            for (std::string line; std::getline(replies, line);) {
                if (line[3] == ' ') codes += line.substr(0, 4);
            }
        }
        return codes;
    }

    std::vector<std::string> received;
    mail::Receipt::Status status = mail::Receipt::Status::Taken;

private:
    mail::LmtpDialogue dialogue_{{[](const std::string& address) { return address != "x@y"; },
                                  [this](std::string_view text, const mail::Envelope&) {
                                      received.emplace_back(text);
                                      return mail::Receipt{status, ""};
                                  }}};
};

TEST_F(Lmtp, AMessageIsTakenOnceAndAnsweredForEachRecipient) {
    status = mail::Receipt::Status::Later;
    EXPECT_EQ(codesFor("DATA\r\nLHLO a\r\nMAIL FROM:<>\r\nRCPT TO:<a@y>\r\nRCPT TO:<x@y>\r\n"
                       "RCPT TO:<b@y>\r\nDATA\r\n..a\r\n.\r\nQUIT\r\n"),
              "503 250 250 250 550 250 354 451 451 221 ");
    EXPECT_THAT(received, testing::ElementsAre(".a\r\n"));
}

TEST_F(Lmtp, NoSecondMessageCanBeSlippedIn) {
    EXPECT_EQ(codesFor("LHLO a\r\nMAIL FROM:<>\r\nRCPT TO:<a@y>\r\nDATA\r\na\n.\r\nRSET\r\n.\r\n"),
              "250 250 250 354 250 ");
    EXPECT_THAT(received, testing::ElementsAre("a\n.\r\nRSET\r\n"));
}

}  // namespace
}  // namespace caviar::test
