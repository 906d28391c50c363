"""The ways in which organizers' programs, and those who act for them, send a meeting."""

import itertools

import pytest

from dav import calendar
from events import attendee, values, vevent
from mailing import deliver, itip, letter, mail_section, request

TEN, ELEVEN, NOON, ONE, TWO = (f"20300603T{hour}0000" for hour in range(10, 15))
SECOND = ("20300610T100000", "20300610T110000")
WEEKLY = "RRULE:FREQ=WEEKLY;COUNT=4"
SECOND_DATE = f"RECURRENCE-ID;TZID=Europe/London:{SECOND[0]}"
LATER = ("20300610T140000", "20300610T150000")


@pytest.fixture
def site(mail_site):
    return mail_site


def send(site, rooms, *arguments, to=None, uid="a", second=0, **options):
    """`second` is added to the DTSTAMP."""
    text = request(uid, *arguments, invite=rooms, **options)
    text = text.replace("DTSTAMP:20300101T000000Z", f"DTSTAMP:20300101T0000{second:02}Z")
    return deliver(site, letter(text, to=to or rooms))


def answers(site, sink):
    return [f"{each.sender.split('@')[0]} {each.subject.split(':')[0]}" for each in sink.take(site)]


def taken(bob, *span):
    return [room for room in ("oak", "birch") if not bob.is_free(room, *span)]


@pytest.mark.parametrize("gap", [0, 1])
def test_with_a_hidden_guest_list_each_room_stays_booked(site, sink, bob, gap):
    send(site, ["oak"])
    send(site, ["birch"], second=gap)
    assert taken(bob) == ["oak", "birch"]
    assert answers(site, sink) == ["oak Accepted", "birch Accepted"]

    for room in ("birch", "oak"):
        send(site, [room], NOON, ONE, "SEQUENCE:1", second=10 + gap * (room == "oak"))
        assert (taken(bob), taken(bob, NOON, ONE)) == ([], ["oak", "birch"])
        assert answers(site, sink) == [f"{room} Accepted"]

    send(site, ["oak"], NOON, ONE, "SEQUENCE:2", method="CANCEL", second=20)
    send(site, ["birch"], ONE, TWO, "SEQUENCE:3", second=30)
    assert (taken(bob, NOON, ONE), taken(bob, ONE, TWO)) == ([], ["birch"])


def test_with_a_hidden_guest_list_a_room_that_cannot_move_says_so(site, sink, bob):
    bob.save("birch", "bobs", *LATER)
    for room in ("oak", "birch"):
        send(site, [room], TEN, ELEVEN, WEEKLY)
    sink.take(site)
    send(site, ["oak"], *LATER, SECOND_DATE, "SEQUENCE:1", second=9)
    assert answers(site, sink) == ["birch Declined", "oak Accepted"]
    send(site, ["birch"], *LATER, SECOND_DATE, "SEQUENCE:1", second=8)
    assert answers(site, sink) == ["birch Declined"]
    assert (taken(bob), taken(bob, *SECOND)) == (["oak", "birch"], [])


def test_outlook_adds_a_room_to_a_hidden_list_and_names_both_in_the_location(site, bob):
    send(site, ["oak"], TEN, ELEVEN, "LOCATION:Oak Room")
    send(site, ["birch"], TEN, ELEVEN, "LOCATION:Oak Room\\; Birch Room", "SEQUENCE:1")
    assert taken(bob) == ["oak", "birch"]


def test_a_lunch_added_to_a_hidden_list_does_not_replace_the_room(site, bob):
    send(site, ["oak"])
    send(site, ["terrace"], TEN, ELEVEN, "SEQUENCE:1")
    assert taken(bob) == ["oak"] and len(bob.events("terrace")) == 1


@pytest.mark.parametrize("cancel_first", [True, False])
def test_a_cancel_for_one_room_that_repeats_the_old_list_spares_the_other(site, bob, cancel_first):
    both = ["oak", "birch"]
    send(site, both)
    steps = [
        lambda: send(site, both, TEN, ELEVEN, "SEQUENCE:1", to=["oak"], method="CANCEL"),
        lambda: send(site, ["birch"], TEN, ELEVEN, "SEQUENCE:1"),
    ]
    for step in steps if cancel_first else reversed(steps):
        step()
    assert taken(bob) == ["birch"]


def test_a_series_that_undoes_a_moved_date_says_so(site, sink, bob):
    send(site, ["oak"], TEN, ELEVEN, WEEKLY)
    send(site, ["oak"], *LATER, SECOND_DATE, "SEQUENCE:1", second=1)
    sink.take(site)
    send(site, ["oak"], TEN, ELEVEN, WEEKLY, "SEQUENCE:2", second=2, title="Renamed")
    [reply] = sink.take(site)
    assert "your earlier changes to Mon 10 Jun 2030" in reply.text and taken(bob, *SECOND)


def test_an_update_that_leaves_a_room_out_says_that_it_is_freed(site, sink, bob):
    send(site, ["oak"])
    sink.take(site)
    send(site, ["birch"], TEN, ELEVEN, "SEQUENCE:1")
    [reply] = sink.take(site)
    assert taken(bob) == ["birch"] and "Oak Room is no longer booked" in reply.text


def test_a_blind_copy_counts_even_if_it_comes_late(site, bob):
    send(site, ["birch", "bob"], NOON, ONE, "SEQUENCE:1", to=["birch"])
    send(site, ["bob"], to=["oak"])
    assert (taken(bob), taken(bob, NOON, ONE)) == ([], ["oak", "birch"])


def test_a_change_without_a_new_version_is_booked_or_declined(site, sink, bob):
    send(site, ["oak"], TEN, ELEVEN, WEEKLY)
    send(site, ["oak", "birch"], TEN, ELEVEN, WEEKLY, to=["birch"])
    assert taken(bob) == ["oak", "birch"] and "birch Accepted" in answers(site, sink)

    both = {"invite": ["oak", "birch"], "by": "alice"}
    series = vevent("a", TEN, ELEVEN, WEEKLY, **both)
    deliver(site, letter(itip("REQUEST", series, vevent("a", *LATER, SECOND_DATE, **both))))
    assert (taken(bob, *SECOND), taken(bob, *LATER)) == ([], ["oak", "birch"])

    sink.take(site)
    send(site, ["oak", "birch"], NOON, ONE, WEEKLY)
    replies = sink.take(site)
    assert [each.subject for each in replies] == 2 * ["Declined: Meeting"]
    assert "same SEQUENCE and DTSTAMP" in replies[0].text and taken(bob) == ["oak", "birch"]


@pytest.mark.parametrize(
    "before, then", [("REQUEST", "REQUEST"), ("CANCEL", "REQUEST"), ("REQUEST", "CANCEL")]
)
def test_whoever_sends_a_lower_sequence_later_is_told(site, sink, bob, before, then):
    send(site, ["oak"])
    send(site, ["oak"], TEN, ELEVEN, "SEQUENCE:2", method=before)
    sink.take(site)
    later = request("a", NOON, ONE, "SEQUENCE:1", method=then)
    deliver(site, letter(later.replace("DTSTAMP:20300101", "DTSTAMP:20300102")))
    [advice] = sink.take(site)
    assert advice.to == "alice@example.org" and "lower SEQUENCE" in advice.text
    assert (taken(bob, NOON, ONE), bob.is_free("oak")) == ([], before == "CANCEL")


def test_a_room_added_to_a_series_has_the_date_that_was_moved_before(site, bob):
    send(site, ["oak", "bob"], TEN, ELEVEN, WEEKLY, to=["oak"])
    send(site, ["oak", "bob"], *LATER, SECOND_DATE, "SEQUENCE:1", to=["oak"], second=1)
    send(site, ["oak", "birch", "bob"], TEN, ELEVEN, WEEKLY, to=["birch"], second=2)
    assert taken(bob, *LATER) == ["oak", "birch"]


@pytest.mark.parametrize("others", [[], ["bob"]], ids=["alone", "with a colleague"])
@pytest.mark.parametrize("sequence", ["SEQUENCE:0", "SEQUENCE:1"])
def test_one_date_changes_its_room_in_any_order(site, bob, others, sequence):
    for week, order in enumerate(itertools.permutations(range(3))):
        first, second = ([f"2031{week + 1:02}{day}T{x}0000" for x in (10, 11)] for day in (10, 17))
        once = (*second, f"RECURRENCE-ID;TZID=Europe/London:{second[0]}", sequence)
        steps = [
            (["oak", *others], (*first, "RRULE:FREQ=WEEKLY;COUNT=2"), {"to": ["oak"]}),
            (["birch", *others], once, {"to": ["birch"], "second": 1}),
            (["oak"], once, {"method": "CANCEL", "second": 1}),
        ]
        for rooms, arguments, options in (steps[each] for each in order):
            send(site, rooms, *arguments, uid=str(week), **options)
        assert (taken(bob, *first), taken(bob, *second)) == (["oak"], ["birch"]), order


@pytest.mark.parametrize("rules", ["", "max_clashes = 9, ", "waiting_list = true, "])
def test_the_new_half_of_a_split_series_may_come_first(make_site, sink, rules):
    site = make_site(more=mail_section(sink.port))
    site.edit("seats = 8, ", "seats = 8, " + rules)
    bob = site.start().client("bob")
    send(site, ["oak"], TEN, ELEVEN, WEEKLY)
    send(site, ["oak"], SECOND[0], "20300610T120000", "RRULE:FREQ=WEEKLY;COUNT=5", uid="a_R")
    sink.take(site)
    send(site, ["oak"], TEN, ELEVEN, "RRULE:FREQ=WEEKLY;COUNT=1", "SEQUENCE:1")
    replies = sink.take(site)
    assert [(values(each.calendar, "UID")[0], each.subject) for each in replies] == [
        ("a", "Accepted: Meeting"),
        ("a_R", "Accepted: Meeting"),
    ]
    assert len(bob.busy(calendar("oak"), end="20310101T000000Z")) == 6
    assert not bob.is_free("oak", "20300617T110000", "20300617T120000")


def test_two_meetings_swap_their_times_and_one_date_follows_a_cancellation(site, sink, bob):
    send(site, ["oak"], TEN, ELEVEN, WEEKLY)
    send(site, ["oak"], NOON, ONE, uid="b")
    send(site, ["oak"], *LATER, uid="c")
    send(site, ["oak"], NOON, ONE, WEEKLY, "SEQUENCE:1")
    send(site, ["oak"], TEN, ELEVEN, "SEQUENCE:1", uid="b")
    assert (taken(bob), taken(bob, NOON, ONE)) == (["oak"], ["oak"])

    moved = "RECURRENCE-ID;TZID=Europe/London:20300610T120000"
    send(site, ["oak"], *LATER, moved, "SEQUENCE:2")
    assert answers(site, sink)[-1] == "oak Declined"
    send(site, ["oak"], *LATER, "SEQUENCE:1", uid="c", method="CANCEL")
    [reply] = sink.take(site)
    assert reply.subject == "Accepted: Meeting" and values(reply.calendar, "RECURRENCE-ID")
    assert taken(bob, *LATER) == ["oak"]


def test_nobody_elses_declined_meeting_is_booked_behind_their_back(site, sink, bob):
    send(site, ["oak"])
    deliver(site, letter(request("erins", by="erin"), "erin"))
    send(site, ["oak"], TEN, ELEVEN, "SEQUENCE:1", method="CANCEL")
    assert taken(bob) == [] and answers(site, sink) == ["oak Accepted", "oak Declined"]


def forwarded(how, *arguments, rooms=("oak",), organizer="alice", forwarder="bob"):
    text = request("a", *arguments, invite=rooms, by=organizer)
    if how == "SENT-BY":
        named = text.replace("ORGANIZER:", f'ORGANIZER;SENT-BY="mailto:{forwarder}@example.org":')
        return letter(named, forwarder, rooms)
    return letter(text, organizer, rooms, **{how: f"{forwarder}@example.org"})


@pytest.fixture
def restricted(make_site, sink):
    site = make_site(more=mail_section(sink.port))
    site.edit("seats = 8, ", 'seats = 8, bookers = ["alice", "carol"], ')
    return site.start()


@pytest.mark.parametrize("how", ["SENT-BY", "Sender", "Resent_From"])
def test_whoever_forwards_a_meeting_needs_the_right_to_book(restricted, sink, how):
    site, carol = restricted, restricted.client("carol")
    deliver(site, forwarded(how, rooms=["oak", "birch"]))
    assert taken(carol) == ["birch"]
    mails = {(each.to.split("@")[0], each.subject): each for each in sink.take(site)}
    assert sorted(mails) == [
        ("alice", "Accepted: Meeting"),
        ("alice", "Declined: Meeting"),
        ("bob", "Not booked: Meeting"),
    ]
    assert "bob@example.org sent this in your name" in mails["alice", "Accepted: Meeting"].text
    actors = {line.split("\t")[1] for line in site.run("log", "--uid", "a").stdout.splitlines()}
    assert actors == {"bob@example.org for alice@example.org"}

    deliver(site, forwarded(how, TEN, ELEVEN, "SEQUENCE:1", forwarder="carol"))
    assert taken(carol) == ["oak"]
    sink.take(site)
    deliver(site, forwarded(how, NOON, ONE, "SEQUENCE:2"))
    assert taken(carol) == ["oak"]
    assert sorted(each.to for each in sink.take(site)) == ["alice@example.org", "bob@example.org"]


def test_forwarding_a_managers_meeting_does_not_skip_approval(make_site, sink):
    site = make_site(more=mail_section(sink.port))
    site.edit("seats = 8, ", "seats = 8, approval = true, ")
    deliver(site.start(), forwarded("SENT-BY", organizer="max"))
    assert "Tentative: Meeting" in [each.subject for each in sink.take(site)]


def test_a_meeting_in_a_team_calendar_belongs_to_whoever_booked_first(site, sink, bob):
    team = "c_0a1b@group.calendar.google.com"
    deliver(site, letter(request("a", by=team), "alice"))
    [reply] = sink.take(site)
    assert (reply.to, reply.subject) == ("alice@example.org", "Accepted: Meeting")
    assert values(reply.calendar, "ORGANIZER") == [f"mailto:{team}"]
    deliver(site, letter(request("a", NOON, ONE, "SEQUENCE:1", by=team), "erin"))
    [reply] = sink.take(site)
    assert reply.to == "alice@example.org" and "erin@example.org sent this" in reply.text
    assert (taken(bob), taken(bob, NOON, ONE)) == ([], ["oak"])
    deliver(site, letter(request("a", NOON, ONE, "SEQUENCE:2", by=team, method="CANCEL"), "alice"))
    assert taken(bob, NOON, ONE) == []


@pytest.mark.parametrize("first, then", itertools.product(["oak", "eiche"], repeat=2))
def test_a_rooms_old_address_keeps_working(site, sink, bob, first, then):
    send(site, ["oak"], TEN, ELEVEN, WEEKLY)
    site.edit('name = "Oak Room",', 'name = "Oak Room", email = "eiche@example.org",')
    site.reload()
    sink.take(site)
    send(site, [first], *LATER, SECOND_DATE, "SEQUENCE:1")
    send(site, [first], NOON, ONE, uid="b")
    replies = sink.take(site)
    assert [attendee(each.calendar, first)["PARTSTAT"] for each in replies] == 2 * ["ACCEPTED"]
    assert [taken(bob, *each) for each in ((), LATER, (NOON, ONE))] == 3 * [["oak"]]
    assert "no longer" not in replies[0].text
    for uid in "ab":
        send(site, [then], TEN, ELEVEN, "SEQUENCE:2", uid=uid, method="CANCEL", second=5)
    assert bob.busy(calendar("oak"), end="20310101T000000Z") == []


@pytest.mark.parametrize("cancel_first", [True, False])
def test_a_meeting_changes_to_the_rooms_new_address(site, bob, cancel_first):
    send(site, ["oak"])
    site.edit('name = "Oak Room",', 'name = "Oak Room", email = "eiche@example.org",')
    site.reload()
    steps = [("oak", "CANCEL"), ("eiche", "REQUEST")]
    for address, method in steps if cancel_first else reversed(steps):
        send(site, [address], TEN, ELEVEN, "SEQUENCE:1", method=method)
    assert taken(bob) == ["oak"]
