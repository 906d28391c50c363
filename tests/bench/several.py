"""One, two and three servers behind HAProxy on one PostgreSQL. Each load ends by itself."""

import itertools
import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

from cluster import HaProxy, Postgres, twin
from dav import calendar
from events import event, nth_hour
from harness import Site
from meter import cpu_seconds, table

CLIENTS, SECONDS = 12, 6
HOURS = itertools.count()


def family_seconds(pid):
    """The CPU of a process and its children, living or not."""

    def used(process, fields):
        try:
            ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[fields]
        except OSError:
            return 0
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return used(pid, slice(11, 15)) + sum(used(each, slice(11, 13)) for each in children)


def book(client, room):
    hour = next(HOURS)
    answer = client.save(room, hour, *nth_hour(hour))
    assert answer.status == 201, answer.text


def read(client, room):
    assert client.get(f"{calendar(room)}first.ics").status == 200


CASES = {
    "bookings, a room for each client": book,
    "bookings, all of one room": lambda client, room: book(client, "room0"),
    "GET": read,
}


def measure(balancer, postgres, request):
    """Requests a second; and ms of CPU for each, in the servers and in PostgreSQL."""

    def used():
        own = sum(cpu_seconds(each.process.pid) for each in balancer.servers)
        return own, family_seconds(postgres.process.pid)

    def load(seconds):
        def work(number):
            client, count = balancer.client("alice"), 0
            while time.monotonic() < end:
                request(client, f"room{number}")
                count += 1
            return count

        end = time.monotonic() + seconds
        with ThreadPoolExecutor(CLIENTS) as pool:
            return sum(pool.map(work, range(CLIENTS)))

    load(1)
    before, count = used(), load(SECONDS)
    return [count // SECONDS, *(1000 * (b - a) / count for a, b in zip(before, used()))]


def run_with(count, postgres, stack):
    site = Site(
        stack.enter_context(tempfile.TemporaryDirectory()), users=["alice"], postgres=postgres
    )
    for each in range(CLIENTS):
        room = f'{{ id = "room{each}", kind = "conference", name = "Room {each}", seats = 4 }}'
        site.edit("resource = [", f"resource = [\n  {room},")
    servers = [twin(site, each).start() for each in range(count)]
    for each in servers:
        stack.callback(each.stop)
    balancer = stack.enter_context(closing(HaProxy(servers)))
    balancer.start()
    for each in range(CLIENTS):
        balancer.client("alice").put(
            f"{calendar(f'room{each}')}first.ics", event("first", "20290603", "20290604")
        )
    rows = [[name, count, *measure(balancer, postgres, each)] for name, each in CASES.items()]
    site.run("check")
    return rows


def several():
    rows = []
    with closing(Postgres()) as postgres:
        postgres.start()
        for count in (1, 2, 3):
            with ExitStack() as stack:
                rows += run_with(count, postgres, stack)
    rows.sort(key=lambda row: list(CASES).index(row[0]))
    table(["case", "servers", "a second", "caviar, ms of CPU", "PostgreSQL, ms of CPU"], *rows)
