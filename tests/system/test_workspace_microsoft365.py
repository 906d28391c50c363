"""Where Microsoft Graph does not behave as one would expect."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from connected import HOUR, WEEKLY, bookings, held, hours, stamps, started, times_of
from connected import wait_until_held, weeks
from dav import calendar
from events import values
from harness import VERA, wait_for
from mailing import Web, mail_section
from tenant_calendars import soon, to_utc, to_wall
from tenant_graph import Graph

pytestmark = pytest.mark.once  # They test the calls to the service, whatever the database.
FAR = {"start": soon(400), "end": soon(900)}


@pytest.fixture
def graph(launch):
    service = launch(Graph())
    yield service
    assert service.needless_answers == [] and service.too_early == []


@pytest.fixture
def site(make_site, graph):
    """It has not started."""
    return graph.join(make_site())


def test_every_page_is_read_but_no_link_to_another_server(site, graph, launch):
    other = launch(Web(lambda handler: handler.reply(200, '{"value": []}')))
    graph.page_size = 2
    for day in range(5):
        graph.invite(f"m{day}", ["oak"], soon(day), accepted=True)
    assert len(held(started(site))) == 5
    graph.link_url = other.url + "/v1.0"
    graph.cancel("m0")
    wait_for(lambda: "link to another server" in site.log)
    assert len(held(site)) == 5 and other.requests == []


def test_a_change_between_two_pages_hides_no_date(site, graph):
    def delete_once(call):
        if "$skip" in call.query:
            graph.before_call = None
            graph.delete_in("oak", "early")

    graph.page_size = 2
    graph.invite("early", ["oak"], soon(-1), accepted=True)
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY, accepted=True)
    started(site)
    graph.settle()
    graph.before_call = delete_once
    graph.change("early", title="Renamed")
    wait_until_held(site, hours(*weeks(0, 1, 2, 3)))
    assert site.operations().count("Book-Conf-Room") == 2


def test_a_false_removal_is_a_meeting_far_ahead(site, graph):
    graph.invite("before", ["oak"], soon(500), accepted=True)
    graph.invite("moved", ["oak"], soon(0), accepted=True)
    started(site)
    graph.invite("far", ["oak"], soon(600))
    graph.invite("clashes", ["oak"], soon(500))
    graph.move("moved", soon(700))
    answers = [graph.wait_for_answer("oak", x).status for x in ("far", "clashes", "moved")]
    assert answers == ["accepted", "declined", "accepted"] and held(site) == []
    site.stop()
    site.start()
    graph.cancel("far")
    wait_until_held(site, hours(soon(500), soon(700)), **FAR)


def test_removals_of_which_delta_says_nothing_are_found(site, graph):
    graph.misses_removals = graph.removes_cancelled = True
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY, accepted=True)
    graph.invite("m", ["oak"], soon(1), accepted=True)
    started(site)
    graph.cancel_date("s", soon(7))
    graph.cancel("m")
    graph.invite("hint", ["oak"], soon(2))
    wait_until_held(site, hours(soon(0), soon(2), *weeks(2, 3)))


def test_they_are_found_without_any_hint_too(site, graph):
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY, accepted=True)
    started(site)
    graph.settle()
    graph.delete_in("oak", "s", soon(7))
    wait_until_held(site, hours(*weeks(0, 2, 3)))


def test_a_deleted_event_that_is_still_served_by_its_id_is_gone(site, graph):
    graph.invite("m", ["oak"], soon(0), accepted=True)
    graph.invite("s", ["oak"], soon(1), rule=WEEKLY, accepted=True)
    started(site)
    copies = dict(graph.rooms["oak"].copies)
    with graph.lock:
        graph.find = lambda call, room, key: next(
            (each, None) for each in copies.values() if key.startswith(each.id)
        )
        graph.rooms["oak"].copies.clear()
        graph.rooms["oak"].version += 1
    wait_until_held(site, [])


def test_a_delta_that_is_endless_or_lost_is_begun_again_and_frees_nothing(site, graph):
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY, title="Weekly", accepted=True)
    started(site)
    for day, status in [(1, 410), (2, 400), (3, None)]:
        with graph.lock:
            graph.lost_state_status, graph.endless_pages = status, status is None
            graph.forget_sync_state() if status else None
            graph.invite(f"m{day}", ["oak"], soon(day))
        assert graph.wait_for_answer("oak", f"m{day}").status == "accepted"
    assert "Cancel" not in site.run("log").stdout and "not in step" not in site.log
    assert "Weekly" in [values(each, "SUMMARY")[0] for each in site.client("bob").events("oak")]


@pytest.mark.parametrize("dated", [True, False])
def test_a_series_has_the_uid_of_its_mail(site, graph, dated):
    graph.dated_uids = dated
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY, accepted=True)
    graph.invite("t", ["oak"], soon(1), rule=WEEKLY, foreign_uid="t@example.org", accepted=True)
    graph.move_date("s", soon(7), soon(9))
    uids = {x for text in started(site).client("bob").events("oak") for x in values(text, "UID")}
    assert uids == {graph.uid("s"), "t@example.org"}


@pytest.mark.parametrize("custom", [False, True])
def test_a_series_repeats_in_its_own_zone_and_the_view_is_trusted(site, graph, custom):
    graph.custom_zones, zone = custom, "Australia/Sydney"
    graph.invite("s", ["oak"], soon(0, 19), rule="FREQ=WEEKLY", zone=zone)
    started(site)
    assert graph.wait_for_answer("oak", "s").status == "accepted"
    graph.settle()
    there = [each for each in times_of(graph.busy("oak")) if each[0] < soon(300)]
    assert held(site) == there and len({each[0].hour for each in there}) > 1
    if not custom:
        later = to_wall(to_utc(soon(7 * 200, 19), zone))
        assert held(site, start=later - HOUR, end=later + 2 * HOUR) == hours(later)


def test_each_kind_of_rule_gives_the_dates_that_exchange_gives(site, graph):
    first = datetime(soon(0).year + 1, 1, 1)
    rules = {
        "FREQ=DAILY;INTERVAL=9;COUNT=70": soon(0, 6),
        f"FREQ=WEEKLY;INTERVAL=3;BYDAY=MO,SU;WKST=SU;UNTIL={soon(600):%Y%m%dT%H%M%S}": soon(0, 8),
        "FREQ=MONTHLY": first.replace(day=12, hour=10),
        "FREQ=MONTHLY;BYDAY=-1FR": soon(4, 12),
        "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=2": soon(0, 14),
        "FREQ=YEARLY": soon(0, 16),
    }
    for rule, start in rules.items():
        graph.invite(rule, ["oak"], start, rule=rule)
        graph.change(rule, start=(x := graph.meetings[rule].dates()[0]), end=x + HOUR)
    started(site)
    wait_for(lambda: len(graph.answers) == len(rules))
    there = [each for each in times_of(graph.busy("oak")) if each[0] < soon(900, 0)]
    assert held(site, end=soon(900, 0)) == there
    assert "RECURRENCE-ID" not in "".join(site.client("bob").events("oak"))


def test_an_all_day_event_has_its_dates_in_the_sites_zone(site, graph):
    summer = datetime(soon(0).year + (soon(0).month > 6), 7, 1)
    day = timedelta(days=1)
    days = {"all_day": True, "zone": "Asia/Tokyo"}
    graph.invite("m", ["oak"], summer, summer + day, **days)
    graph.invite("s", ["oak"], summer + 2 * day, summer + 3 * day, rule=WEEKLY, **days)
    graph.cancel_date("s", summer + 9 * day)
    graph.move_date("s", summer + 16 * day, summer + 18 * day)
    started(site)
    dates = [summer + each * day for each in (0, 2, 18, 23)]
    wait_until_held(site, [(each, each + day) for each in dates], end=soon(500))


def test_a_cancelled_meeting_is_freed_whether_it_stays_or_not(site, graph):
    for day in (0, 1):
        graph.invite(f"m{day}", ["oak"], soon(day), accepted=True)
    started(site)
    graph.cancel("m0")
    wait_until_held(site, hours(soon(1)))
    graph.removes_cancelled = True
    graph.cancel("m1")
    wait_for(lambda: bookings(site) == 0)
    assert graph.writes == []


def test_a_meeting_that_no_room_has_any_more_keeps_no_guest_or_lunch(make_site, graph, sink):
    site = started(graph.join(make_site(more=mail_section(sink.port)), "oak", "birch"))
    site.client("bob").save("oak", "b", *stamps(soon(0)))
    graph.invite("old", ["oak", "canteen", VERA], soon(0), text="Seats: 9")
    assert "not booked either" in graph.wait_for_answer("oak", "old").comment
    assert [each.to for each in sink.take(site)] == ["alice@example.org"]
    graph.cancel("old")
    graph.invite("new", ["birch", "canteen", VERA], soon(0), text="Seats: 9")
    assert "Not booked" not in graph.wait_for_answer("birch", "new", status="accepted").comment
    assert [each.to for each in sink.take(site)] == [VERA]

    admin = site.client("dana")
    [name] = admin.propfind(calendar("birch"), depth=1).names
    admin.delete(calendar("birch") + name)
    wait_for(lambda: bookings(site) == 1)
    assert any("not booked either" in each.text for each in sink.take(site))


def test_a_late_decline_keeps_its_reason_after_the_other_room_has_left(make_site, graph):
    site = started(graph.join(make_site(), "oak", "birch"))
    for room in ("oak", "birch"):
        site.client("bob").save(room, room, *stamps(soon(0)))
    wait_for(lambda: graph.appointments("oak") and graph.appointments("birch"))
    graph.fail("throttled", room="birch", method="POST", retry_after="1")
    graph.invite("m", ["oak", "birch"], soon(0))
    assert "Birch Room is taken on" in graph.wait_for_answer("birch", "m").comment


def test_an_organizer_who_wants_no_answer_is_mailed_the_reason(make_site, graph, sink):
    site = started(graph.join(make_site(more=mail_section(sink.port))))
    site.client("bob").save("oak", "b", *stamps(soon(1)))

    def hide_the_wish(call):
        for each in (call.answer or {}).get("value", []):
            each.pop("responseRequested", None)

    graph.invite("fits", ["oak"], soon(0), wants_answer=False)
    assert graph.wait_for_answer("oak", "fits")[3:] == ("accepted", "", False)
    graph.after_call = hide_the_wish
    graph.invite("clashes", ["oak"], soon(1), wants_answer=False)
    assert graph.wait_for_answer("oak", "clashes")[3:] == ("declined", "", False)
    assert [each.status for each in graph.writes if "decline" in each.path] == [400, 202]
    assert ["Bob Baker" in each.text for each in sink.take(site)] == [True]


@pytest.mark.parametrize("shown", [True, False])
def test_our_appointments_come_back_and_are_made_once(site, graph, shown):
    def rename_meanwhile(call):
        if call.method == "POST" and call.room:
            graph.after_call = None
            site.client("bob").save("oak", "b", *stamps(soon(1)), title="Second")

    graph.shows_transaction_ids = shown
    started(site)
    graph.fail("lost", method="POST")
    graph.after_call = rename_meanwhile
    site.client("bob").save("oak", "b", *stamps(soon(0)), title="First")
    wait_for(lambda: graph.appointments("oak") == [(soon(1), soon(1, 11), "Second")])
    graph.settle()
    assert bookings(site) == 1 and held(site) == hours(soon(1))
    tokens = [each.json()["transactionId"] for each in graph.writes if each.method == "POST"]
    assert len(tokens) == len(set(tokens))


def test_a_repeated_creation_that_differs_takes_the_existing_event(site, graph):
    def alter_the_first(call):
        if call.method == "POST" and call.path.endswith("/events"):
            graph.before_call = None
            earlier = call.json() | {"subject": "Earlier"}
            graph.create(replace(call, body=json.dumps(earlier)), graph.rooms["oak"])

    started(site)
    graph.before_call = alter_the_first
    site.client("bob").save("oak", "b", *stamps(soon(0)), title="Review")
    wait_for(lambda: graph.appointments("oak") == [(soon(0), soon(0, 11), "Review")])
    assert [(each.method, each.status) for each in graph.writes] == [("POST", 400), ("PATCH", 200)]


@pytest.mark.parametrize("wait, method", [("2.5", "GET"), ("2", "POST"), (None, "GET")])
def test_throttling_is_obeyed(site, graph, wait, method):
    started(site)
    fault = graph.fail("throttled", method=method, retry_after=wait)
    graph.invite("a", ["oak"], soon(0))
    graph.invite("b", ["oak"], soon(1))
    wait_for(lambda: len(graph.answers) == 2)
    assert fault.times == 0 and not any("$batch" in each.path for each in graph.calls)


def test_select_and_expand_may_be_ignored(site, graph):
    def plain(call):
        call.query = {k: x for k, x in call.query.items() if k not in ("$select", "$expand")}

    graph.before_call = plain
    graph.invite("s", ["oak"], soon(0), rule=WEEKLY)
    graph.cancel_date("s", soon(7))
    graph.move_date("s", soon(14), soon(15))
    graph.move_date("s", soon(21), soon(500))
    started(site)
    wait_for(lambda: len(graph.answers) == 3)
    assert held(site, end=soon(900)) == hours(soon(0), soon(15), soon(500))
