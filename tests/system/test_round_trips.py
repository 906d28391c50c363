"""What caviar asks of PostgreSQL, as a relay between the two sees it."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dav import calendar, time_range
from events import attendee
from harness import wait_for
from mailing import mail_section
from relaying import Relay
from ruling import answer, give, own, span

pytestmark = pytest.mark.once

RULES = (
    'hours = "Mon-Fri 07:00-20:00", quota_hours_per_week = 20, check_in_minutes = 10, '
    "waiting_list = true, buffer_minutes = 5, enforce_seats = true, max_minutes = 240"
)
WEEKLY = "RRULE:FREQ=WEEKLY"
MONDAYS = ["20300603", "20300610", "20300617", "20300624", "20300701", "20300708"]


@pytest.fixture
def relay(postgres):
    """It must outlive the site, which is checked at the end."""
    started = Relay(postgres.port)
    started.start()
    yield started
    started.close()


@pytest.fixture
def site(relay, make_site, postgres):
    made = make_site(postgres=postgres)
    made.edit(f":{postgres.port}/", f":{relay.port}/")
    return made


def fewest_trips(relay, request):
    """The timed jobs make trips too, so each request is made on several dates."""
    counts = []
    for day in MONDAYS:
        before = len(relay.trips)
        assert request(day).status < 300
        counts.append(len(relay.trips) - before)
    return min(counts)


def add_series(client, count):
    for hour in range(12, 12 + count):
        text = client.invite(f"s{hour}", ["oak"], *span(f"{hour}00", f"{hour}30"), WEEKLY)
        assert answer(text) == "ACCEPTED"


@pytest.mark.parametrize("rules", ["", RULES], ids=["plain", "rules"])
def test_an_invitation_takes_at_most_15_round_trips(site, relay, rules):
    alice = (give(site, "oak", rules) if rules else site).start().client("alice")
    add_series(alice, 4)
    whom = ["oak", "bob", "carol", "dana", "max"]

    def invite(day):
        return alice.save("alice", day, *span("1000", "1100", day), invite=whom, by="alice")

    assert fewest_trips(relay, invite) <= 15
    assert all(answer(own(alice, day)) == "ACCEPTED" for day in MONDAYS)
    assert attendee(own(site.client("max"), MONDAYS[-1]), "oak")["PARTSTAT"] == "ACCEPTED"
    assert fewest_trips(relay, lambda day: alice.delete(f"{calendar('alice')}{day}.ics")) <= 25


def test_mailing_the_guests_adds_no_round_trip_for_each(site, relay, sink):
    site.edit("[storage]", mail_section(sink.port) + "\n[storage]")
    whom = ["oak", "bob", "carol", "dana", "max"]

    def invite(day):
        return alice.save("alice", day, *span("1000", "1100", day), invite=whom, by="alice")

    # The sender's own trips would be counted too, so it is kept waiting.
    counted = threading.Event()
    relay.before_sending = lambda data: b"FROM letters AS own" in data and counted.wait(60)
    alice = give(site, "oak", RULES).start().client("alice")
    trips = fewest_trips(relay, invite)
    counted.set()
    assert trips <= 15 and len(sink.take(site)) == 4 * len(MONDAYS)


def test_common_reads_take_few_round_trips(site, relay):
    alice, oak = site.start().client("alice"), calendar("oak")
    add_series(alice, 6)
    for day, hour in itertools.product(MONDAYS, ("07", "08", "09")):
        alice.save("oak", day + hour, *span(f"{hour}00", f"{hour}30", day))
    [token] = alice.sync(oak).texts("D:sync-token")

    def week(day):
        found = alice.query(oak, time_range(f"{day}T000000Z", f"{day}T230000Z"))
        assert len(found.names) == 9
        return found

    assert fewest_trips(relay, lambda day: alice.get(f"{oak}{day}07.ics")) <= 5
    assert fewest_trips(relay, lambda _: alice.sync(oak, token)) <= 3
    assert fewest_trips(relay, week) <= 6


def test_a_cancellation_does_not_try_those_who_wait_for_other_times(site, relay):
    alice = give(site, "oak", RULES).start().client("alice")
    site.client("bob").save("oak", "b", *span("1500", "1600", "20400604"))
    for day in MONDAYS:
        alice.save("oak", day, *span("1000", "1100", day))
        alice.save("oak", "late" + day, *span("1800", "1900", day))
    alone = fewest_trips(relay, lambda day: alice.delete(f"{calendar('oak')}{day}.ics"))
    for uid in "uvwxyz":
        assert answer(alice.invite(uid, ["oak"], *span("1500", "1600"), WEEKLY)) == "room-taken"
    beside = fewest_trips(relay, lambda day: alice.delete(f"{calendar('oak')}late{day}.ics"))
    assert beside <= alone + 2


def test_adding_a_room_looks_at_no_booking_of_the_others(site, relay):
    add_series(give(site, "oak", "buffer_minutes = 5").start().client("alice"), 2)
    site.stop()
    relay.trips.clear()  # The text of a statement is sent once on each connection.
    site.start().edit("resource = [", 'resource = [{ id = "elm", kind = "conference" },\n')
    site.reload()
    assert not any(b"endless_holds" in each for each in relay.trips)
    site.edit("buffer_minutes = 5", "buffer_minutes = 45")
    assert "Older than the parts and buffers of oak" in site.reload()
    assert any(b"endless_holds" in each for each in relay.trips)


def test_a_booking_that_overtakes_a_reload_is_older_than_the_new_buffer(site, relay):
    alice = site.start().client("alice")
    alice.save("oak", "first")
    begun, reloaded = threading.Event(), threading.Event()

    def hold_back(data):
        if b"slow.ics" in data:
            begun.set()
            reloaded.wait(60)

    relay.before_sending = hold_back
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(alice.save, "oak", "slow", *span("1100", "1200"))
        begun.wait(60)
        give(site, "oak", "buffer_minutes = 15").reload()
        reloaded.set()
    assert slow.result().status == 201
    wait_for(lambda: "Older than the parts and buffers of oak" in site.log)
    assert "older than the parts and buffers" in site.run("check").stdout
