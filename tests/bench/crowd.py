"""Many connections, slow requests, and more than the server can take. All of it ends by itself."""

import resource
import socket
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from browsing import path_of
from dav import calendar
from meter import megabytes, status, table

DAILY = "RRULE:FREQ=DAILY;COUNT=15000"
EXPAND = '<C:expand start="20300101T000000Z" end="20800101T000000Z"/>'


def get_ms(client):
    began = time.perf_counter()
    assert client.get(calendar("oak") + "small.ics").status == 200
    return 1000 * (time.perf_counter() - began)


def connect(site, request):
    connection = socket.create_connection(("127.0.0.1", site.port))
    connection.sendall(request.encode())
    return connection


def crowd(site):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 10_000), most))
    alice, rows = site.client("alice"), []
    alice.save("oak", "small")
    alice.save("alice", "huge", "20300603T100000", "20300603T110000", DAILY)

    def note(what):
        times = [time.sleep(0.01) or get_ms(alice) for _ in range(100)]
        rows.append(
            [what, status(site, "Threads"), megabytes(site), statistics.median(times), max(times)]
        )

    def huge(_):
        return site.client("alice").query(calendar("alice"), data=EXPAND)

    events = f"GET {path_of(site, 'display', 'oak')}?events HTTP/1.1\r\nHost: h\r\n\r\n"
    held = [connect(site, each) for each in ["", events] * 5]
    note("10 connections")
    held += [connect(site, "") for _ in range(5000)] + [connect(site, events) for _ in range(2000)]
    held += [
        connect(site, "PUT /dav/ HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nslow")
        for _ in range(200)
    ]
    note("5,000 idle, 2,000 displays and 200 slow senders")
    for each in held:
        each.close()
    with ThreadPoolExecutor(24) as pool:
        answers = pool.map(huge, range(96))
        note("24 huge queries at a time")
        assert {each.status for each in answers} <= {207, 429}
    table(["beside", "threads", "MB", "ms for a GET", "at worst"], *rows)
    with ThreadPoolExecutor(200) as pool:
        answers = Counter((x.status, x.headers["Retry-After"]) for x in pool.map(huge, range(200)))
    print(f"200 huge queries at once, by status and Retry-After: {dict(answers)}\n")
