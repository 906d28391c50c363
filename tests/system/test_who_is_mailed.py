"""Mail to those whom nothing else reaches: Outlook's guests, and colleagues without a client."""

import re

import pytest

from browsing import Reader
from dav import calendar
from events import attendee, values
from harness import VERA, WALT
from mailing import answer_to, deliver, letter, mail_section, request
from ruling import own, span, start_at
from test_answers import edit, saying


def test_a_visitor_who_is_invited_from_outlook_gets_their_links_once(mail_site, sink):
    site = mail_site

    def guests_mail(uid, *arguments, invite):
        deliver(site, letter(request(uid, *arguments, invite=invite), to=invite[:1]))
        return [each for each in sink.take(site) if each.to != "alice@example.org"]

    remote = f"DESCRIPTION:Remote: {WALT}"
    [mail] = guests_mail("a", *span("1000", "1100"), remote, invite=["oak", "bob", VERA, WALT])
    assert (mail.to, mail.calendar, mail.message["Reply-To"]) == (VERA, None, "alice@example.org")
    page, feed = (site.client(None).get(each) for each in re.findall(r"http:\S+", mail.text))
    assert "Oak Room" in page.text and values(feed.text, "SUMMARY") == ["Meeting"]
    assert guests_mail("a", *span("1200", "1300"), "SEQUENCE:1", invite=["oak", VERA]) == []
    assert guests_mail("old", *span("1200", "1300", "20200603"), invite=["oak", WALT]) == []
    [mail] = guests_mail("s", "20300603", "20300604", invite=["lodge2", VERA])
    assert "Your hotel room: Lodge 2" in mail.text and "http:" not in mail.text


def test_a_colleague_is_mailed_unless_a_client_of_theirs_has_synchronised_lately(make_site, sink):
    site = start_at(make_site(more=mail_section(sink.port)), "2030-04-01 09:00")
    alice = site.client("alice")
    site.client("bob").sync(calendar("bob"))
    assert Reader(site, "carol").get("/mine").status == 200  # A browser is no calendar client.
    alice.invite("a", ["oak", "bob", "carol"])
    [mail] = sink.take(site)
    assert (mail.to, values(mail.calendar, "METHOD")) == ("carol@example.org", ["REQUEST"])
    assert attendee(own(alice, "a"), "carol")["SCHEDULE-STATUS"] == "1.2"
    deliver(site, answer_to(mail, "carol@example.org", "ACCEPTED"))
    assert attendee(own(alice, "a"), "carol")["PARTSTAT"] == "ACCEPTED"

    alice = start_at(site, "2030-05-02 09:00").client("alice")
    assert len(site.client("carol").events("carol")) == 1
    alice.invite("a", ["oak", "bob", "carol"], *span("1200", "1300"))
    alice.delete(calendar("alice") + "a.ics")
    alice.invite("b", ["carol"])
    assert sorted((each.to, each.subject) for each in sink.take(site)) == [
        ("bob@example.org", "Cancelled: Meeting"),
        ("bob@example.org", "Invitation: Meeting"),
        ("carol@example.org", "Cancelled: Meeting"),
        ("carol@example.org", "Updated invitation: Meeting"),
    ]


def test_a_client_that_polls_is_not_recorded_each_time(mail_site):
    site, bob = mail_site, mail_site.client("bob")
    bob.sync(calendar("bob"))
    site.sql("UPDATE client_syncs SET time = time - 60")
    [before] = site.sql("SELECT * FROM client_syncs")
    bob.sync(calendar("bob"))
    assert site.sql("SELECT * FROM client_syncs") == [before]


@pytest.mark.parametrize("route, entered", [("host", "DECLINED"), ("site", "NEEDS-ACTION")])
def test_an_organizer_enters_only_answers_that_were_to_go_to_her(make_site, sink, route, entered):
    site = make_site(more=mail_section(sink.port, f'answers_to = "{route}"')).start()
    alice, names = site.client("alice"), ["bob", "carol", "max"]
    site.client("bob").sync(calendar("bob"))
    alice.invite("a", ["oak", *names])
    edit(site.client("max"), lambda text: saying(text, "max", "ACCEPTED"))
    for name in names:
        edit(alice, lambda text: saying(text, name, "DECLINED"))
    text = own(alice, "a")
    assert [attendee(text, x)["PARTSTAT"] for x in names] == ["NEEDS-ACTION", entered, "ACCEPTED"]
    edit(alice, lambda text: text.replace("T110000", "T120000"))
    assert attendee(own(alice, "a"), "carol")["PARTSTAT"] == "NEEDS-ACTION"
    alice.delete(calendar("alice") + "a.ics")
    assert not any("X-CAVIAR" in each.calendar for each in sink.take(site))
