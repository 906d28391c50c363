"""The pages' guards, and their answers to what no browser would send."""

import re

import pytest

from browsing import Reader, forms, path_of, words
from events import attendee, values
from harness import VERA

ROLES = {
    "alice": "/ /room?id=oak /find /book /mine /plan /reports /setup /password".split(),
    "carol": "/desk /roll-call /reports?kind=hotel".split(),
    "dana": "/notices /draft /users /links /journal".split(),
}


def test_each_page_admits_only_its_roles_and_carries_the_guards(site, visit):
    readers = {name: Reader(site, name) for name in ROLES}
    for rank, paths in enumerate(ROLES.values()):
        for path in paths:
            stranger = Reader(site).get(path)
            assert stranger.status == 303 or "Log in" in words(stranger)
            answers = [each.get(path) for each in readers.values()]
            assert [each.status for each in answers] == [403] * rank + [200] * (3 - rank), path
            headers = answers[-1].headers
            assert "default-src 'none'" in headers["Content-Security-Policy"]
            assert "unsafe" not in headers["Content-Security-Policy"]
            assert headers["Referrer-Policy"] == "no-referrer"
            assert "no-store" in headers["Cache-Control"]
            assert len(answers[-1].text) < 100_000


def test_the_cookie_is_guarded_and_ends_with_logout_password_or_removal(site):
    cookie = Reader(site).post("/login", name="bob", password="secret").headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Lax" in cookie
    [login] = site.sql("SELECT * FROM web_logins")
    assert cookie[7:47] not in str(login)
    first, second, third = (Reader(site, name) for name in ("alice", "alice", "bob"))
    first.post("/logout")
    assert [each.get("/mine").status for each in (first, second)] == [303, 200]
    site.run("user", "passwd", "alice", "--password-stdin", stdin="another one")
    site.run("user", "remove", "bob")
    assert [each.get("/mine").status for each in (second, third)] == [303, 303]


@pytest.mark.parametrize("target", ["//evil.example", "/\\evil.example", "https://evil.example"])
def test_a_login_leads_to_no_other_site(site, target):
    answer = Reader(site).post("/login", name="bob", password="secret", next=target)
    assert answer.headers["Location"] == "/"


def test_forms_from_elsewhere_change_nothing(site, alice):
    reader = Reader(site, "alice")
    for forged in (
        {"token": ""},
        {"token": Reader(site, "bob").token},
        {"headers": {"Origin": "https://evil.example"}},
        {"headers": {"Sec_Fetch_Site": "same-site"}},
    ):
        assert reader.book(**forged).status == 403
    assert alice.events("oak") == []


def test_a_form_that_is_sent_twice_books_once(site, alice):
    reader = Reader(site, "alice")
    assert [reader.book(id="same", invite="bob").status for _ in range(2)] == [303, 303]
    [text] = alice.events("alice")
    assert attendee(text, "oak")["PARTSTAT"] == "ACCEPTED"
    assert len(site.client("bob").inbox()) == 1


def test_bad_fields_are_named_and_what_was_typed_is_kept(site, alice):
    reader = Reader(site, "alice")
    for fields, cause in [
        ({"date": "2030-02-30"}, '"2030-02-30" is not a date'),
        ({"date": "0001-01-01"}, "is not a date"),
        ({"start": "25:00"}, '"25:00" is not a time'),
        ({"end": "09:00"}, "has no length"),
        ({"room": "attic"}, 'There is no room "attic"'),
        ({"title": " "}, 'Please fill in "Title"'),
        ({"invite": "nobody"}, '"nobody" is not a mail address'),
        ({"repeat": "weekly", "last": "2030-01-01"}, "would end before it begins"),
    ]:
        answer = reader.book(notes="Keep this", **fields)
        assert answer.status == 400 and cause in words(answer) and "Keep this" in words(answer)
    for path in "/?date=x /booking?id=9&at=-1 /booking?id=1&at=99999999999999999 /room".split():
        assert reader.get(path).status in (400, 404)
    assert alice.events("alice") == []


def test_text_from_a_form_cannot_become_a_calendar_line(site, alice):
    Reader(site, "alice").book(
        title=b"a\r\nATTENDEE:mailto:birch@example.org;\x00\xff", notes="a,b\r\nc"
    )
    [text] = alice.events("alice")
    assert values(text, "DESCRIPTION") == ["a,b\nc"] and alice.is_free("birch")


def test_others_can_neither_read_a_private_booking_nor_change_any(site, alice):
    alice.invite("a", ["oak"], "20300603T100000", "20300603T110000", "CLASS:PRIVATE", title="Pay")
    bob, own = Reader(site, "bob"), Reader(site, "alice")
    [link] = re.findall(r'href="(/booking[^"]*)"', bob.get("/?date=2030-06-03").text)
    link = link.replace("&amp;", "&")
    for path in (link, "/?date=2030-06-03", "/room?id=oak&date=2030-06-03"):
        assert "Pay" not in words(bob.get(path)) and "Pay" in words(own.get(path))
    cancel = forms(own.get(link))["Cancel the booking"]
    assert bob.post("/booking", cancel, token=bob.token).status == 403
    alice.invite("a", ["oak"], "20300603T100000", "20300603T120000")
    assert "has changed since" in words(own.post("/booking", cancel))
    assert not alice.is_free("oak")


def test_a_visitors_page_has_nobody_else_and_its_link_expires(site, alice, visit):
    path = path_of(site, "visit", VERA)
    page = words(Reader(site).get(path))
    assert all(each in page for each in ("Vera Voss", "Talks", "Oak Room", "Alice Archer"))
    assert not any(each in page for each in ("Walt", "Bob", "Offer 40", "Lodge 2"))
    assert path.rpartition("/")[2] not in site.log
    assert Reader(site).get(path.replace("visit", "display")).status == 404
    assert path_of(site, "visit", VERA, "--rotate") != path
    assert Reader(site).get(path).status == 404

    alice.invite("old", ["oak", "past@guest.example"], "20200603T100000", "20200603T110000")
    answer = Reader(site).get(path_of(site, "visit", "past@guest.example"))
    assert answer.status == 404 and "expired" in words(answer)


def test_the_desk_tells_the_host_by_mail_and_a_name_stays_text(mail_site, sink):
    desk = Reader(mail_site, "carol")
    assert desk.post("/desk", name="Eve\r\nBcc: x@evil.example", host="Bob Baker").status == 303
    [mail] = sink.take(mail_site)
    assert mail.to == "bob@example.org" and mail.message["Bcc"] is None
    assert mail.subject.startswith("Eve") and mail.subject.endswith("has arrived")
    assert "1 visitor on site" in words(desk.get("/roll-call"))


def test_a_german_site_refuses_in_german(make_site):
    site = make_site()
    site.edit("[site]", '[site]\nlanguage = "de"')
    reader = Reader(site.start(), "alice")
    reader.book()
    assert "Montag, 3. Juni 2030" in words(reader.get("/?date=2030-06-03"))
    assert "belegt" in words(reader.book(title="Zweite"))
    assert "belegt" in site.client("bob").save("oak", "b").refusal[1]
    again = {"name": "bob", "email": "bob@example.org", "fresh": "long enough"}
    assert "Es gibt schon ein Konto bob." in words(Reader(site, "dana").post("/users", **again))
