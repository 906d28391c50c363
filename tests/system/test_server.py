"""Races, crashes, connections, TLS and logins."""

import resource
import socket
import ssl
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta

import pytest

from dav import calendar
from events import event
from harness import wait_for
from servers import make_certificate

OAK = calendar("oak")


def hour(number):
    start = datetime(2030, 1, 1) + timedelta(hours=number)
    return f"{start:%Y%m%dT%H%M%SZ}", f"{start + timedelta(hours=1):%Y%m%dT%H%M%SZ}"


def test_32_simultaneous_bookings_have_one_winner(site):
    barrier = threading.Barrier(32)

    def compete(number):
        client = site.client(("alice", "bob")[number % 2])
        results = []
        for slot in range(5):
            barrier.wait()
            results.append(client.save("oak", f"r{slot}-{number}", *hour(slot)).status)
        return results

    with ThreadPoolExecutor(32) as pool:
        for statuses in zip(*pool.map(compete, range(32))):
            assert sorted(statuses) == [201] + [403] * 31
    assert len(site.client("alice").events("oak")) == 5


@pytest.mark.once
def test_check_fails_on_a_damaged_database_and_names_the_breach(site, alice):
    alice.save("oak", "a")
    alice.save("oak", "b", *hour(1), "RRULE:FREQ=YEARLY")
    alice.invite("c", ["birch"])
    site.stop()
    sound = site.database.read_bytes()
    for damage, finding in [
        (
            (
                "INSERT INTO holds SELECT part, resource, tier, begins + 60, ends, '9' FROM holds"
                " WHERE part = 1"
            ),
            "law 1 ",
        ),
        ("DELETE FROM holds WHERE part = 18", "law 2 "),
        ("DELETE FROM holds WHERE part = 16", "law 10 "),
        ("DELETE FROM holds", "claimed by an event, but not held"),
        ("DELETE FROM endless_holds", "claimed by an event, but not held"),
        ("DELETE FROM objects WHERE uid = 'a'", "held, but no event claims it"),
        (
            "DELETE FROM objects WHERE origin IS NOT NULL",
            "not shown at its times in the calendar of birch",
        ),
        ("UPDATE texts SET data = replace(data, 'T110000', 'T120000')", "claims other things"),
        ("UPDATE texts SET data = substr(data, 1, 99)", "cannot be read"),
        ("DELETE FROM occurrences", "indexed at other times"),
        ("UPDATE holds SET ends = ends + 99999", "wrong tier"),
    ]:
        site.sql(damage)
        assert finding in site.run("check", status=1).stdout, damage
        site.database.write_bytes(sound)
    site.database.write_bytes(sound[:8192] + bytes(len(sound) - 8192))
    site.run("check", status=1)
    site.database.write_bytes(sound)


@pytest.mark.once
def test_a_newer_or_a_foreign_database_is_refused_untouched(make_site):
    site = make_site(users=["alice"])
    sound = site.database.read_bytes()
    for pragma, cause in (
        ("user_version = 99", "newer caviar"),
        ("application_id = 1", "another program"),
    ):
        site.sql(f"PRAGMA {pragma}")
        before = site.database.read_bytes()
        assert cause in site.run("serve", status=1).stderr
        assert site.database.read_bytes() == before
        site.database.write_bytes(sound)
    assert site.database.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("descriptors", [900, 200])
def test_idle_and_slow_connections_starve_nobody(make_site, descriptors):
    site = make_site(users=["alice"])
    site.start(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (descriptors, descriptors))
    )
    with ExitStack() as stack:
        for number in range(500):
            link = stack.enter_context(socket.create_connection(("127.0.0.1", site.port)))
            unfinished = b"PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nab"
            link.sendall((b"", b"GET /he", unfinished)[number % 3])
        assert site.client("alice").save("oak", "a").status == 201


def test_a_trickle_is_cut_off_by_the_deadline_for_the_whole_request(make_site):
    site = make_site(more="[limits]\nrequest_seconds = 1", users=[]).start()
    with socket.create_connection(("127.0.0.1", site.port), timeout=0.1) as link:

        def trickle():
            link.sendall(b"x")
            with suppress(TimeoutError):
                return link.recv(1000)

        answer = wait_for(trickle)
    assert answer.startswith(b"HTTP/1.1 408") and b"limits.request_seconds" in answer


def test_sigterm_lets_a_request_that_has_begun_finish(site, alice):
    body = event("a").encode()
    with socket.create_connection(("127.0.0.1", site.port), timeout=30) as link:
        link.sendall(
            f"PUT {OAK}a.ics HTTP/1.1\r\nAuthorization: {alice.headers['Authorization']}\r\n"
            f"Host: h\r\nExpect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n".encode()
        )
        assert link.recv(100).startswith(b"HTTP/1.1 100")
        site.process.terminate()
        wait_for(lambda: "Finishing" in site.log)
        link.sendall(body)
        assert link.recv(1000).startswith(b"HTTP/1.1 201")


def test_tls_and_a_new_certificate_by_sighup(make_site):
    site = make_site(more='tls_certificate = "cert.pem"\ntls_key = "key.pem"', users=["alice"])
    assert "cert.pem: No such file" in site.run("serve", status=2).stderr
    old = make_certificate(site.folder)
    alice = site.start().client("alice", tls=old)
    assert alice.save("oak", "a", title="x" * 3000000).status == 201
    assert len(alice.get(OAK + "a.ics").text) > 3000000
    assert (
        alice.propfind("/dav/principals/alice/", "<C:calendar-home-set/>")
        .texts("D:href")[1]
        .startswith("https://")
    )
    new = make_certificate(site.folder)
    site.reload()
    assert site.client("alice", tls=new).get("/healthz").status == 200
    with pytest.raises(ssl.SSLCertVerificationError):
        site.client("alice", tls=old).get("/healthz")
    (site.folder / "key.pem").write_text("spoilt")
    assert "not reloaded" in site.reload()
    assert (
        site.client("alice", tls=new).get("/healthz").status == alice.get("/healthz").status == 200
    )


def test_passwords_are_not_taken_in_clear_beyond_loopback(make_site):
    assert "in clear" in make_site(users=[]).run("serve", "--listen", "0.0.0.0:0", status=2).stderr


def test_a_second_server_cannot_take_the_port(site):
    assert (
        "Cannot listen" in site.run("serve", "--listen", f"127.0.0.1:{site.port}", status=1).stderr
    )


def test_logins_follow_the_command_line_at_once(site, alice):
    def status(user, password="secret"):
        return site.client(user, password=password).propfind("/dav/").status

    assert [status("alice"), status("Alice@Example.org")] == [207, 207]
    assert [status("alice", "wrong"), status("alice", ""), status("nobody"), status("oak")] == [
        401
    ] * 4
    site.run("user", "passwd", "alice", "--password-stdin", stdin="nëw: word\r\n")
    assert [alice.propfind("/dav/").status, status("alice", "nëw: word")] == [401, 207]
    site.run("user", "remove", "alice")
    assert status("alice", "nëw: word") == 401
    assert "secret" not in site.log and "wrong" not in site.log


def test_guessing_is_throttled_and_cannot_lock_the_user_out(site):
    guesses = [
        site.client("alice", password=f"guess{n}").propfind("/dav/").status for n in range(12)
    ]
    assert guesses == [401] * 10 + [429] * 2
    assert site.client("alice").propfind("/dav/").status == 207
