"""What a save, a MOVE or a COPY must not replace or undo."""

import re

import pytest

from dav import NS, THUNDERBIRD, calendar
from events import attendee, event, unfold, values, vcalendar, vevent

TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in (10, 11, 12, 13))
MINE, BOBS, OAK, BIRCH = (calendar(each) + "a.ics" for each in ("alice", "bob", "oak", "birch"))


def without_our_properties(text):
    return re.sub(r"^X-CAVIAR.*\n|;X-CAVIAR-[A-Z]+=[^;:]*", "", unfold(text), flags=re.M)


def cancelled(text):
    return text.replace("END:VEVENT", "STATUS:CANCELLED\r\nEND:VEVENT")


def test_a_meeting_is_cancelled_whatever_its_mark_ends_in(site, alice, bob):
    site.edit('name = "Oak Room"', 'name = "Conf. Rm.", max_minutes = 30')
    site.reload()
    for rewrite in (str, without_our_properties):
        marked = alice.invite("a", ["oak", "birch"])
        assert values(marked, "SUMMARY") == ["[Not booked: too long for Conf. Rm.] Meeting"]
        assert not bob.is_free("birch")
        assert alice.put(MINE, cancelled(rewrite(marked))).status == 204
        assert values(alice.get(MINE).text, "STATUS") == ["CANCELLED"] and bob.is_free("birch")


def test_a_title_cannot_imitate_a_slip(site, alice, bob):
    bob.save("oak", "b")
    site.client("alice", agent=THUNDERBIRD).save("oak", "a")
    title = "[Not booked: Ask me first.] Plan"
    assert alice.put(BIRCH, cancelled(event("a", title=title))).status == 201
    assert values(alice.get(BIRCH).text, "STATUS") == ["CANCELLED"] and bob.is_free("birch")


def test_a_slip_is_known_in_another_room_without_our_properties(site, bob):
    bob.save("oak", "b")
    bird = site.client("alice", agent=THUNDERBIRD)
    bird.save("oak", "a", TEN, ELEVEN, "STATUS:TENTATIVE")
    rebuilt = without_our_properties(bird.get(OAK).text).replace("UID:a", "UID:new")
    assert bird.put(BIRCH, rebuilt.replace("SUMMARY:", "SUMMARY:Cancelled: ")).status == 201
    assert bird.get(BIRCH).text == event("new", TEN, ELEVEN, "STATUS:TENTATIVE")


@pytest.mark.parametrize("method", ["MOVE", "COPY"])
def test_an_object_with_another_uid_is_not_overwritten(alice, bob, method):
    alice.invite("a", ["birch"])
    alice.save("alice", "own", NOON, ONE)
    alice.save("oak", "room", NOON, ONE)
    bob.invite("copy", ["alice"])
    targets = [calendar("alice") + "own.ics", calendar("oak") + "room.ics"]
    for target in [*targets, calendar("alice") + "copy.ics"]:
        before = [alice.get(each).text for each in (MINE, target)]
        answer = alice.request(method, MINE, Destination=target, Overwrite="T")
        assert (answer.status, answer.texts("C:no-uid-conflict/D:href")) == (409, [target])
        assert [alice.get(each).text for each in (MINE, target)] == before
    assert bob.inbox() == [] and not bob.is_free("oak", NOON, ONE)


def test_an_object_with_the_same_uid_is_overwritten(alice):
    alice.save("alice", "a", title="Old")
    alice.save("oak", "a", title="New")
    assert alice.request("MOVE", OAK, Destination=MINE).status == 204
    assert values(alice.get(MINE).text, "SUMMARY") == ["New"]


def test_an_attendee_cannot_replace_the_organizer(site, alice, bob):
    alice.invite("a", ["oak", "bob", "max"], TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=3")
    copy = bob.get(BOBS).text
    line = "ORGANIZER:mailto:alice@example.org\r\n"
    second = "RECURRENCE-ID;TZID=Europe/London:20300604T100000"
    own_date = vevent("a", "20300604T100000", "20300604T110000", second, invite=["bob"], by="bob")
    bob.put(BIRCH, vcalendar(vevent("a", NOON, ONE)))
    for answer in [
        *(bob.put(BOBS, copy.replace(line, line.replace("alice", x))) for x in ("bob", "max")),
        bob.put(BOBS, copy.replace(line, "")),
        bob.put(BOBS, copy.replace(line, line + line.replace("alice", "bob"))),
        bob.put(BOBS, copy.replace("END:VCALENDAR", own_date + "\r\nEND:VCALENDAR")),
        *(bob.request(method, BIRCH, Destination=BOBS) for method in ("MOVE", "COPY")),
    ]:
        assert answer.refusal[0] == "not-allowed"
        assert answer.xml.find("C:allowed-attendee-scheduling-object-change", NS) is not None
    assert bob.get(BOBS).text == copy and len(site.client("max").inbox()) == 1
    respelt = copy.replace(line, "ORGANIZER;CN=Alice:MAILTO:Alice@Example.org\r\n")
    assert bob.put(BOBS, respelt.replace("NEEDS-ACTION", "ACCEPTED")).status == 204
    assert attendee(alice.get(MINE).text, "bob")["PARTSTAT"] == "ACCEPTED"
