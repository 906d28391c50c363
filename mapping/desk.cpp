#include "mapping/desk.h"

#include "core/memory_ledger.h"
#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"
#include "mapping/privacy/privacy.h"

namespace caviar::mapping {

class Desk::State final : public BookingStore {
public:
    explicit State(Venue venue) : venue_(std::move(venue)) {}

    std::vector<Reply> receive(const Message& message) {
        const core::Meeting meeting(message.organizer() + ' ' + message.uid());
        Booking& booking =
            bookings_.try_emplace(meeting, Booking{{"", venue_.zone()}}).first->second;
        const Standing before = booking.standing;
        std::optional<Booking> next;
        const auto book = [&](const ical::Object& event) {
            next = judged(meeting, message.organizer(), before, event);
            return next->standing;
        };
        const auto now = std::chrono::floor<ical::Seconds>(std::chrono::system_clock::now());
        std::vector<Reply> replies =
            negotiate(booking.thread, message, before, {*this, {}, now, recogniser(), book});
        if (next && !next->standing.verdict.refusal) {
            next->thread = booking.thread;
            booking = std::move(*next);
        }
        return replies;
    }

    const Venue& venue() const override { return venue_; }
    core::Site site() override { return {ledger_, venue_}; }

    bool attempt(const std::function<bool()>& change) override {
        core::MemoryLedger before = ledger_;
        if (change()) return true;
        ledger_ = std::move(before);
        return false;
    }

    std::string ownerOf(const core::Meeting& booking) const override {
        return titleOf(booking) ? bookings_.at(booking).standing.roster.owner() : "";
    }

    std::optional<std::string> titleOf(const core::Meeting& booking) const override {
        const auto found = bookings_.find(booking);
        return found != bookings_.end() ? found->second.title : std::nullopt;
    }

private:
    struct Booking {
        Thread thread;
        Standing standing{};
        std::optional<std::string> title{};  ///< Unless it is private.
    };

    Recognise recogniser() const {
        return [this](const std::string& address) { return venue_.recognise(address); };
    }

    Booking judged(const core::Meeting& meeting, const std::string& organizer,
                   const Standing& before, const ical::Object& event) {
        Booking booking{{"", venue_.zone()}, {{organizer, "", true}, {}}};
        Roster& roster = booking.standing.roster;
        roster.enrol(event, recogniser());
        requireBookable(event, ical::Frequency::Daily);
        requireFewOccurrences(event, roster, ical::Limits().occurrences);
        booking.standing.verdict =
            judge(*this, meeting, before.verdict.claims, &event, roster, Judgement::EachOnItsOwn);
        if (!hasPrivateEntry(event.calendar())) booking.title = event.mainEntry().text("SUMMARY");
        return booking;
    }

    Venue venue_;
    core::MemoryLedger ledger_;
    std::map<core::Meeting, Booking> bookings_;
};

namespace {

std::vector<Resource> withoutRules(std::vector<Resource> resources) {
    for (const Resource& each : resources) {
        if (!each.parts.empty() || each.policy.restricts()) {
            throw std::invalid_argument("A Desk knows no parts or rules, which " + each.id +
                                        " has.");
        }
    }
    return resources;
}

}  // namespace

Desk::Desk(const std::string& zone, std::vector<std::string> domains,
           std::vector<Resource> resources)
    : state_(std::make_unique<State>(
          Venue(ical::systemZone(zone), std::move(domains), withoutRules(std::move(resources))))) {}

Desk::Desk(Desk&&) noexcept = default;
Desk& Desk::operator=(Desk&&) noexcept = default;
Desk::~Desk() = default;

std::vector<Reply> Desk::receive(std::string_view itip) {
    const Message message(ical::parse(itip));
    if (message.method() != "REQUEST" && message.method() != "CANCEL") {
        throw ical::Invalid("The message has neither METHOD:REQUEST nor METHOD:CANCEL.");
    }
    return state_->receive(message);
}

}  // namespace caviar::mapping
