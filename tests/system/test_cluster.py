"""Three servers behind HAProxy, on one PostgreSQL."""

import http.client
import itertools
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest

from browsing import Reader, from_now, next_change, path_of, stream
from calendar_servers import Radicale
from cluster import HaProxy, Postgres, twin
from dav import calendar
from events import event, nth_hour, values, vcalendar, vevent
from harness import PROGRAM, VERA, wait_for
from mailing import Web, mail_section
from ruling import answer, give

pytestmark = pytest.mark.once

WAITING = (
    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
)
LOCKERS = (
    "SELECT DISTINCT pid FROM pg_locks JOIN pg_database ON database = pg_database.oid"
    " WHERE datname = current_database() AND classid = 'caviar_format'::regclass"
)


@pytest.fixture
def spread(make_site, launch):
    """Starts three servers of a site, and returns the balancer."""
    servers = []

    def start(site):
        for number in range(3):
            servers.append(twin(site, number))
            servers[-1].start()
        return launch(HaProxy(servers))

    yield start
    for each in servers:
        if each.process:
            each.process.send_signal(signal.SIGCONT)
        each.stop()
    assert [line for each in servers for line in each.errors] == []


@pytest.fixture
def site(make_site, postgres):
    return make_site(postgres=postgres)


def together(balancer, tasks):
    """Calls each task at the same moment with a client of its own."""
    start = threading.Barrier(len(tasks))

    def run(task):
        client = balancer.client("alice")
        start.wait()
        return task(client)

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))


def winners(balancer, round, places, *lines, invite=()):
    """How many get what they ask for, of those who ask for the same hour in each place."""

    def asking(number, place):
        uid = f"{round}-{number}"
        return lambda client: client.save(place, uid, *nth_hour(round), *lines, invite=invite)

    answers = together(balancer, [asking(*each) for each in enumerate(places)])
    assert {each.status for each in answers} <= {201, 403}, [each.text for each in answers]
    return sum(each.status == 201 for each in answers)


def test_the_laws_hold_however_the_servers_race(site, spread):
    hall = (
        '{ id = "hall", kind = "conference", name = "Hall", seats = 20, parts = ["oak", "birch"] }'
    )
    site.edit("resource = [", f"resource = [\n  {hall},")
    balancer = spread(site)
    endless = "RRULE:FREQ=YEARLY"  # Which no constraint of the database covers.
    for day in range(0, 24 * 8, 24):
        assert winners(balancer, day, ["oak"] * 9) == 1
        assert winners(balancer, day + 1, ["oak"] * 6, endless) == 1
        assert winners(balancer, day + 2, ["oak", "hall"]) == 1
        assert winners(balancer, day + 3, ["oak", "birch"], endless, invite=[VERA]) == 1
        assert winners(balancer, day + 4, ["oak", "birch"]) == 2
        assert winners(balancer, day + 5, ["van"] * 4, endless) == 1
        assert winners(balancer, day + 6, ["van", "car"], endless, invite=[VERA]) == 1


def test_a_colleague_without_an_account_gets_one_bed_however_the_servers_race(site, spread):
    def stay(day, room):
        nights = (f"203006{day}", f"203006{day + 1}", "RRULE:FREQ=YEARLY")
        return lambda client: client.save(room, f"{room}{day}", *nights, invite=["stranger"]).status

    balancer = spread(site)
    for day in range(10, 20):
        assert sorted(together(balancer, [stay(day, "lodge1"), stay(day, "lodge2")])) == [201, 403]


def test_sums_of_seats_hold_however_the_servers_race(site, spread):
    def lunch(day, room, *guests):
        times = nth_hour(24 * day + 12)
        whom = [room, "terrace", *guests]
        return lambda client: answer(client.invite(f"{room}{day}", whom, *times), "terrace")

    rooms = [f"room{number}" for number in range(6)]
    for each in rooms:
        site.edit(
            "resource = [",
            f'resource = [\n  {{ id = "{each}", kind = "conference", name = "R", seats = 9 }},',
        )
    balancer = spread(site)
    for day in range(8):
        lunches = [lunch(day, each, f"{each}@guest.example") for each in rooms]
        assert sorted(together(balancer, lunches)) == ["ACCEPTED"] * 3 + ["dining-full"] * 3


def test_a_quota_an_if_match_and_a_uid_hold_however_the_servers_race(site, spread):
    def statuses(*tasks):
        return sorted(each.status for each in together(balancer, tasks))

    def saving(path, text, **headers):
        return lambda client: client.put(path, text, **headers)

    balancer = spread(give(site, "birch", "quota_hours_per_week = 1"))
    alice, second = balancer.client("alice"), "/dav/calendars/alice/second/"
    assert alice.request("MKCALENDAR", second).status == 201
    for week in range(8):
        hours = [nth_hour(24 * 7 * week + each) for each in range(5)]
        paths = [f"{calendar('birch')}{each[0]}.ics" for each in hours]
        tasks = [saving(path, event(each[0], *each)) for path, each in zip(paths, hours)]
        assert statuses(*tasks) == [201, 201, 403, 403, 403]

        twins = [f"{each}{week}.ics" for each in (calendar("alice"), second)]
        invitation = event(week, *hours[0], invite=["oak"], by="alice")
        assert statuses(*(saving(each, invitation) for each in twins))[1] in (403, 409)

        path = f"{second}plain{week}.ics"
        etag = alice.put(path, event(f"plain{week}")).headers["ETag"]
        edits = [saving(path, event(f"plain{week}", title=x), If_Match=etag) for x in "abcd"]
        assert statuses(*edits) == [204, 412, 412, 412]


def test_the_servers_stand_in_front_of_one_upstream(make_site, postgres, spread, launch):
    def path(user, day):
        return f"{upstream.calendar.format(user)}{day}.ics"

    def saving(user, day):
        text = event(f"{user}{day}", *nth_hour(24 * day), invite=["oak"], by=user)
        return lambda _: balancer.client(user).put(path(user, day), text).status

    upstream, users = launch(Radicale()), ["alice", "bob"]
    site = make_site(postgres=postgres, users=["max"], more=upstream.section())
    balancer = spread(site)
    for day in range(4):
        assert together(balancer, [saving(each, day) for each in users]) == [201, 201]
        answers = {answer(upstream.client(x).get(path(x, day)).text): x for x in users}
        assert sorted(answers) == ["ACCEPTED", "room-taken"]
        assert not balancer.client("max").is_free("oak", *nth_hour(24 * day))
        for each in (answers["room-taken"], answers["ACCEPTED"]):
            assert balancer.client(each).delete(path(each, day)).status in (200, 204)
        assert balancer.client("max").is_free("oak", *nth_hour(24 * day))


def test_a_booking_that_is_held_up_holds_up_only_its_own_room(site, spread):
    server = spread(site).servers[0]
    with closing(site.connect()) as database, ThreadPoolExecutor(3) as pool:
        database.cursor().execute("BEGIN; SELECT FROM calendars WHERE owner = 'oak' FOR UPDATE")
        held = [pool.submit(server.client("alice").save, "oak", each) for each in "abc"]
        wait_for(lambda: len(site.sql(WAITING)) == 3)
        assert server.client("alice").save("birch", "d").status == 201
        assert not any(each.done() for each in held)
        database.close()
    assert sorted(each.result().status for each in held) == [201, 403, 403]


def test_sync_tokens_skip_no_change(site, spread):
    def write(first):
        client = balancer.client("alice")
        for number in range(first, 120, 6):
            assert client.save("oak", number, *nth_hour(number)).status == 201
            if number % 5 == 0:
                assert client.delete(f"{calendar('oak')}{number}.ics").status == 204

    balancer, seen, token, last = spread(site), set(), "", False
    reader = balancer.client("bob")
    with ThreadPoolExecutor(6) as pool:
        writers = [pool.submit(write, each) for each in range(6)]
        while not last:
            last = all(each.done() for each in writers)
            changes = reader.sync(calendar("oak"), token)
            [token] = changes.texts("D:sync-token")
            for href, each in changes.responses.items():
                (seen.add if each.find("{DAV:}propstat") is not None else seen.discard)(href)
    assert [each.exception() for each in writers] == [None] * 6
    assert seen == {f"{calendar('oak')}{each}.ics" for each in range(120) if each % 5}


def test_a_login_and_a_removal_count_on_every_server(site, spread):
    balancer = spread(site)
    reader, bob = Reader(balancer, "bob"), balancer.client("bob")
    assert [reader.book(start=f"1{x}:00", end=f"1{x}:30").status for x in range(3)] == [303] * 3
    assert [len(bob.events("oak")) for _ in range(3)] == [3] * 3
    site.run("user", "remove", "bob")
    assert [bob.propfind(calendar("oak")).status for _ in range(3)] == [401] * 3


def test_a_display_hears_of_a_booking_on_another_server(site, spread):
    first, second, _ = spread(site).servers
    display = stream(first, path_of(site, "display", "oak"))
    assert next_change(display)
    for each in range(3):  # The minute, which also counts as a change, turns only once.
        second.client("alice").invite("a", ["oak"], from_now(-20), from_now(10), title=f"No {each}")
        assert next_change(itertools.islice(display, 8))


def test_a_server_that_has_more_seats_than_the_site_books_none(site, spread):
    fresh, stale, _ = spread(site).servers
    fresh.edit('"Van", seats = 2', '"Van", seats = 1')
    assert "Reloaded" in fresh.reload()
    refusal = stale.client("alice").save("van", "a", invite=[VERA])
    assert refusal.status == 503 and "must be reloaded" in refusal.text
    assert fresh.client("alice").save("van", "a", invite=[VERA]).status == 201


@pytest.mark.parametrize(
    "fault", [signal.SIGKILL, pytest.param(signal.SIGSTOP, marks=pytest.mark.heavy)]
)
def test_mail_and_timed_work_happen_once_and_pass_to_another_server(
    make_site, postgres, spread, launch, sink, fault
):
    def invite_through(servers, numbers):
        guests = [f"guest{each}@guest.example" for each in numbers]
        for number, guest, server in zip(numbers, guests, itertools.cycle(servers)):
            server.client("alice").invite(number, ["birch", guest], *nth_hour(number))
        assert sorted(x.to for x in sink.take(site) if x.calendar) == sorted(guests)

    web = launch(Web(lambda handler: handler.reply(200, vcalendar(vevent("maths")))))
    source = f'[[source]]\nresource = "oak"\nurl = "{web.url}/oak.ics"\n'
    site = make_site(postgres=postgres, more=mail_section(sink.port) + source)
    servers = spread(site).servers
    wait_for(lambda: servers[2].client("bob").events("oak"))
    invite_through(servers, range(12))
    assert len(web.requests) == 1

    servers[0].process.send_signal(fault)  # It started first, and so has the duties.
    invite_through(servers[1:], range(12, 18))
    if fault == signal.SIGKILL:
        servers[0].kill()


def test_a_server_that_regains_the_mail_does_not_send_what_another_has_sent(
    make_site, postgres, sink
):
    def invite(uid, guests):
        site.client("alice").invite(uid, ["birch", *guests], *nth_hour(uid))

    site = make_site(postgres=postgres, more=mail_section(sink.port)).start()
    guests = [f"guest{each}@guest.example" for each in range(5)]
    sink.pause = pause = threading.Event()
    invite(1, guests)
    wait_for(lambda: sink.messages)
    site.sql(f"SELECT pg_terminate_backend(pid, 60000) FROM ({LOCKERS}) AS lockers")
    site.run("mail", "queue", "--retry")  # It finds nobody on duty, and sends them all.
    sent = sink.take(site)
    assert sorted(each.to for each in sent[1:] if each.calendar) == guests
    pause.set()
    invite(2, [VERA])
    assert {each.to for each in sink.take(site)} == {VERA}


@contextmanager
def load(balancer, known):
    """Books, changes and cancels. `known` gets the title of each event that was confirmed."""
    numbers, stop = itertools.count(), threading.Event()

    def change(number, title):
        path = f"{calendar('alice')}{number}.ics"
        whom = [("oak", "birch")[number % 2], "bob"]
        text = event(number, *nth_hour(number), title=title, invite=whom, by="alice")
        known.pop(path, None)
        client = balancer.client("alice")
        try:
            status = (client.put(path, text) if title else client.delete(path)).status
        except (OSError, http.client.HTTPException):
            return False
        assert status in (201, 204, 502, 503)
        if status < 300:
            known[path] = [title] if title else []
        return status < 300

    def work():
        while not stop.is_set():
            number = next(numbers)
            if not all(
                change(number, each) for each in ["Made", "Changed", None][: 1 + number % 3]
            ):
                stop.wait(0.05)

    def go_on(count=25):
        wanted = len(known) + count
        wait_for(lambda: len(known) >= wanted or any(each.done() for each in workers))

    with ThreadPoolExecutor(6) as pool:
        workers = [pool.submit(work) for _ in range(6)]
        try:
            yield go_on
        finally:
            stop.set()
    assert [each.exception() for each in workers] == [None] * 6


@pytest.fixture
def own_postgres():
    with closing(Postgres()) as server:
        server.start()
        yield server


def test_no_confirmed_change_is_lost_with_a_server_or_the_database(own_postgres, make_site, spread):
    site, known = make_site(postgres=own_postgres, users=["alice", "bob"]), {}
    balancer = spread(site)
    with load(balancer, known) as go_on:
        for each in balancer.servers:
            go_on()
            each.kill()
            go_on()
            each.start()
        for how in (signal.SIGINT, signal.SIGQUIT):
            own_postgres.stop(how)
            refusal = balancer.servers[0].client("alice").save("oak", "meanwhile")
            assert (refusal.status, refusal.headers["Retry-After"]) == (503, "5")
            own_postgres.start()
            go_on()
    assert len(known) >= 200
    for each in balancer.servers:
        alice = each.client("alice")
        assert {path: values(alice.get(path).text, "SUMMARY") for path in known} == known


def test_a_display_is_not_told_that_all_is_well_while_the_database_is_down(own_postgres, make_site):
    site = make_site(postgres=own_postgres, users=[]).start()
    display = stream(site, path_of(site, "display", "oak"))
    assert next_change(display)
    wait_for(lambda: site.sql("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"))
    own_postgres.stop()
    lines = len(list(display))
    own_postgres.start()
    assert lines < 8  # Without it, signs of life would go on to the end of the minute.


def test_servers_may_start_together_on_an_empty_database(make_site, postgres):
    site = make_site(postgres=postgres, users=[])
    command = [PROGRAM, "link", "feed", "oak", "--config", site.config]
    commands = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(4)]
    assert len({each.communicate()[0] for each in commands}) == 1
    assert [each.returncode for each in commands] == [0] * 4
