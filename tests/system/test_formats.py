"""Databases as earlier versions wrote them."""

import gzip
import json
import re

import pytest

from dav import THUNDERBIRD, calendar
from events import attendee, unfold, values
from harness import VERA, WALT, XENIA
from mailing import answer_to, deliver, mail_section
from ruling import answer, own, span
from sourcing import Timetable
from storing import ASIA, LESSONS, STORED, WEEKLY, YVES, ZOE
from storing import configure, in_zone, mail, mailed, put


def stored_site(make_site, sink, number, name="", more=""):
    site = make_site(users=[], more=mail_section(sink.port) + more)
    stored = STORED / f"format-{number}{name}"
    if name:
        configure(site)
    if site.postgres and number >= 5:  # The first that PostgreSQL had.
        dump = gzip.decompress(stored.with_suffix(".sql.gz").read_bytes())
        site.sql("SET ROLE caviar;" + dump.decode())
        return site
    site.database.write_bytes(gzip.decompress(stored.with_suffix(".db.gz").read_bytes()))
    if site.postgres:
        site.run("restore", site.database)
    return site


def test_format_1_opens_whole(make_site, sink):
    site = stored_site(make_site, sink, 1)
    alice = site.start().client("alice")
    assert (
        attendee(alice.get(calendar("alice") + "talks.ics").text, "oak")["PARTSTAT"] == "ACCEPTED"
    )
    assert [len(alice.events(each)) for each in ("oak", "birch")] == [1, 1]
    assert not site.client("bob").is_free("oak")
    assert len(values(site.client(None).get(site.feed(VERA)).text, "UID")) == 1
    assert alice.delete(calendar("alice") + "talks.ics").status == 204
    assert alice.is_free("oak") and sink.take(site) == []


def test_format_5_opens_whole_with_its_links_tokens_closures_and_unsent_mail(make_site, sink):
    site = stored_site(make_site, sink, 5)
    assert "Invitation: Talks" in site.run("mail", "queue").stdout
    alice = site.start().client("alice")
    bob = site.client("bob", password="cav-223d56cdc20d19a1177526cf73bd39cb")
    assert [len(bob.events(each)) for each in ("oak", "terrace", "bob")] == [1, 1, 1]
    feed = site.client(None).get("/feeds/c6dbcdf16e222e1516ad2b77c7a31211eb955ccd.ics")
    assert "Talks" in values(feed.text, "SUMMARY")[0]
    unchanged = alice.sync(calendar("birch"), "urn:caviar:sync:c79f5a3394fc5db4:1")
    assert (unchanged.status, unchanged.names) == (207, [])
    tuesdays = [(f"203006{day}T100000", f"203006{day}T110000") for day in ("04", "11", "18")]
    assert [bob.is_free("birch", *each) for each in tuesdays] == [False, True, False]
    assert "Painting" in bob.save("oak", "closed", "20300701T100000", "20300701T110000").text


@pytest.fixture
def old_site(make_site, sink):
    """What it holds is told in storing.py."""
    return stored_site(make_site, sink, 5, "-history")


def held(site, room, month):
    """As "03 0900-1000": the day of that month of 2030, and the times in UTC."""
    times = (f"2030{each:02}01T000000Z" for each in (month, month + 1))
    busy = site.client("bob").busy(calendar(room), *times)
    return [f"{each[6:8]} {each[9:13]}-{each[26:30]}" for each in busy]


def july(site, report, *columns):
    dates = ("--from", "2030-07-01", "--to", "2030-07-31", "--format", "json")
    rows = json.loads(site.run("report", report, *dates).stdout)
    return sorted({tuple(row[each] for each in columns) for row in rows})


OAK_IN_JUNE = ["03 0900-1100", "04 0900-1200", "05 1000-1100", "06 1000-1030", "07 1000-1030"]
MOVED = ["Follows", "Meeting", "Moves", "Stay"]
KEPT = ["Behind", "Blocked", "Empty", "Meeting", "Near", "Short"]


@pytest.mark.parametrize("first", ["check", "serve", "restore"])
def test_bookings_in_windows_zones_move_or_stay_and_their_organizers_hear(old_site, sink, first):
    site = old_site
    if first == "restore":
        backup = site.folder / "backup"
        backup.write_bytes(gzip.decompress((STORED / "format-5-history.db.gz").read_bytes()))
        said = site.run("restore", backup).stderr
    elif first == "check":
        said = site.run("check").stderr
    site.start()
    said = site.log if first == "serve" else said
    assert [said.count(each) for each in ("has moved", "keeps this time")] == [4, 6]
    mails = sink.take(site)
    assert {each.to for each in mails} == {"alice@example.org"}
    assert sorted(each.subject for each in mails) == [
        *(f"Booked at another time: {each}" for each in MOVED),
        *(f"Check the time: {each}" for each in KEPT),
    ]
    assert held(site, "oak", 6) == OAK_IN_JUNE
    assert held(site, "birch", 6) == ["04 0800-0900", "04 1000-1100"]
    assert held(site, "van", 6)[0] == "03 0600-0700"
    assert sorted(held(site, "bob", 6))[:2] == ["03 0900-1000", "04 1000-1100"]
    bob = site.client("bob")
    assert not bob.is_free("oak", "20300603T090000Z", "20300603T093000Z")
    assert bob.is_free("oak", "20300603T110000Z", "20300603T120000Z")
    assert site.run("check").stderr == ""


def test_every_event_of_format_5_can_be_saved_again_and_deleted(old_site, sink):
    site = old_site.start()
    alice, bob = site.client("alice"), site.client("bob")
    rooms = ("oak", "terrace", "lodge1", "lodge2", "van")
    before = [bob.busy(calendar(each)) for each in rooms]
    paths = [calendar("alice") + each for each in alice.query(calendar("alice")).names]
    assert len(paths) > 15
    for path in (calendar("bob") + each for each in ("moves.ics", "blocked.ics", "short.ics")):
        accepted = bob.get(path).text.replace("NEEDS-ACTION", "ACCEPTED")
        assert bob.put(path, accepted).status == 204
    assert attendee(own(alice, "short"), "bob")["PARTSTAT"] == "ACCEPTED"
    for path in paths:
        if not path.endswith("forms.ics"):
            text = alice.get(path).text.replace("END:VEVENT", "COMMENT:Again\r\nEND:VEVENT")
            assert alice.put(path, text).status == 204
    assert [bob.busy(calendar(each)) for each in rooms] == before
    site.run("check")
    assert all(alice.delete(each).status == 204 for each in paths)
    assert held(site, "oak", 6) == ["04 0900-1000", "04 1100-1200", "07 1000-1030"]
    assert held(site, "lodge2", 7) == []
    assert any(x.to == WALT and x.subject == "Cancelled: Short" for x in sink.take(site))


def test_format_5_keeps_its_orders_beds_and_refusals_until_they_are_saved(old_site, sink):
    site = old_site.start()
    alice = site.client("alice")
    assert held(site, "oak", 7)[:2] == ["02 0900-1000", "03 0900-1000"]
    assert held(site, "birch", 7) == ["16 0900-1000"]
    assert [each[0] for each in july(site, "catering", "places")] == [3]
    assert "no celery" in str(july(site, "catering", "lunch"))
    beds = [(VERA, "Lodge 1"), (WALT, "Lodge 2"), (YVES, "Lodge 2")]
    assert july(site, "hotel", "address", "room") == beds

    put(alice, "alice", "group", own(alice, "group").replace("SUMMARY:Meeting", "SUMMARY:Group"))
    [invitation] = [x for x in sink.take(site) if x.to == VERA]
    deliver(site, answer_to(invitation, VERA, "DECLINED"))
    assert july(site, "hotel", "address", "room") == beds[1:]
    for uid in ("dates", "forms"):
        put(alice, "alice", uid, own(alice, uid))
        assert answer(own(alice, uid), "birch") == "ACCEPTED"
    assert held(site, "birch", 7) == ["01 0000-2300", "15 0900-1000", "16 0900-1000"]

    cancelled = own(alice, "marked").replace("END:VEVENT", "STATUS:CANCELLED\r\nEND:VEVENT")
    put(site.client("alice", agent=THUNDERBIRD), "alice", "marked", cancelled)
    assert alice.is_free("oak", *span("1000", "1100", "20300716"))
    site.run("visitor", "remove", XENIA, "--from", "2030-06-01", "--to", "2030-06-30")
    assert held(site, "lodge1", 6) == []


def test_mail_goes_on_about_the_meetings_of_format_5(old_site, sink):
    site = old_site.start()
    both = {"invite": ["oak", "birch"]}
    september = [held(site, each, 9) for each in ("oak", "birch")]
    assert september == [
        ["02 0900-1000", "23 1300-1400"],
        ["02 0900-1000", "16 0900-1000", "23 1300-1400"],
    ]
    mail(site, mailed("series", span("1000", "1100", "20300902"), 6, WEEKLY, title="New", **both))
    assert [held(site, each, 9) for each in ("oak", "birch")] == september

    later = "SEQUENCE:1"
    blind = mailed("blind", span("1400", "1500", "20300801"), 6, later, invite=["bob"])
    mail(site, blind, to=["bookings"])
    for room in ("oak", "birch"):
        hidden = mailed("hidden", span("1400", "1500", "20300802"), 6, later, invite=[room])
        mail(site, hidden, to=[room])
    assert held(site, "oak", 8) == ["01 1300-1400", "02 1300-1400"]
    assert held(site, "birch", 8) == ["02 1300-1400"]

    mail(site, mailed("without", span("1400", "1500", "20300724"), 6, later, invite=["oak", YVES]))
    mail(site, mailed("imported", span("1030", "1130", "20300729"), 6, later))
    assert held(site, "oak", 7)[-2:] == ["24 1300-1400", "29 0930-1030"]
    assert YVES not in str(july(site, "meetings", "visitors"))

    mail(site, in_zone(ASIA, mailed("behind", span("1800", "1900", "20300604"), 6, later)))
    assert held(site, "oak", 6)[1:3] == ["04 0900-1100", "04 1200-1300"]
    for uid, room in (("brief", "oak"), ("defined", "van"), ("series", "oak")):
        cancel = mailed(uid, span("1000", "1100"), 7, "SEQUENCE:2", invite=[room])
        mail(site, cancel, method="CANCEL", to=[room])
    assert held(site, "oak", 6)[-1] == "06 1000-1030" and held(site, "van", 6) == []
    assert held(site, "oak", 9) == ["23 1300-1400"]


def test_a_source_of_format_5_gets_what_was_refused(make_site, sink, launch):
    timetable = launch(Timetable())
    timetable.publish(*LESSONS)
    section = timetable.section("birch", 'id = "lessons"')
    site = stored_site(make_site, sink, 5, "-history", section)
    assert "lessons" in site.run("source", "list", status=None).stdout
    site.run("source", "pull")
    assert held(site.start(), "birch", 10) == [
        "07 0900-0930",  # The room's buffer keeps others out of the gap.
        "07 1000-1400",
        "08 0900-1000",
        "09 0900-1000",
        "09 2300-2300",
        "11 0900-1000",
    ]


def test_format_6_opens_whole_and_its_tables_go_with_a_backup(make_site, sink):
    def rows(site):
        tables = ("outcomes", "retries", "forgotten", "client_syncs", "shared_texts", "copy_parts")
        return [sorted(site.sql(f"SELECT * FROM {each}")) for each in tables]

    site = stored_site(make_site, sink, 6, "-history")
    stored = rows(site)
    site.run("backup", site.folder / "backup")
    for postgres in {site.postgres, None}:
        other = configure(make_site(postgres=postgres, users=[], more=mail_section(sink.port)))
        other.run("restore", site.folder / "backup")
        assert all(stored) and rows(other) == stored
        mail(other, mailed("new", span("1000", "1100", "20301101"), 1))
        assert len(rows(other)[0]) == len(stored[0]) + 1

    site.start()
    copy = unfold(site.client("carol").get(calendar("carol") + "large.ics").text)
    assert copy.count("The agenda.") == 200 and re.search("ACCEPTED.*:bob@", copy)
    assert held(site, "oak", 8) == ["01 0900-1000", "02 0900-1000"]
    assert held(site, "birch", 8) == ["02 0900-1000"]
    assert july(site, "hotel", "address", "room")[:2] == [(VERA, "Lodge 1"), (WALT, "Lodge 2")]
    again = mailed("alias", span("1000", "1200", "20250724"), 2, "SEQUENCE:1", invite=["oak", ZOE])
    mail(site, again)
    exported = site.run("export", "oak").stdout
    assert "20250724T120000" in exported and ZOE not in unfold(exported)
