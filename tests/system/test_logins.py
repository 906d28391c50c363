"""The directory, app passwords, single sign-on, and who may do what."""

import re

import pytest

from browsing import Reader, path_of, words
from directories import ADMIN, BASE, Samba, Slapd, ldap_section
from events import event
from harness import VERA, wait_for


def status(site, user, password):
    return site.client(user, password=password).propfind("/dav/").status


def test_the_directory_logs_people_in_gives_roles_and_puts_them_out(launch, make_site):
    slapd = launch(Slapd())
    site = make_site(
        more=ldap_section(
            f"ldap+starttls://127.0.0.1:{slapd.port}",
            f'user = "{ADMIN}"\npassword = "root"\nca_file = "{slapd.folder}/cert.pem"\n'
            f'desk_group = "cn=desk,{BASE}"\nrecheck_seconds = 1',
        )
    ).start()
    wrong = [("erin", ""), ("erin", "no"), ("e*", "company"), ("alice", "company")]
    assert [status(site, *each) for each in wrong] == [401] * 4
    right = [("erin", "company"), ("Erin@example.org", "company"), ("alice", "secret")]
    assert [status(site, *each) for each in right] == [207] * 3
    erin = Reader(site, "erin", "company")
    phone = site.app_password("erin")
    assert erin.get("/desk").status == 200 and erin.book().status == 303
    assert "ok      directory" in site.run("doctor", status=1).stdout

    slapd.change(f"dn: cn=desk,{BASE}\nchangetype: modify\nreplace: member\nmember: {ADMIN}\n")
    wait_for(lambda: erin.get("/desk").status == 403)
    slapd.change(f"dn: uid=erin,{BASE}\nchangetype: delete\n")
    wait_for(lambda: erin.get("/mine").status == 303)
    assert [status(site, "erin", each) for each in ("company", phone)] == [401, 401]
    slapd.hire("erin")
    assert status(site, "erin@example.org", "company") == 207
    site.run("user", "remove", "erin")
    assert status(site, "erin@example.org", "company") == 403
    slapd.stop()
    assert [status(site, "fred", "company"), status(site, "bob", "secret")] == [503, 207]
    form = Reader(site).post("/login", name="fred", password="company")
    assert form.status == 503 and "<form" in form.text and "cannot be asked" in words(form)


@pytest.mark.parametrize("way", ["password", "app password", "cookie"])
def test_whoever_leaves_the_directory_is_out_at_their_next_request(launch, make_site, way):
    slapd = launch(Slapd())
    site = make_site(more=ldap_section(slapd.url, "recheck_seconds = 3600")).start()
    reader = Reader(site, "erin", "company")
    phone = site.app_password("erin")

    def is_in():
        if way == "cookie":
            return reader.get("/mine").status == 200
        return status(site, "erin", "company" if way == "password" else phone) == 207

    assert is_in()
    slapd.stop()
    assert is_in()
    slapd.run()
    slapd.change(f"dn: uid=erin,{BASE}\nchangetype: delete\n")
    assert not is_in()


@pytest.mark.heavy
@pytest.mark.once
def test_active_directory_logs_people_in_and_puts_disabled_and_expired_ones_out(launch, make_site):
    samba, password = launch(Samba()), "Company-1"
    samba.tool("user", "add", "reader", password)
    person = ["--given-name=Érin", "--surname=Evans (Sales)", "--mail-address=erin@example.org"]
    samba.tool("user", "add", "EEvans", password, *person)
    samba.tool("group", "add", "Desk")
    samba.tool("group", "addmembers", "Desk", "EEvans")
    site = make_site(
        more=ldap_section(
            "ldaps://127.0.0.1",
            f'user = "reader@example.org"\npassword = "{password}"\n'
            f'ca_file = "{samba.folder}/cert.pem"\n'
            f'desk_group = "CN=Desk,CN=Users,{BASE}"\nrecheck_seconds = 3600',
        )
    ).start()
    assert "ok      directory" in site.run("doctor", status=1).stdout
    wrong = [("eevans", ""), ("eevans", "no"), ("nobody", password)]
    assert [status(site, *each) for each in wrong] == [401] * 3
    erin = Reader(site, "EEvans", password)
    assert "Érin Evans (Sales)" in words(erin.get("/desk")) and erin.book().status == 303
    phone = site.app_password("eevans")
    for login in ("eevans", "erin@example.org", "EEvans@example.org"):
        assert [status(site, login, each) for each in (password, phone)] == [207, 207], login

    for name in ("sean.o'brien", "Müller"):
        samba.tool("user", "add", name, password)
        assert status(site, name.upper(), password) == 207
    samba.tool("user", "setexpiry", "Müller", "--days=1")
    others = site.app_password("müller")
    assert status(site, "müller", others) == 207
    samba.tool("user", "setexpiry", "Müller", "--days=0")
    assert [status(site, "müller", each) for each in (others, password)] == [401, 401]

    samba.tool("group", "rename", "Desk", "--force-new-cn=Front Desk")
    assert status(site, "reader", password) == 207
    assert "has no group" in site.run("doctor", status=1).stdout

    samba.tool("user", "disable", "EEvans")
    assert [status(site, "eevans", each) for each in (phone, password)] == [401, 401]
    assert erin.get("/mine").status == 303


def test_a_filter_that_finds_nobody_keeps_people_out_and_costs_them_nothing(launch, make_site):
    slapd = launch(Slapd())
    site = make_site(more=ldap_section(slapd.url, 'filter = "(objectClass=person)"')).start()
    reader = Reader(site, "erin", "company")
    phone = site.app_password("erin")
    feed = site.feed("erin")

    site.edit("=person", "=persn")
    site.reload()
    wait_for(lambda: "find nobody" in site.log)
    assert "FAILED  directory: The base and the filter" in site.run("doctor", status=1).stdout
    assert reader.get("/mine").status == 303
    assert [status(site, "erin", each) for each in ("company", phone)] == [503, 503]

    site.edit("=persn", "=person")
    site.reload()
    assert status(site, "erin", phone) == 207 and reader.get("/mine").status == 200
    assert site.client(None).get(feed).status == 200


def test_an_app_password_is_for_calendars_alone_and_is_revoked_at_once(site):
    page = Reader(site, "bob")
    [phone] = re.findall(r"cav-\w+", page.post("/app-passwords", label="Phone").text)
    assert phone not in page.get("/app-passwords").text
    assert site.run("user", "app-password", "list", "bob").stdout.startswith("Phone\t")
    assert [status(site, each, phone) for each in ("bob", "alice")] == [207, 401]
    assert Reader(site).post("/login", name="bob", password=phone).status == 403
    site.run("user", "app-password", "revoke", "bob", "Phone")
    assert [status(site, "bob", each) for each in (phone, "secret")] == [401, 207]


def test_a_proxys_header_logs_in_to_the_pages_only_where_it_is_configured(site):
    reader = Reader(site)
    reader.headers["X-User"] = "Bob@example.org"
    assert reader.get("/mine").status == 303
    site.edit("[server]", '[server]\nlogin_header = "X-User"')
    assert "behind_proxy" in site.reload()
    site.edit("[server]", "[server]\nbehind_proxy = true")
    site.reload()
    page = reader.get("/book")
    assert "Bob Baker" in words(page) and reader.propfind("/dav/").status == 401
    assert reader.book().status == 403
    assert reader.book(token=re.search(r'name="token" value="(\w+)"', page.text)[1]).status == 303
    site.run("user", "remove", "bob")
    assert reader.get("/mine").status == 303


# Nobody, the organizer, a colleague, the room's manager, the desk, an editor, an administrator.
PEOPLE = (None, "alice", "bob", "max", "carol", "ed", "dana")
ROUTES = """
    GET /healthz                                        yyyyyyy
    GET /login                                          yyyyyyy
    GET /metrics                                        yyyyyyy
    GET /mine                                           -yyyyyy
    GET /room?id=oak                                    -yyyyyy
    GET /find                                           -yyyyyy
    GET /setup                                          -yyyyyy
    GET /reports?kind=usage                             -yyyyyy
    GET /reports?kind=arrivals                          ----y-y
    GET /roll-call                                      ----y-y
    GET /badge?id=1                                     ----y-y
    GET /journal                                        ------y
    GET /mail-log                                       ------y
    GET+POST /book                                      -yyyyyy
    GET+POST /booking                                   -yyyyyy
    GET+POST /plan                                      -yyyyyy
    GET+POST /planned                                   -yyyyyy
    GET /password                                       -yyyyyy
    GET+POST /app-passwords                             -yyyyyy
    GET+POST /approvals                                 ---y--y
    GET+POST /desk                                      ----y-y
    GET+POST /notices                                   -----yy
    GET+POST /draft                                     -----yy
    GET+POST /users                                     ------y
    GET+POST /links                                     ------y
    GET /freebusy/alice.vfb                             -yyyyyy
    PROPFIND /dav/principals/alice/                     -yyyyyy
    PROPFIND /dav/addressbooks/directory/               -yyyyyy
    GET+PROPFIND /dav/calendars/oak/calendar/           -yyyyyy
    GET+PROPFIND /dav/calendars/alice/calendar/         -y-----
    PROPFIND /dav/calendars/alice/inbox/                -y-----
    PUT /dav/calendars/alice/calendar/a.ics             -y-----
    MKCALENDAR /dav/calendars/alice/more/               -y-----
    PUT /dav/calendars/oak/calendar/a.ics               -y-y--y
"""


@pytest.mark.heavy
def test_every_route_as_every_role_and_as_nobody(make_site):
    site = make_site()
    site.edit('id = "oak", ', 'id = "oak", approval = true, ')
    site.run(
        "user",
        "add",
        "ed",
        "--email=ed@example.org",
        "--role=editor",
        "--password-stdin",
        stdin="secret",
    )
    site.start().client("alice").save(
        "oak", "a", "20300603T100000", "20300603T110000", f"ATTENDEE:mailto:{VERA}"
    )
    readers = [Reader(site, each) for each in PEOPLE]
    for reader, name in zip(readers, PEOPLE):
        reader.headers |= site.client(name).headers

    def admitted(reader, method, path):
        body = event("a") if method == "PUT" else ""
        answer = reader.post(path) if method == "POST" else reader.request(method, path, body)
        assert answer.status < 500
        away = answer.headers.get("Location", "").startswith("/login")
        return "-" if answer.status in (401, 403) or away else "y"

    for methods, path, wanted in map(str.split, ROUTES.strip().splitlines()):
        for method in methods.split("+"):
            assert "".join(admitted(x, method, path) for x in readers) == wanted, (method, path)
    secret = [site.feed("oak"), path_of(site, "visit", VERA), path_of(site, "display", "oak")]
    for reader in readers:
        assert [reader.get(each).status for each in secret] == [200] * 3
        assert [reader.get(re.sub(r"\w{40}", "0" * 40, x)).status for x in secret] == [404] * 3
