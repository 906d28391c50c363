"""The public HandlerFactory, mounted in a stock Poco::Net::HTTPServer."""

import http.client
import socket
import subprocess

import pytest

from browsing import Reader, around_noon, next_change, path_of, stream
from dav import PASSWORD, calendar
from events import event
from harness import VERA, wait_for
from mailing import mail_section
from mounting import EXAMPLE, book_and_be_refused, mount

OAK = "/rooms" + calendar("oak")


@pytest.fixture
def site(make_site):
    return mount(around_noon(make_site()))


def put_raw(client, headers, body):
    """Sends a PUT, ends the sending side, and returns all that the server says."""
    head = f"PUT {OAK}a.ics HTTP/1.1\r\nHost: here\r\nContent-Type: text/calendar\r\n"
    login = f"Authorization: {client.headers['Authorization']}\r\n"
    with socket.create_connection(("127.0.0.1", client.connection.port), 60) as connection:
        connection.sendall(f"{head}{login}{headers}\r\n\r\n{body}".encode())
        connection.shutdown(socket.SHUT_WR)
        return connection.makefile("rb").read().decode()


@pytest.mark.parametrize("path", ["/tools/rooms", "/dav", ""])
def test_a_room_is_booked_and_a_clash_is_refused(make_site, path):
    site = mount(make_site(), path)
    book_and_be_refused(site, path)
    assert site.client(None).get("/.well-known/caldav").headers["Location"] == path + "/dav/"


def test_the_pages_are_under_the_path_and_the_rest_is_left_to_the_host(site):
    reader = Reader(site)
    assert reader.get("/rooms/mine").headers["Location"].startswith("/rooms/login")
    entered = reader.post("/rooms/login", name="alice", password=PASSWORD)
    assert "Path=/rooms;" in entered.headers["Set-Cookie"]
    reader.headers["Cookie"] = entered.headers["Set-Cookie"].partition(";")[0]
    assert reader.request("HEAD", "/rooms/mine").status == 200
    assert 'href="/rooms/assets/' in reader.get("/rooms/mine").text
    assert [Reader(site).get(each).status for each in ("/mine", "/roomsmine")] == [501, 501]


def test_only_a_whole_body_within_the_limits_is_taken(site, alice):
    body = event("a")
    chunk = f"{len(body):x}\r\n{body}\r\n"
    for headers, sent, status, words in [
        (f"Content-Length: {len(body) + 1}", body, 400, "cut off"),
        ("Transfer-Encoding: chunked", chunk, 400, "last chunk is missing"),
        ("Content-Length: -1", body, 400, "one number"),
        ("Content-Length: 5\r\nTransfer-Encoding: chunked", chunk, 400, "both"),
        ("Content-Length: 5000000", "x" * 5000000, 413, "limits.object_bytes"),
        ("Transfer-Encoding: chunked", "fffffff\r\n", 413, "limits.object_bytes"),
    ]:
        answer = put_raw(alice, headers, sent)
        assert answer.startswith(f"HTTP/1.1 {status} ") and words in answer
        assert answer.count("HTTP/1.1 ") == 1
    assert alice.query(OAK).names == []
    whole = put_raw(alice, "Transfer-Encoding: chunked", chunk + "0\r\nX-Trailer: 1\r\n\r\n")
    assert whole.startswith("HTTP/1.1 201 ") and whole.count("HTTP/1.1 ") == 1


def test_a_body_is_never_taken_for_the_next_request(site):
    client = site.client(None)
    assert client.put(OAK + "a.ics", "GET /rooms/healthz HTTP/1.1\r\n\r\n").status == 401
    assert client.get("/rooms/nothing").status == 404
    client.connection.putrequest("PROPFIND", OAK)  # With neither a length nor chunks.
    client.connection.endheaders()
    assert client.connection.getresponse().status == 401


def test_guessing_is_throttled_and_cannot_lock_the_user_out(site):
    guesses = [site.client("alice", password=f"guess{n}").propfind(OAK).status for n in range(11)]
    assert guesses == [401] * 10 + [429]
    assert site.client("alice").propfind(OAK).status == 207


def test_displays_get_events_from_half_of_the_threads_and_let_the_server_stop(site, alice):
    door = "/rooms" + path_of(site, "display", "oak")
    streams = [stream(site, door) for _ in range(32)]
    assert all(map(next_change, streams))
    another = http.client.HTTPConnection("127.0.0.1", site.port, timeout=60)
    another.request("GET", door + "?events")
    assert another.getresponse().status == 503
    assert alice.put(OAK + "a.ics", event("a")).status == 201
    assert next_change(streams[0])
    site.stop()


def test_the_timed_jobs_send_mail(make_site, sink):
    site = mount(make_site(more=mail_section(sink.port)))
    invitation = event("a", invite=["oak", VERA], by="alice")
    assert site.client("alice").put(f"/rooms{calendar('alice')}a.ics", invitation).status == 201
    wait_for(lambda: sink.messages)


@pytest.mark.once
@pytest.mark.parametrize(
    "path, words", [("rooms/", "cannot be mounted"), ("/other", 'has the path "/rooms"')]
)
def test_a_path_that_cannot_work_is_refused(make_site, path, words):
    site = make_site(more='public_url = "https://example.org/rooms"')
    done = subprocess.run(
        [EXAMPLE, site.config, "127.0.0.1:0", path], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 1 and words in done.stderr
