"""Meetings and the rooms' copies of them, as both stand-ins of tenant.py keep them.

Times are wall times without a zone. A date of a series is known by the start that its rule gives.
"""

import copy
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta, timezone
from itertools import count, takewhile
from zoneinfo import ZoneInfo

from dateutil.rrule import rrulestr

SITE_ZONE = "Europe/London"
FAR = datetime.now() + timedelta(days=3 * 366)  # Where an endless series is cut off.
TODAY = date.today()  # Fixed, so that a test may run past midnight.
MONDAY = TODAY + timedelta(days=14 - TODAY.weekday())
ARRIVALS = count()


def soon(days, hour=10, minute=0):
    """So many days after the Monday of the week after next: only the coming year is read."""
    return datetime.combine(MONDAY + timedelta(days=days), time(hour, minute))


def to_utc(wall, zone=SITE_ZONE):
    return wall.replace(tzinfo=ZoneInfo(zone)).astimezone(timezone.utc)


def to_wall(moment, zone=SITE_ZONE):
    return moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None)


@dataclass
class Meeting:
    name: str
    organizer: str
    invited: list  # Addresses.
    start: datetime
    end: datetime
    title: str = "Meeting"
    text: str = ""
    rule: str = ""  # Such as "FREQ=WEEKLY;COUNT=4". An UNTIL is a wall time, without Z.
    zone: str = SITE_ZONE
    all_day: bool = False
    private: bool = False
    free: bool = False  # Shown as free.
    wants_answer: bool = True
    hides_guests: bool = False
    foreign_uid: str = ""  # Set if another program made the meeting, under this UID.
    sequence: int = 0
    changed: dict = field(default_factory=dict)  # A Meeting for each date that differs.
    excluded: set = field(default_factory=set)

    def dates(self, until=FAR):
        """Also the excluded ones."""
        return list(takewhile(lambda x: x < until, rrulestr(self.rule, dtstart=self.start)))

    def on(self, day):
        if day in self.changed:
            return self.changed[day]
        end = day + (self.end - self.start)
        return replace(self, start=day, end=end, rule="", changed={}, excluded=set())

    def span(self):
        return to_utc(self.start, self.zone), to_utc(self.end, self.zone)


@dataclass
class Copy:
    """What a room has of a meeting. `statuses` has None for the whole, and dates that differ."""

    id: str
    meeting: Meeting
    statuses: dict  # Each "none", "accepted", "tentative" or "declined".
    has_series: bool = True  # False if the room has only the dates in `statuses`.
    own: bool = False  # Made in the room's calendar.
    posted: dict = None  # What the application sent to make it.
    cancelled: set = field(default_factory=set)  # By the organizer. None stands for the whole.
    removed: set = field(default_factory=set)  # From the room's calendar. None likewise.
    comments: dict = field(default_factory=dict)
    revision: int = 0  # The room's version when the whole last changed.
    versions: dict = field(default_factory=dict)  # The same for dates that changed since.
    created: datetime = field(
        default_factory=lambda: datetime(2019, 1, 1) + timedelta(seconds=next(ARRIVALS))
    )

    def status(self, day=None):
        return self.statuses.get(day, self.statuses.get(None, "none"))

    def version(self, day=None):
        """That of the whole also rises when one date changes."""
        if day:
            return self.versions.get(day, self.revision)
        return max([self.revision, *self.versions.values()])

    def is_cancelled(self, day=None):
        return bool({None, day} & self.cancelled)

    def is_removed(self, day=None):
        return bool({None, day} & self.removed)

    def days(self):
        """[None] for a meeting that does not repeat."""
        if not self.meeting.rule:
            return [None]
        return self.meeting.dates() if self.has_series else sorted(self.statuses)

    def on(self, day):
        return self.meeting.on(day) if day else self.meeting

    def differs_on(self, day):
        return day in self.meeting.changed or day in self.statuses or day in self.cancelled

    def is_busy(self, day):
        gone = self.is_cancelled(day) or self.is_removed(day)
        return not (gone or self.status(day) == "declined" or self.on(day).free)


class Room:
    def __init__(self, name, address, seats):
        self.name, self.address, self.seats = name, address, seats
        self.title = f"{name.capitalize()} Room"
        self.copies = {}  # By the meeting's name.
        self.version = 0
        self.auto_accepts = False

    def touch(self, held, day=None):
        self.version += 1
        if day:
            held.versions[day] = self.version
        else:
            held.revision, held.versions = self.version, {}

    def entries(self):
        return [(held, day) for held in self.copies.values() for day in held.days()]

    def clashes(self, held, day):
        spans = [held.on(each).span() for each in ([day] if day else held.days())]
        others = [x.on(d).span() for x, d in self.entries() if x is not held and x.is_busy(d)]
        return any(a < end and start < b for a, b in spans for start, end in others)

    def receive(self, meeting, new_id, moved, dropped, resets):
        """Files the organizer's version of the whole meeting. Returns the days to be answered."""
        held = self.copies.get(meeting.name)
        if self.address not in meeting.invited:
            if held and not held.is_cancelled() and (held.has_series or moved or dropped):
                self.receive_cancellation(meeting.name, None)
            return []
        fresh = not held or not held.has_series or held.is_removed() or held.is_cancelled()
        if fresh:
            held = self.copies[meeting.name] = Copy(new_id, meeting, {None: "none"})
            held.statuses.update(dict.fromkeys(meeting.changed, "none"))
        elif moved:
            held.statuses = {None: "none" if resets else held.status()}
            held.cancelled, held.removed, held.comments = set(), set(), {}
        held.meeting = copy.deepcopy(meeting)
        kept = {None, *held.days()}
        held.statuses = {day: status for day, status in held.statuses.items() if day in kept}
        absent = {day for day, x in meeting.changed.items() if self.address not in x.invited}
        held.removed |= (meeting.excluded | absent) - held.cancelled
        self.touch(held)
        return [day for day, status in held.statuses.items() if status == "none"]

    def receive_date(self, meeting, day, new_id, moved, resets):
        """The same for one date, which is all that the room has if it lacks the series."""
        held = self.copies.get(meeting.name)
        if self.address not in meeting.changed[day].invited:
            self.receive_cancellation(meeting.name, day)
            return []
        if not held or held.is_removed() or held.is_cancelled():
            held = self.copies[meeting.name] = Copy(new_id, meeting, {}, has_series=False)
        fresh = held.is_removed(day) or held.is_cancelled(day)
        held.statuses[day] = "none" if fresh or (moved and resets) else held.status(day)
        held.meeting = copy.deepcopy(meeting)
        held.cancelled.discard(day)
        held.removed.discard(day)
        self.touch(held, day)
        return [day] if held.status(day) == "none" else []

    def receive_cancellation(self, name, day):
        held = self.copies.get(name)
        if held and (day is None or day in held.days()):
            held.cancelled.add(day)
            self.touch(held, day)
