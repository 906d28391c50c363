"""Thousands of random saves, moves and deletions, each judged beside laws.py."""

import random
from collections import Counter
from datetime import datetime, timedelta

import pytest

from harness import VERA, WALT, XENIA, attendee, calendar, event
from laws import DINING, HOTEL, ROOMS, VEHICLES, Event, breaches

pytestmark = pytest.mark.heavy
MIDNIGHT = datetime(2030, 3, 29)  # The clocks go forward on the 31st, at night.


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
    def __init__(self, site, automatic):
        self.clients = {name: site.client(name) for name in ("alice", "bob")}
        self.automatic, self.rng = automatic, random.Random(1985)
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
        pairs = dict(zip(wanted.listed(HOTEL), wanted.visitors))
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


@pytest.mark.parametrize("registration", ["automatic", "required"])
def test_every_answer_agrees_with_the_laws(make_site, registration):
    site = make_site(registration=registration, users=["alice", "bob"]).start()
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
