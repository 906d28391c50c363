"""The same requests on a site of a million bookings and on one a hundredth of its size."""

import os
import shutil
import statistics
import subprocess
import time
from datetime import date, timedelta

from browsing import Reader
from dav import calendar, time_range
from events import vcalendar, vevent
from harness import PROGRAM, ROOT, Site
from meter import cpu_ms, megabytes, table

HEAD = """[site]
timezone = "Europe/London"
domains = ["example.org"]
[server]
listen = "127.0.0.1:0"
"""
WEEK = ("20300401T000000Z", "20300408T000000Z")
CASES = (
    "sync_poll query_week free_busy refuse_with_another_room refuse_when_all_are_taken book".split()
)
ROUNDS, EACH = 10, 200


def generated(size):
    """Kept between runs, since the large one takes minutes."""
    folder = ROOT / f"build/bench/site-{size}"
    if not (folder / "done").exists():
        shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    site = Site(folder, users=[])
    kinds = ['"conference"'] * 9 + ['"hotel"']
    entry = '[[resource]]\nid = "r{}"\nkind = {}\nseats = {}\n'
    rooms = (entry.format(x, kinds[x % 10], 4 + x % 13) for x in range(size))
    site.config.write_text(HEAD + "".join(rooms))
    if not (folder / "done").exists():
        subprocess.run([ROOT / "build/tests/generate_site", site.config], check=True)
        (folder / "done").touch()
    site.rooms = [f"r{x}" for x in range(size) if x % 10 != 9]
    return site


class Visitor:
    """One client, who goes from room to room, so that no cache of one calendar helps."""

    def __init__(self, site):
        self.site, self.client, self.turn, self.made = site, site.client("p0"), 0, []
        paths = map(calendar, site.rooms)
        self.tokens = {x: self.client.propfind(x, "<D:sync-token/>") for x in paths}

    def requests(self, case):
        for _ in range(EACH):
            self.turn += 1
            yield case(self, self.site.rooms[self.turn * 7 % len(self.site.rooms)])

    def sync_poll(self, room):
        [token] = self.tokens[calendar(room)].texts("D:sync-token")
        assert self.client.sync(calendar(room), token).names == []

    def query_week(self, room):
        assert len(self.client.query(calendar(room), time_range(*WEEK)).names) > 30

    def free_busy(self, room):
        assert self.client.busy(calendar(room), *WEEK)

    def refuse_when_all_are_taken(self, room):
        _, sentence = self.client.save(room, "x", "20300402T090000", "20300402T110000").refusal
        assert "next free" in sentence

    def refuse_with_another_room(self, room):
        _, sentence = self.client.save(room, "x", "20300402T063000", "20300402T073000").refusal
        assert "is free" in sentence

    def book(self, room):
        day = f"{date(2030, 1, 7) + timedelta(days=len(self.made) // 9):%Y%m%d}"
        minute = len(self.made) % 9
        span = (f"{day}T20{each:02}00" for each in (minute, minute + 1))
        assert self.client.save(room, f"new{len(self.made)}", *span).status == 201
        self.made.append(f"{calendar(room)}new{len(self.made)}.ics")

    def refusals(self):
        """Each time in a room that has just been taken at an hour when the others are free."""
        for room in self.site.rooms[: EACH // 25]:
            assert (
                self.client.save(room, "early", "20300402T060000", "20300402T080000").status == 201
            )
            yield cpu_ms(self.site, (self.refuse_with_another_room(room) for _ in range(25)))
            self.client.delete(calendar(room) + "early.ics")

    def cost(self, name):
        if name == "refuse_with_another_room":
            return statistics.mean(self.refusals())
        return cpu_ms(self.site, self.requests(getattr(Visitor, name)))


def started(site):
    began = time.perf_counter()
    site.start()
    return time.perf_counter() - began


def compare(sites):
    """In turns, so that both have the same share of the machine's moods."""
    visitors, rows = [Visitor(each) for each in sites], []
    try:
        for name in CASES:
            rounds = [[each.cost(name) for each in visitors] for _ in range(ROUNDS)]
            small, large = map(statistics.median, zip(*rounds))
            rows.append([name.replace("_", " "), small, large, large / small])
    finally:
        for each in visitors:
            for path in each.made:
                each.client.delete(path)
    table(["ms of CPU", "10 resources", "1,000 resources", "ratio"], *rows)


def find_ms(site, hour, found):
    reader, times = Reader(site, "p0"), []
    for day in range(1, 29):
        began = time.perf_counter()
        page = reader.get(f"/find?date=2030-04-{day:02}&from={hour}:00&to={hour}:30")
        times.append(1000 * (time.perf_counter() - began))
        assert (">Book</a>" in page.text) == found
    return statistics.median(times)


def command(site, *arguments):
    """Seconds, and the most megabytes that it had resident apart from mapped files."""
    began, most = time.perf_counter(), 0
    with open(os.devnull, "w") as nowhere:
        site.process = subprocess.Popen(
            [PROGRAM, *arguments, "--config", site.config], stdout=nowhere
        )
    while site.process.poll() is None:
        try:
            most = max(most, megabytes(site))
        except StopIteration:  # It has just ended.
            pass
        time.sleep(0.02)
    site.stop()
    return time.perf_counter() - began, most


def transfer(count):
    folder = ROOT / "build/bench/transfer"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    site = Site(folder, users=["alice"])
    days = (
        f"{date(2030, 1, 1) + timedelta(days=x // 10):%Y%m%d}T{8 + x % 10:02}" for x in range(count)
    )
    events = (vevent(x, x + "0000", x + "5900") for x in days)
    (folder / "all.ics").write_text(vcalendar(*events))
    yield f"import {count:,} events", *command(
        site, "import", "oak", folder / "all.ics", "--as", "alice"
    )
    yield f"export {count:,} events", *command(site, "export", "oak")


def scale():
    sites = [generated(size) for size in (10, 1000)]
    try:
        seconds = [started(each) for each in sites]
        compare(sites)
        table(
            ["", "10 resources", "1,000 resources"],
            ["seconds to start", *seconds],
            ["ms to find a room when all are free", *(find_ms(x, 14, True) for x in sites)],
            ["and when all are taken", *(find_ms(x, 11, False) for x in sites)],
            ["MB resident afterwards", *map(megabytes, sites)],
        )
    finally:
        for each in sites:
            each.stop()


def commands():
    checks = [(f"check {1000 * x:,} bookings", *command(generated(x), "check")) for x in (10, 1000)]
    table(["command", "seconds", "MB"], *transfer(10_000), *transfer(100_000), *checks)
