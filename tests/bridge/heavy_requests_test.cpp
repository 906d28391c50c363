#include "bridge/http/heavy_requests.h"

#include <gmock/gmock.h>

#include <future>

#include "caldav/body.h"
#include "caldav/prefix.h"

namespace caviar::test {
namespace {

TEST(HeavyRequests, TwoRunAtOnceAndNeverTwoOfOneSender) {
    http::HeavyRequests heavy;
    auto first = heavy.tryEnter("alice");
    EXPECT_NE(first, nullptr);
    EXPECT_EQ(heavy.tryEnter("alice"), nullptr);
    const auto second = heavy.tryEnter("bob");
    EXPECT_NE(second, nullptr);
    EXPECT_EQ(heavy.tryEnter("carol"), nullptr);
    first = nullptr;
    EXPECT_NE(heavy.tryEnter("carol"), nullptr);
}

TEST(HeavyRequests, SendersTakeTurns) {
    const std::string sent = "aaabbc";
    std::string served;
    std::promise<void> done;
    http::HeavyRequests heavy;
    const auto kept = heavy.tryEnter("x");  // With one place left, the order is certain.
    auto freed = heavy.tryEnter("y");
    for (const char sender : sent) {
        EXPECT_FALSE(heavy.add({sender}, [&, sender] {
            served += sender;
            if (served.size() == sent.size()) done.set_value();
        }));
    }
    freed = nullptr;
    done.get_future().wait();
    EXPECT_EQ(served, "abcaba");
}

TEST(HeavyRequests, ALongLineIsRefused) {
    http::HeavyRequests heavy;
    const auto first = heavy.tryEnter("x");
    const auto second = heavy.tryEnter("y");
    const auto statusFor = [&](int sender) {
        return heavy.add(std::to_string(sender), [] {}).value_or(caldav::Response{}).status;
    };
    for (int sender = 0; sender < 8; ++sender) {
        for (int count = 0; count < 16; ++count) ASSERT_EQ(statusFor(sender), 200);
        EXPECT_EQ(statusFor(sender), 429);
    }
    EXPECT_EQ(statusFor(8), 503);
}

TEST(HeavyRequests, AnswersCountUntilTheyAreSent) {
    http::HeavyRequests heavy;
    const auto statusFor = [&](const std::string& sender) {
        return heavy.checkUnsent(sender).value_or(caldav::Response{}).status;
    };
    auto megabyte = std::make_shared<caldav::BodyFile>();
    megabyte->append(std::string(std::size_t{1} << 20U, 'x'));
    for (const char* sender : {"a", "b", "c", "d"}) {
        EXPECT_EQ(statusFor(sender), 200);
        for (int count = 0; count < 512; ++count) heavy.noteAnswer(sender, megabyte);
        EXPECT_EQ(statusFor(sender), 429);
    }
    EXPECT_EQ(statusFor("e"), 503);
    megabyte = nullptr;
    EXPECT_EQ(statusFor("a"), 200);
}

TEST(BodyInAFile, GetsThePrefixWhereverAPieceEnds) {
    constexpr std::size_t piece = std::size_t{64} << 10U;
    const std::string tail = "<D:href>/dav/a</D:href><x>/dav/b</x><D:href> /dav/c</D:href>";
    for (std::size_t cut = 0; cut <= tail.size(); ++cut) {
        const std::string front = "<x>" + std::string(2 * piece - 7 - cut, 'x') + "</x>";
        caldav::BodyWriter body(0);
        body.append(front + tail);
        caldav::Response response = body.finish(caldav::xmlResponse(207, ""));
        caldav::putPrefixOnHrefs(response, "https://example.org/p", caldav::Paths::UnderDav);
        caldav::loadBody(response);
        EXPECT_EQ(response.body.substr(front.size()),
                  "<D:href>/p/dav/a</D:href><x>/dav/b</x><D:href> /p/dav/c</D:href>");
    }
}

}  // namespace
}  // namespace caviar::test
