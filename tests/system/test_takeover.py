"""Imported bookings belong to their organizer, whose later updates reach them."""

import pytest

from calendar_servers import Radicale
from dav import calendar
from events import attendee, event, values, vcalendar, vevent
from harness import VERA
from mailing import deliver, itip, letter, request
from ruling import answer, give, span

TEN, HALF_PAST, TWO = span("1000", "1100"), span("1030", "1130"), span("1400", "1500")
WEEKLY = "RRULE:FREQ=WEEKLY;COUNT=3"
owners = pytest.mark.parametrize("owner", [[], ["--as", "bob"]], ids=["organizer", "other"])


def load(site, name, text, *words, status=0):
    return site.run("import", name, "-", *words, stdin=text, status=status).stdout


def held(site, room):
    """Each start in UTC, as 0603T0900."""
    return [each[4:13] for each in site.client("carol").busy(calendar(room))]


def mail(site, *arguments, sender="alice", to=("oak",), **options):
    deliver(site, letter(request("a", *arguments, invite=to, **options), sender, to))


def test_without_an_owner_each_event_belongs_to_its_organizer(site, alice, bob):
    text = vcalendar(
        vevent("a", by="alice"),
        vevent("b", *span("1100", "1200"), by="zed"),
        vevent("c", *span("1200", "1300"), by=VERA),
        vevent("d", *TWO, title="Nobody's"),
    )
    report = load(site, "oak", text, status=1)
    assert "(UID d): no-owner" in report and "3 imported, 1 refused" in report
    assert site.sql("SELECT kind, subject FROM outcomes ORDER BY id") == [
        ("unusable", "Nobody's"),
        ("applied", "Import into oak"),
    ]
    assert "by Alice Archer" in bob.save("oak", "x").refusal[1]
    assert [alice.delete(f"{calendar('oak')}{x}.ics").status for x in "abc"] == [204, 403, 403]
    site.run("user", "add", "zed", "--email", "zed@example.org", "--password-stdin", stdin="secret")
    assert site.client("zed").delete(calendar("oak") + "b.ics").status == 204


def test_an_import_lists_the_dates_that_a_series_does_without(make_site):
    site = give(make_site(), "oak", "max_clashes = 1")
    load(site, "oak", event("bobs", *span("1000", "1100", "20300610"), by="bob"))
    report = load(site, "alice", event("a", *TEN, WEEKLY, by="alice", invite=["oak"]), status=1)
    assert "partly refused" in report and "10 Jun 2030" in report


@owners
def test_the_organizer_moves_and_cancels_it_by_mail(mail_site, sink, owner):
    load(mail_site, "oak", event("a", *TEN, "SEQUENCE:2", by="alice"), *owner)
    mail(mail_site, *TWO, "SEQUENCE:1")
    assert held(mail_site, "oak") == ["0603T0900"]
    mail(mail_site, *HALF_PAST, "SEQUENCE:2")
    assert held(mail_site, "oak") == ["0603T0930"]
    assert [(x.to, x.subject) for x in sink.take(mail_site)] == [
        ("alice@example.org", "Accepted: Meeting")
    ]
    mail(mail_site, *HALF_PAST, "SEQUENCE:3", method="CANCEL")
    assert held(mail_site, "oak") == []


@pytest.mark.parametrize("into", [["oak"], ["oak", "--as", "bob"], ["alice"]], ids=" ".join)
def test_a_cancellation_may_be_the_first_mail(mail_site, into):
    load(mail_site, into[0], event("a", *TEN, WEEKLY, by="alice", invite=["oak"]), *into[1:])
    second = (*span("1000", "1100", "20300610"), "RECURRENCE-ID:20300610T090000Z")
    mail(mail_site, *second, method="CANCEL")
    assert held(mail_site, "oak") == ["0603T0900", "0617T0900"]
    mail(mail_site, *TEN, WEEKLY, "SEQUENCE:1", method="CANCEL")
    assert held(mail_site, "oak") == []


def test_a_booking_that_a_client_has_made_stays_its_authors(mail_site):
    assert mail_site.client("bob").save("oak", "a", by="alice").status == 201
    mail(mail_site, *TEN, "SEQUENCE:1", method="CANCEL")
    assert answer(mail_site.client("alice").invite("a", ["oak"], *HALF_PAST)) == "room-taken"
    assert held(mail_site, "oak") == ["0603T0900"]


def test_nobody_else_takes_it_over(mail_site):
    load(mail_site, "oak", event("a", by="alice"), "--as", "dana")
    bob = mail_site.client("bob")
    for method in ("REQUEST", "CANCEL"):
        text = request("a", *HALF_PAST, "SEQUENCE:1", method=method)
        deliver(mail_site, letter(text, vouched=None))
        deliver(mail_site, letter(text.replace("alice@", "bob@"), "bob"))
    on_behalf = text.replace("ORGANIZER", 'ORGANIZER;SENT-BY="mailto:bob@example.org"')
    deliver(mail_site, letter(on_behalf, "bob"))
    for by in ("alice", "bob"):
        assert bob.save("oak", "a", *TWO, by=by).status == 403
    assert bob.delete(calendar("oak") + "a.ics").status == 403
    assert answer(mail_site.client("carol").invite("a", ["oak"], *HALF_PAST)) == "room-taken"
    assert held(mail_site, "oak") == ["0603T0900"]


@owners
@pytest.mark.parametrize("listed", [[], ["oak", "birch"]], ids=["unlisted", "listed"])
def test_a_meeting_in_several_rooms_is_taken_over_whole(mail_site, owner, listed):
    for room in ("oak", "birch"):
        load(mail_site, room, event("a", by="alice", invite=["carol", VERA, *listed]), *owner)
    mail(mail_site, *HALF_PAST, "SEQUENCE:1", to=["oak", "birch"])
    assert held(mail_site, "oak") == held(mail_site, "birch") == ["0603T0930"]
    mail(mail_site, *HALF_PAST, "SEQUENCE:2", to=["oak"], method="CANCEL")
    assert [held(mail_site, each) for each in ("oak", "birch")] == [[], ["0603T0930"]]


@owners
def test_each_room_keeps_its_own_dates_of_a_series(mail_site, owner):
    def date(day, start="1000", end="1100"):
        return *span(start, end, day), f"RECURRENCE-ID:{day}T090000Z"

    skips = "EXDATE:20300610T090000Z,20300624T090000Z"
    load(mail_site, "oak", event("a", *TEN, "RRULE:FREQ=WEEKLY;COUNT=4", skips, by="alice"), *owner)
    load(mail_site, "birch", event("a", *date("20300610", "1400", "1500"), by="alice"), *owner)
    mail(mail_site, *date("20300617"), method="CANCEL")
    assert [held(mail_site, each) for each in ("oak", "birch")] == [["0603T0900"], ["0610T1300"]]
    deliver(mail_site, letter(itip("CANCEL", vevent("a", *TEN, "SEQUENCE:1", by="alice"))))
    assert held(mail_site, "oak") == held(mail_site, "birch") == []


def test_one_that_an_earlier_update_left_behind_goes_with_the_next(mail_site):
    mail(mail_site, *TWO, "SEQUENCE:1", to=["birch"])
    load(mail_site, "oak", event("a", by="alice"), "--as", "bob")
    mail(mail_site, *HALF_PAST, "SEQUENCE:2", to=["oak"])
    assert [held(mail_site, each) for each in ("oak", "birch")] == [["0603T0930"], []]


@owners
def test_the_organizer_saves_it_in_their_own_calendar(site, alice, owner):
    for room in ("oak", "birch"):
        load(site, room, event("a", by="alice", invite=["carol"]), *owner)
    assert answer(alice.invite("a", ["birch"], *HALF_PAST), "birch") == "ACCEPTED"
    assert [held(site, each) for each in ("oak", "birch")] == [[], ["0603T0930"]]

    load(site, "oak", event("b", by="alice", invite=["carol"]), *owner)
    saved = alice.invite("b", ["carol"], *TWO)  # It never listed the room, so it keeps it.
    assert attendee(saved, "oak")["PARTSTAT"] == "ACCEPTED" and held(site, "oak") == ["0603T1300"]
    assert alice.delete(calendar("alice") + "b.ics").status == 204 and held(site, "oak") == []


def test_the_organizer_changes_it_in_the_rooms_calendar(site, alice):
    text = vcalendar(
        vevent("a", by="alice"),
        vevent("b", *span("1200", "1300"), by="alice"),
        vevent("c", *span("1600", "1700"), "CLASS:PRIVATE", by="alice"),
    )
    load(site, "oak", text, "--as", "bob")
    assert alice.save("oak", "a", *HALF_PAST, by="alice").status == 204
    assert alice.put(calendar("oak") + "mine.ics", event("b", *TWO, by="alice")).status == 201
    masked = alice.get(calendar("oak") + "c.ics").text
    assert alice.put(calendar("oak") + "c.ics", masked.replace("T16", "T15")).status == 403
    assert alice.delete(calendar("oak") + "c.ics").status == 204
    assert held(site, "oak") == ["0603T0930", "0603T1300"]
    assert alice.propfind(calendar("oak"), depth=1).names == ["a.ics", "mine.ics"]
    assert site.client("bob").delete(calendar("oak") + "a.ics").status == 403


def test_rules_judge_only_the_time_that_the_organizer_adds(make_site):
    site = make_site()
    load(site, "oak", event("a", *span("1000", "1500"), by="alice"), "--as", "bob")
    alice = give(site, "oak", "max_minutes = 60").start().client("alice")
    saved = alice.invite("a", ["oak"], *span("1000", "1500"), title="Renamed")
    assert answer(saved) == "ACCEPTED"
    assert [values(each, "SUMMARY") for each in alice.events("oak")] == [["Renamed"]]


def test_the_organizer_saves_it_on_the_upstream(make_site, launch):
    upstream = launch(Radicale())
    site = make_site(users=["max"], more=upstream.section("reconcile_seconds = 3600")).start()
    load(site, "oak", event("a", by="alice"), "--as", "max")
    alice, path = site.client("alice"), upstream.calendar.format("alice") + "a.ics"
    alice.put(path, event("a", *HALF_PAST, by="alice", invite=["oak"]))
    assert answer(alice.get(path).text) == "ACCEPTED"
    assert site.client("max").busy(calendar("oak")) == ["20300603T093000Z/20300603T103000Z"]
