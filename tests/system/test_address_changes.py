"""A user's `mail` changes in the directory."""

import pytest

from browsing import Reader
from dav import calendar
from directories import Slapd, ldap_section
from events import attendee, unfold, values
from harness import VERA, wait_for
from mailing import answer_to, deliver, letter, mail_section, request

NOON, ONE, TWO, THREE = (f"20300603T{hour}0000" for hour in range(12, 16))
NIGHT = ("20300603T180000", "20300604T080000")
OLD, NEW = "erin@example.org", "erin.stone@example.org"


@pytest.fixture
def slapd(launch):
    return launch(Slapd())


@pytest.fixture
def site(slapd, make_site, sink):
    sections = ldap_section(slapd.url, "recheck_seconds = 1") + mail_section(sink.port)
    return make_site(more=sections).start()


@pytest.fixture
def erin(site):
    client = site.client("erin", password="company")
    assert client.propfind("/dav/").status == 207
    return client


def readdress(site, slapd, address=NEW):
    slapd.set("erin", "mail", address)
    wait_for(lambda: f"erin\t{address}" in site.run("user", "list").stdout)


def test_a_new_address_keeps_the_bookings_that_she_organizes(site, slapd, sink, erin, bob):
    path = calendar("erin") + "a.ics"
    fetched = unfold(erin.invite("a", ["oak", "bob", VERA]))
    [invitation] = sink.take(site)[-1:]
    readdress(site, slapd)
    assert [values(each.events(each.user)[0], "ORGANIZER") for each in (erin, bob)] == [
        [f"mailto:{NEW}"]
    ] * 2
    assert sink.take(site) == [] and not bob.is_free("oak")

    deliver(site, answer_to(invitation, VERA, "ACCEPTED"))
    assert attendee(erin.get(path).text, VERA)["PARTSTAT"] == "ACCEPTED"
    moved = fetched.replace("T110000", "T130000").replace("T100000", "T120000")
    assert OLD in moved and erin.put(path, moved).status == 204
    assert bob.is_free("oak") and not bob.is_free("oak", NOON, ONE)
    assert attendee(erin.invite("b", ["birch"]), "birch")["PARTSTAT"] == "ACCEPTED"
    sink.take(site)
    assert erin.delete(path).status == 204 and bob.is_free("oak", NOON, ONE)
    assert "Cancelled: Meeting" in [each.subject for each in sink.take(site) if each.to == VERA]


def test_a_new_address_keeps_her_invitations_and_her_bed(site, slapd, erin, alice):
    stale = alice.invite("stay", ["lodge1", "erin"], *NIGHT)
    readdress(site, slapd)
    site.run("check")
    path = calendar("erin") + "stay.ics"
    answer = unfold(erin.get(path).text).replace("PARTSTAT=NEEDS-ACTION", "PARTSTAT=ACCEPTED")
    assert erin.put(path, answer).status == 204
    assert attendee(alice.events("alice")[0], NEW)["PARTSTAT"] == "ACCEPTED"
    assert alice.put(calendar("alice") + "stay.ics", stale).status == 204
    assert values(erin.get(path).text, "STATUS") == [] and len(alice.events("lodge1")) == 1
    assert "X-CAVIAR-REFUSED" in unfold(alice.invite("again", ["lodge2", NEW], *NIGHT))


def test_what_she_has_booked_by_mail_follows_either_address(site, slapd, erin, bob):
    deliver(site, letter(request("a", by=OLD), OLD))
    readdress(site, slapd)
    deliver(site, letter(request("a", NOON, ONE, "SEQUENCE:1", by=NEW), NEW))
    assert bob.is_free("oak") and not bob.is_free("oak", NOON, ONE)
    deliver(site, letter(request("a", TWO, THREE, "SEQUENCE:2", by=OLD), NEW))
    assert bob.is_free("oak", NOON, ONE) and not bob.is_free("oak", TWO, THREE)
    deliver(site, letter(request("a", TWO, THREE, "SEQUENCE:3", by=OLD, method="CANCEL"), OLD))
    assert bob.is_free("oak", TWO, THREE)


def test_her_former_address_is_hers_until_somebody_else_has_it(site, slapd, erin, alice):
    readdress(site, slapd)
    assert NEW in unfold(alice.invite("a", [OLD])) and len(erin.events("erin")) == 1
    slapd.hire("erin2", OLD)
    wait_for(lambda: NEW not in unfold(alice.invite("b", [OLD])))


def test_an_address_that_is_taken_is_not_followed(site, slapd, erin):
    slapd.set("erin", "mail", "oak@example.org")
    wait_for(lambda: f"erin keeps the address {OLD}" in site.log)
    assert Reader(site, "erin", "company").book().status == 303
