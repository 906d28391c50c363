"""What follows `caviar visitor remove` and `forget`: the hosts hear, and their updates go on."""

import json

import pytest

from dav import THUNDERBIRD, calendar
from events import event, values
from harness import VERA, WALT
from mailing import deliver, letter, mail_section, request
from ruling import own, span
from test_retention import stored

GUESTS = [f"ATTENDEE;CN=Vera Voss:mailto:{VERA}", f"ATTENDEE;CN=Walt Webb:mailto:{WALT}"]


@pytest.fixture
def site(mail_site):
    return mail_site


def remove(site, first, last):
    site.run("visitor", "remove", VERA, "--from", f"2030-06-0{first}", "--to", f"2030-06-0{last}")


def report(site, kind, *columns):
    years = ("--from", "2020-01-01", "--to", "2090-12-31", "--format", "json")
    rows = json.loads(site.run("report", kind, *years).stdout)
    return sorted(tuple(row[each] for each in columns) for row in rows)


def test_each_host_is_told_once(site, sink, alice):
    alice.invite("a", ["oak"], *span("1000", "1100"), GUESTS[0], title="Talks")
    alice.save(VERA, "b", *span("1200", "1300"), title="Tour")
    deliver(site, letter(request("c", *span("1400", "1500"), GUESTS[0], by="erin"), "erin"))
    sink.take(site)
    remove(site, 3, 3)
    told = [each for each in sink.take(site) if each.to != VERA]
    assert [each.to for each in told] == ["alice@example.org", "erin@example.org"]
    assert all("Vera Voss was removed for Mon 3 Jun 2030" in each.text for each in told)
    assert "Talks" in told[0].text and "Tour" in told[0].text and "Talks" not in told[1].text
    assert sum("was removed" in values(each, "COMMENT")[0] for each in alice.inbox()) == 2


def test_updates_by_mail_are_taken_without_the_removed_visitor(site, sink, bob):
    def update(number, *when):
        deliver(site, letter(request("a", *when, *GUESTS, f"SEQUENCE:{number}")))
        return [each for each in sink.take(site) if each.sender == "oak@example.org"]

    update(0, *span("1000", "1100"))
    remove(site, 3, 3)
    [reply] = update(1, *span("1400", "1500"))
    assert reply.subject == "Accepted: Meeting" and "Vera Voss was removed" in reply.text
    assert report(site, "meetings", "from", "visitors") == [("14:00", f"Walt Webb <{WALT}>")]
    update(2, *span("1400", "1500", "20300604"))
    assert VERA in report(site, "meetings", "visitors")[0][0]


def test_a_stay_by_mail_keeps_its_gap_and_is_cancelled_whole(site, sink):
    def update(number, end, **options):
        rooms = ["lodge1", "lodge2"]
        text = request("s", "20300603", end, *GUESTS, f"SEQUENCE:{number}", invite=rooms, **options)
        deliver(site, letter(text, to=rooms))
        found = report(site, "hotel", "room", "arrival", "nights")
        return [(room, arrival[-1], nights) for room, arrival, nights in found]

    update(0, "20300608")
    remove(site, 5, 5)
    assert update(1, "20300609") == [("Lodge 1", "3", 2), ("Lodge 1", "6", 3), ("Lodge 2", "3", 6)]
    remove(site, 1, 9)
    sink.take(site)
    assert update(2, "20300607") == [("Lodge 2", "3", 4)]
    replies = {each.sender: each for each in sink.take(site)}
    assert replies["lodge1@example.org"].subject == "Declined: Meeting"
    assert "Vera Voss was removed" in replies["lodge1@example.org"].text
    assert update(3, "20300607", method="CANCEL") == []


@pytest.mark.parametrize("route", ["mail", "caldav"])
def test_no_update_brings_a_forgotten_visitor_back(site, sink, alice, bob, route):
    def update(year, number, guests=GUESTS):
        when = span(f"1{number}00", f"1{number}30", f"{year}0603")
        arguments = (str(year), *when, *guests, f"SEQUENCE:{number}")
        options = {"invite": ["oak", "bob"], "title": "Talks with Vera Voss"}
        if route == "mail":
            deliver(site, letter(request(*arguments, **options)))
        else:
            assert alice.save("alice", *arguments, by="alice", **options).status in (201, 204)

    for year in (2020, 2090):
        update(year, 0)
    cancelled = ("gone", *span("0800", "0900"), GUESTS[0])
    deliver(site, letter(request(*cancelled)))
    deliver(site, letter(request(*cancelled, "SEQUENCE:1", method="CANCEL")))
    sink.take(site)
    site.run("visitor", "forget", VERA)
    for year in (2020, 2090):
        update(year, 1)
    update(2090, 2, GUESTS[1:])  # Only the title has her now.
    update(2090, 3)

    assert VERA not in [each.to for each in sink.take(site)]
    found = report(site, "meetings", "date", "from", "title", "visitors")
    assert [(*each[:3], each[3].count("@")) for each in found] == [
        ("2020-06-03", "11:00", "Talks with Visitor", 2),
        ("2090-06-03", "13:00", "Talks with Visitor", 1),
    ]
    assert json.loads(site.run("visitor", "export", VERA).stdout) == []
    site.run("visitor", "forget", "nobody@guest.example")  # It wipes the deleted rows.
    assert VERA not in stored(site) and "voss" not in stored(site)


def test_neither_an_attendees_stale_copy_nor_a_slip_brings_them_back(site, alice, bob):
    alice.invite("a", ["oak", "bob"], *span("1000", "1100"), GUESTS[0])
    alice.save("birch", "b", *span("1200", "1300"), GUESTS[0])
    bob.save("birch", "taken", *span("1400", "1500"))
    stale = own(bob, "a")
    site.run("visitor", "forget", VERA)
    assert bob.put(calendar("bob") + "a.ics", stale).status == 204
    moved = event("b", *span("1400", "1500"), GUESTS[0])
    thunderbird = site.client("alice", agent=THUNDERBIRD)
    assert thunderbird.put(calendar("birch") + "b.ics", moved).status == 204
    assert len(alice.events("birch")) == 3
    assert json.loads(site.run("visitor", "export", VERA).stdout) == []
    assert "Voss" not in own(bob, "a") + "".join(alice.events("birch"))


@pytest.mark.parametrize("guests", [1, 2])
def test_a_pool_has_no_room_for_a_removed_guest(make_site, sink, guests):
    pool = '[[pool]]\nid = "hotel"\nkind = "hotel"\n'
    site = make_site(more=mail_section(sink.port) + pool).start()

    def update(number, start, end):
        lines = (*GUESTS[:guests], f"SEQUENCE:{number}")
        deliver(site, letter(request("s", start, end, *lines, invite=["hotel"]), to=["hotel"]))
        return report(site, "hotel", "address", "room")

    both = update(0, "20300603", "20300605")
    remove(site, 1, 9)
    sink.take(site)
    assert update(1, "20300603", "20300606") == both[1:]
    [reply] = sink.take(site)
    assert "Vera Voss was removed" in reply.text
    assert update(2, "20300613", "20300616") == both


def test_a_removal_outlasts_updates_to_a_series_and_to_one_of_its_dates(site):
    series = (*span("1000", "1100"), "RRULE:FREQ=DAILY;COUNT=3", GUESTS[0])
    deliver(site, letter(request("a", *series)))
    remove(site, 4, 4)
    deliver(site, letter(request("a", *series, "SEQUENCE:1", title="Renamed")))
    second = "RECURRENCE-ID;TZID=Europe/London:20300604T100000"
    moved = (*span("1400", "1500", "20300604"), second, GUESTS[0], "SEQUENCE:2")
    deliver(site, letter(request("a", *moved, title="Renamed")))
    found = report(site, "meetings", "date", "from", "title", "visitors")
    assert [(start, title, bool(visitors)) for _, start, title, visitors in found] == [
        ("10:00", "Renamed", True),
        ("14:00", "Renamed", False),
        ("10:00", "Renamed", True),
    ]
