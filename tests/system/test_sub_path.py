"""A site that a reverse proxy serves under a path."""

import html
import re

import pytest

from browsing import Reader, around_noon, forms, next_change, path_of, stream
from calendar_servers import Radicale
from dav import PASSWORD, calendar
from events import attendee, event, unfold
from harness import VERA, wait_for
from mailing import mail_section
from servers import free_port

HOST = "https://intranet.example.org"
HEADERS = {"X-Forwarded-Host": "intranet.example.org", "X-Forwarded-Proto": "https"}
CONFIGURED = f'behind_proxy = true\npublic_url = "{HOST}/tools/rooms/"\n'
PREFIX = "/tools/rooms"


def through_proxy(client, prefix=PREFIX, strips=True, **headers):
    """From now on the client reaches only what is under the prefix."""
    send = client.connection.request

    def request(method, target, *rest):
        path = target.removeprefix(HOST)
        assert path.startswith(prefix + "/"), f"{target} is outside {prefix}"
        send(method, path.removeprefix(prefix) if strips else path, *rest)

    client.connection.request = request
    client.headers |= HEADERS | {name.replace("_", "-"): value for name, value in headers.items()}
    return client


@pytest.mark.parametrize(
    "settings, prefix, options",
    [
        (CONFIGURED, PREFIX, {"X_Forwarded_Prefix": "/ignored"}),
        (CONFIGURED, PREFIX, {"strips": False}),
        ("behind_proxy = true", "/dav", {"X_Forwarded_Prefix": "/dav/"}),
        ("behind_proxy = true", "/rooms", {"X_Script_Name": "/rooms"}),
    ],
)
def test_a_calendar_client_stays_under_the_prefix(make_site, settings, prefix, options):
    alice = through_proxy(make_site(more=settings).start().client("alice"), prefix, **options)
    start = alice.propfind(prefix + "/.well-known/caldav").headers["Location"]
    assert list(alice.propfind(prefix + "/").responses) == [prefix + "/"]
    _, principal = alice.propfind(start, "<D:current-user-principal/>").texts("D:href")
    home, oak = alice.propfind(principal, "<C:calendar-home-set/>").texts("D:href")[1:3]
    assert oak == f"{HOST}{prefix}/dav/calendars/oak/"
    own = prefix + calendar("alice")
    assert own in alice.propfind(home, depth=1).responses

    markup = "<D:href>/dav/x</D:href>"
    assert alice.put(own + "a.ics", event("a", title=markup)).status == 201
    assert alice.put(own + "b.ics", event("a")).texts("D:href") == [own + "a.ics"]
    assert alice.request("MOVE", own + "a.ics", Destination=f"{HOST}{own}b.ics").status == 201
    assert list(alice.sync(own).responses) == list(alice.query(own).responses) == [own + "b.ics"]
    for href in (own + "b.ics", f"\n {HOST}{own}b.ics\n", f"<![CDATA[{own}b.ics]]>"):
        asked = f'<D:prop><C:calendar-data/></D:prop><href xmlns="DAV:">{href}</href>'
        found = alice.xml("REPORT", own, "C:calendar-multiget", asked)
        assert list(found.responses) == [own + "b.ics"]
        assert markup in found.texts("C:calendar-data")[0]

    def patch(path, name, *hrefs):
        content = "".join(f"<D:href>{each}</D:href>" for each in hrefs)
        change = f"<D:set><D:prop><{name}>{content}</{name}></D:prop></D:set>"
        alice.xml("PROPPATCH", path, "D:propertyupdate", change)
        assert alice.propfind(path, f"<{name}/>").texts(name + "/D:href") == list(hrefs)

    patch(principal + "calendar-proxy-read/", "D:group-member-set", prefix + "/dav/principals/bob/")
    patch(own, "X:links", own, "/elsewhere", "https://other.example/dav/")


@pytest.mark.parametrize("strips", [True, False])
def test_pages_forms_assets_and_the_cookie_stay_under_the_prefix(make_site, strips):
    site = around_noon(make_site(more=CONFIGURED)).start()
    dana = through_proxy(Reader(site), strips=strips)
    login = dana.get(dana.get(PREFIX + "/mine").headers["Location"])
    [fields] = forms(login).values()
    entered = dana.post(PREFIX + "/login", fields, {"Origin": HOST}, name="dana", password=PASSWORD)
    cookie = entered.headers["Set-Cookie"]
    assert entered.headers["Location"] == PREFIX + "/mine"
    assert cookie.startswith("__Secure-") and f"Path={PREFIX};" in cookie
    dana.headers["Cookie"] = cookie.partition(";")[0]
    dana.token = forms(dana.get(PREFIX + "/mine")).popitem()[1]["token"]
    fields = {"title": '" href="/x', "room": "oak", "date": "2030-06-03", "from": "10:00"}
    assert dana.post(PREFIX + "/book", fields, {"Origin": "https://x.example"}).status == 403
    booked = dana.post(PREFIX + "/book", fields, to="11:00")

    seen, waiting = set(), [booked.headers["Location"]]
    while waiting:
        page = dana.get(waiting.pop())
        assert page.status == 200 and PREFIX + "/x" not in page.text
        for link in re.findall(r'(?:href|src|action)="(/[^"#]*)', page.text):
            if (path := link.partition("?")[0]) not in seen:
                seen.add(path)
                waiting.append(html.unescape(link))
    names = {each.removeprefix(PREFIX) for each in seen}
    assert {"/", "/assets/pages.js", "/booking", "/logout", "/plan", "/users"} <= names
    assert f"{HOST}{PREFIX}{calendar('dana')}" in dana.get(PREFIX + "/setup").text
    left = dana.post(PREFIX + "/logout").headers
    assert left["Location"] == PREFIX + "/" and f"Path={PREFIX};" in left["Set-Cookie"]


def test_secret_links_and_displays_have_the_prefix(make_site, sink):
    site = around_noon(make_site(more=CONFIGURED + mail_section(sink.port))).start()
    site.client("alice").invite("a", ["oak", VERA])
    anyone = through_proxy(Reader(site))
    mail = wait_for(lambda: sink.messages)[0].text
    links = re.findall(r"https://\S*/(?:visit|feeds)/[\w.]+", mail)
    assert len(links) == 2 and [anyone.get(each).status for each in links] == [200, 200]
    assert f"webcal://intranet.example.org{PREFIX}/feeds/" in anyone.get(max(links)).text

    door = path_of(site, "display", "oak")
    plain = anyone.get(door + "?plain")
    assert plain.headers["Refresh"].endswith(f"url={door}?plain")
    assert f'action="{door}?plain"' in plain.text
    assert anyone.post(door, do="book", minutes=15).headers["Location"] == door
    assert next_change(stream(site, door))


def test_the_upstreams_paths_get_the_prefix(make_site, launch):
    upstream = launch(Radicale())
    site = make_site(users=[], more=CONFIGURED + upstream.section("")).start()
    alice = through_proxy(site.client("alice"))
    _, principal = alice.propfind(PREFIX + "/", "<D:current-user-principal/>").texts("D:href")
    home, oak = alice.propfind(principal, "<C:calendar-home-set/>").texts("D:href")[1:3]
    own = PREFIX + upstream.calendar.format("alice")
    assert own in alice.propfind(home, depth=1).responses and alice.propfind(oak).status == 207
    assert alice.put(own + "a.ics", event("a", invite=["oak"], by="alice")).status == 201
    assert alice.request("MOVE", own + "a.ics", Destination=f"{HOST}{own}b.ics").status == 201
    asked = f"<D:prop><C:calendar-data/></D:prop><D:href>{HOST}{own}b.ics</D:href>"
    found = alice.xml("REPORT", own, "C:calendar-multiget", asked)
    assert list(found.responses) == [own + "b.ics"]
    assert attendee(unfold(found.texts("C:calendar-data")[0]), "oak")["PARTSTAT"] == "ACCEPTED"


@pytest.mark.once
def test_only_a_proxy_names_a_prefix_and_only_a_plain_one(make_site):
    def start(site, prefix):
        answer = site.client(None).get("/.well-known/caldav", X_Forwarded_Prefix=prefix)
        return answer.headers["Location"]

    site = make_site(users=[]).start()
    assert start(site, "/rooms") == "/dav/"
    site.edit("[server]", "[server]\nbehind_proxy = true")
    site.reload()
    assert start(site, "/rooms") == "/rooms/dav/"
    for bad in ("rooms", "//x.example", "/a/../b", '/"x', "/a;b", "/a?b", "/"):
        assert start(site, bad) == "/dav/", bad
    site.edit("[server]", f'[server]\npublic_url = "{HOST}/a b"')
    assert "between its slashes" in site.reload()
    site.edit("/a b", "/a")


@pytest.mark.once
def test_the_doctor_looks_under_the_prefix(make_site):
    port = free_port()
    site = make_site(users=["alice"], more=f'public_url = "http://127.0.0.1:{port}/rooms"')
    site.edit("127.0.0.1:0", f"127.0.0.1:{port}")
    assert f"at http://127.0.0.1:{port}/rooms/" in site.start().run("doctor", status=None).stdout
