"""A site with rules, at a time that the test chooses."""

import os
import time
from datetime import datetime
from zoneinfo import ZoneInfo

from dav import calendar
from events import attendee

MONDAY = "20300603"
# Not through the command `faketime`, which fails if a killed process once had the same id.
FAKETIME = "/usr/$LIB/faketime/libfaketime.so.1"


def span(start, end, day=MONDAY):
    return f"{day}T{start}00", f"{day}T{end}00"


def give(site, room, keys):
    site.edit(f'id = "{room}", ', f'id = "{room}", {keys}, ')
    return site


def start_at(site, moment):
    """Starts it, or starts it again, with London's clocks at such a time as 2030-06-03 09:00."""
    site.stop()
    then = datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo("Europe/London")).timestamp()
    clock = {
        "LD_PRELOAD": FAKETIME,
        "FAKETIME": f"{then - time.time():+.0f}",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
    }
    return site.start(env=os.environ | clock)


def own(client, uid):
    return client.get(f"{calendar(client.user)}{uid}.ics").text


def answer(text, room="oak", entry=0):
    """The room's PARTSTAT, or the code of its refusal."""
    line = attendee(text, room, entry)
    return line.get("X-CAVIAR-REFUSED", line["PARTSTAT"])
