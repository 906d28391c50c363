"""A guest keeps their hotel room."""

import json

import pytest

from events import attendee, values
from harness import VERA, WALT, XENIA
from mailing import answer_to, deliver, letter, mail_section, request

NIGHTS = ("20300603T180000", "20300605T080000")
YVES, ZOE = "yves@guest.example", "zoe@guest.example"
ROOMS = ["lodge1", "lodge2", "lodge3"]


@pytest.fixture
def site(make_site, sink):
    site = make_site(more=mail_section(sink.port) + '[[pool]]\nid = "hotel"\nkind = "hotel"\n')
    third = '{ id = "lodge3", kind = "hotel", name = "Lodge 3", location = "Garden wing" },\n'
    site.edit('{ id = "van"', third + '{ id = "van"')
    site.edit("[site]\n", '[site]\naddress = "1 Mill Lane"\n')
    return site.start()


def beds(site):
    june = ("--from", "2030-06-01", "--to", "2030-06-30", "--format", "json")
    rows = json.loads(site.run("report", "hotel", *june).stdout)
    return {row["address"]: int(row["room"][-1]) for row in rows}


def test_guests_keep_their_beds_as_others_leave_and_join(site, alice):
    alice.invite("s", [*ROOMS, VERA, WALT, XENIA], *NIGHTS)
    text = alice.invite("s", [*ROOMS, WALT, XENIA], *NIGHTS)
    assert beds(site) == {WALT: 2, XENIA: 3}
    assert attendee(text, "lodge1")["X-CAVIAR-REFUSED"] == "needs-visitor"

    alice.invite("s", [*ROOMS, XENIA, WALT, YVES], "20300610T180000", "20300612T080000")
    assert beds(site) == {YVES: 1, WALT: 2, XENIA: 3}
    assert values(alice.get(site.feed(XENIA)).text, "LOCATION") == ["Lodge 3"]

    text = alice.invite("s", [*ROOMS, ZOE, XENIA, WALT, YVES], *NIGHTS)
    assert beds(site) == {YVES: 1, WALT: 2, XENIA: 3}
    assert values(text, "SUMMARY") == [f"[Not booked: {ZOE} has no hotel room] Meeting"]

    alice.invite("s", ["lodge1", "lodge2", XENIA, WALT], *NIGHTS)
    assert beds(site) == {XENIA: 1, WALT: 2}
    site.run("visitor", "remove", WALT, "--from", "2030-06-01", "--to", "2030-06-30")
    assert beds(site) == {XENIA: 1}


def test_a_pool_frees_the_room_of_the_guest_who_left_and_says_who_has_which(site, sink):
    groups = [[VERA, WALT, XENIA], [WALT, XENIA], [YVES, WALT, XENIA], [ZOE, YVES, WALT, XENIA]]
    found = []
    for number, guests in enumerate(groups):
        text = request("s", *NIGHTS, f"SEQUENCE:{number}", invite=["hotel", *guests])
        deliver(site, letter(text, to=["hotel"]))
        found.append(beds(site))
    assert found == [{**x, WALT: 2, XENIA: 3} for x in ({VERA: 1}, {}, {YVES: 1}, {YVES: 1})]
    reply = [each for each in sink.take(site) if each.to == "alice@example.org"][-1].text
    assert all(f"Lodge {room}: {guest}," in reply for guest, room in found[-1].items())
    assert f"{ZOE} has no hotel room" in reply


def test_guests_who_decline_one_after_another_free_their_own_rooms(site, sink, alice):
    alice.invite("s", [*ROOMS, VERA, WALT, XENIA], *NIGHTS)
    invitations = {each.to: each for each in sink.take(site)}
    for guest, left in ((VERA, {WALT: 2, XENIA: 3}), (WALT, {XENIA: 3})):
        deliver(site, answer_to(invitations[guest], guest, "DECLINED"))
        assert beds(site) == left


def test_each_guest_is_told_where_their_room_is_and_when_it_changes(site, sink, alice):
    everywhere = "LOCATION:Lodge 1\\; Lodge 3"
    alice.save("lodge1", "s", *NIGHTS, everywhere, invite=["lodge3", VERA, WALT], by="alice")
    mails = {each.to: each for each in sink.take(site)}
    assert values(mails[WALT].calendar, "LOCATION") == ["Lodge 3 (Garden wing)"]
    assert "Your hotel room: Lodge 3 (Garden wing)" in mails[WALT].text
    assert "1 Mill Lane" in mails[WALT].text and "Lodge 1" not in mails[WALT].text

    # The stay is saved in the calendar of Lodge 1, which therefore cannot be left empty.
    deliver(site, answer_to(mails[VERA], VERA, "DECLINED"))
    [update] = sink.take(site)
    assert update.to == WALT and "Your hotel room: Lodge 1" in update.text
