"""Rooms in Microsoft 365 and Google Workspace, when the service or the server fails."""

import threading
from contextlib import closing

import pytest

from connected import (  # noqa: F401
    WEEKLY,
    bookings,
    held,
    hours,
    stamps,
    started,
    tenant,
    times_of,
    wait_until_held,
    weeks,
)
from harness import Site, wait_for
from mailing import mail_section
from tenant_calendars import soon
from tenant_graph import Graph

# flake8: noqa: F811


def test_nothing_is_freed_by_a_read_that_fails(make_site, tenant):
    tenant.page_size = 2
    tenant.invite("series", ["oak"], soon(0), rule=WEEKLY, accepted=True)
    for day in (1, 2, 3):
        tenant.invite(f"m{day}", ["oak"], soon(day), accepted=True)
    site = started(tenant.join(make_site()))
    before = held(site)
    site.stop()
    tenant.invite("new", ["oak"], soon(4))
    calls, kinds = [], ["unavailable", "cut-off", "garbled", "empty"]

    def spoil_a_later_page(call):
        if "pageToken" in call.query or ("$skip" in call.query and kinds):
            calls.append(call)
            tenant.faults.clear()
            tenant.fail(kinds[len(calls) // 2 % 4], times=2)

    tenant.before_call = spoil_a_later_page
    site.start()
    wait_for(lambda: len(calls) > 7)
    assert held(site) == before and tenant.answers == [] and "not in step" in site.log
    tenant.before_call = None
    tenant.faults.clear()
    assert tenant.wait_for_answer("oak", "new").status == "accepted"
    assert "Cancel" not in site.run("log").stdout and len(held(site)) == len(before) + 1


@pytest.mark.parametrize("moment", ["before_call", "after_call"])
def test_a_kill_around_each_write_does_nothing_twice(make_site, tenant, sink, moment):
    site = started(tenant.join(make_site(more=mail_section(sink.port))))
    struck = set()

    def kill(call):
        if call.method != "GET" and "token" not in call.path and call.path not in struck:
            struck.add(call.path)
            with tenant.lock:
                site.process.kill()
                site.process.wait()
                if moment == "before_call":
                    tenant.fail("unavailable", method=call.method)

    with tenant.lock:
        setattr(tenant, moment, kill)
        site.client("bob").save("oak", "b", *stamps(soon(1)))
        tenant.invite("fits", ["oak"], soon(0))
        tenant.invite("clashes", ["oak"], soon(1))
    for _ in range(3):
        wait_for(lambda: site.process.returncode)
        with tenant.lock:
            site.start()
    wait_for(lambda: len(tenant.answers) == 2 and tenant.appointments("oak"))
    tenant.settle()
    assert sorted(each.status for each in tenant.answers) == ["accepted", "declined"]
    assert held(site) == times_of(tenant.busy("oak")) == hours(soon(0), soon(1))
    assert len({each.message["Message-ID"] for each in sink.take(site)}) == 1


def test_an_answer_that_is_lost_on_its_way_back_is_not_repeated(make_site, tenant):
    site = started(tenant.join(make_site()))
    tenant.fail("lost", times=2)
    tenant.invite("m", ["oak"], soon(0))
    site.client("bob").save("oak", "b", *stamps(soon(1)))
    wait_for(lambda: tenant.answers and tenant.appointments("oak"))
    tenant.settle()
    assert len(tenant.answers) == 1 and times_of(tenant.busy("oak")) == hours(soon(0), soon(1))


def test_a_write_that_a_proxy_answers_with_its_own_page_is_repeated(make_site, tenant):
    started(tenant.join(make_site()))
    tenant.fail("garbled", method="POST" if tenant.name == "microsoft365" else "PATCH")
    tenant.invite("review", ["oak"], soon(0))
    tenant.wait_for_answer("oak", "review", status="accepted")


def test_a_broken_room_holds_up_no_other(make_site, tenant):
    site = started(tenant.join(make_site(), "oak", "birch", "terrace"))
    stuck, go_on = threading.Event(), threading.Event()

    def hang(call):
        if tenant.address("birch") in call.path:
            stuck.set()
            go_on.wait(60)

    tenant.before_call = hang
    tenant.forbidden.add("terrace")
    assert stuck.wait(60)
    tenant.invite("m", ["oak", "birch"], soon(0))
    assert tenant.wait_for_answer("oak", "m").status == "accepted"
    assert tenant.answer("birch", "m") is None
    go_on.set()
    assert tenant.wait_for_answer("birch", "m").status == "accepted"


def test_rooms_that_fail_for_long_are_reported_once(make_site, tenant, sink):
    site = started(tenant.join(make_site(more=mail_section(sink.port)), "oak", "birch", "terrace"))
    tenant.forbidden |= {"oak", "birch"}
    wait_for(lambda: len(site.sql("SELECT 1 FROM connected_rooms WHERE failing_since > 0")) == 2)
    site.sql("UPDATE connected_rooms SET failing_since = failing_since - 600 WHERE fault <> ''")
    [mail] = wait_for(lambda: sink.take(site))
    assert mail.to == "dana@example.org" and "Terrace" not in mail.text
    assert "Oak Room" in mail.text and "Birch Room" in mail.text
    tenant.settle("terrace")
    tenant.forbidden.clear()
    wait_for(lambda: site.run("mail", "log").stdout.count("reached again") == 2)
    assert sink.take(site) == []


@pytest.mark.once
def test_an_idle_poll_writes_nothing_and_asks_once(make_site, tenant):
    tenant.invite("m", ["oak"], soon(0), rule=WEEKLY)
    site = started(tenant.join(make_site()), poll_seconds=0.5)
    site.client("bob").save("oak", "b", *stamps(soon(1)))
    wait_for(lambda: tenant.answers and tenant.appointments("oak"))
    tenant.settle()
    with closing(site.connect()) as database:
        version = database.execute("PRAGMA data_version").fetchone()
        with tenant.lock:
            calls, polls = len(tenant.calls), tenant.polls["oak"]
        tenant.settle()
        with tenant.lock:
            # One of them may be the comparison that is made now and then in any case.
            assert len(tenant.calls) - calls <= tenant.polls["oak"] - polls + 2
        assert database.execute("PRAGMA data_version").fetchone() == version


def test_of_several_servers_one_polls(make_site, tenant, tmp_path):
    first = started(tenant.join(make_site()))
    second = Site(tmp_path, users=[])
    second.config = first.config
    second.start()
    try:
        tenant.settle()
        assert len({each.headers["Authorization"] for each in tenant.calls if each.room}) == 1
        second.client("bob").save("oak", "b", *stamps(soon(1)))
        wait_for(lambda: tenant.appointments("oak"))
        first.kill()
        tenant.invite("m", ["oak"], soon(0))
        assert tenant.wait_for_answer("oak", "m").status == "accepted"
        assert len(tenant.appointments("oak")) == 1
    finally:
        second.stop()


def test_after_a_restore_appointments_without_a_booking_are_removed(make_site, tenant):
    site = started(tenant.join(make_site()))
    site.client("bob").save("oak", "a", *stamps(soon(0)))
    wait_for(lambda: tenant.appointments("oak"))
    site.run("backup", site.folder / "backup")
    site.client("bob").save("oak", "b", *stamps(soon(1)))
    wait_for(lambda: len(tenant.appointments("oak")) == 2)
    site.stop()
    site.run("restore", site.folder / "backup")
    site.start()
    wait_for(lambda: times_of(tenant.appointments("oak")) == hours(soon(0)))
    assert held(site) == hours(soon(0))


@pytest.mark.heavy
def test_two_hundred_rooms_take_one_call_each_and_few_threads(make_site, launch):
    names = [f"room{number}" for number in range(200)]
    tenant = launch(Graph(names))
    site = make_site()
    rows = "".join(f'{{ id = "{name}", kind = "conference" }},\n' for name in names)
    site.edit("resource = [", "resource = [" + rows)
    tenant.join(site, *names)
    started(site, poll_seconds=2)
    tenant.invite("m", [names[-1]], soon(0))
    assert tenant.wait_for_answer(names[-1], "m").status == "accepted"
    with tenant.lock:
        reads = [each for each in tenant.calls if each.room]
        assert len(reads) <= sum(tenant.polls.values()) + 5 * len(names)
    assert len(tenant.tokens) == 1
    with open(f"/proc/{site.process.pid}/status") as status:
        assert int(dict(line.split(":", 1) for line in status)["Threads"]) < 70
