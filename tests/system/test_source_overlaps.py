"""The events of one source hold their union, however they overlap."""

import random

import pytest

from dav import calendar
from events import values, vevent
from harness import VERA
from ruling import give, span
from sourcing import Timetable


@pytest.fixture
def timetable(launch):
    return launch(Timetable())


def pull(site, timetable, *entries, status=0):
    timetable.publish(*entries)
    return site.run("source", "pull", status=status).stdout


def changes_nothing(site, room, status=0):
    bob = site.client("bob")
    token = bob.sync(calendar(room)).texts("D:sync-token")[0]
    site.run("source", "pull", status=status)
    return bob.sync(calendar(room), token).names == []


def test_a_stay_with_its_arrival_and_departure_holds_every_night(make_site, timetable):
    site = make_site(more=timetable.section("lodge1")).start()
    pull(
        site,
        timetable,
        vevent("in", *span("1500", "1600", "20300603")),
        vevent("out", *span("1000", "1100", "20300606")),
        vevent("stay", "20300603", "20300606"),
        vevent("next", "20300605T150000", "20300607T100000"),
    )
    alice = site.client("alice")
    statuses = [
        alice.save("lodge1", f"n{n}", f"2030060{n}", f"2030060{n + 1}", invite=[VERA]).status
        for n in range(2, 8)
    ]
    assert statuses == [201, 403, 403, 403, 403, 201] and changes_nothing(site, "lodge1")


def test_series_without_an_end_hold_their_union_with_a_buffer(make_site, timetable):
    site = give(make_site(more=timetable.section()), "oak", "buffer_minutes = 15").start()
    pull(
        site,
        timetable,
        vevent("weekly", *span("0900", "1100"), "RRULE:FREQ=WEEKLY"),
        vevent("monthly", *span("1030", "1200"), "RRULE:FREQ=MONTHLY"),
        vevent("once", *span("1200", "1300")),
    )
    bob = site.client("bob")
    for day, start, end in [
        ("20300603", "1130", "1140"),
        ("20300603", "1240", "1250"),
        ("20300703", "1030", "1040"),
        ("20500103", "1140", "1150"),
        ("20900102", "0900", "0910"),
    ]:
        assert not bob.is_free("oak", *span(start, end, day)), (day, start)
    assert bob.is_free("oak", *span("1130", "1200", "20300610")) and changes_nothing(site, "oak")


def test_an_event_that_is_refused_holds_nothing_for_another(make_site, timetable):
    site = make_site(more=timetable.section()).start()
    bob = site.client("bob")
    bob.save("oak", "bobs", *span("0900", "1000"))
    entries = [
        vevent("long", *span("0900", "1300"), title="Long"),
        vevent("short", *span("1200", "1400")),
    ]
    assert '1 not booked\n  "Long"' in pull(site, timetable, *entries, status=1)
    assert not bob.is_free("oak", *span("1200", "1230")) and changes_nothing(site, "oak", status=1)
    bob.delete(calendar("oak") + "bobs.ics")
    pull(site, timetable, *entries)
    assert bob.busy(calendar("oak")) == ["20300603T080000Z/20300603T130000Z"]


def test_events_share_a_dining_room_but_no_order_is_dropped(make_site, timetable):
    site = make_site(more=timetable.section("terrace")).start()
    entries = [
        vevent("a", *span("0900", "1000")),
        vevent("b", *span("1200", "1300"), "DESCRIPTION:Lunch: no nuts"),
        vevent("c", "20300603T180000", "20300604T020000"),
    ]
    pull(site, timetable, *entries)
    bob = site.client("bob")
    assert any("no nuts" in values(each, "DESCRIPTION")[0] for each in bob.events("terrace"))
    assert bob.save("terrace", "x", *span("1200", "1300", "20300604")).refusal[0] == "dining-full"
    more = vevent("d", *span("1400", "1430"), "DESCRIPTION:Lunch: vegan")
    assert "1 not booked" in pull(site, timetable, *entries, more, status=1)


@pytest.mark.parametrize("resource", ["oak", "van"])
def test_each_version_of_a_random_feed_holds_its_union(make_site, timetable, resource):
    site = make_site(more=timetable.section(resource)).start()
    chance, bob, lessons = random.Random(1985), site.client("bob"), {}
    for _ in range(8):
        for uid in chance.sample("abcdefg", 3):
            start = chance.randrange(16)
            lessons[uid] = (start, start + chance.randint(1, 6), chance.randint(1, 3))
        del lessons[chance.choice(sorted(lessons))]
        entries = [
            vevent(x, *(f"20300603T{h:02}0000Z" for h in hours), f"RRULE:FREQ=DAILY;COUNT={days}")
            for x, (*hours, days) in lessons.items()
        ]
        pull(site, timetable, *entries)
        held = {
            (int(each[6:8]), hour)
            for each in bob.busy(calendar(resource))
            for hour in range(int(each[9:11]), int(each[26:28]))
        }
        assert held == {
            (3 + day, hour)
            for start, end, days in lessons.values()
            for day in range(days)
            for hour in range(start, end)
        }
