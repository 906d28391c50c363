"""Random histories of an organizer, delivered in any order, and some mails twice.

At the end each room holds the organizer's last version, unless that really clashes, and then the
organizer was told. To try other histories, set CAVIAR_SEEDS to a range such as 100-400.
"""

import os
import random
import smtplib
from collections import defaultdict
from datetime import datetime, timedelta

import pytest

from dav import calendar
from events import attendee, values
from mailing import mail_section
from organizers import HOUR, ROOMS, WEEK, Google, History, Outlook, Thunderbird, utc
from servers import free_port

FIRST, LAST = map(int, os.environ.get("CAVIAR_SEEDS", "1-16").split("-"))
MONDAY = datetime(2030, 3, 11)  # The clocks change in the third week.
APART = 8 * WEEK  # Each history has weeks of its own.


def stamp(time):
    return f"{time:%Y%m%dT%H%M%SZ}"


def block_some_hours(chance, bob, monday):
    """Returns the rooms and times that someone else has."""
    blocked = set()
    for number in range(chance.randint(0, 2)):
        day = monday + chance.randrange(6) * WEEK + timedelta(days=chance.randint(0, 1))
        room, start = chance.choice(list(ROOMS)), utc(day.replace(hour=chance.randrange(8, 14)))
        bob.save(room, f"bobs-{stamp(start)}", stamp(start), stamp(start + HOUR))
        blocked.add((room, start))
    return blocked


def held(bob, monday):
    """The times that each meeting has in each room, by the rooms' own calendars."""
    found = defaultdict(set)
    span = f'start="{stamp(monday)}" end="{stamp(monday + APART - HOUR)}"'
    for room in ROOMS:
        answer = bob.query(calendar(room), f"<C:time-range {span}/>", f"<C:expand {span}/>")
        for text in answer.texts("C:calendar-data"):
            for entry in text.split("BEGIN:VEVENT")[1:]:
                [uid], [start] = values(entry, "UID"), values(entry, "DTSTART")
                if not uid.startswith("bobs") and values(entry, "STATUS") != ["CANCELLED"]:
                    found[uid, room].add(datetime.strptime(start, "%Y%m%dT%H%M%SZ"))
    return found


def last_answers(replies):
    """By meeting, room and RECURRENCE-ID, which is empty for the series."""
    answers = {}
    for each in replies:
        if not each.calendar:
            assert "is no longer booked" in each.text  # Its CANCEL had yet to come.
            continue
        [uid], room = values(each.calendar, "UID"), each.sender.partition("@")[0]
        date = "".join(values(each.calendar, "RECURRENCE-ID"))
        answers[uid, room, date] = attendee(each.calendar, room)["PARTSTAT"]
    return answers


def check(history, holds, blocked, answers):
    wanted = {(x.uid, room): x.starts() for x in history.meetings for room in x.rooms()}
    for key, times in holds.items():
        assert times <= set(map(utc, wanted.get(key, {}).values())), f"{key} holds too much"
    for (uid, room), starts in wanted.items():
        others = {start for place, start in blocked if place == room}
        others |= {x for key in holds if key[1] == room and key[0] != uid for x in holds[key]}
        clashes = {date for date, start in starts.items() if utc(start) in others}
        missing = {date for date, start in starts.items() if utc(start) not in holds[uid, room]}
        if answers.get((uid, room, "")) == "DECLINED":
            assert clashes and missing == set(starts), f"{uid} is declined by {room} without cause"
            continue
        assert answers.get((uid, room, "")) == "ACCEPTED", f"{room} has not answered {uid}"
        assert missing == clashes, f"{uid} lacks {room}, which is free"
        for date in missing:
            assert answers.get((uid, room, f"{date:%Y%m%dT%H%M%S}")) == "DECLINED", "not told"


@pytest.mark.parametrize("program", [Outlook, Google, Thunderbird])
def test_each_room_ends_with_the_last_version(make_site, sink, program):
    port = free_port()
    site = make_site(more=mail_section(sink.port, f'lmtp = "127.0.0.1:{port}"')).start()
    bob = site.client("bob")
    for seed in range(FIRST, LAST + 1):
        chance = random.Random(f"{program.__name__} {seed}")
        monday = MONDAY + (seed - FIRST) * APART
        history = History(chance, program(f"organizer{seed}", hides=seed % 3 == 0), monday)
        blocked = block_some_hours(chance, bob, monday)
        for _ in range(chance.randint(3, 10)):
            history.step()
        mails = history.mails + chance.sample(history.mails, len(history.mails) // 4)
        if seed % 4:
            chance.shuffle(mails)
        with smtplib.LMTP("127.0.0.1", port, local_hostname="mx.example.org") as server:
            for each in mails:
                server.sendmail(each["From"], [each["To"].addresses[0].addr_spec], bytes(each))
        replies = [each for each in sink.take(site) if each.to.startswith("organizer")]
        print(f"Seed {seed}, with {blocked} taken:", *history.steps, sep="\n")
        check(history, held(bob, monday), blocked, last_answers(replies))
