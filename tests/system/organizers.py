"""Random histories of an organizer, and the mail that their calendar program sends for them."""

import copy
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from events import address
from mailing import itip, letter

ROOMS = {"oak": "Oak Room", "birch": "Birch Room"}
GUESTS = ("bob", "carol", "erin")
HOURS = range(8, 14)
WEEK, HOUR = timedelta(weeks=1), timedelta(hours=1)
LONDON = ZoneInfo("Europe/London")
WINDOWS_ZONE = """BEGIN:VTIMEZONE
TZID:GMT Standard Time
BEGIN:STANDARD
DTSTART:16010101T020000
TZOFFSETFROM:+0100
TZOFFSETTO:+0000
RRULE:FREQ=YEARLY;INTERVAL=1;BYDAY=-1SU;BYMONTH=10
END:STANDARD
BEGIN:DAYLIGHT
DTSTART:16010101T010000
TZOFFSETFROM:+0000
TZOFFSETTO:+0100
RRULE:FREQ=YEARLY;INTERVAL=1;BYDAY=-1SU;BYMONTH=3
END:DAYLIGHT
END:VTIMEZONE""".splitlines()


def utc(wall):
    return wall.replace(tzinfo=LONDON).astimezone(timezone.utc).replace(tzinfo=None)


@dataclass
class Override:
    start: datetime
    sequence: int
    stamp: datetime


@dataclass
class Meeting:
    """An hour each week. Times are London's, and a date is known by its start in the series."""

    uid: str
    start: datetime
    weeks: int
    invited: list
    sequence: int = 0
    overrides: dict = field(default_factory=dict)
    excluded: set = field(default_factory=set)

    def dates(self):
        every = (self.start + week * WEEK for week in range(self.weeks))
        return [each for each in every if each not in self.excluded]

    def starts(self):
        """Of each date, by the date."""
        moved = {date: each.start for date, each in self.overrides.items()}
        return {date: moved.get(date, date) for date in self.dates()}

    def rooms(self):
        return [each for each in self.invited if each in ROOMS]


class Program:
    """What all calendar programs do. A mail is written once, for all the rooms that get it."""

    zone, zone_lines, headers = "Europe/London", [], {}
    counts_attendees = False  # Whether a change of attendees raises the SEQUENCE.
    embeds_overrides = True  # Whether a series is sent with its changed dates inside.
    updates_everyone = True  # Whether those who stay hear that others were added or dropped.
    cancels_by_exdate = False  # Whether one date is cancelled by sending the series again.
    can_hide = True

    def __init__(self, organizer, hides):
        self.organizer, self.hides = organizer, hides and self.can_hide

    def time(self, name, wall):
        return f"{name};TZID={self.zone}:{wall:%Y%m%dT%H%M%S}"

    def attendee(self, name):
        return f"ATTENDEE;PARTSTAT=NEEDS-ACTION;RSVP=TRUE:mailto:{address(name)}"

    def stamp_of(self, override, now):
        return now

    def uid_for_rest(self, meeting, date, number):
        return f"{meeting.uid}-{number}"

    def entry(self, meeting, listed, start, sequence, stamp, *lines):
        return [
            "BEGIN:VEVENT",
            f"UID:{meeting.uid}",
            f"ORGANIZER:mailto:{address(self.organizer)}",
            *map(self.attendee, listed),
            self.time("DTSTART", start),
            self.time("DTEND", start + HOUR),
            f"SUMMARY:{meeting.uid}",
            f"SEQUENCE:{sequence}",
            f"DTSTAMP:{stamp:%Y%m%dT%H%M%SZ}",
            *lines,
            *self.more(meeting),
            "END:VEVENT",
        ]

    def more(self, meeting):
        return []

    def master(self, meeting, listed, now, *lines):
        until = utc(meeting.start + (meeting.weeks - 1) * WEEK)
        rule = [f"RRULE:FREQ=WEEKLY;UNTIL={until:%Y%m%dT%H%M%SZ}"]
        rule += [self.time("EXDATE", each) for each in sorted(meeting.excluded)]
        return self.entry(meeting, listed, meeting.start, meeting.sequence, now, *rule, *lines)

    def single(self, meeting, listed, date, override, now, *lines):
        name, stamp = self.time("RECURRENCE-ID", date), self.stamp_of(override, now)
        return self.entry(meeting, listed, override.start, override.sequence, stamp, name, *lines)

    def mails(self, method, listed, to, write):
        """`write` takes whom to list. With a hidden guest list, each room has a mail of its own."""
        rooms = [each for each in to if each in ROOMS]
        parts = [([each], [each]) for each in rooms] if self.hides else [(listed, rooms)]
        texts = [(itip(method, *self.zone_lines, *write(names)), to) for names, to in parts if to]
        return [letter(text, self.organizer, to, **self.headers) for text, to in texts]

    def send_series(self, meeting, to, now):
        def write(listed):
            entries = self.master(meeting, listed, now)
            for date, each in meeting.overrides.items() if self.embeds_overrides else ():
                entries += self.single(meeting, listed, date, each, now)
            return entries

        mails = self.mails("REQUEST", meeting.invited, to, write)
        for date in () if self.embeds_overrides else meeting.overrides:
            mails += self.send_date(meeting, date, to, now)
        return mails

    def send_date(self, meeting, date, to, now):
        def write(listed):
            return self.single(meeting, listed, date, meeting.overrides[date], now)

        return self.mails("REQUEST", meeting.invited, to, write)

    def cancel_series(self, meeting, to, now):
        def write(listed):
            return self.master(meeting, listed, now, "STATUS:CANCELLED")

        return self.mails("CANCEL", to, to, write)

    def cancel_date(self, meeting, date, override, now):
        def write(listed):
            return self.single(meeting, listed, date, override, now, "STATUS:CANCELLED")

        return self.mails("CANCEL", meeting.invited, meeting.invited, write)


class Outlook(Program):
    zone, zone_lines = "GMT Standard Time", WINDOWS_ZONE
    counts_attendees, embeds_overrides, updates_everyone = True, False, False

    def attendee(self, name):
        kind = f"CUTYPE=RESOURCE;ROLE=NON-PARTICIPANT;CN={ROOMS[name]};" if name in ROOMS else ""
        return f"ATTENDEE;{kind}RSVP=TRUE:MAILTO:{address(name)}"

    def more(self, meeting):
        return ["LOCATION:" + "\\; ".join(ROOMS[each] for each in meeting.rooms())]


class Google(Program):
    headers = {
        "Sender": "Google Calendar <calendar-notification@google.com>",
        "Auto_Submitted": "auto-generated",
    }
    updates_everyone = False

    def more(self, meeting):
        return [f"ATTENDEE;PARTSTAT=ACCEPTED;X-NUM-GUESTS=0:mailto:{address(self.organizer)}"]

    def cancel_series(self, meeting, to, now):
        return Program(self.organizer, self.hides).cancel_series(meeting, to, now)

    def uid_for_rest(self, meeting, date, number):
        return f"{meeting.uid.partition('_R')[0]}_R{utc(date):%Y%m%dT%H%M%S}-{number}"


class Thunderbird(Program):
    cancels_by_exdate, can_hide = True, False

    def stamp_of(self, override, now):
        return override.stamp


class History:
    """`meetings` is what the organizer's calendar has, and `mails` what the rooms were sent."""

    def __init__(self, chance, program, monday):
        self.chance, self.program, self.monday = chance, program, monday
        self.now = datetime(2029, 1, 1)
        self.meetings, self.mails, self.steps, self.made = [], [], [], 0

    def step(self):
        self.now += timedelta(seconds=self.chance.randint(5, 900))
        actions = [self.move, self.invite, self.uninvite, self.split, self.cancel_date, self.create]
        actions += [self.move_date, self.move_date, self.invite, self.cancel]
        meeting = self.chance.choice(self.meetings) if self.meetings else None
        action = self.chance.choice(actions) if meeting else self.create
        self.mails += action(meeting) or []
        self.steps.append((action.__name__, copy.deepcopy(self.meetings)))

    def hour_on(self, day):
        return day.replace(hour=self.chance.choice(HOURS))

    def create(self, _):
        self.made += 1
        invited = self.chance.sample(list(ROOMS), self.chance.randint(1, 2))
        invited += self.chance.sample(GUESTS, self.chance.randint(0, 1))
        uid = f"{self.program.organizer}-{self.made}"
        new = Meeting(uid, self.hour_on(self.monday), self.chance.randint(2, 6), invited)
        self.meetings.append(new)
        return self.program.send_series(new, invited, self.now)

    def raise_sequence(self, meeting):
        """Past those of its changed dates."""
        meeting.sequence = 1 + max(x.sequence for x in (meeting, *meeting.overrides.values()))

    def move(self, meeting):
        self.raise_sequence(meeting)
        meeting.start, meeting.overrides, meeting.excluded = self.hour_on(meeting.start), {}, set()
        return self.program.send_series(meeting, meeting.invited, self.now)

    def change_attendees(self, meeting, invited):
        meeting.invited = invited
        if self.program.counts_attendees:
            self.raise_sequence(meeting)
        for each in meeting.overrides.values():
            each.stamp = self.now
            each.sequence = max(each.sequence, meeting.sequence)

    def told(self, meeting):
        told = self.program.updates_everyone or self.chance.random() < 0.5
        return meeting.invited if told else []

    def invite(self, meeting):
        others = [each for each in (*ROOMS, *GUESTS) if each not in meeting.invited]
        if others:
            new = self.chance.choice(others[:2])
            self.change_attendees(meeting, [*meeting.invited, new])
            return self.program.send_series(meeting, self.told(meeting) or [new], self.now)

    def uninvite(self, meeting):
        if meeting.invited:
            gone = self.chance.choice(meeting.invited)
            self.change_attendees(meeting, [each for each in meeting.invited if each != gone])
            cancel = self.program.cancel_series(meeting, [gone], self.now)
            return cancel + self.program.send_series(meeting, self.told(meeting), self.now)

    def next_override(self, meeting, date, start):
        before = meeting.overrides.get(date, meeting).sequence
        return Override(start, max(before, meeting.sequence) + 1, self.now)

    def move_date(self, meeting):
        date = self.chance.choice(meeting.dates())
        start = self.hour_on(date + timedelta(days=self.chance.randint(0, 1)))
        meeting.overrides[date] = self.next_override(meeting, date, start)
        return self.program.send_date(meeting, date, meeting.invited, self.now)

    def cancel_date(self, meeting):
        if len(meeting.dates()) > 1:
            date = self.chance.choice(meeting.dates())
            override = self.next_override(meeting, date, meeting.starts()[date])
            meeting.overrides.pop(date, None)
            meeting.excluded.add(date)
            if not self.program.cancels_by_exdate:
                return self.program.cancel_date(meeting, date, override, self.now)
            meeting.sequence += 1
            return self.program.send_series(meeting, meeting.invited, self.now)

    def split(self, meeting):
        """'This and following': the series ends early, and a new one begins."""
        if len(meeting.dates()) > 1:
            date = self.chance.choice(meeting.dates()[1:])
            kept = (date - meeting.start) // WEEK
            self.made += 1
            uid = self.program.uid_for_rest(meeting, date, self.made)
            start = self.chance.choice([date, self.hour_on(date)])
            rest = Meeting(uid, start, meeting.weeks - kept, list(meeting.invited))
            self.meetings.append(rest)
            meeting.weeks, meeting.sequence = kept, meeting.sequence + 1
            meeting.overrides = {key: x for key, x in meeting.overrides.items() if key < date}
            meeting.excluded = {each for each in meeting.excluded if each < date}
            halves = [self.program.send_series(x, x.invited, self.now) for x in (meeting, rest)]
            return halves[0] + halves[1]

    def cancel(self, meeting):
        self.meetings.remove(meeting)
        self.raise_sequence(meeting)
        return self.program.cancel_series(meeting, meeting.invited, self.now)
