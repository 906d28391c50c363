"""Thousands of random saves, moves and deletions, each judged beside laws.py."""

import random
import re
from collections import Counter
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from dav import calendar
from events import attendee, event, unfold
from harness import VERA, WALT, XENIA
from laws import DINING, HOTEL, ROOMS, VEHICLES, Event, breaches
from ruling import give

pytestmark = pytest.mark.heavy
MIDNIGHT = datetime(2030, 3, 29)  # The clocks go forward on the 31st, at night.
LONDON = ZoneInfo("Europe/London")
WIDE_RULES = """[policy]
hours = "00:00-24:00"
min_minutes = 60
horizon_days = 30000
bookers = ["alice", "bob"]
enforce_seats = true
"""


def random_event(rng):
    first = 24 * rng.randrange(4) + rng.randrange(9, 13)
    length, repeats = rng.choice([(1, 1), (2, 1), (3, 1), (2, 2), (2, 3), (24, 1), (47, 1)])
    kind = rng.choice(
        [[*ROOMS, *DINING]] * 3
        + [HOTEL, HOTEL, [*VEHICLES], [*VEHICLES], ["reception"], ["oak", "van", "lodge1"]]
    )
    resources = rng.sample(kind, min(len(kind), rng.choice([1, 1, 2])))
    guests = len(resources) if kind is HOTEL and rng.random() < 0.9 else rng.randrange(4)
    resources += ["reception"] * ("reception" not in resources and rng.random() < 0.3)
    spans = tuple((first + 24 * day, first + 24 * day + length) for day in range(repeats))
    return Event(
        spans, tuple(resources), tuple(rng.sample([VERA, WALT, XENIA], guests)), rng.randint(1, 6)
    )


def text_of(uid, wanted, owner):
    start, end = (f"{MIDNIGHT + timedelta(hours=hour):%Y%m%dT%H%M%S}" for hour in wanted.spans[0])
    rule = [f"RRULE:FREQ=DAILY;COUNT={len(wanted.spans)}"] * (len(wanted.spans) > 1)
    return event(
        uid,
        start,
        end,
        *rule,
        f"DESCRIPTION:Seats: {wanted.seats}",
        invite=wanted.resources + wanted.visitors,
        by=owner,
    )


class Walk:
    def __init__(self, site, automatic, seed=1985):
        self.clients = {name: site.client(name) for name in ("alice", "bob")}
        self.automatic, self.rng = automatic, random.Random(seed)
        self.stored, self.seen = {}, Counter()

    def breaches(self, uid, wanted):
        others = [each for key, (_, each) in self.stored.items() if key != uid]
        return breaches(others, wanted, self.automatic)

    def may_be_withdrawing(self, uid, wanted):
        """A registration that only the event itself still needs may be reported either way."""
        old = self.stored.get(uid, (None, None))[1]
        unregistered = "visitor-not-registered" in self.breaches(uid, wanted)
        return (
            {"visitor-has-bookings"}
            if old and "reception" in old.resources and unregistered
            else set()
        )

    def step(self):
        uid = f"e{self.rng.randrange(14)}"
        client = self.clients["alice" if int(uid[1:]) % 2 else "bob"]
        host, old = self.stored.get(uid, (None, None))
        if old and self.rng.random() < 0.3:
            if self.agrees(client.delete(f"{calendar(host)}{uid}.ics"), self.breaches(uid, None)):
                del self.stored[uid]
            return
        wanted = random_event(self.rng)
        if old and self.rng.random() < 0.6:  # The same participants at another time.
            wanted = Event(wanted.spans, old.resources, old.visitors, wanted.seats)
        host = host or self.rng.choice(
            [client.user, self.rng.choice(wanted.resources + wanted.visitors)]
        )
        if host != client.user and host not in wanted.resources + wanted.visitors:
            resources, visitors = ((), (host,)) if "@" in host else ((host,), ())
            wanted = Event(
                wanted.spans, resources + wanted.resources, visitors + wanted.visitors, wanted.seats
            )
        wanted = wanted.following(old)
        path = f"{calendar(host)}{uid}.ics"
        answer = client.put(path, text_of(uid, wanted, client.user))
        if host != client.user:
            if self.agrees(
                answer, self.breaches(uid, wanted) | self.may_be_withdrawing(uid, wanted)
            ):
                self.stored[uid] = host, wanted
        elif answer.status == 403:
            assert answer.refusal[0] == "visitor-has-bookings"
            assert answer.refusal[0] in self.breaches(uid, None) | self.may_be_withdrawing(
                uid, wanted
            )
        else:
            self.stored[uid] = host, self.judge_answers(uid, wanted, client.get(path).text)

    def agrees(self, answer, codes):
        assert (answer.refusal[0] in codes) if codes else (answer.status in (201, 204)), (
            answer.text,
            codes,
        )
        self.seen[answer.refusal[0] if codes else "done"] += 1
        return not codes

    def judge_answers(self, uid, wanted, text):
        """What was granted is lawful, and each refusal names a law that granting it would break."""
        names = wanted.resources + wanted.visitors
        refused = {
            name: code for name in names if (code := attendee(text, name).get("X-CAVIAR-REFUSED"))
        }
        assert self.breaches(uid, wanted.refusing(*refused)) == set(), text
        assert refused or self.breaches(uid, wanted) == set()
        pairs = wanted.beds()
        for name, code in refused.items():
            granted = {
                name,
                pairs.get(name),
                *(room for room, guest in pairs.items() if guest == name),
            }
            assert code in self.breaches(uid, wanted.refusing(*refused.keys() - granted)), (
                name,
                text,
            )
            self.seen["invited " + code] += 1
        for name in wanted.resources:
            assert attendee(text, name)["PARTSTAT"] == (
                "DECLINED" if name in refused else "ACCEPTED"
            )
        return wanted.refusing(*refused)


@pytest.mark.parametrize(
    "registration, rules",
    [("automatic", ""), ("required", ""), ("automatic", WIDE_RULES)],
    ids=["automatic", "required", "rules"],
)
def test_every_answer_agrees_with_the_laws(make_site, registration, rules):
    site = make_site(registration=registration, users=["alice", "bob"], more=rules).start()
    walk = Walk(site, registration == "automatic")
    for number in range(3000):
        walk.step()
        if number % 250 == 0:
            site.run("check")
    codes = {
        "room-taken",
        "dining-full",
        "one-dining-room",
        "visitor-busy",
        "hotel-taken",
        "visitor-has-hotel",
        "transport-taken",
        "transport-full",
        "visitor-in-transit",
        "mixed-booking",
        "needs-visitor",
    }
    assert (
        codes | {"invited " + each for each in codes} <= walk.seen.keys()
        and walk.seen["done"] > 500
    )
    assert ({"visitor-not-registered", "visitor-has-bookings"} <= walk.seen.keys()) == (
        registration == "required"
    )


def test_with_every_rule_on_no_room_is_held_twice_or_against_its_rules(make_site):
    rules = """[policy]
hours = "09:00-14:00"
max_minutes = 120
quota_hours_per_week = 6
buffer_minutes = 30
max_clashes = 1
waiting_list = true
enforce_seats = true
horizon_days = 30000
"""
    site = make_site(users=["alice", "bob"], more=rules)
    give(give(site, "birch", 'parts = ["oak"]'), "terrace", "approval = true").start()
    walk, codes = Walk(site, True), Counter()
    for number in range(1500):
        uid, wanted = f"e{walk.rng.randrange(14)}", random_event(walk.rng)
        client = walk.clients["alice" if int(uid[1:]) % 2 else "bob"]
        path = f"{calendar(client.user)}{uid}.ics"
        if walk.rng.random() < 0.3:
            client.delete(path)
        elif client.put(path, text_of(uid, wanted, client.user)).status != 403:
            codes.update(re.findall(r"REFUSED=([a-z-]+)", unfold(client.get(path).text)))
        for period in client.busy(calendar("birch")):
            start, end = (datetime.fromisoformat(x).astimezone(LONDON) for x in period.split("/"))
            codes["held"] += 1
            assert start.hour >= 9 and end.hour <= 14 and end - start <= timedelta(hours=2)
        if number % 100 == 0:
            site.run("check")
    assert {"held", "room-taken", "too-long", "over-quota"} <= codes.keys()


def hours_held(site):
    """Each visitor's meetings, nights and registration, hour by hour, read from the ledger."""
    rows = site.sql(
        "SELECT part, resource, holder, begins, ends FROM holds WHERE part IN (3, 4, 17)"
    )
    held = set()
    for part, resource, holder, begins, ends in rows:
        zone = ZoneInfo("Europe/London" if part == 3 else "UTC")
        for second in range(begins, ends, 3600):
            held.add(
                (
                    part,
                    resource if part == 17 else holder,
                    second,
                    datetime.fromtimestamp(second, zone).date(),
                )
            )
    return held


@pytest.mark.parametrize("registration", ["automatic", "required"])
def test_removing_a_visitor_frees_their_dates_and_nothing_else(make_site, registration):
    freed = 0
    for seed in range(12):
        site = make_site(registration=registration, users=["alice", "bob"]).start()
        walk = Walk(site, registration == "automatic", seed)
        for _ in range(80):
            walk.step()
        for visitor in (VERA, WALT, XENIA, VERA):
            day = MIDNIGHT.date() + timedelta(days=walk.rng.randrange(5))
            before = hours_held(site)
            site.run("visitor", "remove", visitor, "--from", day, "--to", day)
            after = hours_held(site)
            theirs = {each for each in before if (each[1], each[3]) == (visitor, day)}
            assert after <= before - theirs
            freed += len(theirs)
            # A journey goes whole, and with it the registration that it made for another day.
            assert {each[:2] for each in before - theirs - after} <= {(17, visitor)}
        site.stop()
    assert freed > 0
