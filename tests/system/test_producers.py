"""Habits of real calendar producers, each by every way in."""

from datetime import datetime, timezone
from pathlib import Path

import pytest

from dav import calendar
from events import event, values, vcalendar, vevent
from mailing import deliver, itip, letter, mail_section
from ruling import answer, give, span
from sourcing import Timetable

ONE_DAY = {
    "dates": ["DTSTART;VALUE=DATE:20300603", "DTEND;VALUE=DATE:20300603"],
    "duration": ["DTSTART;VALUE=DATE:20300603", "DURATION:P0D"],
    "outlook": [
        "DTSTART;TZID=GMT Standard Time:20300603T000000",
        "DTEND;TZID=GMT Standard Time:20300603T000000",
        "X-MICROSOFT-CDO-ALLDAYEVENT:TRUE",
    ],
}
MONDAY = ["20300602T230000Z/20300603T230000Z"]


def entry(uid, *lines):
    return "\r\n".join(["BEGIN:VEVENT", f"UID:{uid}", "SUMMARY:Exams", *lines, "END:VEVENT"])


def windows_zone(name, winter, summer):
    """As Outlook writes one, with the summer time of Europe."""
    lines = ["BEGIN:VTIMEZONE", f"TZID:{name}"]
    for kind, hour, before, after, month in (
        ("STANDARD", 3, summer, winter, 10),
        ("DAYLIGHT", 2, winter, summer, 3),
    ):
        lines += [
            f"BEGIN:{kind}",
            f"DTSTART:16010101T0{hour}0000",
            f"TZOFFSETFROM:{before}",
            f"TZOFFSETTO:{after}",
            f"RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH={month}",
            f"END:{kind}",
        ]
    return "\r\n".join([*lines, "END:VTIMEZONE"])


def busy(site, room):
    return site.client("bob").busy(calendar(room))


def through_feed(site, room, other):
    """What another room holds once it has read the feed of this one."""
    feed = site.client(None).get(site.feed(room)).text
    site.run("import", other, "-", "--as", "alice", stdin=feed)
    return feed, busy(site, other)


@pytest.mark.parametrize("form", ONE_DAY)
def test_a_whole_day_that_ends_as_it_starts_holds_that_day(make_site, launch, sink, form):
    timetable, lines = launch(Timetable()), ONE_DAY[form]
    site = make_site(more=mail_section(sink.port) + timetable.section("birch"))
    timetable.publish(entry("a", *lines))
    site.run("source", "pull")
    invited = ["ORGANIZER:mailto:alice@example.org", "ATTENDEE:mailto:van@example.org"]
    deliver(site, letter(itip("REQUEST", entry("b", *lines, *invited)), to=["van"]))
    alice = site.start().client("alice")
    assert alice.put(calendar("oak") + "c.ics", vcalendar(entry("c", *lines))).status == 201
    feed, held = through_feed(site, "oak", "car")
    assert [busy(site, each) for each in ("birch", "van", "oak")] + [held] == [MONDAY] * 4
    assert values(feed, "DTEND") + values(feed, "DURATION") in (["20300604"], ["P1D"])


def test_sessions_that_share_a_uid_each_hold_their_time(make_site, launch):
    timetable = launch(Timetable())
    site = make_site(more=timetable.section()).start()
    first, second, third = (
        vevent("item", *span("1000", end, day), title=title)
        for day, end, title in [
            ("20300603", "1100", "Pottery"),
            ("20300604", "1200", "Glazing"),
            ("20300605", "1100", "Firing"),
        ]
    )
    moved = vevent("item", *span("1400", "1500", "20300605"), "RECURRENCE-ID:20300605T090000Z")
    held = [
        "20300603T090000Z/20300603T100000Z",
        "20300604T090000Z/20300604T110000Z",
        "20300605T130000Z/20300605T140000Z",
    ]
    timetable.publish(second, moved, first, third)
    site.run("source", "pull")
    for _ in range(2):
        site.run("import", "birch", "-", "--as", "alice", stdin=timetable.text)
    assert busy(site, "oak") == busy(site, "birch") == held

    timetable.publish(second, moved, third)
    site.run("source", "pull")
    assert busy(site, "oak") == held[1:]
    # RFC 4791, 4.1 has no place for them in one object, so the client is told why.
    refused = site.client("alice").put(calendar("van") + "a.ics", vcalendar(first, second))
    assert refused.status == 403 and "no RECURRENCE-ID" in refused.text


def test_an_invitation_with_two_sessions_is_explained_to_its_sender(mail_site, sink):
    sessions = [
        vevent("item", *span("1000", "1100", day), invite=["oak"], by="alice")
        for day in ("20300603", "20300604")
    ]
    deliver(mail_site, letter(itip("REQUEST", *sessions)))
    [reply] = sink.take(mail_site)
    assert reply.to == "alice@example.org" and "RECURRENCE-ID" in reply.text
    assert busy(mail_site, "oak") == []


def test_holidays_may_share_a_uid_and_end_as_they_start(make_site):
    site = give(make_site(), "oak", 'holidays = "holidays.ics"')
    days = [vevent("bank", day, day) for day in ("20300603", "20300605")]
    for text, cause in (("", "is empty"), (event("a", "soon", title="Yule"), '"Yule": DTSTART')):
        (site.folder / "holidays.ics").write_text(text)
        assert cause in site.run("check", status=2).stderr
    (site.folder / "holidays.ics").write_text(vcalendar(*days))
    alice = site.start().client("alice")
    assert [
        answer(alice.invite(day, ["oak"], *span("1000", "1100", day)))
        for day in ("20300603", "20300604", "20300605")
    ] == ["outside-hours", "ACCEPTED", "outside-hours"]


@pytest.mark.parametrize("rule", ["", "FREQ=WEEKLY;COUNT=3", "FREQ=WEEKLY"])
def test_a_feed_gives_listed_dates_as_events_of_their_own(site, alice, rule):
    series = vevent(
        "course",
        *span("1000", "1100"),
        f"RRULE:{rule}",
        "RDATE:20300612T090000Z,20300613T090000Z,20300614T090000Z",
        "RDATE;VALUE=PERIOD:20300615T090000Z/PT3H,20300617T090000Z/PT2H",
        "EXDATE:20300613T090000Z",
    )
    moved = vevent(
        "course", *span("1400", "1500", "20300614"), "RECURRENCE-ID:20300614T090000Z", title="Test"
    )
    assert alice.put(calendar("oak") + "a.ics", vcalendar(series, moved)).status == 201
    feed, held = through_feed(site, "oak", "birch")
    assert held == busy(site, "oak") and len(held) >= 5
    assert values(feed, "RDATE") == [] and values(feed, "SUMMARY").count("Test") == 1
    assert values(feed, "RRULE") == ([rule] if rule else [])


def test_every_windows_zone_has_the_offsets_that_windows_gives_it(site, alice):
    table = (Path(__file__).parent / "windows_zones.txt").read_text().splitlines()
    entries, right = [], {}
    for line in (each for each in table if not each.startswith("#")):
        *offsets, name = line.split(" ", 2)
        for noon, offset in zip(("20250115T120000", "20250715T120000"), offsets):
            entries.append(entry(f"{name} {noon}", f'DTSTART;TZID="{name}":{noon}'))
            time = datetime.strptime(noon + offset, "%Y%m%dT%H%M%S%z").astimezone(timezone.utc)
            right[f"{name} {noon}"] = f"{time:%Y%m%dT%H%M%SZ}"
    site.run("import", "alice", "-", stdin=vcalendar(*entries))
    expand = '<C:expand start="20250101T000000Z" end="20260101T000000Z"/>'
    texts = alice.query(calendar("alice"), data=expand).texts("C:calendar-data")
    assert {values(x, "UID")[0]: values(x, "DTSTART")[0] for x in texts} == right


def test_the_definition_of_a_windows_zone_wins_where_it_differs(site, alice):
    def save(uid, zone, day, *lines):
        text = vcalendar(zone, vevent(uid, *span("1000", "1100", day), *lines))
        text = text.replace("Europe/London", "W. Europe Standard Time")
        assert alice.put(f"{calendar('oak')}{uid}.ics", text).status == 201

    name = "W. Europe Standard Time"
    save("usual", windows_zone(name, "+0100", "+0200"), "20300603")
    save("empty", f"BEGIN:VTIMEZONE\r\nTZID:{name}\r\nEND:VTIMEZONE", "20300604")
    assert "TZID:Europe/Berlin" in alice.get(site.feed("oak")).text
    save("other", windows_zone(name, "+0100", "+0100"), "20300205", "RRULE:FREQ=MONTHLY;INTERVAL=6")
    held = [
        "20300205T090000Z/20300205T100000Z",
        "20300603T080000Z/20300603T090000Z",
        "20300604T080000Z/20300604T090000Z",
        "20300805T090000Z/20300805T100000Z",
    ]
    assert busy(site, "oak") == through_feed(site, "oak", "birch")[1] == held
    site.run("import", "van", "-", "--as", "alice", stdin=site.run("export", "oak").stdout)
    assert busy(site, "van") == held


def test_bookings_follow_when_times_are_read_in_a_new_way(site, alice):
    alice.put(calendar("oak") + "a.ics", event("a").replace("Europe/London", "Asia/Almaty"))
    site.stop()
    # As the version before left it, which took this name for that zone.
    site.sql("UPDATE texts SET data = replace(data, 'Asia/Almaty', 'Central Asia Standard Time')")
    site.sql("UPDATE facts SET value = substr(value, 1, 5) WHERE name = 'zone database'")
    site.run("check")
    assert busy(site.start(), "oak") == ["20300603T040000Z/20300603T050000Z"]
