"""Approval, waiting lists and check-in: bookings whose fate is decided later."""

import re

import pytest

from browsing import Reader, forms, path_of, words
from dav import calendar
from events import unfold, values
from harness import wait_for
from mailing import deliver, letter, mail_section, request
from ruling import answer, give, own, span, start_at


@pytest.fixture
def ruled(make_site, sink):
    return lambda keys: give(make_site(more=mail_section(sink.port)), "oak", keys)


def put_back(client, owner, old, new):
    """Edits the one event of a calendar."""
    [name] = client.propfind(calendar(owner), depth=1).names
    text = unfold(client.get(calendar(owner) + name).text)
    assert old in text
    return client.put(calendar(owner) + name, text.replace(old, new)).status


def test_a_request_holds_until_a_manager_accepts_it_in_their_calendar(ruled, sink):
    site = ruled("approval = true").start()
    alice, manager = site.client("alice"), site.client("max")
    assert answer(alice.invite("a", ["oak"], title="Talks")) == "TENTATIVE"
    assert values(alice.events("oak")[0], "STATUS") == ["TENTATIVE"] and not manager.is_free("oak")
    assert [(x.to, x.subject) for x in sink.take(site)] == [
        ("max@example.org", "Approve Oak Room: Talks")
    ]
    assert (
        answer(alice.invite("a", ["oak"], title="Renamed")) == "TENTATIVE" and sink.take(site) == []
    )
    assert put_back(manager, "max", "PARTSTAT=NEEDS-ACTION", "PARTSTAT=ACCEPTED") == 204
    assert answer(own(alice, "a")) == "ACCEPTED" and values(alice.events("oak")[0], "STATUS") == []
    assert [(x.to, x.subject) for x in sink.take(site)] == [
        ("alice@example.org", "Approved: Renamed")
    ]
    assert answer(alice.invite("a", ["oak"], title="Again")) == "ACCEPTED"
    assert answer(alice.invite("a", ["oak"], *span("1100", "1200"))) == "TENTATIVE"
    assert len(manager.events("max")) == 2
    alice.delete(calendar("alice") + "a.ics")
    assert len(manager.events("max")) == 1
    assert answer(manager.invite("own", ["oak"])) == "ACCEPTED"


def test_only_a_manager_confirms_a_booking_in_the_rooms_calendar(ruled):
    site = ruled("approval = true").start()
    alice = site.client("alice")
    alice.save("oak", "a", *span("1000", "1100"), "STATUS:CONFIRMED")
    assert len(site.client("max").events("max")) == 1
    for who, status in [("alice", "TENTATIVE"), ("bob", "TENTATIVE"), ("max", "CONFIRMED")]:
        put_back(site.client(who), "oak", "STATUS:TENTATIVE", "STATUS:CONFIRMED")
        assert values(alice.events("oak")[0], "STATUS") == [status]
    assert site.client("max").events("max") == []


def test_a_mailed_request_is_answered_twice_and_rejected_on_the_page(ruled, sink):
    site = ruled("approval = true").start()
    deliver(site, letter(request("m")))
    assert sorted(each.subject for each in sink.take(site)) == [
        "Approve Oak Room: Meeting",
        "Tentative: Meeting",
    ]
    manager = Reader(site, "max")
    stale = forms(manager.get("/approvals"))["Reject"]
    assert Reader(site, "bob").post("/approvals", stale, do="approve").status == 403
    deliver(site, letter(request("m", *span("1100", "1200"), "SEQUENCE:1")))
    assert "changed or withdrawn" in words(manager.post("/approvals", stale, do="approve"))
    sink.take(site)
    assert not site.client("max").is_free("oak", *span("1100", "1200"))
    manager.post(
        "/approvals", forms(manager.get("/approvals"))["Reject"], do="reject", note="Not today"
    )
    [reply] = sink.take(site)
    assert answer(reply.calendar) == "DECLINED" and "Not today" in reply.text
    assert site.client("max").is_free("oak", *span("1100", "1200"))


@pytest.mark.heavy
def test_a_request_expires_once_across_restarts(ruled, sink):
    site = start_at(ruled("approval = true, approval_hours = 2"), "2030-05-01 09:00")
    site.client("alice").invite("a", ["oak"])
    site.client("bob").save("oak", "b", *span("1200", "1300"))
    sink.take(site)
    assert len(start_at(site, "2030-05-01 10:58").client("bob").events("oak")) == 2
    for _ in range(2):
        alice = start_at(site, "2030-05-01 11:02").client("alice")
        wait_for(lambda: alice.events("oak") == [])
    assert answer(own(alice, "a")) == "not-approved"
    assert sorted(each.to for each in sink.take(site)) == ["alice@example.org", "bob@example.org"]


def test_the_first_who_waits_and_fits_gets_the_room_at_once(ruled, sink):
    site = ruled("waiting_list = true").start()
    alice, bob, dana = map(site.client, ("alice", "bob", "dana"))
    dana.save("oak", "first")
    dana.save("oak", "second", *span("1100", "1200"))
    assert answer(alice.invite("a", ["oak"], *span("1000", "1200"))) == "room-taken"
    assert "waiting list" in values(alice.inbox()[0], "COMMENT")[0]
    bob.invite("b", ["oak"])
    deliver(site, letter(request("m", by="carol"), "carol"))
    bob.invite("b", ["oak"], title="Keeps its place")
    sink.take(site)
    dana.delete(calendar("oak") + "first.ics")
    assert [answer(own(*each)) for each in [(alice, "a"), (bob, "b")]] == ["room-taken", "ACCEPTED"]
    assert values(own(bob, "b"), "SUMMARY") == ["Keeps its place"]
    assert [each.to for each in sink.take(site)] == ["bob@example.org"]
    bob.invite("b", ["oak"], *span("1500", "1600"))
    [reply] = sink.take(site)
    assert (reply.to, answer(reply.calendar)) == ("carol@example.org", "ACCEPTED")
    assert not dana.is_free("oak")

    reader = Reader(site, "dana")
    joining = forms(reader.book())["Join the waiting list"]
    assert "done=waiting" in reader.post("/book", joining).headers["Location"]


@pytest.mark.heavy
def test_whoever_does_not_check_in_loses_that_occurrence(ruled, sink):
    site = start_at(ruled("check_in_minutes = 10"), "2030-06-01 09:00")
    site.client("alice").invite("a", ["oak"], *span("1000", "1100"), "RRULE:FREQ=DAILY;COUNT=5")
    site.client("bob").save("oak", "b", *span("1200", "1300"))
    assert len(site.client("bob").events("oak")) == 2
    door = path_of(site, "display", "oak")

    start_at(site, "2030-06-03 09:50")
    [mail] = wait_for(lambda: sink.take(site))
    link, reader = re.search(r"/check-in/\w+", mail.text)[0], Reader(site)
    assert "Check in" in forms(reader.get(link)) and "Check in" in forms(reader.get(door))
    reader.post(link)
    assert "You are checked in" in words(reader.get(link)) and link[10:] not in site.log

    bob = start_at(site, "2030-06-03 12:11").client("bob")
    wait_for(lambda: len(bob.events("oak")) == 1)
    assert not bob.is_free("oak")
    screen = Reader(start_at(site, "2030-06-04 10:05"))
    assert screen.post(door, forms(screen.get(door))["Check in"]).status == 303
    assert "Taken" in words(Reader(start_at(site, "2030-06-04 10:30")).get(door))
    sink.take(site)

    for _ in range(2):
        alice = start_at(site, "2030-06-05 10:11").client("alice")
        wait_for(lambda: "no-show" in unfold(own(alice, "a")))
    assert [each.subject for each in sink.take(site)] == ["Not booked: Meeting"]
    assert site.client("bob").save("oak", "c", *span("1015", "1100", "20300605")).status == 201
    assert (
        answer(alice.invite("a", ["oak"], *span("1000", "1100"), "RRULE:FREQ=DAILY;COUNT=5"))
        == "ACCEPTED"
    )
    assert not any(alice.is_free("oak", *span("1000", "1100", x)) for x in ("20300604", "20300606"))
