// The theorems about the generic parts, and the algebra of times that they rest on.

#include "tests/support/random.h"

namespace caviar::test {
namespace {

constexpr int units = 10;

using Triple = std::tuple<int, std::string, std::string>;
using Base = ResourceUser<Date, HotelRoom, Visitor>;

Dates datesOf(const Units& days) {
    return Dates(intervalsOf(days, oneDay));
}
HotelRoom pickRoom() {
    return HotelRoom("r" + std::to_string(pick(3)));
}
Visitor pickUser() {
    return Visitor("u" + std::to_string(pick(3)));
}

std::set<Triple> stateOf(const Base& part) {
    std::set<Triple> state;
    for (const HotelRoom& room : part.resources()) {
        for (const Base::Use& use : part.usesOf(room)) {
            for (const int day : unitsOf(use.times.listed(), oneDay)) {
                state.emplace(day, room.text(), use.user.text());
            }
        }
    }
    return state;
}

/// One of the four kinds of relation, in a state that bookings have led to. Each is kept as a part
/// of its own kind, so that the constraints of a database fit it.
struct Scene {
    explicit Scene(Kept kept) : ledger(kept) {
        if (exclusive && sole) {
            part = std::make_unique<SoleExclusive<Date, HotelRoom, Visitor>>(*ledger,
                                                                             Part::HotelRooms);
        }
        if (exclusive && !sole) {
            part = std::make_unique<Exclusive<Date, HotelRoom, Visitor>>(*ledger,
                                                                         Part::ConferenceRooms);
        }
        if (!exclusive && sole) {
            part = std::make_unique<Sole<Date, HotelRoom, Visitor>>(*ledger, Part::Attendance);
        }
        if (!part) part = std::make_unique<Base>(*ledger, Part::DiningRooms);
        for (int count = pick(14); count > 0; --count) {
            (void)part->book(datesOf(pickUnits(units)), pickRoom(), pickUser());
        }
        before = stateOf(*part);
    }

    /// Whether, on that day, some pair has the room or the user given; "" stands for any.
    bool holds(int day, const std::string& wantedRoom, const std::string& wantedUser) const {
        return std::any_of(before.begin(), before.end(), [&](const Triple& each) {
            return std::get<0>(each) == day &&
                   (wantedRoom.empty() || std::get<1>(each) == wantedRoom) &&
                   (wantedUser.empty() || std::get<2>(each) == wantedUser);
        });
    }

    template <class Holds>
    bool everyDay(const Holds& condition) const {
        return std::all_of(days.begin(), days.end(), condition);
    }

    /// What deleting the room or the user must leave.
    std::set<Triple> without(const std::string& key) const {
        std::set<Triple> rest = before;
        std::erase_if(rest, [&](const Triple& each) {
            return days.contains(std::get<0>(each)) &&
                   (std::get<1>(each) == key || std::get<2>(each) == key);
        });
        return rest;
    }

    FreshLedger ledger;
    bool exclusive = pick(2) == 1;
    bool sole = pick(2) == 1;
    Units days = pickUnits(units);
    HotelRoom room = pickRoom();
    Visitor user = pickUser();
    std::unique_ptr<Base> part;
    std::set<Triple> before;
};

class Theorems : public testing::TestWithParam<Kept> {};

INSTANTIATE_TEST_SUITE_P(Ledgers, Theorems, everyLedger(), testing::PrintToStringParamName());

TEST_P(Theorems, TheEmptyStateSatisfiesEveryInvariant) {
    FreshLedger ledger(GetParam());
    const TestPremises premises;
    EXPECT_TRUE(Site(*ledger, premises).audit().empty());
}

TEST_P(Theorems, ThePreconditionOfBookIsNecessaryAndSufficient) {
    forAll([] {
        Scene scene(GetParam());
        const bool allowed = scene.everyDay([&](int day) {
            return !scene.holds(day, scene.room.text(), scene.user.text()) &&
                   !(scene.exclusive && scene.holds(day, scene.room.text(), "")) &&
                   !(scene.sole && scene.holds(day, "", scene.user.text()));
        });
        std::set<Triple> expected = scene.before;
        for (const int day : allowed ? scene.days : Units()) {
            expected.emplace(day, scene.room.text(), scene.user.text());
        }
        RC_ASSERT(scene.part->book(datesOf(scene.days), scene.room, scene.user).has_value() !=
                  allowed);
        RC_ASSERT(stateOf(*scene.part) == expected);
        RC_ASSERT(scene.part->breaches().empty());
    });
}

TEST_P(Theorems, ThePreconditionOfCancelIsNecessaryAndSufficient) {
    forAll([] {
        Scene scene(GetParam());
        const bool allowed = scene.everyDay(
            [&](int day) { return scene.holds(day, scene.room.text(), scene.user.text()); });
        std::set<Triple> expected = scene.before;
        for (const int day : allowed ? scene.days : Units()) {
            expected.erase({day, scene.room.text(), scene.user.text()});
        }
        RC_ASSERT(scene.part->cancel(datesOf(scene.days), scene.room, scene.user).has_value() !=
                  allowed);
        RC_ASSERT(stateOf(*scene.part) == expected);
    });
}

TEST_P(Theorems, BookThenCancelIsTheIdentity) {
    forAll([] {
        Scene scene(GetParam());
        RC_PRE(!scene.part->book(datesOf(scene.days), scene.room, scene.user).has_value());
        RC_ASSERT(!scene.part->cancel(datesOf(scene.days), scene.room, scene.user).has_value());
        RC_ASSERT(stateOf(*scene.part) == scene.before);
    });
}

TEST_P(Theorems, DeleteResourceRemovesExactlyTheUsersWhoHeldNothingElse) {
    forAll([] {
        Scene scene(GetParam());
        const bool allowed =
            scene.everyDay([&](int day) { return scene.holds(day, scene.room.text(), ""); });
        const std::set<Triple> expected = allowed ? scene.without(scene.room.text()) : scene.before;
        RC_ASSERT(scene.part->deleteResource(datesOf(scene.days), scene.room).has_value() !=
                  allowed);
        RC_ASSERT(stateOf(*scene.part) == expected);
        Units stillUser;
        for (const auto& [day, room, user] : expected) {
            if (user == scene.user.text()) stillUser.insert(day);
        }
        RC_ASSERT(unitsOf(scene.part->timesOf(scene.user).listed(), oneDay) == stillUser);
    });
}

TEST_P(Theorems, DeleteUserFreesExactlyTheResourcesThatNobodyElseHeld) {
    forAll([] {
        Scene scene(GetParam());
        const bool allowed =
            scene.everyDay([&](int day) { return scene.holds(day, "", scene.user.text()); });
        RC_ASSERT(scene.part->deleteUser(datesOf(scene.days), scene.user).has_value() != allowed);
        RC_ASSERT(stateOf(*scene.part) ==
                  (allowed ? scene.without(scene.user.text()) : scene.before));
    });
}

TEST_P(Theorems, APoolIsCreatedAndDestroyedWithoutPrecondition) {
    forAll([] {
        FreshLedger ledger(GetParam());
        Pool<Date, Visitor> pool(*ledger, Part::Register);
        const Visitor member("vera");
        Units expected;
        for (int count = 0; count < 6; ++count) {
            const Units days = pickUnits(units);
            if (pick(2) == 0) {
                pool.create(datesOf(days), member);
                expected.insert(days.begin(), days.end());
            } else {
                pool.destroy(datesOf(days), member);
                std::erase_if(expected, [&](int day) { return days.contains(day); });
            }
            RC_ASSERT(unitsOf(pool.timesOf(member).listed(), oneDay) == expected);
        }
    });
}

TEST_P(Theorems, ADiaryHasAtMostOneNoteAtATime) {
    forAll([] {
        FreshLedger ledger(GetParam());
        Diary<Date, Meeting, LunchInformation> diary(*ledger, Part::LunchNotes);
        const Meeting subject("review");
        std::map<int, std::string> expected;
        for (int count = 0; count < 6; ++count) {
            const Units days = pickUnits(units);
            const auto noted = std::count_if(days.begin(), days.end(),
                                             [&](int day) { return expected.contains(day); });
            const std::string note = std::to_string(pick(2));
            const bool adding = pick(2) == 0;
            const bool allowed = adding ? noted == 0 : noted == std::ssize(days);
            RC_ASSERT((adding ? diary.add(datesOf(days), subject, LunchInformation(note))
                              : diary.erase(datesOf(days), subject))
                          .has_value() != allowed);
            for (const int day : allowed ? days : Units()) {
                if (!adding) expected.erase(day);
                if (adding) expected[day] = note;
            }
        }
        std::map<int, std::string> found;
        for (const auto& entry : diary.entriesOf(subject)) {
            for (const int day : unitsOf(entry.times.listed(), oneDay)) {
                RC_ASSERT(found.emplace(day, entry.note.text()).second);
            }
        }
        RC_ASSERT(found == expected);
    });
}

/// Listed months, or one of a few rules with exceptions, or both.
Times pickTimes() {
    constexpr Tick month = 30 * oneDay;
    Times listed(pick(2) == 0 ? intervalsOf(pickUnits(30), month) : Intervals());
    if (pick(3) == 0) return listed;
    return listed | every(pick(2) * month, month, (2 + pick(2)) * month,
                          pick(2) == 0 ? intervalsOf(pickUnits(30), month) : Intervals());
}

TEST(TimesAlgebra, EndlessSetsCombineAsTheirInstancesDo) {
    forAll([] {
        const Intervals window{{0, oneDay * 366 * 20}};
        const Times a = pickTimes();
        const Times b = pickTimes();
        RC_ASSERT((a | b).over(window) == (a.over(window) | b.over(window)));
        RC_ASSERT((a - b).over(window) == (a.over(window) - b.over(window)));
        RC_ASSERT((a & b).over(window) == (a.over(window) & b.over(window)));
        RC_ASSERT((overlap(a, b) & window) == (a.over(window) & b.over(window)));
        RC_ASSERT(missing(a, b).empty() == (a.over(window) - b.over(window)).empty());
    });
}

TEST(TimesAlgebra, IntervalsCombineAsSetsDo) {
    forAll([] {
        const Units a = pickUnits(units);
        const Units b = pickUnits(units);
        Units either = a;
        either.insert(b.begin(), b.end());
        Units both = a;
        std::erase_if(both, [&](int unit) { return !b.contains(unit); });
        Units onlyA = a;
        std::erase_if(onlyA, [&](int unit) { return b.contains(unit); });
        RC_ASSERT(unitsOf(intervalsOf(a, 1) | intervalsOf(b, 1), 1) == either);
        RC_ASSERT(unitsOf(intervalsOf(a, 1) & intervalsOf(b, 1), 1) == both);
        RC_ASSERT(unitsOf(intervalsOf(a, 1) - intervalsOf(b, 1), 1) == onlyA);
    });
}

}  // namespace
}  // namespace caviar::test
