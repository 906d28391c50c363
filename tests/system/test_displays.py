"""What a display's link may do, its stream of events, and the picture for e-paper."""

import http.client
import itertools
import struct
from pathlib import Path

import pytest

from browsing import Reader, around_noon, forms, from_now, next_change, path_of, stream, words
from events import nth_hour, values


@pytest.fixture
def site(make_site):
    return around_noon(make_site(more='[[value]]\nname = "heat"\nunit = "°C"\nmax = 50')).start()


def test_a_link_acts_on_its_own_room_and_a_read_only_one_on_none(site, alice):
    door, sign = path_of(site, "display", "oak"), path_of(site, "display", "oak", "--read-only")
    screen = Reader(site)
    assert "Free" in words(screen.get(sign)) and not forms(screen.get(sign))
    assert screen.post(sign, do="book", minutes=15).status == 403
    assert screen.post(path_of(site, "board", "hall"), do="book", minutes=15).status == 400
    assert screen.post(door, do="book", minutes=600).status == 400
    assert screen.post(door, do="book", minutes=15, room="birch").status == 303
    assert screen.post(door, do="book", minutes=15).status == 409
    assert [len(alice.events(each)) for each in ("oak", "birch")] == [1, 0]
    assert door.rpartition("/")[2] not in site.log


def test_ending_early_frees_one_occurrence_and_tells_the_organizers_calendar(site, alice):
    alice.invite("a", ["oak"], from_now(-20), from_now(40), "RRULE:FREQ=DAILY;COUNT=3")
    door, screen = path_of(site, "display", "oak"), Reader(site)
    end = forms(screen.get(door))["End now"]
    assert [screen.post(door, end).status for _ in range(2)] == [303, 409]
    assert len(values(alice.events("alice")[0], "RECURRENCE-ID")) == 1
    assert alice.is_free("oak", from_now(2), from_now(40))
    assert not alice.is_free("oak", from_now(1442), from_now(1470))


def test_extending_stops_at_the_next_booking(site, alice, bob):
    alice.invite("a", ["oak"], from_now(-20), from_now(10))
    bob.invite("b", ["oak"], from_now(30), from_now(60), "CLASS:PRIVATE", title="Pay talks")
    door, screen = path_of(site, "display", "oak"), Reader(site)
    page = screen.get(door)
    assert list(forms(page)) == ["Extend 15 min", "End now"] and "Pay" not in page.text
    assert screen.post(door, forms(page)["Extend 15 min"], minutes=30).status == 409
    assert screen.post(door, forms(page)["Extend 15 min"]).status == 303
    assert not alice.is_free("oak", from_now(20), from_now(22))


def test_streams_hold_no_threads_hear_of_changes_and_end_when_revoked(site, alice):
    def threads():
        return len(list(Path(f"/proc/{site.process.pid}/task").iterdir()))

    door = path_of(site, "display", "oak")
    streams = [stream(site, door) for _ in range(200)]
    assert all(map(next_change, streams)) and threads() < 50
    for version in range(3):  # The minute, which also counts as a change, turns only once.
        alice.invite("a", ["oak"], from_now(-20), from_now(10), title=f"Version {version}")
        assert all(next_change(itertools.islice(each, 8)) for each in streams)
    path_of(site, "display", "oak", "--rotate")
    while next_change(streams[0]):
        pass
    assert Reader(site).get(door + "?events").status == 404


def test_a_change_that_no_screen_shows_is_told_to_none(site, alice, bob):
    def changes_until_heartbeat(events):
        return list(iter(events.readline, b"data: alive\n")).count(b"data: change\n")

    alice.invite("now", ["oak"], from_now(-20), from_now(30))
    editor = Reader(site, "dana")
    paths = [path_of(site, "display", "oak"), path_of(site, "board", "hall")]
    for turn in itertools.count():  # Again if the minute turns, which is a change for all.
        minute, streams = from_now(0), [stream(site, each) for each in paths]
        assert all(map(next_change, streams))
        for room in ("oak", "birch"):
            bob.save(room, f"far{turn}", *nth_hour(200_000 + turn))
        editor.post("/draft", page="p", title=f"Draft {turn}", body="Not released", do="save")
        site.run("value", "set", "heat", turn)
        heard = list(map(changes_until_heartbeat, streams))
        if from_now(0) == minute:
            break
    assert heard == [0, 0]
    bob.invite("soon", ["birch"], from_now(-5), from_now(20))  # Oak's door has pointed to Birch.
    assert all(next_change(itertools.islice(each, 8)) for each in streams)


def test_the_picture_has_the_size_asked_for_one_bit_and_an_etag(site, alice):
    def fetch(query="?width=640&height=384", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=60)
        connection.request("GET", door + ".png" + query, headers=headers)
        response = connection.getresponse()
        return response.status, response.headers["ETag"], response.read()

    door = path_of(site, "display", "oak")
    _, tag, picture = fetch()
    assert picture[1:4] == b"PNG" and struct.unpack(">IIB", picture[16:25]) == (640, 384, 1)
    assert fetch(**{"If-None-Match": tag}) == (304, tag, b"")
    alice.invite("a", ["oak"], from_now(-20), from_now(10), title="<b>&</b> " + "long " * 99)
    status, _, changed = fetch(**{"If-None-Match": tag})
    assert status == 200 and changed != picture
    assert [fetch(each)[0] for each in ("?width=0", "?height=99999", "?width=x")] == [400] * 3


def test_a_fed_value_reaches_a_notice(site):
    board, editor = path_of(site, "board", "hall"), Reader(site, "dana")
    editor.post("/draft", page="p", title="Weather", body="Now {heat}, {other}", do="release")
    Reader(site).post(board, do="show", page="p")
    assert "Now – not known , {other}" in words(Reader(site).get(board))
    site.run("value", "set", "heat", "-3.5")
    assert "outside the range" in site.run("value", "set", "heat", "51", status=1).stderr
    assert "-3.5 °C just now" in words(Reader(site).get(board))
