"""What series, rules, displays and pages cost in an office of 200 rooms."""

import http.client
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from browsing import Reader, next_change, path_of, stream
from dav import Client
from events import event, nth_hour
from harness import PROGRAM, ROOT, VERA, Site
from meter import cpu_ms, cpu_seconds, table
from offices import MONDAY, ROOMS, RULES, WEEKLY, office, span

OFFICE_BENCH = ROOT.parent / "shared" / "bench" / "office-bench"
# A horizon is left out, since it refuses every series without an end.
ALL_RULES = RULES + """buffer_minutes = 5
min_minutes = 15
max_minutes = 480
notice_minutes = 0
enforce_seats = true
holidays = "holidays.ics"
"""


def shapes() -> None:
    """Each shape as a multiple of a plain booking, by the benchmark in ../shared/bench."""
    if not OFFICE_BENCH.exists():
        return print("../shared/bench is absent, so the shapes of an office are not measured\n")
    subprocess.run([sys.executable, OFFICE_BENCH, PROGRAM], check=True)
    print(flush=True)


def booking_ms(site: Site, client: Client, room: str, times: list[str], *lines: str) -> float:
    """The CPU for one invitation, which the room must accept."""
    uid, before = f"{room}-{times[0]}", cpu_seconds(site.process.pid)
    client.save(client.user, uid, *times, *lines, invite=[room], by=client.user)
    spent = 1000 * (cpu_seconds(site.process.pid) - before)
    stored = client.get(f"/dav/calendars/{client.user}/calendar/{uid}.ics").text
    assert "PARTSTAT=ACCEPTED" in stored and "REFUSED" not in stored, stored
    return spent


def endless_series(rooms: int = ROOMS) -> None:
    with office(rooms, rules="") as site:
        bob = site.start().client("bob")
        plain = statistics.median(booking_ms(site, bob, "oak", nth_hour(x)) for x in range(200))
    with office(rooms, ALL_RULES) as site:
        (site.folder / "holidays.ics").write_text(event("eve", "20331224", "20331225"))
        bob = site.start().client("bob")
        series = statistics.median(
            booking_ms(site, bob, f"r{x % rooms}", span(21 + x % 5, 12 + x // 5), WEEKLY)
            for x in range(30)
        )
    print(
        f"an accepted endless series with all rules on: {series:.2f} ms of CPU, which is"
        f" {series / plain:.1f} plain bookings of {plain:.2f} ms (target: 5)\n"
    )


def waits_while(client: Client, busy: Callable[[], bool], first: int = 0) -> list[float]:
    """Books a room a hundred times a second, and returns how many ms each answer took."""
    waits: list[float] = []
    while busy() or not waits:
        number, began = first + len(waits), time.perf_counter()
        times = span(7 * (4 + number // 50) + number // 10 % 5, 8 + number % 10)
        assert client.save("oak", f"plain{number}", *times).status == 201
        waits.append(1000 * (time.perf_counter() - began))
        time.sleep(0.01)
    return waits


def reload(rooms: int = ROOMS) -> None:
    with office(rooms) as site, ThreadPoolExecutor(1) as pool:
        bob = site.start().client("bob")
        bob.propfind("/dav/")
        site.edit("[policy]\n", "[policy]\nbuffer_minutes = 5\n")
        began = time.perf_counter()
        reloading = pool.submit(site.reload)
        waits = waits_while(bob, lambda: not reloading.done())
        assert "Reloaded" in reloading.result(), site.log
    print(
        f"a reload with a new buffer: {time.perf_counter() - began:.2f} s; the longest wait of"
        f" {len(waits)} writes was {max(waits):.0f} ms (target: 100)\n"
    )


def percent_of_a_core(site: Site, client: Client | None, first: int, seconds: int) -> float:
    """With a client, it makes four bookings a second, years ahead."""
    began, before = time.monotonic(), cpu_seconds(site.process.pid)
    for number in range(first, first + 4 * seconds):
        if client:
            assert client.save("r0", f"far{number}", *span(7 * (200 + number), 15)).status == 201
        time.sleep(0.25)
    return 100 * (cpu_seconds(site.process.pid) - before) / (time.monotonic() - began)


def follow(site: Site, path: str, fetches: list[str]) -> None:
    """Does what a display's browser does, until the server stops."""
    try:
        events, reader = stream(site, path), Reader(site)
        while next_change(events):
            fetches.append(path)
            reader.get(path)
    except (OSError, http.client.HTTPException):
        pass


def displays(rooms: int = ROOMS, seconds: int = 8) -> None:
    with ThreadPoolExecutor(rooms + 5) as pool, office(rooms) as site:
        paths = [path_of(site, "display", f"r{x}") for x in range(rooms)]
        paths += [path_of(site, "board", f"hall{x}") for x in range(5)]
        bob, fetches = site.start().client("bob"), list[str]()
        bob.propfind("/dav/")
        rows = [["no displays", 4, percent_of_a_core(site, bob, 0, seconds), 0]]
        for path in paths:
            pool.submit(follow, site, path, fetches)
        for client in (None, bob):
            # Each display is drawn when it connects and when the minute turns. Neither is measured.
            while (
                len(fetches) < len(paths)
                or percent_of_a_core(site, None, 0, 1) > 10
                or not 3 < time.time() % 60 < 58 - seconds
            ):
                time.sleep(0.1)
            before, load = len(fetches), percent_of_a_core(site, client, 1000, seconds)
            rows.append([f"{len(paths)} displays", 4 * bool(client), load, len(fetches) - before])
    table(["with", "bookings a second, years ahead", "% of a core", "pages fetched"], *rows)


def pages(rooms: int = ROOMS) -> None:
    year = f"from={MONDAY}&to={MONDAY + timedelta(days=364)}"
    day = MONDAY + timedelta(days=21)
    with office(rooms) as site:
        site.start().client("bob").invite("visit", ["oak", VERA], *span(21, 15))
        reader, rows = Reader(site, "carol"), []
        kinds = "arrivals catering equipment hotel transport meetings usage".split()
        cases = {
            "the desk's search (target: 20)": ("/desk?q=vera", VERA),
            "the timeline": (f"/?date={day}", "Meeting"),
            "the search for a room": (f"/find?date={day}&from=14:00&to=15:00", "Room 1"),
            "the same when all are taken": (f"/find?date={day}&from=09:00&to=10:00", "Oak"),
            **{f"a year's report: {x}": (f"/reports?kind={x}&{year}", "<h1>") for x in kinds},
            "a year's meetings as CSV": (f"/reports?kind=meetings&{year}&format=csv", "Room 1"),
        }
        for name, (path, words) in cases.items():
            assert words in reader.get(path).text, name
            rows.append([name, cpu_ms(site, (reader.get(path) for _ in range(3)))])
    table(["page", "ms of CPU"], *rows)
