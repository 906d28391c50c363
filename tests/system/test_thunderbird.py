"""The real Thunderbird. Set CAVIAR_SCREENSHOTS to a folder to see what its user sees."""

import os
import socket
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from calendar_servers import Cyrus, Radicale
from dav import PASSWORD, calendar
from events import address, attendee, event, values
from harness import VERA, shared, wait_for

pytestmark = pytest.mark.heavy
TEN, ELEVEN, NOON, ONE, TWO, THREE = (f"20300603T{hour}0000" for hour in range(10, 16))
ALARM = ("BEGIN:VALARM", "ACTION:DISPLAY", "TRIGGER:-PT15M", "DESCRIPTION:Soon", "END:VALARM")
SCREENSHOTS = os.environ.get("CAVIAR_SCREENSHOTS")


@contextmanager
def thunderbird(site, user):
    sys.path.append(str(shared("clients/thunderbird.py").parent))
    from thunderbird import Thunderbird

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with Thunderbird(
        port=port,
        timezone="Europe/London",
        timeout=120,
        screenshots=SCREENSHOTS and Path(SCREENSHOTS),
    ) as bird:
        bird.set_identity(address(user))
        bird.store_login(site.url, "caviar", user, PASSWORD)
        yield bird


def photograph(bird, name):
    if SCREENSHOTS:
        bird.show_day("20300603")
        bird.script("return new Promise(done => window.setTimeout(done, 1500));")
        bird.screenshot(name)


def quietly(outcome):
    assert outcome.ok and outcome.dialogs == [], outcome


def shown(bird, where):
    return {each.uid: each for each in bird.events(where)}


def moved(entry, start, end):
    [old_start], [old_end] = values(entry.ics, "DTSTART"), values(entry.ics, "DTEND")
    return entry.ics.replace(
        f"DTSTART;TZID=Europe/London:{old_start}", f"DTSTART;TZID=Europe/London:{start}"
    ).replace(f"DTEND;TZID=Europe/London:{old_end}", f"DTEND;TZID=Europe/London:{end}")


def test_booking_in_a_rooms_calendar(site, bob):
    bob.save("oak", "bobs", title="Budget review")
    with thunderbird(site, "alice") as bird:
        found = {each.name: each for each in bird.discover(site.url + "/", "alice", PASSWORD)}
        assert {"Alice Archer", "Oak Room", "Birch Room"} <= found.keys()
        assert {(each.kind, each.read_only) for each in found.values()} == {("caldav", False)}
        oak = bird.subscribe(found["Oak Room"].url, username="alice", name="Oak Room")

        quietly(bird.add(oak, event("mine", NOON, ONE, *ALARM, title="Planning")))
        quietly(bird.modify(oak, moved(shown(bird, oak)["mine"], ONE, TWO)))
        assert bob.is_free("oak", NOON, ONE) and not bob.is_free("oak", ONE, TWO)

        quietly(bird.add(oak, event("clash", "20300603T103000", NOON, title="Interview")))
        slip = shown(bird, oak)["clash"]
        assert (slip.status, slip.summary) == (
            "CANCELLED",
            (
                "[Not booked: Oak Room is taken on Mon 3 Jun 2030, 10:00-11:00, by Bob Baker. "
                "Birch Room is free then; Oak Room is next free at 11:00.] Interview"
            ),
        )
        photograph(bird, "slip")
        quietly(bird.modify(oak, moved(slip, ELEVEN, NOON)))
        booked = shown(bird, oak)["clash"]
        assert (booked.status, booked.summary) == (None, "Interview") and not bob.is_free(
            "oak", ELEVEN, NOON
        )

        # A refused move shows without a refresh, and so does the retry from its slip.
        quietly(bird.modify(oak, moved(shown(bird, oak)["mine"], TEN, ELEVEN)))
        [slip] = [each for each in bird.events(oak) if each.status == "CANCELLED"]
        assert (
            shown(bird, oak)["mine"].start == "20300603T120000Z"
            and slip.start == "20300603T090000Z"
        )
        photograph(bird, "refused-move")
        quietly(bird.modify(oak, moved(slip, TWO, THREE)))
        assert {uid: each.start[9:11] for uid, each in shown(bird, oak).items()} == {
            "bobs": "09",
            "clash": "10",
            "mine": "13",
        }

        quietly(bird.acknowledge_alarm(oak, "mine"))
        quietly(bird.refresh(oak))
        assert "X-MOZ-LASTACK" in shown(bird, oak)["mine"].ics and not bob.is_free(
            "oak", TWO, THREE
        )
        quietly(bird.delete(oak, "mine"))
        assert bob.is_free("oak", NOON, THREE)
        assert bird.delete(oak, "bobs").dialogs and not bob.is_free("oak")


def test_inviting_a_room_a_colleague_and_a_visitor(site, alice, bob):
    bob.save("oak", "bobs")
    with thunderbird(site, "alice") as bird:
        own = bird.subscribe(site.url + calendar("alice"), username="alice", name="Alice")
        assert bird.state(own).auto_schedule
        assert bird.add_address_books(site.url + "/", "alice", PASSWORD) == ["People and rooms"]
        [completion] = bird.complete_attendee("oak")
        assert "Oak Room (8 seats, projector)" in completion and "oak@example.org" in completion
        periods = bird.free_busy("oak@example.org", "20300603T000000Z", "20300604T000000Z")
        assert [(each.start, each.end) for each in periods if each.kind == "BUSY"] == [
            ("20300603T090000Z", "20300603T100000Z")
        ]

        def answer_of(name):
            return next(
                each.partstat
                for each in shown(bird, own)["talks"].attendees
                if each.address == f"mailto:{address(name)}"
            )

        quietly(
            bird.add(own, event("talks", NOON, ONE, title="Talks", invite=["oak", "bob", VERA]))
        )
        assert answer_of("oak") == "ACCEPTED"
        quietly(bird.modify(own, moved(shown(bird, own)["talks"], TEN, ELEVEN)))
        assert (
            answer_of("oak") == "DECLINED"
            and shown(bird, own)["talks"].summary == "[Not booked: Oak Room is taken] Talks"
        )
        photograph(bird, "declined")
        quietly(bird.modify(own, moved(shown(bird, own)["talks"], ONE, TWO)))
        assert answer_of("oak") == "ACCEPTED" and shown(bird, own)["talks"].summary == "Talks"

        feed = bird.subscribe(site.url + site.feed(VERA), kind="ics")
        assert [(each.summary, each.start) for each in bird.events(feed)] == [
            ("Talks", "20300603T120000Z")
        ]

    with thunderbird(site, "bob") as bird:
        own = bird.subscribe(site.url + calendar("bob"), username="bob")
        invitation = shown(bird, own)["talks"]
        assert (invitation.summary, invitation.start) == ("Talks", "20300603T120000Z")
        quietly(
            bird.modify(
                own, invitation.ics.replace("\r\n ", "").replace("NEEDS-ACTION", "ACCEPTED")
            )
        )
    organizers = alice.get(calendar("alice") + "talks.ics").text
    assert [attendee(organizers, each)["PARTSTAT"] for each in ("bob", VERA)] == [
        "ACCEPTED",
        "NEEDS-ACTION",
    ]


def test_a_clash_made_offline_is_shown_after_going_online(site, bob):
    with thunderbird(site, "alice") as bird:
        oak = bird.subscribe(site.url + calendar("oak"), username="alice")
        bird.script("Services.io.offline = true;")
        quietly(bird.add(oak, event("mine", title="On the train")))
        assert shown(bird, oak)["mine"].unsent and bob.save("oak", "bobs").status == 201
        bird.script("Services.io.offline = false;")
        wait_for(lambda: not shown(bird, oak)["mine"].unsent)
        wait_for(lambda: bird.refresh(oak) and shown(bird, oak)["mine"].status == "CANCELLED")
        assert shown(bird, oak)["mine"].summary.startswith("[Not booked: Oak Room is taken")


@pytest.mark.parametrize("kind", [Radicale, Cyrus])
def test_booking_a_room_from_a_calendar_on_the_upstream(make_site, launch, kind):
    upstream = launch(kind())
    site = make_site(users=["max"], more=upstream.section()).start()
    manager, where = site.client("max"), upstream.calendar.format("alice")
    manager.save("oak", "his")
    with thunderbird(site, "alice") as bird:
        found = {each.url: each.name for each in bird.discover(site.url + "/", "alice", PASSWORD)}
        assert site.url + where in found and found[site.url + calendar("oak")] == "Oak Room"
        own = bird.subscribe(site.url + where, username="alice", name="Alice")
        oak = bird.subscribe(site.url + calendar("oak"), username="alice", name="Oak Room")
        directory = site.url + "/dav/addressbooks/directory/"
        assert bird.add_address_books(directory, "alice", PASSWORD) == ["People and rooms"]
        if kind is Cyrus:  # Thunderbird asks only a server that schedules.
            periods = bird.free_busy("oak@example.org", "20300603T000000Z", "20300604T000000Z")
            assert {each.start for each in periods if each.kind == "BUSY"} == {"20300603T090000Z"}

        def talks():
            entry = shown(bird, own)["talks"]
            return attendee(entry.ics, "oak")["PARTSTAT"], entry.summary

        quietly(bird.add(own, event("talks", NOON, ONE, title="Talks", invite=["oak"])))
        assert talks() == ("ACCEPTED", "Talks") and not manager.is_free("oak", NOON, ONE)
        quietly(bird.modify(own, moved(shown(bird, own)["talks"], TEN, ELEVEN)))
        assert talks() == ("DECLINED", "[Not booked: Oak Room is taken] Talks")
        photograph(bird, f"declined-on-{kind.__name__}")
        quietly(bird.modify(own, moved(shown(bird, own)["talks"], ONE, TWO)))
        assert talks() == ("ACCEPTED", "Talks")
        assert "Talks" in upstream.client("alice").get(where + "talks.ics").text
        quietly(bird.refresh(oak))
        assert shown(bird, oak)["talks"].start == "20300603T120000Z"
        quietly(bird.delete(own, "talks"))
        assert manager.is_free("oak", NOON, TWO)
