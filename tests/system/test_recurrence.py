"""Random rules, expanded by the server, by python3-dateutil and by libical."""

import random
import re
from datetime import datetime, timedelta, timezone
from itertools import islice
from zoneinfo import ZoneInfo

import pytest
from dateutil.rrule import rrulestr

import libical
from dav import calendar
from events import values, vcalendar

DAYS = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"]
ZONES = ["Europe/London", "America/New_York", "Australia/Lord_Howe", "Asia/Tokyo"]

# Where libical 3.0 departs from RFC 5545 and dateutil: the rules concerned, and one that shows it.
DISAGREEMENTS = {
    "a weekly rule ignores BYSETPOS": ("WEEKLY.*BYSETPOS", "WEEKLY;BYDAY=MO,FR;BYSETPOS=1"),
    "BYSETPOS counts days, not times": (
        "BY(HOUR|MINUTE).*BYSETPOS",
        "MONTHLY;BYDAY=MO;BYHOUR=9,15;BYSETPOS=1",
    ),
    "a daily or finer rule ignores days counted from the month's end": (
        r"(DAILY|HOURLY|MINUTELY).*BYMONTHDAY=[\d,]*-",
        "DAILY;BYMONTHDAY=3,-1",
    ),
    "a yearly rule keeps BYMONTHDAY to the month of DTSTART": (
        "YEARLY(?!.*BYMONTH=).*BYMONTHDAY",
        "YEARLY;BYMONTHDAY=3",
    ),
    "week 1 is misplaced at the turn of a year": (
        r"BYWEEKNO=([-\d]+,)*1\b",
        "YEARLY;BYWEEKNO=1,23;BYDAY=MO,TU",
    ),
    "an hourly or finer rule loses its INTERVAL beside BYHOUR or BYMINUTE": (
        "HOURLY.*BYHOUR|MINUTELY.*BY(HOUR|MINUTE)",
        "HOURLY;INTERVAL=5;BYHOUR=9,10",
    ),
    "hours and minutes come in the order in which they are written": (
        "BY(HOUR|MINUTE)",
        "DAILY;BYHOUR=15,9",
    ),
}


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


def expanded(client, rule, first, count):
    lines = f"DTSTART:{first:%Y%m%dT%H%M%SZ}", f"RRULE:{rule};COUNT={count}"
    text = vcalendar("BEGIN:VEVENT", "UID:a", *lines, "END:VEVENT")
    assert client.put(calendar(client.user) + "a.ics", text).status in (201, 204), text
    everything = '<C:expand start="20000101T000000Z" end="99990101T000000Z"/>'
    [data] = client.query(calendar(client.user), data=everything).texts("C:calendar-data")
    return [datetime.strptime(each, "%Y%m%dT%H%M%SZ") for each in values(data, "DTSTART")]


@pytest.mark.once
def test_rules_agree_with_libical_apart_from_its_known_faults(alice):
    rng = random.Random(7529)
    rules = (random_rule(rng) for _ in range(10_000))
    known = "|".join(shape for shape, _ in DISAGREEMENTS.values())
    for rule in islice((each for each in rules if not re.search(known, each)), 150):
        first = rrulestr(rule, dtstart=datetime(2028, 1, 1, 9) + timedelta(rng.randrange(900)))[2]
        assert expanded(alice, rule, first, 12) == libical.expand(rule, first, 12), (rule, first)


@pytest.mark.once
def test_where_libical_disagrees_dateutil_sides_with_the_server(alice):
    first = datetime(2030, 6, 3, 9)
    for name, (shape, example) in DISAGREEMENTS.items():
        rule = f"FREQ={example}"
        assert re.search(shape, rule), name
        ours = expanded(alice, rule, first, 30)
        assert ours == rrulestr(rule, dtstart=first)[:30] != libical.expand(rule, first, 30), name
