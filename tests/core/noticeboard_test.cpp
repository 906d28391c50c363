// The eight operations of CDIS, each from states that random operations have led to.

#include "core/noticeboard.h"

#include <cmath>

#include "tests/support/random.h"

namespace caviar::test {
namespace {

template <class Named>
Named pickName() {
    return Named("n" + std::to_string(pick(3)));
}

Operator pickOperator() {
    return {pickName<Author>(), pick(4) > 0};
}

Contents pickContents() {
    return {"title " + std::to_string(pick(100)), ""};
}

struct Lobby {
    Lobby() {
        for (int steps = pick(40); steps > 0; --steps) step();
        before = state;
    }

    Noticeboard::Outcome step() {
        switch (pick(10)) {
            case 0: return board.updateDatabase({{pickName<Attribute>(), pick(12)}}, pick(9));
            case 1: return board.setDataValue(pickOperator(), pickName<Attribute>(), pick(12), 1);
            case 2: return board.displayPage(pickName<Display>(), pickName<Page>());
            case 3: board.dismissPage(pickName<Display>()); return {};
            case 4: return board.releasePage(pickOperator(), pickName<Page>());
            case 5: return board.releasePage(pickOperator(), pickName<Page>(), pick(9));
            case 6: board.releasePagesFromQueue(pick(9)); return {};
            case 7: return board.deletePage(pickOperator(), pickName<Page>());
            default: return board.viewPage(pickOperator(), pickName<Page>(), pickContents());
        }
    }

    Notices state;
    Notices before;
    Noticeboard board{state, {{Attribute("n0"), {0, 9}}, {Attribute("n1"), {2, 5}}}};
    Page page = pickName<Page>();
    Operator editor{pickName<Author>(), true};
};

TEST(Noticeboard, KeepsTheInvariantAndChangesNothingWhenItRefuses) {
    forAll([] {
        Lobby lobby;
        const Noticeboard::Outcome refusal = lobby.step();
        RC_ASSERT(lobby.state.keepsInvariant());
        RC_ASSERT(!refusal || lobby.state == lobby.before);
    });
}

TEST(Noticeboard, TheInvariantNoticesASelectionThatIsNotPublic) {
    Notices state;
    state.selections[Display("lobby")] = Page("menu");
    EXPECT_FALSE(state.keepsInvariant());
}

TEST(Noticeboard, ReadingsAreTakenAllOrNoneAndReplaceWhatWasSetByHand) {
    forAll([] {
        Lobby lobby;
        const double first = pick(12);
        const double second = pick(12);
        const bool fit = first <= 9 && second >= 2 && second <= 5;
        const Noticeboard::Outcome refusal =
            lobby.board.updateDatabase({{Attribute("n0"), first}, {Attribute("n1"), second}}, 50);
        if (fit) {
            lobby.before.values = {{Attribute("n0"), {first, 50}}, {Attribute("n1"), {second, 50}}};
        }
        RC_ASSERT(refusal == (fit ? Noticeboard::Outcome() : NoticeRefusal::OutOfRange));
        RC_ASSERT(lobby.state == lobby.before);
    });
}

TEST(Noticeboard, AValueSetByHandIsMarked) {
    forAll([] {
        Lobby lobby;
        const auto set = [&](const char* name, double number) {
            return lobby.board.setDataValue(lobby.editor, Attribute(name), number, 50);
        };
        RC_ASSERT(set("n2", 3) == NoticeRefusal::NoSuchValue);
        RC_ASSERT(set("n1", std::nan("")) == NoticeRefusal::OutOfRange);
        RC_ASSERT(!set("n1", 5));
        lobby.before.values[Attribute("n1")] = {5, 50, true};
        RC_ASSERT(lobby.state == lobby.before);
    });
}

TEST(Noticeboard, OnlyEditorsEdit) {
    forAll([] {
        Lobby lobby;
        const Operator reader{lobby.editor.name, false};
        for (const Noticeboard::Outcome each :
             {lobby.board.setDataValue(reader, Attribute("n0"), 1, 1),
              lobby.board.viewPage(reader, lobby.page, {}),
              lobby.board.releasePage(reader, lobby.page),
              lobby.board.deletePage(reader, lobby.page)}) {
            RC_ASSERT(each == NoticeRefusal::NotEditor);
        }
    });
}

TEST(Noticeboard, ADisplaySelectsOnlyPublicPagesAndTouchesNoOtherDisplay) {
    forAll([] {
        Lobby lobby;
        const auto display = pickName<Display>();
        const bool isPublic = lobby.state.pages.contains(lobby.page);
        RC_ASSERT(lobby.board.displayPage(display, lobby.page).has_value() != isPublic);
        if (isPublic) lobby.before.selections[display] = lobby.page;
        RC_ASSERT(lobby.state == lobby.before);
        lobby.board.dismissPage(display);
        lobby.before.selections.erase(display);
        RC_ASSERT(lobby.state == lobby.before);
    });
}

TEST(Noticeboard, ADraftIsPrivateUntilItsAuthorReleasesIt) {
    forAll([] {
        Lobby lobby;
        const Contents contents{"fresh", "text"};
        RC_ASSERT(!lobby.board.viewPage(lobby.editor, lobby.page, contents));
        RC_ASSERT(lobby.state.pages == lobby.before.pages);
        RC_ASSERT(lobby.board.releasePage({Author("other"), true}, lobby.page) ==
                  NoticeRefusal::NoDraft);
        RC_ASSERT(!lobby.board.releasePage(lobby.editor, lobby.page));
        lobby.before.pages[lobby.page] = contents;
        lobby.before.drafts.erase({lobby.page, lobby.editor.name});
        lobby.before.queue.erase(lobby.page);
        RC_ASSERT(lobby.state == lobby.before);
    });
}

TEST(Noticeboard, AQueuedPageGoesPublicAtItsTimeAndNotBefore) {
    forAll([] {
        Lobby lobby;
        const Contents contents{"fresh", "text"};
        RC_ASSERT(!lobby.board.viewPage(lobby.editor, lobby.page, contents));
        RC_ASSERT(!lobby.board.releasePage(lobby.editor, lobby.page, 100));
        lobby.board.releasePagesFromQueue(99);
        RC_ASSERT(lobby.state.queue.size() == 1U);
        for (const auto& each : lobby.state.pages) RC_ASSERT(each.second != contents);
        lobby.board.releasePagesFromQueue(100);
        RC_ASSERT(lobby.state.queue.empty());
        RC_ASSERT(lobby.state.pages.at(lobby.page) == contents);
    });
}

TEST(Noticeboard, ADeletedPageLeavesNoTraceAndNoOtherIsTouched) {
    forAll([] {
        Lobby lobby;
        (void)lobby.board.deletePage(lobby.editor, lobby.page);
        Notices& expected = lobby.before;
        expected.pages.erase(lobby.page);
        expected.queue.erase(lobby.page);
        for (const char* each : {"n0", "n1", "n2"}) {
            expected.drafts.erase({lobby.page, Author(each)});
            if (const auto shown = expected.selections.find(Display(each));
                shown != expected.selections.end() && shown->second == lobby.page) {
                expected.selections.erase(shown);
            }
        }
        RC_ASSERT(lobby.state == expected);
        RC_ASSERT(lobby.board.deletePage(lobby.editor, lobby.page) == NoticeRefusal::NoSuchPage);
    });
}

}  // namespace
}  // namespace caviar::test
