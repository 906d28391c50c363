#include <gmock/gmock.h>

#include "bridge/auth/logins.h"
#include "bridge/auth/passwords.h"
#include "bridge/http/request_reader.h"

namespace caviar::test {
namespace {

using namespace std::chrono_literals;
using auth::Verdict;
using State = http::RequestReader::State;

TEST(RequestReader, GivesTheSameRequestsHoweverTheBytesArrive) {
    const std::string bytes =
        "PUT /a?q HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: "
        "chunked\r\n\r\n3;x=y\r\nabc\r\n2\r\nde\r\n0\r\nTrailer: t\r\n\r\n"
        "PROPFIND /b HTTP/1.1\nHost: h\n\n\r\nPUT /c HTTP/1.1\r\nHost: h\r\nContent-Length: "
        "18\r\n\r\nGET / "
        "HTTP/1.1\r\n\r\n";
    for (const std::size_t piece : {1U, 2U, 7U, 1'000U}) {
        http::RequestReader reader;
        std::vector<std::string> seen;
        for (std::size_t at = 0; at < bytes.size(); at += piece) {
            reader.append(bytes.substr(at, piece));
            while (reader.advance(100) == State::Complete) {
                const http::Request request = reader.take();
                seen.push_back(request.path + ' ' + request.body);
            }
        }
        EXPECT_THAT(seen, testing::ElementsAre("/a abcde", "/b ", "/c GET / HTTP/1.1\r\n\r\n"));
        EXPECT_FALSE(reader.started());
    }
}

class Throttle : public testing::Test {
protected:
    auth::Attempt attempt(const std::string& password, const std::string& client = "here") const {
        return {client, "alice", password, hash};
    }

    std::string hash = auth::hashPassword("right");
    auth::Logins logins;
    auth::Clock::time_point now = auth::Clock::now();
};

TEST_F(Throttle, ALoginIsRememberedForOneClientOnePasswordAndAWhile) {
    EXPECT_THAT(hash, testing::StartsWith("$argon2id$"));
    ASSERT_EQ(logins.verify(attempt("right"), now), Verdict::Accepted);
    EXPECT_EQ(logins.recall(attempt("right"), now), Verdict::Accepted);
    EXPECT_FALSE(logins.recall(attempt("wrong"), now));
    EXPECT_FALSE(logins.recall(attempt("right", "elsewhere"), now));
    EXPECT_FALSE(logins.recall({"here", "alice", "right", auth::hashPassword("right")}, now));
    EXPECT_FALSE(logins.recall(attempt("right"), now + 2h));

    auth::Attempt vouchedFor = attempt("elsewhere's");
    vouchedFor.lapses = true;
    logins.conclude(vouchedFor, true, now);
    EXPECT_EQ(logins.recall(vouchedFor, now + 4min), Verdict::Accepted);
    EXPECT_FALSE(logins.recall(vouchedFor, now + 6min));
}

TEST_F(Throttle, GuessesWaitTheirTurnAndTheRightPasswordStillGetsIn) {
    for (int guess = 0; guess < 10; ++guess) {
        ASSERT_EQ(logins.verify(attempt(std::to_string(guess)), now), Verdict::Rejected);
    }
    EXPECT_EQ(logins.takeTurn(attempt("a"), now), now);
    EXPECT_EQ(logins.takeTurn(attempt("b"), now), now + 500ms);
    for (int guess = 0; guess < 1'000; ++guess) logins.takeTurn(attempt("c"), now);
    EXPECT_EQ(logins.takeTurn(attempt("right"), now), now + 5s);
    EXPECT_LT(logins.takeTurn(attempt("right", "elsewhere"), now), now);
    EXPECT_EQ(logins.verify(attempt("a"), now), Verdict::Throttled);
    EXPECT_EQ(logins.verify(attempt("right"), now), Verdict::Accepted);
}

}  // namespace
}  // namespace caviar::test
