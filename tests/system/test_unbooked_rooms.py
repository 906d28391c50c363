"""A room in an event that another address organizes is not booked, and whoever asked is told."""

import pytest

from dav import calendar
from events import event, values
from ruling import answer, own
from test_answers import adding, edit, saying

OAK = "ATTENDEE;PARTSTAT=ACCEPTED:mailto:oak@example.org"


def notices(site, sink):
    return [each.to for each in sink.take(site) if each.subject == "Not booked: Meeting"]


@pytest.mark.parametrize("alias", ["a.archer", "alice@home.example"])
def test_an_owner_who_organizes_under_an_alias_is_told_once(mail_site, sink, alias):
    alice = mail_site.client("alice")
    alice.save("alice", "a", invite=["oak"], by=alias)
    edit(alice, lambda text: saying(text, "oak", "ACCEPTED"))
    text = own(alice, "a")
    assert (answer(text), values(text, "SUMMARY")) == ("not-allowed", ["Meeting"])
    assert "ACCEPTED" not in text and notices(mail_site, sink) == ["alice@example.org"]
    edit(alice, lambda text: text.replace(values(text, "ORGANIZER")[0], "mailto:alice@example.org"))
    assert answer(own(alice, "a")) == "ACCEPTED"


def test_an_import_lists_the_room_of_an_event_under_an_alias(site, alice):
    text = adding(event("a", by="alice@old.example"), OAK)
    result = site.run("import", "alice", "-", stdin=text, status=1)
    assert "Oak Room is not booked" in result.stdout + result.stderr
    assert answer(own(alice, "a")) == "not-allowed"


@pytest.mark.parametrize("organizer", ["alice", "olga@partner.example"])
def test_an_attendee_who_adds_a_room_is_told(mail_site, sink, organizer):
    bob = mail_site.client("bob")
    saver = "alice" if organizer == "alice" else "bob"
    mail_site.client(saver).save(saver, "a", invite=["bob"], by=organizer)
    edit(bob, lambda text: adding(text, OAK))
    assert answer(own(bob, "a")) == "not-allowed"
    assert notices(mail_site, sink) == ["bob@example.org"] and bob.is_free("oak")


def test_invitations_stay_as_their_organizers_sent_them(mail_site, sink):
    bob = mail_site.client("bob")
    mail_site.client("alice").invite("a", ["oak", "bob"])
    edit(bob, lambda text: saying(text, "bob", "ACCEPTED"))
    outside = adding(event("b", invite=["bob"], by="olga@partner.example"), OAK)
    bob.put(calendar("bob") + "b.ics", outside)
    colleagues = adding(event("c", invite=["bob"], by="carol"), OAK)
    mail_site.run("import", "bob", "-", stdin=colleagues)
    assert [answer(own(bob, uid)) for uid in "abc"] == ["ACCEPTED"] * 3
    assert notices(mail_site, sink) == []
