"""Guests of meetings that are booked by mail. Their invitations do not come from the site."""

import pytest

from events import event
from harness import VERA, WALT
from mailing import deliver, letter, request
from ruling import span


@pytest.fixture
def site(mail_site):
    return mail_site


def test_a_guest_hears_that_their_bed_is_gone(site, sink, bob):
    stay = ["lodge1", VERA]
    bob.invite("next", ["lodge1", WALT], "20300605", "20300606")
    deliver(site, letter(request("a", "20300603", "20300605", invite=stay), to=["lodge1"]))
    sink.take(site)
    longer = request("a", "20300603", "20300606", "SEQUENCE:1", invite=stay)
    deliver(site, letter(longer, to=["lodge1"]))
    [mail] = [each for each in sink.take(site) if each.to == VERA]
    assert "Lodge 1 is no longer booked for you" in mail.text


def test_a_guest_of_an_imported_meeting_is_told_its_new_time(site, sink):
    exported = site.folder / "old.ics"
    exported.write_text(event("a", invite=["oak", VERA], by="alice"))
    site.run("import", "oak", exported)
    moved = request("a", *span("1000", "1100", "20300610"), "SEQUENCE:1", invite=["oak", VERA])
    deliver(site, letter(moved))
    [mail] = [each for each in sink.take(site) if each.to == VERA]
    assert "Mon 10 Jun 2030" in mail.text


def test_a_guests_words_reach_their_host(site, sink):
    deliver(site, letter(request("a", invite=["oak", VERA])))
    sink.take(site)
    deliver(site, letter(None, VERA, ["bookings"]))
    assert [each.to for each in sink.take(site)] == ["alice@example.org"]


@pytest.mark.parametrize("words", [["forget"], ["remove", "--from=2030-06-01", "--to=2030-12-01"]])
def test_a_visitor_stays_off_a_series_that_google_splits(site, sink, bob, words):
    def send(uid, day, count, sequence):
        lines = (*span("1000", "1100", day), f"RRULE:FREQ=WEEKLY;COUNT={count}", sequence)
        deliver(site, letter(request(f"{uid}@google.com", *lines, invite=["oak", VERA])))

    def arrivals():
        return site.run("report", "arrivals", "--from=2030-06-01", "--to=2030-12-01").stdout

    send("abc", "20300603", 6, "SEQUENCE:0")
    assert VERA in arrivals()
    site.run("visitor", words[0], VERA, *words[1:])
    sink.take(site)
    send("abc", "20300603", 1, "SEQUENCE:1")
    send("abc_R20300610T090000", "20300610", 5, "SEQUENCE:1")
    assert VERA not in [each.to for each in sink.take(site)]
    assert "@" not in arrivals() and len(bob.events("oak")) == 2
