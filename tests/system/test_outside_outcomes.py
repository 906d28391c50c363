"""What fails in a source or on the upstream is told and logged, and only once."""

import pytest

from calendar_servers import Radicale
from dav import calendar
from events import event, nth_hour, vevent
from harness import VERA
from mailing import mail_section
from ruling import span
from sourcing import Timetable


def logged(site):
    return site.sql("SELECT route, kind, subject, told FROM outcomes ORDER BY id")


@pytest.fixture
def timetable(launch):
    return launch(Timetable())


def test_each_failure_of_a_source_is_told_once_and_successes_take_one_line(
    make_site, timetable, sink
):
    site = make_site(more=mail_section(sink.port) + timetable.section())
    site.run("import", "oak", "-", "--as", "bob", stdin=event("bobs"))
    entries = [
        vevent("maths", title="Maths"),
        vevent("art", "soon", title="Art"),
        "BEGIN:VTODO\r\nUID:t\r\nSUMMARY:Chalk\r\nEND:VTODO",
    ]
    lessons = [vevent(f"e{n}", *nth_hour(n)) for n in range(30)]
    timetable.publish(*entries, *lessons)
    assert "32 events, 2 not booked" in site.run("source", "pull", status=1).stdout
    first = [each for each in logged(site) if each[0] == "source"]
    assert sorted(each[1:] for each in first) == [
        ("applied", "Oak Room", ""),
        ("refused", "Maths", "max@example.org"),
        ("unusable", "Art", "max@example.org"),
        ("unusable", "Chalk", "max@example.org"),
    ]

    site.start().client("bob").save("birch", "b")  # So the refusal suggests something else.
    site.run("source", "pull", status=1)
    assert [each for each in logged(site) if each[0] == "source"] == first
    [mail] = sink.take(site)
    assert mail.to == "max@example.org" and all(x in mail.text for x in ("Maths", "Art", "Chalk"))

    for version, status in ((lessons, 0), (entries[:1], 1)):
        timetable.publish(*version)
        site.run("source", "pull", status=status)
    assert ["Maths" in each.text for each in sink.take(site)] == [True]


def test_a_source_that_fails_for_long_is_told_once_for_each_outage(make_site, timetable, sink):
    site = make_site(more=mail_section(sink.port) + timetable.section("birch"))

    def fail(times):
        timetable.serve = lambda call: call.reply(503)
        for _ in range(times):
            site.run("source", "pull", status=1)
        return [each[1] for each in logged(site)].count("unusable")

    assert [fail(1), fail(2)] == [0, 1]  # It has never been fetched.
    timetable.publish(vevent("maths"))
    site.run("source", "pull")
    assert fail(3) == 1
    site.sql("UPDATE sources SET fetched = fetched - 3600")
    assert fail(2) == 2
    mails = sink.take(site.start())
    assert [(each.to, "status 503" in each.text) for each in mails] == [
        ("dana@example.org", True)
    ] * 2
    assert all("caviar" in each["User-Agent"] for each in timetable.requests)


@pytest.fixture
def fronted(make_site, launch, sink):
    upstream = launch(Radicale())
    more = mail_section(sink.port) + upstream.section("reconcile_seconds = 3600")
    site = make_site(users=["max"], more=more, registration="required").start()
    return site, upstream.client("alice"), upstream.calendar.format("alice")


def test_what_fails_behind_its_back_is_mailed_to_the_host_once(fronted, sink):
    site, direct, where = fronted
    site.client("max").save("oak", "his")
    for uid, room, by, *lines in [
        ("Fine", "birch", "alice"),
        ("Clash", "oak", "alice"),
        ("Restless", "van", "alice", "RRULE:FREQ=MINUTELY;COUNT=3"),
        ("Alias", "car", "a.archer"),
    ]:
        text = event(uid, *span("1000", "1100"), *lines, invite=[room], by=by, title=uid)
        assert direct.put(f"{where}{uid}.ics", text).status == 201
    for _ in range(2):
        site.client("alice").propfind(where, depth=1)
        site.stop()
        site.sql("UPDATE remotes SET etag = 'older'")
        site.start()
    assert sorted(logged(site)) == [
        ("upstream", "applied", "Fine", ""),
        ("upstream", "refused", "Alias", "alice@example.org"),
        ("upstream", "refused", "Clash", "alice@example.org"),
        ("upstream", "unusable", "Restless", "alice@example.org"),
    ]
    assert sorted((each.to, each.subject) for each in sink.take(site)) == [
        ("alice@example.org", "Check your booking: Alias"),
        ("alice@example.org", "Check your booking: Restless"),
        ("alice@example.org", "Declined: Clash"),
    ]


def test_a_deletion_that_frees_nothing_is_told(fronted, sink):
    site, direct, where = fronted
    alice = site.client("alice")
    desk = event("desk", invite=["reception", VERA], by="alice", title="Visit")
    assert alice.put(where + "desk.ics", desk).status == 201
    assert alice.put(calendar("oak") + "a.ics", event("a", invite=[VERA])).status == 201
    sink.take(site)
    assert alice.delete(where + "desk.ics").refusal[0] == "visitor-has-bookings"
    assert logged(site)[1:] == [("upstream", "refused", "Visit", "alice@example.org")]
    assert sink.take(site) == []

    direct.delete(where + "desk.ics")
    for _ in range(2):
        alice.propfind(where, depth=1)
    [mail] = sink.take(site)
    assert mail.to == "alice@example.org" and "its booking stays" in mail.text


def test_a_calendar_that_is_new_to_the_site_does_not_fill_the_log(fronted):
    site, direct, where = fronted
    for n in range(14):
        direct.put(f"{where}{n}.ics", event(f"e{n}", *nth_hour(n), invite=["oak"], by="alice"))
    site.client("alice").propfind(where, depth=1)
    assert len(site.client("max").events("oak")) == 14 and len(logged(site)) == 10
