"""The exports of rooms and organizer make one meeting, in any order and however often."""

from itertools import permutations

import pytest

from dav import calendar
from events import event, vcalendar, vevent
from mailing import deliver, letter, request
from ruling import span

TEN, TWO = span("1000", "1100"), span("1400", "1500")
WEEKLY = "RRULE:FREQ=WEEKLY;COUNT=3"
SECOND = (*span("1000", "1100", "20300610"), "RECURRENCE-ID:20300610T090000Z")
OWN = calendar("alice") + "a.ics"


def load(site, name, text, status=0):
    return site.run("import", name, "-", stdin=text, status=status).stdout


def held(site, room="oak"):
    """Each start in UTC, as 0603T0900."""
    return [each[4:13] for each in site.client("carol").busy(calendar(room))]


def meeting(*lines, times=TEN, invite=("bob",)):
    return event("a", *times, "LOCATION:Oak Room", *lines, by="alice", invite=invite)


@pytest.mark.parametrize("order", ["oak alice alice oak", "alice oak oak"])
def test_a_room_that_is_only_the_location_goes_with_the_organizers_event(site, alice, order):
    for name in order.split():
        load(site, name, meeting())
    assert held(site) == ["0603T0900"]
    assert alice.delete(OWN).status == 204 and held(site) == []


def test_a_client_gives_up_the_room_only_once_it_has_seen_it(site, alice):
    load(site, "oak", meeting(invite=()))
    alice.put(OWN, meeting(invite=()))
    alice.put(OWN, meeting("SEQUENCE:1", times=TWO, invite=()))
    assert held(site) == ["0603T1300"]
    fetched = alice.get(OWN).text.replace("\r\n ", "").splitlines(keepends=True)
    without = "".join(each for each in fetched if not each.startswith("ATTENDEE"))
    assert alice.put(OWN, without).status == 204 and held(site) == []


def test_another_room_replaces_the_one_that_was_added(site, alice):
    load(site, "oak", meeting())
    alice.put(OWN, meeting())
    alice.put(OWN, meeting("SEQUENCE:1", invite=["birch"]))
    assert "outdated" in load(site, "oak", meeting(), status=1)
    assert [held(site), held(site, "birch")] == [[], ["0603T0900"]]


@pytest.mark.parametrize("order", list(permutations(["oak", "birch", "alice"])), ids=" ".join)
def test_each_room_keeps_its_dates(site, alice, order):
    load(site, "oak", event("bobs", *SECOND[:2], by="bob"))
    series, moved = vevent("a", *TEN, WEEKLY, by="alice"), vevent("a", *SECOND, by="alice")
    files = {
        "oak": event("a", *TEN, WEEKLY, "EXDATE:20300610T090000Z", by="alice"),
        "birch": vcalendar(moved),
        "alice": vcalendar(series, moved),
    }
    wanted = [["0603T0900", "0610T0900", "0617T0900"], ["0610T0900"]]
    for _ in range(2):
        for name in order:
            load(site, name, files[name])
        assert [held(site), held(site, "birch")] == wanted
    assert alice.delete(OWN).status == 204
    assert [held(site), held(site, "birch")] == [["0610T0900"], []]


@pytest.mark.parametrize("rule", [WEEKLY, "RRULE:FREQ=WEEKLY"])
def test_a_saved_series_gets_an_override_for_the_date_in_another_room(site, alice, rule):
    load(site, "oak", event("a", *TEN, rule, "EXDATE:20300610T090000Z", by="alice"))
    load(site, "birch", event("a", *SECOND, by="alice"))
    before = [held(site), held(site, "birch")]
    for _ in range(2):
        alice.put(OWN, event("a", *TEN, rule, by="alice"))
        assert [held(site), held(site, "birch")] == before
    assert alice.delete(OWN).status == 204 and held(site) == held(site, "birch") == []


def test_a_room_that_is_taken_leaves_the_organizers_event_alone(site, alice):
    load(site, "oak", event("bobs", by="bob"))
    load(site, "alice", meeting())
    before = alice.get(OWN).text
    assert "room-taken" in load(site, "oak", meeting(), status=1)
    assert alice.get(OWN).text == before


@pytest.mark.parametrize("into", ["oak", "alice"])
def test_an_import_does_not_undo_a_mailed_cancellation(mail_site, into):
    load(mail_site, into, meeting(invite=["oak"]))
    deliver(mail_site, letter(request("a", *TEN, "SEQUENCE:1", method="CANCEL")))
    assert "outdated" in load(mail_site, into, meeting(invite=["oak"]), status=1)
    assert held(mail_site) == []
    load(mail_site, into, meeting("SEQUENCE:2", invite=["oak"]))
    assert held(mail_site) == ["0603T0900"]
