"""Databases as earlier versions wrote them."""

import gzip
from pathlib import Path

from dav import calendar
from events import attendee, values
from harness import VERA
from mailing import mail_section


def stored_site(make_site, sink, number):
    site = make_site(users=[], more=mail_section(sink.port))
    stored = Path(__file__).parent / f"stored/format-{number}"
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
