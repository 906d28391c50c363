"""A directory that hangs, has unusual names, or changes under the site."""

import base64
import os
import socketserver
import subprocess
from urllib.parse import quote

import pytest

from browsing import Reader, words
from dav import calendar
from directories import BASE, Slapd, ldap_section
from events import attendee, event
from harness import PROGRAM, wait_for
from mailing import InProcess, mail_section
from ruling import give

NOON, ONE = "20300603T120000", "20300603T130000"


@pytest.fixture
def slapd(launch):
    return launch(Slapd())


def status(site, user, password="company"):
    return site.client(user, password=password).propfind("/dav/").status


class Silent(InProcess):
    """Answers the first request with `reply(request)`, and then says nothing more."""

    def __init__(self, reply):
        super().__init__()
        self.reply = reply

    class handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.sendall(self.server.owner.reply(self.request.recv(4096)))
            while self.request.recv(4096):
                pass


@pytest.mark.heavy
@pytest.mark.once
def test_a_directory_that_hangs_is_given_up_without_spinning(launch, make_site):
    def agrees_to_start_tls(asked):
        return b"\x30\x0c" + asked[2:5] + b"\x78\x07\x0a\x01\x00\x04\x00\x04\x00"

    cases = [
        ("ldaps", lambda _: b""),
        ("ldaps", lambda _: b"\x16\x03\x03\x00\x7a\x02"),  # The start of a ServerHello.
        ("ldap+starttls", agrees_to_start_tls),
        ("ldap", lambda _: b"\x30\x0c\x02"),  # The start of a result.
    ]
    doctors = []
    for scheme, reply in cases:
        url = f"{scheme}://127.0.0.1:{launch(Silent(reply)).port}"
        command = [PROGRAM, "doctor", "--config", make_site(more=ldap_section(url, "")).config]
        doctors.append(subprocess.Popen(["timeout", "60", *command], stdout=subprocess.PIPE))
    for each in doctors:
        with each.stdout:
            said = each.stdout.read().decode()
        _, each.returncode, usage = os.wait4(each.pid, 0)
        assert "FAILED  directory" in said and "Timed out" in said
        assert usage.ru_utime + usage.ru_stime < 5  # Of the processor, in a wait of 10 seconds.


@pytest.mark.once
def test_ldaps_checks_the_certificate(slapd, make_site):
    site = make_site(more=ldap_section(slapd.tls_url, f'ca_file = "{slapd.folder}/cert.pem"'))
    assert "ok      directory" in site.run("doctor", status=1).stdout
    site.edit("ca_file", "# ca_file")
    assert "FAILED  directory" in site.run("doctor", status=1).stdout


@pytest.mark.parametrize(
    "listed, typed, mail",
    [
        ("Sean.O'Brien", "SEAN.O'BRIEN", "sean.o'brien@example.org"),
        ("Müller", "MU\u0308LLER", "mueller@example.org"),
        ("Jo Strauß", "jo strauß", "jo@example.org"),
    ],
)
def test_a_name_from_the_directory_works_everywhere(slapd, make_site, listed, typed, mail):
    slapd.hire(listed, mail)
    site, name = make_site(more=ldap_section(slapd.url, "")).start(), listed.lower()
    own, home = site.client(typed, password="company"), calendar(quote(name))
    [principal] = own.propfind("/dav/", "<D:current-user-principal/>").texts("D:prop/*/D:href")
    assert principal == f"/dav/principals/{quote(name)}/"
    assert own.put(home + "a.ics", event("a", invite=["oak", "bob"], by=mail)).status == 201
    assert attendee(own.get(home + "a.ics").text, "oak")["PARTSTAT"] == "ACCEPTED"
    site.client("alice").invite("b", [mail], NOON, ONE)
    assert own.propfind(calendar(quote(typed)), depth=1).names == ["a.ics", "b.ics"]

    assert Reader(site, typed, "company").book("birch").status == 303
    admin = Reader(site, "dana")
    assert name in words(admin.get("/users")) and name in words(admin.get("/journal"))
    assert admin.post("/users", user=name, full="Renamed").status == 303
    assert f"\t{name}\t" in site.run("log").stdout and "UID:a" in site.run("export", typed).stdout
    assert status(site, typed, site.app_password(typed)) == 207
    assert own.get(site.feed(typed)).status == 200
    site.run("user", "share", typed, "--with", "bob")
    assert site.client("bob").propfind(home).status == 207
    site.run("user", "remove", typed)
    assert status(site, typed) == 403


def test_such_a_name_can_be_added_by_hand_and_manage_a_room(make_site):
    def add(name, status):
        flags = ["--email=m@example.org", "--password-stdin"]
        site.run("user", "add", name, *flags, stdin="secret", status=status)

    site = give(make_site(), "birch", """managers = ["MÜLLER", "o'brien"]""").start()
    for name in ("a b", "a:b", "a~1", "a@b", "'a", "a<b", "a%41", "a\u202eb"):
        add(name, 2)
    add("Müller", 0)
    site.client("alice").save("birch", "a")
    manager = site.client(None)
    login = base64.b64encode("müller:secret".encode("latin-1")).decode()
    manager.headers["Authorization"] = f"Basic {login}"
    assert manager.delete(calendar("birch") + "a.ics").status == 204


def test_a_renamed_group_costs_its_members_the_role_and_nobody_their_login(slapd, make_site):
    keys = f'desk_group = "cn=desk,{BASE}"\nrecheck_seconds = 1'
    site = make_site(more=ldap_section(slapd.url, keys)).start()
    erin = Reader(site, "erin", "company")
    assert erin.get("/desk").status == 200
    slapd.change(f"dn: cn=desk,{BASE}\nchangetype: modrdn\nnewrdn: cn=front\ndeleteoldrdn: 1\n")
    slapd.hire("fred")
    assert status(site, "fred") == 207
    wait_for(lambda: "Correct desk_group" in site.log)
    assert [erin.get(each).status for each in ("/desk", "/mine")] == [403, 200]
    assert "has no group cn=desk," in site.run("doctor", status=1).stdout
    site.edit("cn=desk", "cn=front")
    site.reload()
    wait_for(lambda: erin.get("/desk").status == 200)


def test_an_account_whose_shadow_entry_has_expired_is_out(slapd, make_site):
    site = make_site(more=ldap_section(slapd.url, "")).start()
    for days, wanted in ((-1, 207), (99999, 207), (1, 401)):
        slapd.set("erin", "shadowExpire", days)
        assert status(site, "erin") == wanted


def test_a_name_may_begin_with_an_underscore(slapd, make_site):
    slapd.hire("_svc")
    slapd.hire("-svc", "dash@example.org")
    site = make_site(more=ldap_section(slapd.url, "")).start()
    assert status(site, "_svc") == 207
    refused = site.client("-svc", password="company").propfind("/dav/")
    assert refused.status == 403 and "must begin with" in refused.text


def test_a_new_name_is_reported_and_can_be_given_the_former_calendar(slapd, make_site, sink):
    site = make_site(more=mail_section(sink.port) + ldap_section(slapd.url, "")).start()
    site.client("erin", password="company").invite("a", ["oak", "bob"])
    slapd.change(f"dn: uid=erin,{BASE}\nchangetype: modrdn\nnewrdn: uid=rin\ndeleteoldrdn: 1\n")
    assert [status(site, each) for each in ("erin", "rin", "rin")] == [401, 207, 207]
    assert site.log.count("rin has logged in with the address of erin") == 1
    told = [each.to for each in sink.take(site) if each.subject == "erin may now be rin"]
    assert told == ["dana@example.org"]

    site.run("import", "rin", "-", stdin=site.run("export", "erin").stdout)
    rin = site.client("rin", password="company")
    assert attendee(rin.get(calendar("rin") + "a.ics").text, "oak")["PARTSTAT"] == "ACCEPTED"
    site.run("check")
    assert rin.delete(calendar("rin") + "a.ics").status == 204 and rin.busy(calendar("oak")) == []
