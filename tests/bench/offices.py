"""An office in which each room has ten weekly meetings without an end."""

import functools
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta

from events import vcalendar, vevent
from harness import Site

ROOMS = 200
WEEKLY = "RRULE:FREQ=WEEKLY"
RULES = """[policy]
hours = "Mon-Fri 07:00-20:00"
quota_hours_per_week = 60
check_in_minutes = 10
waiting_list = true
"""
# Last week's, so that today has meetings.
MONDAY = date.today() - timedelta(days=7 + date.today().weekday())


def span(day: int, hour: float) -> list[str]:
    """Fifty minutes, on a day that is counted from MONDAY."""
    start = datetime.fromisoformat(str(MONDAY)) + timedelta(days=day, hours=hour)
    return [f"{start + timedelta(minutes=each):%Y%m%dT%H%M%S}" for each in (0, 50)]


def load(site: Site, calendar: str, entries: list[str]) -> None:
    site.run("import", calendar, "-", "--as", "alice", stdin=vcalendar(*entries))


def with_rooms(folder: str, rooms: int, users: list[str]) -> Site:
    site = Site(folder, users=users)
    entry = '{{ id = "r{0}", kind = "conference", name = "Room {0}", seats = 8 }},\n'
    site.edit("resource = [", "resource = [" + "".join(map(entry.format, range(rooms))))
    return site


@functools.cache
def furnished(rooms: int) -> bytes:
    """The database. Each morning, each room has a meeting at nine and one at ten."""
    with tempfile.TemporaryDirectory() as folder:
        site = with_rooms(folder, rooms, ["alice", "bob", "carol"])
        entries = [
            vevent(f"{room}-{n}", *span(n % 5, 9 + n // 5), WEEKLY, by="alice", invite=[f"r{room}"])
            for room in range(rooms)
            for n in range(10)
        ]
        load(site, "alice", entries)
        site.sql("PRAGMA wal_checkpoint(TRUNCATE)")
        return site.database.read_bytes()


@contextmanager
def office(rooms: int = ROOMS, rules: str = RULES) -> Iterator[Site]:
    """Its server has not been started."""
    with tempfile.TemporaryDirectory() as folder:
        site = with_rooms(folder, rooms, [])
        site.database.touch(0o600)
        site.database.write_bytes(furnished(rooms))
        site.config.write_text(site.config.read_text() + rules)
        try:
            yield site
        finally:
            site.stop()
