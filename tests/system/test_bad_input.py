"""Bad input gets a 4xx that names the cause, and changes nothing."""

import re
import socket

import pytest

from browsing import path_of
from dav import XMLNS, calendar
from events import event, vcalendar, vevent

OAK = calendar("oak")
TIMES = ("20300603T100000", "20300603T110000")
EVENTS = [
    ("", "empty"),
    ("Dear all,", "begins with BEGIN:VCALENDAR"),
    (event("a")[:-30], "END:V"),
    (event("a").replace("UID:a\r\n", ""), "no UID"),
    (event("a").replace("Europe/London", "Mars/Olympus"), "Mars/Olympus"),
    (event("a").replace("Europe/London", "../zoneinfo/Europe/Berlin"), "is unknown"),
    (event("a", "20300230T100000"), "20300230T100000"),
    (event("a", *reversed(TIMES)), "date-range-invalid"),
    (event("a", TIMES[0], TIMES[0]), "date-range-invalid"),
    (event("a", *TIMES, "RRULE:FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30"), "never matches"),
    (event("a", *TIMES, "RRULE:FREQ=DAILY;COUNT=2000000000"), "limits.occurrences"),
    (event("a", *TIMES, "RRULE:FREQ=HOURLY;COUNT=3"), "limits.finest_rule"),
    (
        event("a", *TIMES, "RRULE:FREQ=DAILY;BYHOUR=1,2,3,4,5;BYMINUTE=1,2,3,4,5"),
        "limits.finest_rule",
    ),
    (event("a", *TIMES, "RRULE:FREQ=DAILY", "EXRULE:FREQ=WEEKLY"), "EXRULE"),
    (event("a", invite=[f"g{n}@guest.example" for n in range(1001)]), "limits.attendees"),
    (event("a", *TIMES, "DESCRIPTION:" + "x" * (4 << 20)), "limits.object_bytes"),
    (
        event(
            "a",
            *TIMES,
            "RRULE:FREQ=DAILY;COUNT=200",
            invite=[f"g{n}@guest.example" for n in range(999)],
        ),
        "five times",
    ),
    (vcalendar(vevent("a"), vevent("b")), "more than one UID"),
]
BODIES = [
    ("PROPFIND", "<D:propfind", "not well-formed"),
    ("PROPFIND", '<!DOCTYPE p [<!ENTITY e "e">]><propfind xmlns="DAV:">&e;</propfind>', "DOCTYPE"),
    ("PROPFIND", "<a>" * 33 + "</a>" * 33, "limits.xml_depth"),
    ("PROPPATCH", "", "needs an XML body"),
    ("REPORT", "<unheard-of/>", "supported-report"),
    ("REPORT", f"<C:calendar-query {XMLNS}/>", "valid-filter"),
    (
        "REPORT",
        f'<C:free-busy-query {XMLNS}><C:time-range start="soon"/></C:free-busy-query>',
        "soon",
    ),
]


def test_calendar_data_and_xml(site, alice):
    before = alice.sync(OAK).text
    for method, body, cause in [("PUT", *each) for each in EVENTS] + BODIES:
        answer = alice.request(method, OAK + ("a.ics" if method == "PUT" else ""), body, Depth=0)
        assert 400 <= answer.status < 500 and cause in answer.text, (body[:300], answer.text)
        assert answer.xml.tag == "{DAV:}error"
    assert alice.sync(OAK).text == before and site.operations() == []


def test_limits_are_configurable(make_site):
    limits = '[limits]\nobject_bytes = 1000\nattendees = 1\noccurrences = 5\nfinest_rule = "hourly"'
    alice = make_site(more=limits, users=["alice"]).start().client("alice")
    assert alice.save("oak", "a", *TIMES, "RRULE:FREQ=HOURLY;COUNT=5").status == 201
    assert "limits.occurrences" in alice.save("oak", "a", *TIMES, "RRULE:FREQ=HOURLY;COUNT=6").text
    assert "limits.attendees" in alice.save("oak", "a", invite=["bob", "max"]).text
    assert alice.save("oak", "a", title="x" * 1000).status == 413


def exchange(site, text):
    """Sends the bytes, and returns all that comes back."""
    with socket.create_connection(("127.0.0.1", site.port), timeout=30) as link:
        link.sendall(text.encode())
        link.shutdown(socket.SHUT_WR)
        return link.makefile("rb").read().decode()


def statuses(text):
    return [int(each) for each in re.findall(r"HTTP/1.1 (\d+) [^<\n]*\r\n", text)]


@pytest.fixture
def put(alice):
    login = alice.headers["Authorization"]
    return f"PUT {OAK}a.ics HTTP/1.1\r\nHost: h\r\nAuthorization: {login}\r\n"


def test_framing_that_is_wrong_or_cut_off(site, alice, put):
    body = event("a")
    for rest, cause in [
        (f"Content-Length: {len(body) + 5}\r\n\r\n{body}", f"{len(body)} of {len(body) + 5} bytes"),
        (f"Transfer-Encoding: chunked\r\n\r\n{len(body):x}\r\n{body}\r\n", "last chunk"),
        ("Transfer-Encoding: chunked\r\n\r\nxyz\r\n", "hexadecimal"),
        ("Content-Length: -1\r\n\r\n", "Content-Length"),
        ("Content-Length: abc\r\n\r\n", "Content-Length"),
        ("Content-Length: 1\r\nContent-Length: 2\r\n\r\nab", "Content-Length"),
        ("Content-Length : 2\r\n\r\nab", "not HTTP"),
        ("Content-Length: =?utf-8?q?2?=\r\n\r\nab", "Content-Length must be"),
        ("Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n", "both"),
        (
            "Content-Length: 99999999999999999999999\r\nExpect: 100-continue\r\n\r\n",
            "limits.object_bytes",
        ),
        ("X: " + "x" * 40000 + "\r\n\r\n", "32 kB"),
        ("X: x\r\n" * 101 + "\r\n", "over 100 headers"),
    ]:
        answer = exchange(site, put + rest)
        assert [each // 100 for each in statuses(answer)] == [4] and cause in answer, (
            rest[:80],
            answer,
        )
    assert alice.events("oak") == []


def test_a_body_is_never_taken_for_the_next_request(site, alice, put):
    inner = f"{put}Content-Length: {len(event('a'))}\r\n\r\n{event('a')}"
    for start in (f"PUT {OAK}x.ics", "GET /healthz", "POST /nowhere"):
        answer = exchange(
            site,
            (
                f"{start} HTTP/1.1\r\nHost: h\r\nContent-Length: {len(inner)}\r\n\r\n{inner}"
                "GET /healthz HTTP/1.1\r\nHost: h\r\n\r\n"
            ),
        )
        assert statuses(answer)[1:] == [200]
    assert alice.events("oak") == []


def test_chunks_with_a_trailer_and_a_request_without_a_length(site, put):
    chunked = (
        f"Transfer-Encoding: chunked\r\n\r\n{len(event('a')):x}\r\n{event('a')}\r\n0\r\nX-Sum:"
        " 1\r\n\r\n"
    )
    assert statuses(exchange(site, put + chunked + put.replace("PUT", "PROPFIND") + "\r\n")) == [
        201,
        207,
    ]


def test_a_request_names_one_valid_host(site, alice):
    def status(headers, version="1.1"):
        return statuses(exchange(site, f"GET /healthz HTTP/{version}\r\n{headers}\r\n"))

    for host in ("a.example", "a.example:8443", "[::1]:80", "127.0.0.1", ""):
        assert status(f"host: {host}\r\n") == [200], host
    for host in ("a b", "a,b", "a/b", "a@b", "a:b", "[::1", "a\r\nHost: a", "a\r\nHOST: b"):
        assert status(f"Host: {host}\r\n") == status(f"Host: {host}\r\n", "1.0") == [400], host
    assert (status(""), status("", "1.0")) == ([400], [200])
    whole = alice.request(
        "PROPFIND",
        "http://named.example/dav/principals/alice/",
        f"<D:propfind {XMLNS}><D:prop><C:calendar-home-set/></D:prop></D:propfind>",
        Host="ignored.example",
    )
    assert "http://named.example/dav/calendars/alice/" in whole.texts("D:href")


def test_no_answer_to_head_has_a_body(site):
    for rest in [
        "HTTP/1.1\r\n\r\n",
        "HTTP/2\r\nHost: h\r\n\r\n",
        "HTTP/1.1\r\nHost: h\r\n\r\n",
        "HTTP/1.1\r\nHost: h\r\nContent-Length: x\r\n\r\n",
        "HTTP/1.1\r\nHost: h\r\nContent-Length: 99999999\r\n\r\n",
        "HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\ncut",
        "HTTP/1.1\r\nX: " + "x" * 40000,
        "HTTP/1.1\r\nHost",
    ]:
        head, _, body = exchange(site, "HEAD /dav/ " + rest).partition("\r\n\r\n")
        assert head.startswith("HTTP/1.1 4") and body == "", rest[:80]
    both = exchange(site, "HEAD /healthz HTTP/1.1\r\nHost: h\r\n\r\nGET / HTTP/1.1\r\n\r\n")
    assert statuses(both) == [200, 400] and "ok" not in both and "one Host" in both
    door = path_of(site, "display", "oak")
    stream = exchange(site, f"HEAD {door}?events HTTP/1.1\r\nHost: h\r\n\r\n")
    assert statuses(stream) == [200] and "Content-Length" not in stream


def test_paths(alice):
    for name in ("100%.ics", "a%00.ics", "%2e%2e", "%ff.ics"):
        assert alice.put(OAK + name, event("a")).status == 400
