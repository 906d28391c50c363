"""A slow database behind displays, and a system that refuses threads."""

import os
import re
import resource
import socket
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from browsing import Reader, next_change, path_of, stream
from harness import wait_for
from mailing import mail_section

pytestmark = pytest.mark.once

STACK = 512 << 20
NO_LIMIT = resource.RLIM_INFINITY


def large_stacks():
    resource.setrlimit(resource.RLIMIT_STACK, (STACK, STACK))


def size_of(site):
    status = Path(f"/proc/{site.process.pid}/status").read_text()
    return int(re.search(r"VmSize:\s*(\d+) kB", status)[1]) << 10


def refuse_threads(site):
    """Leaves address space for ordinary work, but not for another thread's stack."""
    most = size_of(site) + STACK - (32 << 20)
    resource.prlimit(site.process.pid, resource.RLIMIT_AS, (most, NO_LIMIT))


def allow_threads(site):
    resource.prlimit(site.process.pid, resource.RLIMIT_AS, (NO_LIMIT, NO_LIMIT))


def lock_links(site):
    """Whatever reads a secret link waits, until the connection that this returns is closed."""
    database = site.connect()
    database.cursor().execute("BEGIN; LOCK TABLE links")
    return closing(database)


def readers_waiting(site):
    return site.sql("SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'links'::regclass")


def test_time_outs_go_on_while_a_display_waits_for_the_database(make_site, postgres):
    site = make_site(postgres=postgres, users=[], more="[limits]\nrequest_seconds = 1").start()
    events = stream(site, path_of(site, "display", "oak"))
    assert next_change(events)
    with lock_links(site):
        wait_for(lambda: site.sql("NOTIFY caviar") or readers_waiting(site))
        with socket.create_connection(("127.0.0.1", site.port), timeout=60) as link:
            link.sendall(b"GET /he")
            assert link.recv(100).startswith(b"HTTP/1.1 408")
        assert readers_waiting(site)
    assert next(line for line in events if line.strip()).startswith(b"data: ")


def test_without_new_threads_requests_get_503_until_there_are_some(make_site):
    site = make_site(users=["alice"]).start(preexec_fn=large_stacks)
    door = path_of(site, "display", "oak")
    refuse_threads(site)
    for answer in (site.client("alice").propfind("/dav/"), Reader(site).get(door + ".png")):
        assert answer.status == 503 and answer.headers["Retry-After"]
    assert Reader(site).get(door).status == 200 and "thread could not be started" in site.log
    allow_threads(site)
    assert site.client("alice").propfind("/dav/").status == 207


def test_without_spare_threads_a_server_whose_workers_are_held_says_so(make_site, postgres):
    site = make_site(postgres=postgres, users=[]).start(preexec_fn=large_stacks)
    door = path_of(site, "display", "oak")
    refuse_threads(site)
    with lock_links(site), ExitStack() as stack:
        for _ in range(max(16, 2 * os.cpu_count())):
            link = stack.enter_context(socket.create_connection(("127.0.0.1", site.port)))
            link.sendall(f"GET {door} HTTP/1.1\r\nHost: h\r\n\r\n".encode())
        wait_for(lambda: "overloaded" in Reader(site).get("/assets/icon.svg").text)
        allow_threads(site)
    wait_for(lambda: Reader(site).get(door).status == 200)


def test_timed_jobs_that_get_no_thread_at_a_reload_start_later(make_site, sink):
    site = make_site(users=[]).start(preexec_fn=large_stacks)
    refuse_threads(site)
    site.config.write_text(site.config.read_text() + mail_section(sink.port))
    assert "timed jobs wait" in site.reload()
    allow_threads(site)
    wait_for(lambda: "All timed jobs are running" in site.log)
