"""The laws, stated again over sets of hours and days. It shares nothing with the program."""

from collections import Counter
from dataclasses import dataclass, replace

ROOMS, DINING, HOTEL = ["oak", "birch"], {"terrace": 6, "canteen": 10}, ["lodge1", "lodge2"]
VEHICLES = {"van": 2, "car": 1}


@dataclass(frozen=True)
class Event:
    spans: tuple  # Of each occurrence, the first hour and the one after the last.
    resources: tuple
    visitors: tuple
    seats: int
    refused: frozenset = frozenset()
    had: tuple = ()  # The hotel rooms that its earlier version held, each with its guest.

    def listed(self, kind):
        return [each for each in self.resources if each in kind]

    def granted(self, names):
        return [each for each in names if each not in self.refused]

    def beds(self):
        """Guests keep their rooms. The others are paired in order, if they come out even."""
        kept = {r: v for r, v in self.had if r in self.resources and v in self.visitors}
        rooms = [each for each in self.listed(HOTEL) if each not in kept]
        guests = [each for each in self.visitors if each not in kept.values()]
        return kept | dict(zip(rooms, guests) if len(rooms) == len(guests) else ())

    def following(self, old):
        facts = holds_of(old, True)[0] if old else ()
        held = {room for what, room, _ in facts if what == "hotel-taken"}
        return replace(self, had=tuple((room, old.beds()[room]) for room in held))

    def refusing(self, *names):
        return replace(self, refused=frozenset(names))


def holds_of(event, automatic):
    """The facts that an event stands for, and the codes for what makes no sense in it."""
    hours = {hour for first, end in event.spans for hour in range(first, end)}
    days = {hour // 24 for hour in hours}
    nights = {
        day
        for first, end in event.spans
        for day in range(first // 24, max(end // 24, first // 24 + 1))
    }
    visitors = event.granted(event.visitors)
    kinds = [
        event.listed([*ROOMS, *DINING]) or not event.resources,
        event.listed(HOTEL),
        event.listed(VEHICLES),
    ]
    facts, codes = set(), set()

    def present(visitor, dates):
        facts.update(("needs", visitor, day) for day in dates)
        facts.update(("registered", visitor, day) for day in dates if automatic)

    if event.granted(event.listed(["reception"])):
        facts.update(("registered", each, day) for each in event.visitors for day in days)
    if sum(map(bool, kinds)) > 1:
        return facts, (
            {"mixed-booking"} if set(event.granted(event.resources)) - {"reception"} else set()
        )
    facts.update(
        ("room-taken", room, hour) for room in event.granted(event.listed(ROOMS)) for hour in hours
    )
    facts.update(
        ("lunch", room, day) for room in event.granted(event.listed(DINING)) for day in days
    )
    if len(event.granted(event.listed(DINING))) > 1:
        codes.add("one-dining-room")
    for visitor in visitors if kinds[0] else []:
        present(visitor, days)
        facts.update(("visitor-busy", visitor, hour) for hour in hours)
    beds = event.beds()
    spare = [each for each in event.listed(HOTEL) if each not in beds]
    without = [each for each in event.visitors if beds and each not in beds.values()]
    codes.update(["needs-visitor"] * len(event.granted(spare or without)))
    for room, visitor in beds.items():
        if not event.refused & {room, visitor}:
            present(visitor, nights)
            facts.update(("hotel-taken", room, night) for night in nights)
            facts.update(("visitor-has-hotel", visitor, night) for night in nights)
    if vehicles := event.granted(event.listed(VEHICLES)):
        facts.update(("transport-taken", vehicle, hour) for vehicle in vehicles for hour in hours)
        codes.update(
            ["transport-full"] * (len(visitors) > sum(VEHICLES[each] for each in vehicles))
        )
        for visitor in visitors:
            present(visitor, days)
            facts.update(("visitor-in-transit", visitor, hour) for hour in hours)
    return facts, codes


def breaches(others, event, automatic):
    """The codes that apply if `event`, which may be None, stands beside the others."""
    count, seats, codes = Counter(), Counter(), set()
    own = holds_of(event, automatic)[0] if event else set()
    for each in filter(None, [*others, event]):
        facts, senseless = holds_of(each, automatic)
        count.update(facts)
        codes |= senseless
        seats.update({fact: each.seats for fact in facts if fact[0] == "lunch"})
    for fact, times in count.items():
        what, who, when = fact
        if what == "needs" and ("registered", who, when) not in count:
            codes.update(
                ["visitor-not-registered"] * (fact in own)
                + ["visitor-has-bookings"] * (times > (fact in own))
            )
        elif what == "lunch" and seats[fact] > DINING[who]:
            codes.add("dining-full")
        elif what not in ("needs", "registered", "lunch") and times > 1:
            codes.add(what)
    return codes
