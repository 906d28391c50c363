"""The history of the sites in stored/*-history.*, with all that versions have read differently.

As a program, it has the version in CAVIAR write them: storing.py format-6-history
"""

import gzip
import re
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from cluster import Postgres, postgres_program
from dav import THUNDERBIRD, calendar
from events import event, unfold, vcalendar, vevent
from harness import VERA, WALT, XENIA, Site
from mailing import SmtpSink, deliver, itip, letter, mail_section
from ruling import give, span
from sourcing import Timetable
from test_producers import ONE_DAY, entry, windows_zone

STORED = Path(__file__).parent / "stored"
YVES, ZOE = "yves@guest.example", "zoe@guest.example"
# In format 5 they were UTC+5 and UTC-6, and since then they are UTC+6 and UTC-7.
ASIA, MEXICO = "Central Asia Standard Time", "Mountain Standard Time (Mexico)"
EUROPE = "W. Europe Standard Time"
WEEKLY = "RRULE:FREQ=WEEKLY;COUNT=4"
LUNCH = "DESCRIPTION:Lunch: soup\\nLunch: no celery\\n- Seats: 5\\nRemote:\\n- bob@example.org"
LESSONS = [
    vevent("first", *span("1000", "1200", "20301007")),
    vevent("longer", *span("1100", "1500", "20301007")),
    vevent("item", *span("1000", "1100", "20301008")),
    vevent("item", *span("1000", "1100", "20301009")),
    vevent("exams", "20301010", "20301010"),
    vevent("far", *span("1500", "1600", "20301011")).replace("Europe/London", ASIA),
]


def configure(site):
    site.edit("Birch Room", "Birch Rm.")
    return give(site, "birch", "buffer_minutes = 30")


def in_zone(zone, text):
    return text.replace("Europe/London", zone)


def mail(site, *entries, method="REQUEST", to=("oak",)):
    deliver(site, letter(itip(method, *entries), to=to))


def mailed(uid, when, stamp, *lines, invite=("oak",), **options):
    """An entry of Alice's, sent on that day of January."""
    text = vevent(uid, *when, *lines, invite=invite, by="alice", **options)
    return text.replace("DTSTAMP:20300101", f"DTSTAMP:203001{stamp:02}")


def put(client, owner, uid, text):
    answer = client.put(f"{calendar(owner)}{uid}.ics", text)
    assert answer.status in (201, 204), answer.text


def write_zones(site, alice, bob):
    """In June."""

    def invite(uid, whom, *when, zone=ASIA):
        text = event(uid, *when, invite=whom, by="alice", title=uid.title())
        put(alice, "alice", uid, in_zone(zone, text))

    invite("moves", ["oak", "terrace", "bob", VERA], *span("1500", "1600"))
    invite("follows", ["oak"], *span("1600", "1700"))
    invite("past", ["oak"], *span("1500", "1600", "20250602"))
    bob.save("oak", "bobs", *span("1000", "1100", "20300604"))
    invite("blocked", ["oak", "bob", VERA], *span("1500", "1600", "20300604"))
    mail(site, in_zone(ASIA, mailed("behind", span("1600", "1700", "20300604"), 1, title="Behind")))
    bob.save("birch", "errand", *span("0900", "1000", "20300604"))
    invite("near", ["birch"], *span("1500", "1600", "20300604"))
    invite("stay", ["lodge1", XENIA], "20300610T180000", "20300612T040000")

    no_summer = windows_zone(EUROPE, "+0100", "+0100")
    series = mailed("defined", span("0700", "0800"), 1, "RRULE:FREQ=WEEKLY", invite=["van"])
    mail(site, no_summer, in_zone(EUROPE, series), to=["van"])
    if "format-5" not in sys.argv[1]:
        return
    # Only their starts are in the zone, so format 6 would leave them no length, or less.
    invite("empty", ["oak"], "20300605T040000", "20300605T110000Z", zone=MEXICO)
    invite("short", ["oak", "bob", WALT], "20300606T040000", "20300606T103000Z", zone=MEXICO)
    mail(site, in_zone(MEXICO, mailed("brief", ("20300607T040000", "20300607T103000Z"), 1)))
    put(bob, "bob", "own", in_zone(MEXICO, event("own", "20300608T040000", "20300608T103000Z")))


def write_events(site, alice, bob):
    """In July."""
    for form, lines in ONE_DAY.items():
        people = ["ORGANIZER:mailto:alice@example.org", "ATTENDEE:mailto:bob@example.org"]
        people += ["ATTENDEE:mailto:birch@example.org"] if form == "dates" else []
        text = vcalendar(entry(form, *lines, *people)).replace("20300603", "20300701")
        put(alice, "alice", form, text)
    alice.invite("listed", ["oak"], *span("1000", "1100", "20300702"), "RDATE:20300703T090000Z")
    alice.invite("lunch", ["terrace", "bob", VERA], *span("1200", "1300", "20300704"), LUNCH)
    bob.save("terrace", "table", *span("1200", "1300", "20300704"), "DESCRIPTION:Seats: 3")
    alice.invite("group", ["lodge1", "lodge2", VERA, WALT], "20300708", "20300710")
    alice.invite("uneven", ["lodge1", VERA, WALT], "20300710", "20300712")
    forms = ["ATTENDEE:mailto:oak", "ATTENDEE:/dav/principals/birch/"]
    alice.invite("forms", ["bob"], *span("1000", "1100", "20300715"), *forms)
    bob.save("birch", "taken", *span("1000", "1100", "20300716"))
    alice.invite("marked", ["oak", "birch"], *span("1000", "1100", "20300716"))
    site.client("alice", agent=THUNDERBIRD).save("birch", "slip", *span("1000", "1100", "20300716"))
    alice.invite("removed", ["lodge2", YVES], "20300722", "20300727")
    mail(site, mailed("without", span("1000", "1100", "20300724"), 1, invite=["oak", YVES]))
    site.run("visitor", "remove", YVES, "--from", "2030-07-24", "--to", "2030-07-24")
    mail(site, mailed("alias", span("1000", "1100", "20250724"), 1, invite=["oak", ZOE]))
    site.run("visitor", "forget", ZOE)
    imported = event("imported", *span("1000", "1100", "20300729"), invite=["oak"], by="alice")
    site.run("import", "oak", "-", "--as", "dana", stdin=imported)


def write_threads(site, bob):
    """In August and September."""
    mail(site, mailed("blind", span("1000", "1100", "20300801"), 1, invite=["bob"]))
    for room in ("oak", "birch"):
        mail(site, mailed("hidden", span("1000", "1100", "20300802"), 1, invite=[room]), to=[room])

    def on(day, start="1000", end="1100"):
        return span(start, end, f"203009{day:02}")

    def date(day):
        return f"RECURRENCE-ID;TZID=Europe/London:203009{day:02}T100000"

    both = {"invite": ["oak", "birch"]}
    bob.save("oak", "afternoon", *on(23, "1400", "1500"))
    mail(site, mailed("series", on(2), 1, WEEKLY, **both))
    mail(site, mailed("series", on(9), 2, date(9), "SEQUENCE:1", **both), method="CANCEL")
    mail(site, mailed("series", on(16), 3, date(16), "SEQUENCE:1", invite=["birch"]), to=["birch"])
    mail(site, mailed("series", on(23, "1400", "1500"), 4, date(23), "SEQUENCE:1", **both))
    mail(site, mailed("series", on(2), 5, WEEKLY, title="Renamed", **both))


def write_format_6(site, alice, bob):
    """What only its tables have: a declined meeting to try again, shared copies and a client."""
    agenda = "DESCRIPTION:" + "The agenda. " * 200
    guests = ["bob", "carol", "dana", VERA, WALT]
    alice.invite("large", guests, *span("1000", "1100", "20301202"), agenda)
    copy = bob.get(calendar("bob") + "large.ics").text
    put(bob, "bob", "large", re.sub(r"NEEDS-ACTION(.*:bob@)", r"ACCEPTED\1", unfold(copy)))
    mail(site, mailed("declined", span("1000", "1100", "20300801"), 1))
    alice.sync(calendar("alice"))


def write(site, sink, timetable):
    timetable.publish(*LESSONS)
    configure(site).start()
    alice, bob = site.client("alice"), site.client("bob")
    write_zones(site, alice, bob)
    write_events(site, alice, bob)
    write_threads(site, bob)
    if "format-5" not in sys.argv[1]:
        write_format_6(site, alice, bob)
    site.run("source", "pull", status=None)
    sink.take(site)
    site.stop()
    site.run("check")


def contents_of(site):
    if not site.postgres:
        site.run("backup", site.folder / "backup")
        return (site.folder / "backup").read_bytes()
    words = ["--no-owner", "--inserts", site.postgres.url(site.name)]
    dump = subprocess.check_output([postgres_program("pg_dump"), *words])
    return re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", dump)


if __name__ == "__main__":
    with closing(Postgres(durable=False)) as server:
        with closing(SmtpSink()) as sink, closing(Timetable()) as timetable:
            for each in (server, sink, timetable):
                each.start()
            for suffix, postgres in (("db", None), ("sql", server)):
                with tempfile.TemporaryDirectory() as folder:
                    more = mail_section(sink.port) + timetable.section("birch", 'id = "lessons"')
                    site = Site(folder, more=more, postgres=postgres)
                    try:
                        write(site, sink, timetable)
                    finally:
                        site.stop()
                    packed = gzip.compress(contents_of(site), mtime=0)
                    (STORED / f"{sys.argv[1]}.{suffix}.gz").write_bytes(packed)
