"""Dining, hotel, transport and reception; visitors' calendars and feeds; Delete-Visitor."""

from datetime import datetime, timezone

import icalendar
import pytest
import vobject

from harness import (
    THUNDERBIRD,
    VERA,
    WALT,
    XENIA,
    attendee,
    calendar,
    event,
    shared,
    values,
    vcalendar,
    vevent,
)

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


@pytest.fixture
def visit(alice):
    guests = [
        f"ATTENDEE;CN=Vera Voss:mailto:{VERA}",
        f"ATTENDEE;CN=Walt Webb:mailto:{WALT}",
        "DESCRIPTION:Offer 40 at most\\nLunch: no nuts",
    ]
    alice.invite(
        "talks",
        ["oak", "terrace", "bob"],
        TEN,
        "20300603T130000",
        *guests,
        "RESOURCES:projector",
        title="Talks",
    )
    alice.invite("ride", ["car", "van"], "20300603T090000", TEN, *guests, title="From the station")
    alice.invite(
        "stay",
        ["lodge1", "lodge2"],
        "20300603T180000",
        "20300608T080000",
        *guests,
        title="Hotel for Vera and Walt",
    )
    alice.invite("desk", ["reception"], "20300603", "20300609", *guests, title="Visit")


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


def read_with_two_parsers(text):
    first = {str(each["UID"]): each for each in icalendar.Calendar.from_ical(text).walk("VEVENT")}
    second = vobject.readOne(text, validate=True).contents.get("vevent", [])
    assert first.keys() == {each.uid.value for each in second} and not any(
        each.errors for each in first.values()
    )
    assert all(len(line.encode()) <= 75 for line in text.split("\r\n"))
    return first, {each.uid.value: each for each in second}


def test_a_visitors_feed_is_their_itinerary_and_nothing_else(site, alice, visit):
    nobody, path = site.client(None), site.feed(WALT.upper())
    feed = nobody.get(path)
    events, again = read_with_two_parsers(feed.text)
    assert {uid: (str(each["SUMMARY"]), str(each["LOCATION"])) for uid, each in events.items()} == {
        "talks": ("Talks", "Oak Room, Terrace"),
        "ride": ("From the station", "Van"),
        "stay": ("Hotel: Lodge 2", "Lodge 2"),
        "desk": ("Visit", "Reception"),
    }
    assert (
        str(events["talks"]["DESCRIPTION"])
        == "Host: Alice Archer <alice@example.org>\nRoom: Oak Room\nLunch: Terrace"
    )
    assert (
        events["talks"]["DTSTART"].dt
        == again["talks"].dtstart.value
        == datetime(2030, 6, 3, 9, tzinfo=timezone.utc)
    )
    assert not any(
        word in feed.text.replace("\r\n ", "").lower()
        for word in ("vera", "offer", "nuts", "bob", "lodge 1")
    )
    assert (
        "TZID:Europe/London" in feed.text
        and values(feed.text, "X-PUBLISHED-TTL") == values(feed.text, "REFRESH-INTERVAL") != []
    )
    assert nobody.get(path, If_None_Match=feed.headers["ETag"]).status == 304
    alice.delete(calendar("alice") + "ride.ics")
    assert nobody.get(path, If_None_Match=feed.headers["ETag"]).status == 200
    assert site.feed(WALT) == path != site.feed(WALT, "--rotate")
    assert nobody.get(path).status == 404 and path not in site.log


def test_a_rooms_feed_holds_the_same_times_as_the_room(site, alice):
    for case in sorted(shared("cases").glob("*.ics")):
        alice.put(calendar("oak") + "case.ics", case.read_bytes())
        feed = alice.get(site.feed("oak")).text
        read_with_two_parsers(feed)
        assert alice.put(calendar("birch") + "case.ics", feed).status == 201
        assert alice.busy(calendar("birch")) == alice.busy(calendar("oak")), case.name
        for room in ("oak", "birch"):
            alice.delete(calendar(room) + "case.ics")


def nights_free(client, room):
    return [
        day
        for day in range(3, 9)
        if client.save(room, "probe", f"2030060{day}", f"2030060{day + 1}", invite=[XENIA]).status
        == 201
        and client.delete(calendar(room) + "probe.ics")
    ]


def remove(site, first, last):
    return site.run(
        "visitor", "remove", VERA, "--from", f"2030-06-0{first}", "--to", f"2030-06-0{last}"
    ).stdout


@pytest.mark.parametrize("registration", ["automatic", "required"])
@pytest.mark.parametrize(
    "host, others",
    [
        ("alice", []),
        ("lodge1", []),
        (VERA, []),
        ("alice", ["lodge2", WALT]),
        ("lodge1", ["lodge2", WALT]),
        (VERA, ["lodge2", WALT, "reception"]),
    ],
)
def test_removing_a_visitor_splits_their_stay_and_leaves_the_others(
    make_site, registration, host, others
):
    site = make_site(registration=registration, users=["alice"]).start()
    alice = site.client("alice")
    alice.invite("desk", ["reception", VERA], "20300601", "20300610")
    alice.invite("desk2", ["reception", WALT, XENIA], "20300601", "20300610")
    assert (
        alice.save(
            host,
            "stay",
            "20300603T180000",
            "20300608T080000",
            invite=["lodge1", VERA, *others],
            by="alice",
        ).status
        == 201
    )
    assert "2 events changed" in remove(site, 5, 6)
    assert nights_free(alice, "lodge1") == [5, 6, 8]
    assert nights_free(alice, "lodge2") == ([8] if others else list(range(3, 9)))
    assert "0 events changed" in remove(site, 5, 6)
    remove(site, 1, 9)
    assert nights_free(alice, "lodge1") == list(range(3, 9))
    assert (
        "Delete-Visitor" in site.operations() and "CONFIRMED" not in alice.get(site.feed(VERA)).text
    )


def test_removing_a_visitor_from_a_series_and_a_stale_copy(site, alice, bob):
    path = calendar("alice") + "a.ics"
    stale = alice.invite("a", ["oak", VERA, WALT], TEN, ELEVEN, "RRULE:FREQ=DAILY")
    etag = alice.get(path).headers["ETag"]
    remove(site, 4, 5)
    fresh = alice.get(path).text
    assert values(fresh, "RECURRENCE-ID") == ["20300604T100000", "20300605T100000"]
    assert [
        len(bob.busy(calendar(each), end="20300610T000000Z")) for each in (VERA, WALT, "oak")
    ] == [5, 7, 7]
    assert alice.put(path, stale, If_Match=etag).status == 412
    assert alice.put(path, stale).refusal == (
        "visitor-removed",
        (
            f"{VERA} was removed for Tue 4 Jun 2030 to Wed 5 Jun 2030, and this copy of the event"
            " is from before that. Refresh your calendar, or invite them in a new event."
        ),
    )
    token = values(fresh, "X-CAVIAR-REMOVED")[0]
    assert (
        alice.put(
            path,
            vcalendar(
                vevent(
                    "a",
                    TEN,
                    ELEVEN,
                    "RRULE:FREQ=DAILY",
                    f"X-CAVIAR-REMOVED:{token}",
                    invite=["oak", VERA],
                    by="alice",
                )
            ),
        ).status
        == 204
    )
    assert len(bob.busy(calendar(VERA), end="20300610T000000Z")) == 7
    assert (
        "date-range-invalid"
        in site.run(
            "visitor", "remove", VERA, "--from", "2030-06-05", "--to", "2030-06-04", status=2
        ).stderr
    )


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


def test_a_visitor_is_also_removed_where_they_were_refused(site, alice):
    alice.invite("a", ["oak", VERA])
    stale = alice.invite("b", ["birch", VERA])
    assert "2 events changed" in remove(site, 3, 3)
    assert alice.put(calendar("alice") + "b.ics", stale).refusal[0] == "visitor-removed"


def test_the_rest_of_a_split_stay_is_in_the_organizers_calendar_and_names_nobody_else(
    site, alice, visit
):
    remove(site, 5, 5)
    assert sum("Hotel for" in each for each in alice.events("alice")) == 3
    assert (
        "Walt" not in alice.get(site.feed(VERA)).text
        and "Vera" not in alice.get(site.feed(WALT)).text
    )


def test_a_visitors_calendar_stays_within_reach_when_they_get_an_account(site, alice):
    alice.save(VERA, "a", invite=["oak"])
    site.run("user", "add", "vera", "--email", VERA, "--password-stdin", stdin="secret")
    assert alice.delete(calendar(VERA) + "a.ics").status == 204 and alice.is_free("oak")


def days_in_meetings(client):
    def is_busy(day):
        answer = client.save(VERA, "probe", f"2030060{day}T100000", f"2030060{day}T110000")
        client.delete(calendar(VERA) + "probe.ics")
        return answer.status == 403

    return [day for day in range(3, 10) if is_busy(day)]


@pytest.mark.parametrize("rule, days", [([], [3, 5]), (["RRULE:FREQ=DAILY;COUNT=2"], [3, 5, 6])])
def test_a_visitor_removed_from_the_middle_of_a_meeting_keeps_the_rest(site, alice, rule, days):
    alice.invite("a", ["oak", VERA], TEN, "20300605T170000", *rule)
    remove(site, 4, 4)
    assert days_in_meetings(alice) == days
    assert (
        "Room: Oak Room\nNot expected: 2030-06-04 to"
        in values(alice.get(site.feed(VERA)).text, "DESCRIPTION")[-1]
    )
    assert (
        alice.put(calendar("alice") + "a.ics", alice.get(calendar("alice") + "a.ics").text).status
        == 204
    )
    assert days_in_meetings(alice) == days
    alice.delete(calendar("alice") + "a.ics")
    assert days_in_meetings(alice) == []


def test_a_visitor_is_removed_from_stays_that_overlap(site, alice):
    alice.invite("a", ["lodge1", VERA], "20300603", "20300607", "RRULE:FREQ=DAILY;COUNT=2")
    remove(site, 5, 5)
    assert nights_free(alice, "lodge1") == [5, 8]


@pytest.mark.parametrize("host", ["alice", VERA])
def test_a_visitor_removed_for_good_leaves_a_small_event(site, alice, host):
    alice.save(host, "a", TEN, ELEVEN, "RRULE:FREQ=DAILY", invite=["oak", VERA], by="alice")
    site.run("visitor", "remove", VERA, "--from", "2030-06-06", "--to", "9999-12-31")
    assert days_in_meetings(alice) == [3, 4, 5] and len(alice.busy(calendar(VERA))) == 3
    assert len(alice.get(calendar(host) + "a.ics").text) < 5000 and not alice.is_free(
        "oak", "20400101T100000", "20400101T110000"
    )


def test_a_this_and_future_override_moves_on_past_the_removed_dates(site, alice):
    later = vevent(
        "a",
        "20300605T093000",
        "20300605T103000",
        "RECURRENCE-ID;RANGE=THISANDFUTURE:20300605T090000Z",
        invite=["oak", VERA],
    )
    alice.put(
        calendar("alice") + "a.ics",
        vcalendar(
            vevent("a", TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=6", invite=["oak", VERA]), later
        ),
    )
    before = alice.busy(calendar("oak"))
    remove(site, 5, 6)
    assert days_in_meetings(alice) == [3, 4, 7, 8] and alice.busy(calendar("oak")) == before
    assert sorted(each[:8] for each in values(alice.events("alice")[0], "RECURRENCE-ID")) == [
        "20300605",
        "20300606",
        "20300607",
    ]
