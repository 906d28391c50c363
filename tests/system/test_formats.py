"""Databases as earlier versions wrote them."""

import gzip
from pathlib import Path

from harness import VERA, attendee, calendar, values
from mailing import mail_section


def test_format_1_opens_whole(make_site, sink):
    site = make_site(users=[], more=mail_section(sink.port))
    stored = Path(__file__).parent / "stored/format-1.db.gz"
    site.database.write_bytes(gzip.decompress(stored.read_bytes()))
    alice = site.start().client("alice")
    assert (
        attendee(alice.get(calendar("alice") + "talks.ics").text, "oak")["PARTSTAT"] == "ACCEPTED"
    )
    assert [len(alice.events(each)) for each in ("oak", "birch")] == [1, 1]
    assert not site.client("bob").is_free("oak")
    assert len(values(site.client(None).get(site.feed(VERA)).text, "UID")) == 1
    assert alice.delete(calendar("alice") + "talks.ics").status == 204
    assert alice.is_free("oak") and sink.take(site) == []
