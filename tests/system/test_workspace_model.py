"""The random histories of test_mail_model.py, in Microsoft 365 and Google Workspace, with faults.

Once all is quiet, each room's calendar there and its holds here agree, and every request has one
right answer. To try other histories, set CAVIAR_SEEDS to a range such as 100-400.
"""

import os
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import datetime
from itertools import product

import pytest

from connected import started
from dav import calendar
from events import values
from harness import wait_for
from organizers import HOUR, ROOMS, WEEK, History, Outlook, utc
from tenant_calendars import soon
from tenant_google import Google
from tenant_graph import Graph
from test_mail_model import APART, block_some_hours, stamp

AT_ONCE = 6  # So many histories fit into the year that is read, each in weeks of its own.
FIRST, LAST = map(int, os.environ.get("CAVIAR_SEEDS", f"1-{AT_ONCE}").split("-"))
FAULTS = ("unavailable", "throttled", "cut-off", "lost", "lost", "garbled", "empty")


class InTenant(Outlook):
    """Makes each change in the organizer's calendar there, and writes no mail."""

    def __init__(self, organizer, hides, tenant):
        super().__init__(organizer, hides)
        self.tenant = tenant
        self.asked = set()  # Each room, meeting and start that was ever asked for.

    def note(self, meeting):
        starts = meeting.starts().values()
        self.asked |= {(room, meeting.uid, utc(x)) for room in meeting.rooms() for x in starts}
        return []

    def send_series(self, meeting, to, now):
        name, start = meeting.uid, meeting.start
        rule = f"FREQ=WEEKLY;UNTIL={start + (meeting.weeks - 1) * WEEK:%Y%m%dT%H%M%S}"
        if old := self.tenant.meetings.get(name):
            has_exceptions = meeting.overrides or meeting.excluded
            anew = old.rule == rule and (old.changed or old.excluded) and not has_exceptions
            times = {"start": start, "end": start + HOUR}
            self.tenant.change(name, anew, rule=rule, invited=meeting.invited, **times)
        else:
            details = {"title": name, "rule": rule, "hides_guests": self.hides}
            self.tenant.invite(name, meeting.invited, start, by=self.organizer, **details)
        return self.note(meeting)

    def send_date(self, meeting, date, to, now):
        self.tenant.move_date(meeting.uid, date, meeting.overrides[date].start)
        return self.note(meeting)

    def cancel_date(self, meeting, date, override, now):
        self.tenant.cancel_date(meeting.uid, date)
        return []

    def cancel_series(self, meeting, to, now):
        if to is meeting.invited:  # Otherwise one attendee is dropped, as send_series will tell.
            self.tenant.cancel(meeting.uid)
        return []


class OneOffs:
    """Single meetings there, and Bob's bookings here, which compete for the same few hours."""

    def __init__(self, chance, tenant, site):
        self.chance, self.tenant, self.site = chance, tenant, site
        self.asked, self.blocked, self.steps, self.made = set(), set(), [], 0

    def meetings(self):
        return [each for each in self.tenant.meetings.values() if not each.rule]

    def step(self):
        start, meetings = soon(3, self.chance.randrange(8, 13)), self.meetings()
        rooms = self.chance.sample(list(ROOMS), self.chance.randint(1, 2))
        changes = ["move", "rooms", "cancel"] if meetings else []
        action = self.chance.choice(["invite", "book", *changes])
        name = self.chance.choice(meetings).name if meetings else None
        if action == "invite":
            self.made += 1
            name = f"organizer-{self.made}"
            self.tenant.invite(name, rooms, start, title=name)
        elif action == "move":
            self.tenant.move(name, start)
        elif action == "rooms":
            self.tenant.change(name, invited=rooms)
        elif action == "cancel":
            self.tenant.cancel(name)
        else:
            self.book_or_free(rooms[0], utc(start))
        self.steps.append((action, name, rooms, start))
        for room, each in product(ROOMS, self.meetings()):
            if self.tenant.address(room) in each.invited:
                self.asked.add((room, each.name, utc(each.start)))

    def book_or_free(self, room, start):
        bob, uid = self.site.client("bob"), f"bobs-{room}-{stamp(start)}"
        self.asked.add((room, "bob", start))
        if (room, start) in self.blocked:
            assert bob.delete(f"{calendar(room)}{uid}.ics").status == 204
            self.blocked.remove((room, start))
        elif bob.save(room, uid, stamp(start), stamp(start + HOUR)).status == 201:
            self.blocked.add((room, start))


def holds_here(client):
    """Each room, meeting and start, by the rooms' calendars here."""
    found = set()
    span = f'start="{stamp(soon(0, 0))}" end="{stamp(soon(0, 0) + AT_ONCE * APART)}"'
    for room in ROOMS:
        answer = client.query(calendar(room), f"<C:time-range {span}/>", f"<C:expand {span}/>")
        for entry in "".join(answer.texts("C:calendar-data")).split("BEGIN:VEVENT")[1:]:
            [title], [start] = values(entry, "SUMMARY"), values(entry, "DTSTART")
            if title.startswith("organizer") and values(entry, "STATUS") != ["CANCELLED"]:
                found.add((room, title, datetime.strptime(start, "%Y%m%dT%H%M%SZ")))
    return found


def busy_there(tenant, status):
    with tenant.lock:
        return {
            (room, held.meeting.name, utc(held.on(day).start))
            for room in ROOMS
            for held, day in tenant.rooms[room].entries()
            if not held.own and held.is_busy(day) and held.status(day) == status
        }


def disagreements(tenant, client, blocked):
    here, accepted = holds_here(client), busy_there(tenant, "accepted")
    shown = [(room, utc(each.start)) for room in ROOMS for each in tenant.appointments(room)]
    uses = Counter([*blocked, *((room, start) for room, _, start in here)])
    found = {
        "unanswered": busy_there(tenant, "none"),
        "held only here": here - accepted,
        "accepted only there": accepted - here,
        "booked twice": {each for each, count in uses.items() if count > 1},
        "appointments": sorted(shown) != sorted(blocked) and (shown, blocked),
    }
    return {key: value for key, value in found.items() if value}


def check_answers(tenant, asked, holds):
    """A refusal outlasts its cause, so any time that another has ever asked for counts as one."""
    users = defaultdict(set)
    for room, name, start in asked:
        users[room, start].add(name)
    contested = {(room, x) for (room, _), names in users.items() if len(names) > 1 for x in names}
    for room, meeting in product(ROOMS, tenant.meetings.values()):
        for date in set(meeting.dates()) - meeting.excluded if meeting.rule else [None]:
            name, entry = meeting.name, meeting.on(date) if date else meeting
            is_invited = tenant.address(room) in entry.invited
            if is_invited and (room, name, utc(entry.start)) not in holds:
                assert (room, name) in contested, f"{name} lacks {room} on {entry.start}"
                said = [tenant.answer(room, name, each) for each in (date, None)]
                told = any(x and x.status == "declined" and x.comment for x in said)
                assert told, f"{room} has not told {name} about {entry.start}"


def given_twice(answers, steps):
    """`steps` has the number of answers that had been given at each change by an organizer."""
    counts = Counter((bisect_right(steps, n), *each[:4]) for n, each in enumerate(answers))
    return [each for each, count in counts.items() if count > 1]


def set_switches(chance, tenant):
    tenant.page_size = chance.choice([3, None])
    tenant.resets_answers = chance.random() < 0.7
    for name in ("removes_cancelled", "custom_zones", "empty_pages", "bare_deletions"):
        if hasattr(tenant, name):
            setattr(tenant, name, chance.random() < 0.5)


def cause_trouble(chance, tenant, site):
    for room in ROOMS:
        kind = chance.choice(FAULTS)
        options = {"retry_after": chance.choice(["0.3", None])} if kind == "throttled" else {}
        tenant.fail(kind, room=room, skip=chance.randrange(8), **options)
    if chance.random() < 0.5:
        chance.choice([tenant.expire_tokens, tenant.forget_sync_state])()
    if chance.random() < 0.25:  # In the middle of its work.
        count = len(tenant.calls) + chance.randint(1, 8)
        wait_for(lambda: len(tenant.calls) >= count)
        site.kill()
        site.start()


@pytest.mark.heavy
@pytest.mark.parametrize("first", range(FIRST, LAST + 1, AT_ONCE))
@pytest.mark.parametrize("service", [Graph, Google])
def test_both_sides_agree_once_all_is_quiet(make_site, launch, service, first):
    chance, tenant = random.Random(f"{service.name} {first}"), launch(service(ROOMS))
    set_switches(chance, tenant)
    site = started(tenant.join(make_site(), *ROOMS))
    histories, blocked = [], set()
    for seed in range(first, first + AT_ONCE):
        own, monday = random.Random(f"{service.name} {seed}"), soon(0, 0) + (seed - first) * APART
        histories.append(History(own, InTenant(f"organizer{seed}", seed % 3 == 0, tenant), monday))
        blocked |= block_some_hours(own, site.client("bob"), monday)
    one_offs = OneOffs(chance, tenant, site)
    tenant.settle()

    steps = []
    for _ in range(7):
        for actor in 4 * [one_offs] + histories + chance.sample(histories, 3):
            with tenant.lock:
                actor.step()
                steps.append(len(tenant.answers))
            print(f"After {steps[-1]} answers:", *actor.steps[-1])
        cause_trouble(chance, tenant, site)
        polls = tenant.polls.total() + chance.randint(1, 8)
        wait_for(lambda: tenant.polls.total() >= polls)
    tenant.faults.clear()

    asked = one_offs.asked.union(*(each.program.asked for each in histories))
    asked |= {(room, "bob", start) for room, start in blocked}
    blocked |= one_offs.blocked
    with suppress(AssertionError):  # The assertion below says more.
        wait_for(lambda: tenant.settle() or not disagreements(tenant, site.client("bob"), blocked))
    print(f"With {blocked} taken:", *enumerate(tenant.answers, 1), sep="\n")
    assert disagreements(tenant, site.client("bob"), blocked) == {}
    check_answers(tenant, asked, holds_here(site.client("bob")))
    assert given_twice(tenant.answers, steps) == []
