"""Timetables and other booking systems that are pulled into a resource."""

import re
import threading

import pytest

from calendar_servers import Radicale
from dav import PASSWORD, calendar
from events import event, values, vcalendar, vevent
from harness import VERA, wait_for
from mailing import mail_section
from sourcing import Timetable

NINE, TEN, ELEVEN, NOON, ONE, TWO = (f"20300603T{hour:02}0000" for hour in range(9, 15))


@pytest.fixture
def timetable(launch):
    return launch(Timetable())


@pytest.fixture
def site(make_site, timetable, sink):
    limits = "timeout_seconds = 3\nmax_bytes = 20000"
    site = make_site(more=mail_section(sink.port) + timetable.section(more=limits)).start()
    wait_for(lambda: "never" not in site.run("source", "list").stdout)
    return site


def held(client, room="oak"):
    return sorted((values(x, "SUMMARY")[0], values(x, "DTSTART")[0]) for x in client.events(room))


def test_its_events_hold_the_room_and_nothing_else(site, timetable, sink, bob):
    timetable.publish(vevent("maths", invite=["birch", VERA], by="alice", title="Maths"))
    assert site.run("source", "pull").stdout == "oak: 1 event, 0 not booked\n"
    assert "by Timetable" in bob.save("oak", "bobs").refusal[1]
    assert bob.is_free("birch") and sink.take(site) == []
    [name] = bob.propfind(calendar("oak"), depth=1).names
    assert bob.delete(calendar("oak") + name).status == 403

    timetable.publish(vevent("maths", TEN, ELEVEN, "STATUS:CANCELLED"))
    site.run("source", "pull")
    assert bob.events("oak") == []


def test_the_server_pulls_at_intervals_and_an_unchanged_feed_changes_nothing(make_site, timetable):
    timetable.publish(vevent("maths"))
    site = make_site(more=timetable.section(more="interval_seconds = 1")).start()
    bob = site.client("bob")
    wait_for(lambda: bob.events("oak"))
    token = bob.sync(calendar("oak")).texts("D:sync-token")[0]
    timetable.publish(vevent("maths").replace("DTSTAMP:2030", "DTSTAMP:2031"))
    seen = len(timetable.requests)
    wait_for(lambda: len(timetable.requests) > seen + 1)
    assert timetable.requests[-1]["If-None-Match"] == f'"{hash(timetable.text)}"'
    assert bob.sync(calendar("oak"), token).names == []
    timetable.publish()
    wait_for(lambda: not bob.events("oak"))


def test_a_clash_is_reported_once_and_overwrites_nothing(site, timetable, sink, bob):
    bob.save("oak", "same-uid", title="Bob's")
    timetable.publish(vevent("same-uid", title="Maths"), vevent("art", NOON, ONE, title="Art"))
    for _ in range(2):
        assert "by Bob Baker" in site.run("source", "pull", status=1).stdout
    assert held(bob) == [("Art", NOON), ("Bob's", TEN)]
    assert 'Not booked: "Maths"' in site.run("source", "list").stdout
    [report] = sink.take(site)
    assert report.to == "max@example.org" and "Oak Room is taken" in report.text

    bob.delete(calendar("oak") + "same-uid.ics")
    site.run("source", "pull")  # The feed has not changed.
    assert held(bob) == [("Art", NOON), ("Maths", TEN)]


def test_lessons_may_swap_and_one_that_cannot_move_stays(site, timetable, bob):
    def publish(**starts):
        ends = {NINE: TEN, TEN: ELEVEN, ELEVEN: NOON, NOON: ONE, ONE: TWO}
        timetable.publish(*(vevent(x, at, ends[at], title=x) for x, at in starts.items()))

    bob.save("oak", "bobs", ONE, TWO, title="z")
    publish(a=NINE, b=TEN, c=ELEVEN, d=NOON)
    site.run("source", "pull")
    publish(a=TEN, b=NINE, c=NOON, d=ONE)
    assert "2 not booked" in site.run("source", "pull", status=1).stdout
    assert held(bob) == [("a", TEN), ("b", NINE), ("c", ELEVEN), ("d", NOON), ("z", ONE)]


def test_a_failed_or_cut_off_fetch_frees_nothing(site, timetable, bob):
    timetable.publish(vevent("maths"), vevent("art", NOON, ONE))
    site.run("source", "pull")
    before, half = held(bob), vcalendar(vevent("maths")).removesuffix("END:VCALENDAR\r\n")
    assert len(before) == 2
    over = threading.Event()
    for serve, cause in (
        (lambda call: call.reply(404, vcalendar()), "status 404"),
        (lambda call: call.reply(206, vcalendar()), "status 206"),
        (lambda call: call.reply(200), "calendar"),
        (lambda call: call.reply(200, "<html>Log in</html>"), "no whole calendar"),
        (lambda call: call.reply(200, half), "no whole calendar"),
        (lambda call: call.reply(200, vcalendar(), {"Content-Length": 999}), "remaining"),
        (lambda call: call.reply(200, vcalendar("X-A:" + "a" * 20000)), "max_bytes"),
        (lambda call: call.reply(302, "", {"Location": "/again"}), "redirects"),
        (lambda call: over.wait(), "in time"),
    ):
        timetable.serve = serve
        said = site.run("source", "pull", status=1).stderr
        assert cause in said and "s3cret" not in said
        assert cause in site.run("source", "list").stdout and held(bob) == before
    over.set()
    timetable.publish(vevent("maths").replace("Europe/London", "Mars"), vevent("art", NOON, ONE))
    assert "Mars" in site.run("source", "pull", status=1).stdout and held(bob) == before


@pytest.mark.parametrize("registration", ["automatic", "required"])
def test_it_holds_beds_lunches_and_vehicles(make_site, timetable, registration):
    timetable.publish(vevent("a", "20300603", "20300605"))
    kinds = ("lodge1", "terrace", "van")
    site = make_site(registration=registration, more="".join(map(timetable.section, kinds)))
    site.run("source", "pull")
    alice = site.start().client("alice")
    assert [alice.save(x, x, invite=["bob"], by="alice").refusal[0] for x in kinds] == [
        "hotel-taken",
        "dining-full",
        "transport-taken",
    ]


def test_a_source_that_is_taken_out_keeps_its_bookings_until_it_is_dropped(site, timetable, bob):
    timetable.publish(vevent("maths"))
    site.run("source", "pull")
    site.run("source", "drop", "oak", status=2)
    site.config.write_text(re.sub(r"\[\[source\]\][^[]*", "", site.config.read_text()))
    assert "caviar source drop oak" in site.reload() and not bob.is_free("oak")
    assert site.run("source", "drop", "oak").stdout == "Ended 1 booking.\n"
    assert bob.is_free("oak") and site.run("source", "list").stdout == ""


def test_a_caldav_calendar_is_a_source(make_site, launch):
    radicale = launch(Radicale())
    radicale.client("bob").put("/bob/work/a.ics", event("a", title="Choir"))
    site = make_site(
        more=(
            f'[[source]]\nresource = "oak"\nurl = "http://127.0.0.1:{radicale.port}/bob/work/"\n'
            f'user = "bob"\npassword = "{PASSWORD}"\n'
        )
    )
    site.run("source", "pull")
    radicale.stop()
    site.run("source", "pull", status=1)
    assert "Choir" in site.run("export", "oak").stdout
    radicale.start()
    radicale.client("bob").delete("/bob/work/a.ics")
    site.run("source", "pull")
    assert "Choir" not in site.run("export", "oak").stdout
