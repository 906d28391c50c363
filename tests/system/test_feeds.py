"""Feeds, read by two independent parsers."""

from datetime import datetime, timezone

import icalendar
import vobject

from dav import calendar
from events import values
from harness import WALT, shared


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
    compared, spans = 0, ("20200101T000000Z", "20400101T000000Z")
    for case in sorted(shared("cases").glob("*.ics")):
        assert alice.put(calendar("oak") + "case.ics", case.read_bytes()).status == 201
        feed = alice.get(site.feed("oak")).text
        read_with_two_parsers(feed)
        site.run("import", "birch", "-", "--as", "alice", stdin=feed)
        held = alice.busy(calendar("oak"), *spans)
        assert alice.busy(calendar("birch"), *spans) == held, case.name
        compared += len(held)
        for room in ("oak", "birch"):
            for name in alice.propfind(calendar(room), depth=1).names:
                alice.delete(calendar(room) + name)
    assert compared > 0
