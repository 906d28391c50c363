// Random sequences of all sixteen operations, beside a model that keeps a fact for every instant.

#include "tests/support/random.h"

namespace caviar::test {
namespace {

constexpr int slotsADay = 3;
constexpr int dayCount = 3;
constexpr Tick slotLength = oneDay / slotsADay;
constexpr Tick origin = -EastClock::offset;

/// What, when, and of whom: {"room", 4, "oak", "review"}.
using Fact = std::tuple<std::string, int, std::string, std::string>;
using Codes = std::set<std::string>;

Units daysOf(const Units& slots) {
    Units days;
    for (const int slot : slots) days.insert(slot / slotsADay);
    return days;
}

Units slotsOn(const Units& days) {
    Units slots;
    for (int slot = 0; slot < slotsADay * dayCount; ++slot) {
        if (days.contains(slot / slotsADay)) slots.insert(slot);
    }
    return slots;
}

/// In a pattern, "" matches anything.
class Model {
public:
    std::vector<Fact> find(const std::string& what, const Units& when, const std::string& left,
                           const std::string& right = "") const {
        std::vector<Fact> found;
        std::copy_if(facts.begin(), facts.end(), std::back_inserter(found), [&](const Fact& each) {
            return std::get<0>(each) == what && when.contains(std::get<1>(each)) &&
                   (left.empty() || std::get<2>(each) == left) &&
                   (right.empty() || std::get<3>(each) == right);
        });
        return found;
    }
    bool ever(const std::string& what, const Units& when, const std::string& left,
              const std::string& right = "") const {
        return !find(what, when, left, right).empty();
    }
    bool always(const std::string& what, const Units& when, const std::string& left,
                const std::string& right = "") const {
        return std::all_of(when.begin(), when.end(),
                           [&](int unit) { return ever(what, {unit}, left, right); });
    }
    void add(const std::string& what, const Units& when, const std::string& left,
             const std::string& right = "") {
        for (const int unit : when) facts.emplace(what, unit, left, right);
    }
    void drop(const std::string& what, const Units& when, const std::string& left,
              const std::string& right = "") {
        for (const Fact& each : find(what, when, left, right)) facts.erase(each);
    }
    void dropRooms(const Units& slots, const std::string& room, const std::string& meeting) {
        for (const Fact& each : find("room", slots, room, meeting)) {
            drop("equipment", {std::get<1>(each)}, std::get<2>(each));
        }
        drop("room", slots, room, meeting);
    }
    void dropLunch(const Units& days, const std::string& meeting) {
        drop("dining", days, "", meeting);
        drop("seats", days, meeting);
        drop("lunch", days, meeting);
    }
    int seatsTaken(int day, const std::string& room) const {
        int taken = 0;
        for (const Fact& each : find("dining", {day}, room)) {
            taken += std::stoi(std::get<3>(find("seats", {day}, std::get<3>(each)).at(0)));
        }
        return taken;
    }

    std::set<Fact> facts;
};

std::set<Fact> factsIn(Ledger& ledger) {
    const std::vector<std::tuple<Part, std::string, bool>> parts{
        {Part::ConferenceRooms, "room", false}, {Part::SessionNotes, "equipment", false},
        {Part::DiningRooms, "dining", true},    {Part::SeatsReserved, "seats", true},
        {Part::LunchNotes, "lunch", true},      {Part::Attendance, "attends", false},
        {Part::Meetings, "meeting", false},     {Part::HotelRooms, "bed", true},
        {Part::Reservations, "rides", false},   {Part::Vehicles, "trip", false},
        {Part::Register, "visitor", true}};
    std::set<Fact> facts;
    for (const auto& [part, what, inDates] : parts) {
        for (const std::string& key : Keys<std::string>(ledger, part, Side::Resource)) {
            for (const Hold& hold : ledger.find(part, Side::Resource, key, {always})) {
                for (const int unit : inDates ? unitsOf({hold.span}, oneDay)
                                              : unitsOf({hold.span}, slotLength, origin)) {
                    facts.emplace(what, unit, key.substr(0, key.find('#')), hold.user);
                }
            }
        }
    }
    return facts;
}

/// One step: random arguments, an operation on the site, and the same on the model.
class Step {
public:
    Step(Site& site, Model& model) : site_(site), model_(model) {}

    /// Returns "done" or the code of the refusal.
    std::string take(Operation operation) {
        using Act = Outcome (Step::*)();
        constexpr std::array<Act, 16> acts{
            &Step::createMeeting, &Step::cancelMeeting,  &Step::addVisitor,
            &Step::removeVisitor, &Step::bookRoom,       &Step::cancelRooms,
            &Step::bookLunch,     &Step::cancelLunch,    &Step::cancelArrangements,
            &Step::createVisitor, &Step::destroyVisitor, &Step::bookBed,
            &Step::cancelBed,     &Step::bookRide,       &Step::cancelRide,
            &Step::deleteVisitor};
        const std::size_t journalled = site_.steps().size();
        const Outcome outcome = (this->*acts.at(static_cast<std::size_t>(operation)))();
        RC_ASSERT(outcome.has_value() == !codes_.empty());
        RC_ASSERT(site_.steps().size() == journalled + (outcome ? 0 : 1));
        if (!outcome) {
            RC_ASSERT(nameOf(site_.steps().back().operation) == nameOf(operation));
            return "done";
        }
        RC_ASSERT(codes_.contains(std::string(nameOf(outcome->code))));
        return std::string(nameOf(outcome->code));
    }

private:
    /// Notes the codes whose conditions hold, and says whether there are none.
    bool unless(std::initializer_list<std::pair<const char*, bool>> conditions) {
        for (const auto& [code, holds] : conditions) {
            if (holds) codes_.insert(code);
        }
        return codes_.empty();
    }
    bool noMeeting() const { return !model_.always("meeting", slots_, meeting_); }
    bool unregistered(const Units& days) const { return !model_.always("visitor", days, visitor_); }
    Sessions sessions() const { return Sessions(intervalsOf(slots_, slotLength, origin)); }
    Dates dates() const { return Dates(intervalsOf(days_, oneDay)); }
    std::optional<Visitor> passenger() const {
        return named_ ? std::optional(Visitor(visitor_)) : std::nullopt;
    }

    Outcome createMeeting() {
        slots_ = named_ ? slotsOn(days_) : slots_;
        model_.add("meeting", slots_, meeting_);
        site_.createMeeting(sessions(), Meeting(meeting_));
        return {};
    }
    Outcome cancelMeeting() {
        if (unless(
                {{"no-such-meeting", noMeeting()},
                 {"meeting-has-rooms", model_.ever("room", slots_, "", meeting_) ||
                                           model_.ever("dining", daysOf(slots_), "", meeting_)}})) {
            for (const auto* what : {"meeting", "attends"}) model_.drop(what, slots_, meeting_);
        }
        return site_.cancelMeeting(sessions(), Meeting(meeting_));
    }
    Outcome addVisitor() {
        if (unless({{"no-such-meeting", noMeeting()},
                    {"visitor-not-registered", unregistered(daysOf(slots_))},
                    {"visitor-busy", model_.ever("attends", slots_, "", visitor_)}})) {
            model_.add("attends", slots_, meeting_, visitor_);
        }
        return site_.addVisitorToMeeting(sessions(), Meeting(meeting_), Visitor(visitor_));
    }
    Outcome removeVisitor() {
        if (unless({{"not-booked", !model_.always("attends", slots_, meeting_, visitor_)}})) {
            model_.drop("attends", slots_, meeting_, visitor_);
        }
        return site_.removeVisitorFromMeeting(sessions(), Meeting(meeting_), Visitor(visitor_));
    }
    Outcome bookRoom() {
        if (unless({{"no-such-meeting", noMeeting()},
                    {"room-taken", model_.ever("room", slots_, room_)}})) {
            model_.add("room", slots_, room_, meeting_);
            model_.add("equipment", slots_, room_, note_);
        }
        return site_.bookConfRoom(sessions(), ConferenceRoom(room_), Meeting(meeting_),
                                  SessionInformation(note_));
    }
    Outcome cancelRooms() {
        const std::string room = named_ ? room_ : "";
        if (unless({{"not-booked", !model_.always("room", slots_, room, meeting_)}})) {
            model_.dropRooms(slots_, room, meeting_);
        }
        return site_.cancelConfRooms(sessions(), Meeting(meeting_),
                                     named_ ? std::optional(ConferenceRoom(room_)) : std::nullopt);
    }
    Outcome bookLunch() {
        std::vector<Sitting> sittings;
        for (const int day : days_) {
            sittings.push_back({Dates(intervalsOf({day}, oneDay)), pick(5)});
            unless(
                {{"no-such-meeting", !model_.ever("meeting", slotsOn({day}), meeting_)},
                 {"one-dining-room", model_.ever("dining", {day}, "", meeting_)},
                 {"dining-full", sittings.back().seats < 1 ||
                                     model_.seatsTaken(day, room_) + sittings.back().seats > 5}});
        }
        for (const Sitting& each : codes_.empty() ? sittings : std::vector<Sitting>()) {
            const Units day = unitsOf(each.dates.listed(), oneDay);
            model_.add("dining", day, room_, meeting_);
            model_.add("seats", day, meeting_, std::to_string(each.seats));
            model_.add("lunch", day, meeting_, note_);
        }
        return site_.bookDiningRoom(sittings, DiningRoom(room_), Meeting(meeting_),
                                    LunchInformation(note_));
    }
    Outcome cancelLunch() {
        if (unless({{"not-booked", !model_.always("dining", days_, "", meeting_)}})) {
            model_.dropLunch(days_, meeting_);
        }
        return site_.cancelDiningRoom(dates(), Meeting(meeting_));
    }
    Outcome cancelArrangements() {
        model_.dropRooms(slotsOn({0, 1, 2}), "", meeting_);
        model_.dropLunch({0, 1, 2}, meeting_);
        site_.cancelMeetingArrangements(Meeting(meeting_));
        return {};
    }
    Outcome createVisitor() {
        model_.add("visitor", days_, visitor_);
        site_.createVisitor(dates(), Visitor(visitor_));
        return {};
    }
    Outcome destroyVisitor() {
        const bool booked = model_.ever("bed", days_, "", visitor_) ||
                            model_.ever("attends", slotsOn(days_), "", visitor_) ||
                            model_.ever("rides", slotsOn(days_), "", visitor_);
        if (unless({{"visitor-has-bookings", booked}})) model_.drop("visitor", days_, visitor_);
        return site_.destroyVisitor(dates(), Visitor(visitor_));
    }
    Outcome bookBed() {
        if (unless({{"visitor-not-registered", unregistered(days_)},
                    {"hotel-taken", model_.ever("bed", days_, room_)},
                    {"visitor-has-hotel", model_.ever("bed", days_, "", visitor_)}})) {
            model_.add("bed", days_, room_, visitor_);
        }
        return site_.bookHotelRoom(dates(), HotelRoom(room_), Visitor(visitor_));
    }
    Outcome cancelBed() {
        if (unless({{"not-booked", !model_.always("bed", days_, room_, visitor_)}})) {
            model_.drop("bed", days_, room_, visitor_);
        }
        return site_.cancelHotelRoom(dates(), HotelRoom(room_), Visitor(visitor_));
    }
    Outcome bookRide() {
        const bool full = std::any_of(slots_.begin(), slots_.end(), [&](int slot) {
            return model_.find("rides", {slot}, van_).size() == 2;
        });
        if (unless(
                {{"transport-taken", model_.find("trip", slots_, van_).size() >
                                         model_.find("trip", slots_, van_, trip_).size()},
                 {"visitor-not-registered", named_ && unregistered(daysOf(slots_))},
                 {"transport-full", named_ && full},
                 {"visitor-in-transit", named_ && model_.ever("rides", slots_, "", visitor_)}})) {
            model_.add("trip", slots_, van_, trip_);
            if (named_) model_.add("rides", slots_, van_, visitor_);
        }
        return site_.bookTransport(JourneyTimes(sessions()), Vehicle(van_), Trip(trip_),
                                   passenger());
    }
    Outcome cancelRide() {
        if (unless({{"not-booked", named_ ? !model_.always("rides", slots_, van_, visitor_)
                                          : !model_.always("trip", slots_, van_, trip_)}})) {
            model_.drop("rides", slots_, van_, named_ ? visitor_ : "");
            if (!named_) model_.drop("trip", slots_, van_);
        }
        return site_.cancelTransport(JourneyTimes(sessions()), Vehicle(van_), Trip(trip_),
                                     passenger());
    }
    Outcome deleteVisitor() {
        for (const auto* what : {"attends", "rides"}) {
            model_.drop(what, slotsOn(days_), "", visitor_);
        }
        model_.drop("bed", days_, "", visitor_);
        model_.drop("visitor", days_, visitor_);
        site_.deleteVisitor(dates().listed(), Visitor(visitor_));
        return {};
    }

    Site& site_;
    Model& model_;
    Codes codes_;
    Units slots_ = pickUnits(slotsADay * dayCount);
    Units days_ = pickUnits(dayCount);
    std::string meeting_ = "m" + std::to_string(pick(2));
    std::string visitor_ = "v" + std::to_string(pick(3));
    std::string room_ = "r" + std::to_string(pick(2));
    std::string van_ = "van" + std::to_string(pick(5) / 4);
    std::string trip_ = "t" + std::to_string(pick(8) / 7);
    std::string note_ = "n" + std::to_string(pick(2));
    bool named_ = pick(4) > 0;
};

/// More that build up than that take down, so that the state fills.
Operation pickOperation() {
    constexpr std::array builders{Operation::CreateMeeting, Operation::CreateVisitor,
                                  Operation::CreateVisitor, Operation::BookTransport,
                                  Operation::BookTransport, Operation::AddVisitorToMeeting,
                                  Operation::BookDiningRoom};
    return pick(2) == 0 ? static_cast<Operation>(pick(16))
                        : builders.at(static_cast<std::size_t>(pick(builders.size())));
}

class RandomWalk : public testing::TestWithParam<Kept> {};

INSTANTIATE_TEST_SUITE_P(Ledgers, RandomWalk, everyLedger(), testing::PrintToStringParamName());

TEST_P(RandomWalk, AgreesWithTheNaiveModel) {
    std::set<Operation> done;
    Codes refusals;
    forAll([&] {
        FreshLedger ledger(GetParam());
        const TestPremises premises;
        Site site(*ledger, premises);
        Model model;
        for (int count = 0; count < 60; ++count) {
            const Operation operation = pickOperation();
            const std::string result = Step(site, model).take(operation);
            if (result == "done") done.insert(operation);
            if (result != "done") refusals.insert(result);
            RC_ASSERT(factsIn(*ledger) == model.facts);
        }
        RC_ASSERT(site.audit().empty());
    });
    EXPECT_EQ(done.size(), 16U);
    EXPECT_EQ(refusals.size(), 14U) << testing::PrintToString(refusals);
}

}  // namespace
}  // namespace caviar::test
