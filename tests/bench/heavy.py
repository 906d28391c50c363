"""An ordinary booking beside 24 of the heaviest requests that the limits allow."""

import multiprocessing
import statistics
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import timedelta
from itertools import cycle
from typing import NamedTuple

from browsing import Reader
from dav import PASSWORD, XMLNS, Client, calendar
from events import address, event, nth_hour, vcalendar, vevent
from harness import Site
from meter import peak_megabytes, table
from office import waits_while
from offices import MONDAY, ROOMS, load, office

AT_ONCE = 24
EVENTS = 10_000
USERS = [f"heavy{x}" for x in range(6)]


class Request(NamedTuple):
    method: str
    path: str
    body: bytes
    headers: dict[str, str]


def report(root: str, content: str) -> bytes:
    return f"<C:{root} {XMLNS}>{content}</C:{root}>".encode()


def requests_of(site: Site, user: str) -> dict[str, Request]:
    """The calendar of the Birch Room is the large one."""
    login, cookie = site.client(user).headers, Reader(site, user).headers
    assert site.client(user).save(user, "daily", *nth_hour(0), "RRULE:FREQ=DAILY").status == 201
    year = f"/reports?kind=meetings&from={MONDAY}&to={MONDAY + timedelta(days=365)}&format=csv"
    expand = report(
        "calendar-query",
        '<D:prop><C:calendar-data><C:expand start="20300101T000000Z" end="20840101T000000Z"/>'
        '</C:calendar-data></D:prop><C:filter><C:comp-filter name="VCALENDAR"/></C:filter>',
    )
    hrefs = "".join(f"<D:href>{calendar('birch')}{x}.ics</D:href>" for x in range(EVENTS))
    multiget = report("calendar-multiget", "<D:prop><C:calendar-data/></D:prop>" + hrefs)
    text = event("text", *nth_hour(0), "DESCRIPTION:" + "long " * 790_000)
    changed = [
        vevent("dates", *nth_hour(24 * x + 1), f"RECURRENCE-ID:{nth_hour(24 * x)[0]}")
        for x in range(19_999)
    ]
    dates = vcalendar(vevent("dates", *nth_hour(0), "RRULE:FREQ=DAILY;COUNT=20000"), *changed)
    files = f"/dav/calendars/{user}/files/"
    assert site.client(user).request("MKCALENDAR", files).status == 201
    return {
        "year reports": Request("GET", year, b"", cookie),
        "expansions": Request("REPORT", calendar(user), expand, login),
        "multigets": Request("REPORT", calendar("birch"), multiget, login),
        "feeds": Request("GET", site.feed("birch"), b"", {}),
        "whole calendars": Request("GET", calendar("birch"), b"", login),
        "PUTs of a 4 MB text": Request("PUT", files + "text.ics", text.encode(), login),
        "PUTs of 20,000 changed dates": Request("PUT", files + "dates.ics", dates.encode(), login),
    }


def repeat(port: int, request: Request, seconds: float) -> Counter[int]:
    """Counts the statuses. After a refusal it waits as it is told to."""
    connection, end = Client(port, None).connection, time.monotonic() + seconds
    statuses = Counter[int]()
    connection.timeout = 300
    while time.monotonic() < end:
        # Each save differs from the last, so that it has to be written.
        body = request.body.replace(b"SUMMARY:Meeting", b"SUMMARY:%d" % time.monotonic_ns(), 1)
        connection.request(request.method, request.path, body, request.headers)
        response = connection.getresponse()
        while response.read(1 << 20):
            pass
        statuses[response.status] += 1
        if response.status >= 400:
            assert response.status in (429, 503), response.status
            time.sleep(max(0, min(int(response.headers["Retry-After"]), end - time.monotonic())))
    return statuses


def send_all(port: int, requests: list[Request], seconds: float) -> Counter[int]:
    with ThreadPoolExecutor(len(requests)) as pool:
        return sum(pool.map(lambda each: repeat(port, each, seconds), requests), Counter())


def cases_of(site: Site) -> dict[str, list[Request]]:
    by_user = [requests_of(site, each) for each in USERS]
    kinds = list(by_user[0])
    senders = [each for each, _ in zip(cycle(by_user), range(AT_ONCE))]
    return {
        **{kind: [each[kind] for each in senders] for kind in kinds},
        "all kinds": [each[kind] for each, kind in zip(senders, cycle(kinds))],
        "all kinds, from one user": [by_user[0][kind] for _, kind in zip(senders, cycle(kinds))],
    }


def heavy(rooms: int = ROOMS, seconds: float = 3) -> None:
    # The load comes from another process, so that its threads do not delay the one that is timed.
    spawn = multiprocessing.get_context("spawn")
    with office(rooms, rules="") as site, ProcessPoolExecutor(1, spawn) as other:
        for name in USERS:
            words = ("--email", address(name), "--role", "desk", "--password-stdin")
            site.run("user", "add", name, *words, stdin=PASSWORD)
        notes = "DESCRIPTION:" + "notes " * 200
        load(site, "birch", [vevent(x, *nth_hour(x), notes) for x in range(EVENTS)])
        bob, rows, booked = site.start().client("bob"), [], 0
        bob.propfind("/dav/")
        for name, requests in cases_of(site).items():
            peak_megabytes(site)
            sending = other.submit(send_all, site.port, requests, seconds)
            waits = waits_while(bob, lambda: not sending.done(), booked)
            booked += len(waits)
            statuses = ", ".join(f"{n} × {x}" for x, n in sorted(sending.result().items()))
            p99 = statistics.quantiles(waits, n=100, method="inclusive")[98]
            times = (statistics.median(waits), p99, max(waits))
            rows.append([name, statuses, round(peak_megabytes(site)), *map(round, times)])
    heading = ["peak MB (target: 150)", "ms for a booking", "99th percentile (target: 50)", "worst"]
    table([f"{AT_ONCE} at once", "answers", *heading], *rows)
