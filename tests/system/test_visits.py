"""Dining, hotel, transport and reception, and visitors' calendars."""


import pytest

from dav import THUNDERBIRD, calendar
from events import attendee, event, values
from harness import VERA, WALT, XENIA

TEN, ELEVEN = "20300603T100000", "20300603T110000"
NIGHTS = ("20300603", "20300605")
MONDAY = "Mon 3 Jun 2030"

# What is booked first; the calendar, the guests and the times that are refused; whom that refuses.
REFUSALS = {
    "room-taken": (
        ("oak", []),
        ("oak", []),
        "oak",
        (
            f"Oak Room is taken on {MONDAY}, 10:00-11:00, by Bob Baker. "
            "Birch Room is free then; Oak Room is next free at 11:00."
        ),
    ),
    "one-dining-room": (
        None,
        ("terrace", ["canteen"]),
        "canteen",
        (
            "A meeting has one dining room on a date, and this one "
            f"has Terrace on {MONDAY}. Take Canteen or the other off the event."
        ),
    ),
    "dining-full": (
        ("terrace", [], "20300603T180000", "20300603T190000", "DESCRIPTION:Seats: 5"),
        ("terrace", [VERA]),
        "terrace",
        f"Terrace has 1 seat left on {MONDAY}, and this needs 2. Canteen has the seats then.",
    ),
    "visitor-busy": (
        ("birch", [VERA]),
        ("oak", [VERA]),
        VERA,
        (
            f"{VERA} is in another meeting on {MONDAY}, 10:00-11:00. "
            f'If they only dial in, add the line "Remote: {VERA}" to the description.'
        ),
    ),
    "hotel-taken": (
        ("lodge1", [WALT], *NIGHTS),
        ("lodge1", [VERA], *NIGHTS),
        "lodge1",
        (
            f"Lodge 1 is taken on the night of {MONDAY}. It also clashes on Tue 4 Jun 2030. Lodge 2"
            " is free then."
        ),
    ),
    "visitor-has-hotel": (
        ("lodge2", [VERA]),
        ("lodge1", [VERA], *NIGHTS),
        VERA,
        (
            f"{VERA} already has a hotel room on the night of {MONDAY}. Change that stay, or the"
            " dates of this one."
        ),
    ),
    "transport-taken": (
        ("van", []),
        ("van", [VERA]),
        "van",
        (
            f'Van is on the trip "Meeting" on {MONDAY}, 10:00-11:00, by Bob Baker, '
            "which your visitors could join. Car is free then."
        ),
    ),
    "transport-full": (
        None,
        ("car", [VERA, WALT]),
        WALT,
        (
            f"Car has 1 seat and none is left for {WALT}. Invite another vehicle as well. Van is"
            " free then."
        ),
    ),
    "visitor-in-transit": (
        ("car", [VERA]),
        ("van", [VERA]),
        VERA,
        f"{VERA} is on another journey on {MONDAY}, 10:00-11:00. Choose another time.",
    ),
    "mixed-booking": (
        None,
        ("oak", ["van"]),
        "oak",
        (
            "An event is a meeting, a stay or a trip, and this one mixes them. Book Oak Room in an"
            " event of its own."
        ),
    ),
    "needs-visitor": (
        None,
        ("lodge1", [VERA, WALT]),
        "lodge1",
        (
            "Lodge 1 needs a guest of its own. Invite as many guests as "
            "hotel rooms; they are paired in the order listed."
        ),
    ),
    "date-range-invalid": (
        None,
        ("oak", [], TEN, TEN),
        "oak",
        "The booking has no length. Give it an end that is after its start.",
    ),
    "visitor-not-registered": (
        None,
        ("lodge1", [VERA], *NIGHTS),
        VERA,
        (
            f"{VERA} is not registered as a visitor on {MONDAY} and "
            "Tue 4 Jun 2030. Invite Reception (reception@example.org) as well."
        ),
    ),
}


@pytest.mark.parametrize("code", REFUSALS)
def test_each_refusal_by_both_ways_in(make_site, code):
    first, (host, guests, *times), refused, sentence = REFUSALS[code]
    site = make_site(
        registration="required" if "registered" in code else "automatic", users=["alice", "bob"]
    ).start()
    alice = site.client("alice")
    if first:
        assert site.client("bob").save(first[0], "first", *first[2:], invite=first[1]).status == 201
    before = site.operations()
    assert alice.save(host, "straight", *times, invite=guests).refusal == (code, sentence)
    assert site.operations() == before
    answered = alice.invite("invited", [host, *guests], *times)
    line = attendee(answered, refused)
    assert (line["X-CAVIAR-REFUSED"], line["PARTSTAT"], line["SCHEDULE-STATUS"]) == (
        (code, "NEEDS-ACTION", "5.3") if "@" in refused else (code, "DECLINED", "2.0")
    )
    assert values(answered, "SUMMARY")[0].startswith("[Not booked: ")
    assert [sentence] in [values(each, "COMMENT") for each in alice.inbox()]


def test_a_registration_that_is_still_needed_cannot_be_withdrawn(make_site):
    site = make_site(registration="required", users=["alice"]).start()
    alice, desk = site.client("alice"), calendar("alice") + "desk.ics"
    alice.invite("desk", ["reception", VERA], "20300603", "20300605")
    assert site.operations() == ["Create-Visitor"]
    assert (
        alice.save("lodge1", "stay", "20300603T180000", "20300605T080000", invite=[VERA]).status
        == 201
    )
    expected = (
        "visitor-has-bookings",
        (
            f"{VERA} still has a meeting, a hotel room or a journey on Tue 4 Jun 2030, so must stay"
            " registered. Cancel those first."
        ),
    )
    shorter = event("desk", "20300603", "20300604", invite=["reception", VERA], by="alice")
    assert alice.put(desk, shorter).refusal == expected
    assert site.client("alice", agent=THUNDERBIRD).delete(desk).refusal[0] == expected[0]
    assert site.client("alice", agent=THUNDERBIRD).put(desk, shorter).status == 204
    assert sorted(values(each, "STATUS") for each in alice.events("alice")) == [[], ["CANCELLED"]]
    alice.save("reception", "again", "20300601", "20300610", invite=[VERA])
    assert alice.delete(desk).status == 204


def test_each_participant_is_answered_on_its_own(alice, bob):
    bob.save("oak", "taken", invite=[WALT])
    answered = alice.invite(
        "a", ["oak", VERA, WALT, XENIA], TEN, ELEVEN, f"DESCRIPTION:Remote: {XENIA}"
    )
    assert values(answered, "SUMMARY") == [
        f"[Not booked: Oak Room is taken; {WALT} is in another meeting] Meeting"
    ]
    assert [len(alice.events(each)) for each in (VERA, WALT, XENIA)] == [1, 1, 0]
    bob.save("lodge2", "stay", invite=[WALT])
    answered = alice.invite("b", ["lodge1", WALT])
    assert attendee(answered, "lodge1")["PARTSTAT"] == "DECLINED" and alice.events("lodge1") == []


def test_all_sixteen_operations_are_reached(site, alice, visit):
    site.run("visitor", "remove", WALT, "--from", "2030-06-03", "--to", "2030-06-09")
    alice.invite("talks", ["birch", "terrace", VERA], TEN, ELEVEN)
    for uid in ("talks", "ride", "stay", "desk"):
        alice.delete(f"{calendar('alice')}{uid}.ics")
    assert len(set(site.operations())) == 16


def test_a_visitors_calendar_is_open_to_the_desk_and_busy_time_to_others(site, bob, visit):
    assert bob.save(VERA, "tour", "20300604T100000", "20300604T110000", title="Tour").status == 201
    assert bob.save(VERA, "clash").refusal[0] == "visitor-busy"

    def titles(user):
        return sorted(values(each, "SUMMARY")[0] for each in site.client(user).events(VERA))

    assert titles("bob") == ["Busy"] * 4 + ["Tour"]
    assert titles("carol") == [
        "From the station",
        "Hotel for Vera and Walt",
        "Talks",
        "Tour",
        "Visit",
    ]
    assert site.client("carol").delete(calendar(VERA) + "tour.ics").status == 403


def test_a_hotel_room_whose_guest_is_taken_off_is_declined(site, alice):
    alice.invite("a", ["lodge1", VERA])
    site.client("dana").delete(calendar(VERA) + "a.ics")
    assert attendee(alice.get(calendar("alice") + "a.ics").text, "lodge1")["PARTSTAT"] == "DECLINED"


def test_reception_registers_a_visitor_who_is_busy_and_a_refused_cancellation_shows(make_site):
    site = make_site(registration="required", users=["alice"]).start()
    alice = site.client("alice", agent=THUNDERBIRD)
    alice.invite("a", ["reception", "oak", VERA], "20300603T080000", TEN)
    alice.invite("b", ["birch", VERA])
    assert (
        attendee(alice.invite("a", ["reception", "oak", VERA]), VERA)["X-CAVIAR-REFUSED"]
        == "visitor-busy"
    )
    alice.invite("a", ["reception", "oak", VERA], TEN, ELEVEN, "STATUS:CANCELLED")
    assert any(
        "must stay registered" in values(each, "SUMMARY")[0] for each in alice.events("alice")
    )


def test_a_visitors_calendar_stays_within_reach_when_they_get_an_account(site, alice):
    alice.save(VERA, "a", invite=["oak"])
    site.run("user", "add", "vera", "--email", VERA, "--password-stdin", stdin="secret")
    assert alice.delete(calendar(VERA) + "a.ics").status == 204 and alice.is_free("oak")
