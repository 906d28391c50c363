#include <Poco/Net/ServerSocket.h>

#include "bridge/admin/retention.h"
#include "bridge/admin/summaries.h"
#include "bridge/connectors/mail/mail_sender.h"
#include "bridge/features/displays/check_ins.h"
#include "bridge/store/exchange/mail_queue.h"
#include "bridge/store/exchange/outcomes.h"
#include "tests/support/memory_site.h"

namespace caviar::test {
namespace {

using namespace std::chrono_literals;
using service::Transaction;

class TimedWork : public MemorySite {
protected:
    /// The mail server's port is this test's own, and refuses connections.
    void configureMail() {
        port_.bind(Poco::Net::SocketAddress("127.0.0.1", 0));
        configure("[mail]\nfrom = 'rooms@example.org'\nsmtp = 'smtp://" +
                  port_.address().toString() + "'");
    }
    std::vector<store::OutgoingMail> queued() {
        return write([](Transaction& tx) { return store::MailQueue(tx.database).all(); });
    }
    void runAt(std::string_view utc, void (*job)(service::Session&)) {
        now = at(utc);
        run(job);
    }

private:
    Poco::Net::ServerSocket port_;
};

TEST_F(TimedWork, ARequestThatNobodyApprovesExpires) {
    configure("approval = true\napproval_hours = 2\nmanagers = ['bob']");
    ASSERT_EQ(invite("DTSTART:20300605T090000Z|DURATION:PT1H"), "booked");
    runAt("20300603T095959", service::applyTimedRules);
    EXPECT_TRUE(oakIsHeldAt("20300605T090000"));
    runAt("20300603T100001", service::applyTimedRules);
    EXPECT_FALSE(oakIsHeldAt("20300605T090000"));
}

TEST_F(TimedWork, ANoShowLosesOnlyThatOccurrence) {
    configure("check_in_minutes = 10");
    ASSERT_EQ(invite("DTSTART:20300603T090000Z|DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=2"), "booked");
    runAt("20300603T090959", service::applyTimedRules);
    EXPECT_TRUE(oakIsHeldAt("20300603T093000"));
    runAt("20300603T091000", service::applyTimedRules);
    EXPECT_FALSE(oakIsHeldAt("20300603T093000"));
    EXPECT_TRUE(oakIsHeldAt("20300604T093000"));
}

TEST_F(TimedWork, WhoeverChecksInKeepsTheRoom) {
    configure("check_in_minutes = 10");
    ASSERT_EQ(invite("DTSTART:20300603T090000Z|DURATION:PT1H"), "booked");
    now = at("20300603T090500");
    write([](Transaction& tx) {
        const config::Resource& oak = *tx.config.resource("oak");
        service::checkInTo(tx, "alice", oak, service::awaitingCheckIn(tx, oak).at(0));
    });
    runAt("20300603T091000", service::applyTimedRules);
    EXPECT_TRUE(oakIsHeldAt("20300603T093000"));
}

TEST_F(TimedWork, ABookingIsScavengedAfterItsRetention) {
    configure("[retention]\nbooking_days = 30");
    ASSERT_EQ(book("DTSTART:20300603T090000Z|DURATION:PT1H"), "booked");
    runAt("20300702T120000", service::scavenge);
    EXPECT_EQ(audit().bookings, 1U);
    runAt("20300703T120000", service::scavenge);
    EXPECT_EQ(audit().bookings, 0U);
}

TEST_F(TimedWork, ASummaryGathersForAQuarterOfAnHourAndComesAtMostHourly) {
    configureMail();
    const auto addOutcome = [](Transaction& tx) {
        store::Outcomes(tx.database)
            .add({mapping::tickOf(tx.now), "mail", "x@example.com", "Hello", "", "unusable",
                  "It has no event.", "bob@example.org", true});
    };
    write(addOutcome);
    runAt("20300603T081459", service::sendSummaries);
    EXPECT_EQ(queued().size(), 0U);
    write(addOutcome);
    runAt("20300603T081500", service::sendSummaries);
    ASSERT_EQ(queued().size(), 1U);
    EXPECT_EQ(queued().front().subject, "Not acted on: 2 messages");
    write(addOutcome);
    runAt("20300603T091459", service::sendSummaries);
    EXPECT_EQ(queued().size(), 1U);
    runAt("20300603T091500", service::sendSummaries);
    EXPECT_EQ(queued().size(), 2U);
}

TEST_F(TimedWork, MailIsTriedAgainWhenItIsDueAndDroppedWhenItHasExpired) {
    configureMail();
    write([](Transaction& tx) {
        store::MailQueue(tx.database)
            .add({.to = {"bob@example.org"}, .expires = mapping::tickOf(tx.now + 1h)},
                 mapping::tickOf(tx.now));
    });
    mail::MailSender sender(database, *site, {5s});
    sender.makeRound();
    sender.makeRound();
    EXPECT_EQ(queued().at(0).attempts, 1);
    now += 10min;
    sender.makeRound();
    EXPECT_EQ(queued().at(0).attempts, 2);
    now += 1h;
    sender.makeRound();
    EXPECT_EQ(queued().size(), 0U);
}

}  // namespace
}  // namespace caviar::test
