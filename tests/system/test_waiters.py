"""Only some of those who wait are tried again. None who could be served may be missed."""

import pytest

from dav import calendar
from harness import VERA, WALT
from ruling import answer, give, own, span

WEEKLY = "RRULE:FREQ=WEEKLY"
LATER = "20500606"  # A Monday, as is the usual date.


@pytest.fixture
def listed(make_site):
    def start(room, keys=""):
        site = make_site()
        site.edit("resource = [", 'resource = [{ id = "north", kind = "conference" },\n')
        give(site, room, "waiting_list = true" + keys).start()
        return site, site.client("alice"), site.client("bob")

    return start


def cancel(client, owner, uid):
    assert client.delete(f"{calendar(owner)}{uid}.ics").status == 204


@pytest.mark.parametrize(
    "blocker, waiter",
    [
        ([*span("0900", "0950")], [*span("1000", "1100")]),
        ([*span("0900", "0950"), WEEKLY], [*span("1000", "1100", LATER)]),
        ([*span("1110", "1200", LATER)], [*span("1000", "1100"), WEEKLY]),
        ([*span("1110", "1200", LATER), WEEKLY], [*span("1000", "1100"), WEEKLY]),
    ],
)
def test_time_in_the_buffer_of_a_part_goes_to_who_waits_for_the_whole(listed, blocker, waiter):
    _, alice, bob = listed("oak", ', buffer_minutes = 15, parts = ["north", "birch"]')
    assert bob.save("north", "b", *blocker).status == 201
    assert answer(alice.invite("a", ["oak"], *waiter)) == "room-taken"
    cancel(bob, "north", "b")
    assert answer(own(alice, "a")) == "ACCEPTED"


def test_one_date_that_a_series_gives_up_goes_to_who_waits(listed):
    _, alice, bob = listed("oak")
    bob.save("oak", "b", *span("1000", "1100"), WEEKLY)
    assert answer(alice.invite("a", ["oak"], *span("1000", "1100", LATER))) == "room-taken"
    bob.save("oak", "b", *span("1000", "1100"), WEEKLY, f"EXDATE;TZID=Europe/London:{LATER}T100000")
    assert answer(own(alice, "a")) == "ACCEPTED"


def test_seats_and_beds_are_freed_by_the_date_whatever_the_hour(listed):
    site, alice, bob = listed("terrace")
    give(site, "lodge1", "waiting_list = true").reload()
    bob.invite("b", ["terrace"], *span("0000", "0030"), "DESCRIPTION:Seats: 5")
    lunch = alice.invite("a", ["terrace"], *span("2300", "2330"), "DESCRIPTION:Seats: 3")
    assert answer(lunch, "terrace") == "dining-full"
    bob.invite("b", ["terrace"], *span("0000", "0030"), "DESCRIPTION:Seats: 3")
    assert answer(own(alice, "a"), "terrace") == "ACCEPTED"

    bob.invite("early", ["lodge1", WALT], *span("0800", "0900"))
    stay = alice.invite("late", ["lodge1", VERA], "20300603T233000", "20300604T080000")
    assert answer(stay, "lodge1") == "hotel-taken"
    cancel(bob, "bob", "early")
    assert answer(own(alice, "late"), "lodge1") == "ACCEPTED"


def test_whom_a_quota_held_back_is_served_when_they_cancel_another_day(listed):
    _, alice, bob = listed("oak", ", quota_hours_per_week = 1")
    bob.save("oak", "b")
    assert answer(alice.invite("a", ["oak"])) == "room-taken"
    assert alice.save("oak", "friday", *span("1000", "1100", "20300607")).status == 201
    cancel(bob, "oak", "b")
    assert answer(own(alice, "a")) == "room-taken"
    cancel(alice, "oak", "friday")
    assert answer(own(alice, "a")) == "ACCEPTED"


def test_whom_a_closure_held_back_is_served_when_the_room_reopens(listed):
    site, alice, bob = listed("oak")
    bob.save("oak", "b")
    alice.invite("a", ["oak"])
    site.run("close", "oak", "--from", "2030-06-03", "--to", "2030-06-03")
    cancel(bob, "oak", "b")
    assert answer(own(alice, "a")) == "room-taken"
    site.run("reopen", "oak")
    assert answer(own(alice, "a")) == "ACCEPTED"


def test_a_reload_serves_those_whom_it_helps(listed):
    site, alice, bob = listed("oak", ", buffer_minutes = 15")
    bob.save("oak", "b")
    assert answer(alice.invite("next", ["oak"], *span("1100", "1200"))) == "room-taken"
    assert answer(alice.invite("same", ["oak"])) == "room-taken"
    site.edit(", buffer_minutes = 15", "")
    site.reload()
    assert [answer(own(alice, each)) for each in ("next", "same")] == ["ACCEPTED", "room-taken"]

    site.edit("waiting_list = true", "waiting_list = false")
    site.reload()
    cancel(bob, "oak", "b")
    site.edit("waiting_list = false", "waiting_list = true")
    site.reload()
    assert answer(own(alice, "same")) == "ACCEPTED"
