"""Random rules, expanded by the server and by python3-dateutil."""

import random
from datetime import datetime, timedelta, timezone
from itertools import islice
from zoneinfo import ZoneInfo

from dateutil.rrule import rrulestr

from dav import calendar
from events import values, vcalendar

DAYS = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"]
ZONES = ["Europe/London", "America/New_York", "Australia/Lord_Howe", "Asia/Tokyo"]


def random_rule(rng):
    """Only shapes that always match again, since dateutil searches for ever."""

    def some(name, choices, chance=0.4):
        return [f"{name}={','.join(map(str, rng.sample(choices, rng.randint(2, 3))))}"] * (
            rng.random() < chance
        )

    frequency = rng.choice(
        [
            "MINUTELY",
            "HOURLY",
            "DAILY",
            "WEEKLY",
            "WEEKLY",
            "MONTHLY",
            "MONTHLY",
            "YEARLY",
            "YEARLY",
        ]
    )
    interval = rng.choice([1, 1, 5, 11] if frequency != "MINUTELY" else [97, 1447])
    days = [
        some("BYDAY", DAYS, 0.8),
        some("BYMONTHDAY", [1, 15, 29, 31, -1, -7], 0.8) * (frequency != "WEEKLY"),
    ]
    if frequency in ("MONTHLY", "YEARLY"):
        days.append(some("BYDAY", ["1MO", "2TU", "-1FR", "-2SU", "4WE", "5TH"], 1))
    chosen = rng.choice(days) + some("BYMONTH", range(1, 13), 0.3)
    if frequency == "YEARLY" and rng.random() < 0.4:
        chosen = rng.choice(
            [
                some("BYYEARDAY", [1, 60, 200, 366, -1, -100], 1),
                some("BYWEEKNO", [1, 2, 20, 51, -3], 1) + some("BYDAY", DAYS, 1),
            ]
        )
    chosen += some("BYHOUR", range(24), 0.3) + some("BYMINUTE", range(60), 0.15)
    if chosen and frequency in ("WEEKLY", "MONTHLY", "YEARLY") and rng.random() < 0.3:
        chosen.append(f"BYSETPOS={rng.choice(['1', '-1', '1,2', '-1,-2'])}")
    return ";".join(
        [f"FREQ={frequency}", f"INTERVAL={interval}", f"WKST={rng.choice(['MO', 'SU'])}", *chosen]
    )


def test_rules_agree_with_dateutil(alice):
    rng = random.Random(5545)
    for _ in range(400):
        rule, zone = random_rule(rng), ZoneInfo(rng.choice(ZONES))
        seed = datetime(2028, 1, 1, 1, 30) + timedelta(hours=rng.randrange(20000))
        # Not from the first: dateutil counts BYSETPOS in the first week from the seed's day.
        walls = list(islice(rrulestr(rule, dtstart=seed), 8, 40))
        instants = sorted(
            {
                f"{wall.replace(tzinfo=zone).astimezone(timezone.utc):%Y%m%dT%H%M%SZ}"
                for wall in walls
            }
        )
        ending, first = rng.choice([("", rng.randrange(20)), (f";COUNT={len(walls)}", 0)])
        text = vcalendar(
            "BEGIN:VEVENT",
            "UID:a",
            f"DTSTART;TZID={zone.key}:{walls[0]:%Y%m%dT%H%M%S}",
            f"RRULE:{rule}{ending}",
            "END:VEVENT",
        )
        assert alice.put(calendar("alice") + "a.ics", text).status in (201, 204), text
        end = "99990101T000000Z" if ending else instants[-1]
        [data] = alice.query(
            calendar("alice"), data=f'<C:expand start="{instants[first]}" end="{end}"/>'
        ).texts("C:calendar-data")
        assert values(data, "DTSTART") == (instants if ending else instants[first:-1]), text
