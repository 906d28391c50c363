"""Rooms in Microsoft 365 and Google Workspace: requests there, and bookings here."""

import re
from datetime import datetime, timedelta, timezone

import pytest

from browsing import Reader, forms, path_of
from connected import (  # noqa: F401
    HOUR,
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
from dav import calendar
from events import address, unfold, values
from harness import VERA, WALT, XENIA, wait_for
from mailing import deliver, letter, mail_section, request
from ruling import give
from tenant_calendars import soon, to_wall
from tenant_graph import Graph

# flake8: noqa: F811


@pytest.fixture
def connect(make_site, tenant, sink):
    """Makes a site with mail that has not started. `oak` has more keys for that room."""

    def make(*rooms, oak="", more=""):
        site = tenant.join(make_site(more=mail_section(sink.port)), *rooms, more=more)
        return give(site, "oak", oak) if oak else site

    return make


def minutes_from_now(minutes):
    now = to_wall(datetime.now(timezone.utc)).replace(second=0, microsecond=0)
    return now + timedelta(minutes=minutes)


def test_a_request_is_judged_moved_and_cancelled(connect, tenant, sink):
    site = started(connect())
    site.client("bob").save("oak", "b", *stamps(soon(1)))
    tenant.invite("fits", ["oak"], soon(0), title="Review")
    tenant.invite("clashes", ["oak"], soon(1, 10, 30), title="Talks")
    tenant.invite("outsider", ["oak"], soon(2), by=WALT)
    assert tenant.wait_for_answer("oak", "fits").status == "accepted"
    refusal = tenant.wait_for_answer("oak", "clashes")
    assert refusal.status == "declined" and "Bob Baker" in refusal.comment
    assert tenant.wait_for_answer("oak", "outsider").status == "declined"
    [mail] = sink.take(site)
    assert (mail.to, mail.subject) == ("alice@example.org", "Not booked: Talks")
    assert refusal.comment in mail.text and held(site) == hours(soon(0), soon(1))
    assert re.search("workspace.*refused.*Talks", site.run("mail", "log").stdout)

    tenant.move("fits", soon(3))
    tenant.move("clashes", soon(4))
    tenant.wait_for_answer("oak", "clashes", status="accepted")
    wait_until_held(site, hours(soon(1), soon(3), soon(4)))
    tenant.move("fits", soon(1))
    tenant.cancel("clashes")
    assert "no longer held" in tenant.wait_for_answer("oak", "fits", status="declined").comment
    wait_until_held(site, hours(soon(1)))


def test_a_change_is_judged_even_if_it_stays_accepted_and_meetings_may_swap(connect, tenant):
    tenant.resets_answers = False
    for day, name in enumerate("abc"):
        tenant.invite(name, ["oak"], soon(day), title=name, accepted=True)
    site = started(connect())
    site.client("bob").save("oak", "bob", *stamps(soon(4)))
    with tenant.lock:
        tenant.move("a", soon(1))
        tenant.move("b", soon(0))
        tenant.move("c", soon(4))
    tenant.wait_for_answer("oak", "c", status="declined")
    assert [each.name for each in tenant.answers] == ["c"]
    assert held(site) == hours(soon(0), soon(1), soon(4))


def test_a_series_and_its_dates(connect, tenant, sink):
    site = started(connect())
    site.client("bob").save("oak", "b", *stamps(soon(8)))
    tenant.invite("s", ["oak"], soon(0), rule=WEEKLY)
    tenant.invite("t", ["oak"], soon(1), rule=WEEKLY)
    assert tenant.wait_for_answer("oak", "s").status == "accepted"
    assert tenant.wait_for_answer("oak", "t").status == "declined"
    with tenant.lock:
        tenant.move_date("s", soon(7), soon(8))
        tenant.move_date("s", soon(14), soon(15))
        tenant.cancel_date("s", soon(21))
    assert tenant.wait_for_answer("oak", "s", soon(14)).status == "accepted"
    refusal = tenant.wait_for_answer("oak", "s", soon(7))
    assert refusal.status == "declined" and "Bob Baker" in refusal.comment
    tenant.change("s", title="Renamed")
    wait_for(lambda: "Renamed" in "".join(site.client("bob").events("oak")))
    assert held(site) == times_of(tenant.busy("oak")) == hours(soon(0), soon(8), soon(15))
    assert ["Oak Room is booked." in each.text for each in sink.take(site)] == [False, True]

    tenant.move_date("s", soon(7), soon(9))
    tenant.wait_for_answer("oak", "s", soon(7), "accepted")
    assert held(site) == hours(soon(0), soon(8), soon(9), soon(15))
    tenant.cancel("s")
    wait_until_held(site, hours(soon(8)))


def test_a_declined_series_takes_its_changed_dates_with_it(connect, tenant):
    site = started(connect())
    site.client("bob").save("oak", "b", *stamps(soon(21)))
    with tenant.lock:
        tenant.invite("s", ["oak"], soon(0), rule=WEEKLY)
        tenant.move_date("s", soon(7), soon(8))
    tenant.wait_for_answer("oak", "s", status="declined")
    wait_for(lambda: times_of(tenant.busy("oak")) == hours(soon(21)))
    tenant.change("s", rule="FREQ=WEEKLY;COUNT=3")
    wait_until_held(site, hours(soon(0), soon(8), soon(14), soon(21)))
    tenant.settle()
    assert held(site) == times_of(tenant.busy("oak"))


def test_a_series_does_without_the_dates_that_the_rules_let_it(connect, tenant):
    site = started(connect(oak="max_clashes = 1"))
    site.client("bob").save("oak", "b", *stamps(soon(7, 10, 30)))
    tenant.invite("s", ["oak"], soon(0), rule=WEEKLY)
    assert tenant.wait_for_answer("oak", "s", soon(7)).status == "declined"
    assert "It is not booked on" in tenant.answer("oak", "s").comment
    site.client("bob").delete(calendar("oak") + "b.ics")
    wait_for(lambda: times_of(tenant.busy("oak")) == hours(*weeks(0, 2, 3)))
    tenant.settle()
    assert held(site) == hours(*weeks(0, 2, 3))


def test_two_rooms_copies_are_one_meeting(connect, tenant):
    site = started(connect("oak", "birch"))
    site.client("bob").save("birch", "b", *stamps(soon(1)))
    tenant.invite("m", ["oak", "birch", VERA], soon(0))
    assert [tenant.wait_for_answer(x, "m").status for x in ("oak", "birch")] == ["accepted"] * 2
    assert bookings(site) == 2 and len(site.client("carol").events(VERA)) == 1
    tenant.move("m", soon(1))
    tenant.wait_for_answer("birch", "m", status="declined")
    tenant.settle()
    assert tenant.answer("oak", "m").status == "accepted" and held(site) == hours(soon(1))
    assert [each.title for each in tenant.appointments("oak")] == []

    tenant.move("m", soon(2))
    tenant.wait_for_answer("birch", "m", status="accepted")
    tenant.change("m", invited=["birch", VERA])
    wait_until_held(site, [])
    assert held(site, "birch") == hours(soon(1), soon(2))
    tenant.cancel("m")
    wait_for(lambda: bookings(site) == 1)


def test_one_date_of_a_series_takes_another_room(connect, tenant):
    site = started(connect("oak", "birch"))
    tenant.invite("s", ["oak"], soon(0), rule=WEEKLY)
    tenant.wait_for_answer("oak", "s")
    tenant.change_date("s", soon(7), invited=["birch"], start=soon(8), end=soon(8, 11))
    assert tenant.wait_for_answer("birch", "s", soon(7)).status == "accepted"
    wait_until_held(site, hours(*weeks(0, 2, 3)))
    assert held(site, "birch") == hours(soon(8)) and bookings(site) == 1
    tenant.cancel_date("s", soon(7))
    wait_until_held(site, [], "birch")
    assert held(site) == hours(*weeks(0, 2, 3))


def test_guests_are_visitors_and_the_notes_are_read(connect, tenant, sink):
    site = started(connect("oak", "terrace"))
    notes = "Seats: 4\nLunch: no nuts\nEquipment: projector"
    tenant.invite("m", ["terrace", "oak", "bob", VERA], soon(0), text=notes)
    tenant.invite("crowd", ["terrace", "birch"], soon(0), text="Seats: 3")
    assert "no nuts" in tenant.wait_for_answer("terrace", "m").comment
    assert tenant.wait_for_answer("terrace", "crowd").status == "declined"
    tenant.wait_for_answer("oak", "m", status="accepted")
    dates = (f"--from={soon(0):%F}", f"--to={soon(0):%F}")
    assert "no nuts" in site.run("report", "catering", *dates).stdout
    assert "projector" in site.run("report", "equipment", *dates).stdout
    assert set(re.findall(r"\S+@\S+", site.run("report", "arrivals", *dates).stdout)) <= {VERA}
    [welcome] = [each for each in sink.take(site) if each.to != "alice@example.org"]
    assert welcome.to == VERA and "/visit/" in welcome.text and welcome.calendar is None

    site.run("visitor", "forget", VERA)
    tenant.move("m", soon(0, 12))
    wait_until_held(site, hours(soon(0, 12)))
    assert "vera" not in str(site.sql("SELECT * FROM room_meetings")).lower()
    assert VERA not in site.run("report", "arrivals", *dates).stdout


def test_guests_are_shared_out_among_connected_vehicles_or_beds(make_site, launch):
    tenant = launch(Graph(("van", "car", "lodge1", "lodge2")))
    site = tenant.join(make_site(), *tenant.rooms)
    tenant.invite("ride", ["van", "car", VERA, WALT, XENIA], soon(0))
    tenant.invite("stay", ["lodge1", "lodge2", VERA, WALT], soon(0, 18), soon(2, 8))
    started(site)
    wait_for(lambda: len(tenant.answers) == 4)
    assert [(x.room, x.comment) for x in tenant.answers if x.status != "accepted"] == []
    dates = (f"--from={soon(0):%F}", f"--to={soon(1):%F}")
    assert site.run("report", "transport", *dates).stdout.count("guest.example") == 3
    assert site.run("report", "hotel", *dates).stdout.count("guest.example") >= 2
    tenant.cancel("ride")
    tenant.cancel("stay")
    wait_for(lambda: bookings(site) == 0)


def test_a_declined_room_leaves_what_can_still_be_followed(connect, tenant):
    site = started(connect("oak", "birch"))
    site.client("bob").save("oak", "b", *stamps(soon(0)))
    tenant.invite("m", ["oak", "birch", "canteen", VERA], soon(0))
    tenant.wait_for_answer("oak", "m", status="declined")
    tenant.wait_for_answer("birch", "m", status="accepted")
    tenant.settle()
    assert held(site, "birch") == held(site, "canteen") == hours(soon(0))
    assert len(site.client("carol").events(VERA)) == 1


def test_a_meeting_by_mail_and_connector_is_one_booking(connect, tenant):
    def mail(name, start, *lines, **options):
        text = request(tenant.uid(name), *stamps(start), *lines, invite=["oak", "canteen"], **options)
        deliver(site, letter(text, to=["canteen"]))

    site = started(connect())
    with tenant.lock:
        tenant.invite("mail first", ["oak"], soon(0))
        mail("mail first", soon(0))
    tenant.invite("mail last", ["oak"], soon(1), foreign_uid="abc@example.org")
    assert tenant.wait_for_answer("oak", "mail first").status == "accepted"
    assert tenant.wait_for_answer("oak", "mail last").status == "accepted"
    tenant.move("mail last", soon(2))
    wait_until_held(site, hours(soon(0), soon(2)))
    mail("mail last", soon(1))  # It is out of date already.
    wait_until_held(site, hours(soon(0), soon(2)))
    assert held(site, "canteen") == hours(soon(0), soon(2)) and bookings(site) == 2

    mail("mail first", soon(0), "SEQUENCE:1", method="CANCEL")
    wait_for(lambda: times_of(tenant.busy("oak")) == hours(soon(2)))
    assert held(site, "canteen") == hours(soon(2))


def test_what_is_booked_here_shows_there(connect, tenant):
    site = started(connect(oak="buffer_minutes = 15"))
    bob, quarter = site.client("bob"), timedelta(minutes=15)
    bob.save("oak", "a", *stamps(soon(0)), "RRULE:FREQ=DAILY;COUNT=2", title='Plan "B" \\\\ é')
    bob.invite("b", ["oak", VERA], *stamps(soon(2)), "CLASS:PRIVATE", title="Pay talks")
    site.run("close", "oak", f"--from={soon(5):%F}", f"--to={soon(6):%F}", "--reason=Painting")
    tenant.invite("m", ["oak"], soon(3))
    wait_for(lambda: len(tenant.appointments("oak")) == 12)
    buffers = [each[:2] for each in tenant.appointments("oak") if each.title == "Kept free"]
    assert buffers[-2:] == [(soon(3) - quarter, soon(3)), (soon(3, 11), soon(3, 11) + quarter)]
    assert [each for each in tenant.appointments("oak") if each.title != "Kept free"] == [
        (soon(0), soon(0, 11), 'Plan "B" \\ é'),
        (soon(1), soon(1, 11), 'Plan "B" \\ é'),
        (soon(2), soon(2, 11), "Busy"),
        (soon(5, 0), soon(7, 0), "Closed: Painting"),
    ]
    tenant.cancel("m")
    site.run("reopen", "oak")
    bob.delete(calendar("bob") + "b.ics")
    bob.save("oak", "a", *stamps(soon(4)), title="Moved")
    wanted = [(soon(4) - quarter, soon(4)), *hours(soon(4)), (soon(4, 11), soon(4, 11) + quarter)]
    wait_for(lambda: times_of(tenant.busy("oak")) == wanted)
    for each in tenant.appointment_names("oak"):
        tenant.delete_in("oak", each)
    wait_for(lambda: times_of(tenant.busy("oak")) == wanted)
    assert bookings(site) == 1


def test_a_request_does_not_wait_for_a_backlog_of_appointments(connect, tenant):
    def invite_once(call):
        if call.method == "POST" and call.room:
            tenant.after_call = None
            tenant.invite("m", ["oak"], soon(0, 14))

    site = started(connect())
    tenant.after_call = invite_once
    site.client("bob").save("oak", "b", *stamps(soon(0)), "RRULE:FREQ=DAILY;COUNT=45")
    wait_for(lambda: len(tenant.appointments("oak")) == 45)
    assert [each.path.endswith("/events") for each in tenant.writes].index(False) <= 20


def test_what_is_written_in_the_rooms_own_calendar_is_held_like_a_sources(connect, tenant, sink):
    site = started(connect(oak="max_minutes = 30"))
    site.client("bob").save("oak", "b", *stamps(soon(1), soon(1, 10, 30)))
    with tenant.lock:
        tenant.write_in("oak", "cleaning", soon(0))
        tenant.write_in("oak", "clash", soon(1), title="Repairs")
        tenant.write_in("oak", "note", soon(2), free=True)
    [mail] = wait_for(lambda: sink.take(site))
    assert mail.to == "max@example.org" and "Repairs" in mail.text
    assert held(site) == [*hours(soon(0)), (soon(1), soon(1, 10, 30))]
    manager = site.client("max")
    [name] = set(manager.propfind(calendar("oak"), depth=1).names) - {"b.ics"}
    assert manager.delete(calendar("oak") + name).status == 204  # It stays there, so it returns.
    wait_until_held(site, [*hours(soon(0)), (soon(1), soon(1, 10, 30))])
    site.client("bob").delete(calendar("oak") + "b.ics")
    tenant.delete_in("oak", "cleaning")
    wait_until_held(site, hours(soon(1)))
    assert tenant.answers == [] and sink.take(site) == []


def test_a_request_waits_for_approval_or_for_its_turn(connect, tenant, sink):
    site = started(give(connect("oak", "birch", oak="approval = true"), "birch", "waiting_list = true"))
    manager = Reader(site, "max")
    site.client("bob").save("birch", "b", *stamps(soon(0)))
    tenant.invite("waits", ["birch"], soon(0))
    for day, (action, status) in enumerate([("approve", "accepted"), ("reject", "declined")]):
        tenant.invite(action, ["oak"], soon(day))
        form = wait_for(lambda: forms(manager.get("/approvals")).get("Reject"))
        tenant.settle()
        assert tenant.answer("oak", action) is None and hours(soon(day))[0] in held(site)
        manager.post("/approvals", form, do=action, note="So be it")
        answer = tenant.wait_for_answer("oak", action)
        assert answer.status == status and "So be it" in answer.comment
    assert tenant.answer("birch", "waits") is None
    assert any("waiting list" in each.text for each in sink.take(site))
    site.client("bob").delete(calendar("birch") + "b.ics")
    assert tenant.wait_for_answer("birch", "waits").status == "accepted"
    assert held(site) == held(site, "birch") == hours(soon(0))


def test_a_manager_takes_the_room_away(connect, tenant):
    tenant.invite("m", ["oak"], soon(0), accepted=True)
    manager = started(connect()).client("max")
    [name] = manager.propfind(calendar("oak"), depth=1).names
    assert manager.delete(calendar("oak") + name).status == 204
    comment = tenant.wait_for_answer("oak", "m", status="declined").comment
    assert comment == "Max Meyer took Oak Room off this meeting."


@pytest.mark.parametrize("rule", ["", "FREQ=DAILY;COUNT=2"])
def test_ending_at_the_door_frees_the_room_there(connect, tenant, rule):
    start = minutes_from_now(-20)
    tenant.invite("m", ["oak"], start, rule=rule, zone="Europe/London", accepted=True)
    site = started(connect())
    door, screen = path_of(site, "display", "oak"), Reader(site)
    assert screen.post(door, forms(screen.get(door))["Extend 15 min"]).status == 303
    wait_for(lambda: times_of(tenant.appointments("oak")) == [(start + HOUR, start + HOUR * 1.25)])
    if not rule:
        tenant.change("m", title="Renamed")
        wait_for(lambda: "Renamed" in screen.get(door).text)
        assert held(site) == [(start, start + HOUR * 1.25)]
    assert screen.post(door, forms(screen.get(door))["End now"]).status == 303
    tomorrow = hours(start + timedelta(days=1)) if rule else []
    wait_for(lambda: times_of(tenant.busy("oak")) == tomorrow)
    tenant.settle()
    [used, *later] = held(site)
    assert used[0] == start and used[1] <= minutes_from_now(0) and later == tomorrow


@pytest.mark.parametrize("rule", ["", "FREQ=DAILY;COUNT=2"])
def test_a_no_show_frees_the_room_there(connect, tenant, rule):
    start = minutes_from_now(-20)
    tenant.invite("m", ["oak"], start, rule=rule, accepted=True)
    site = started(connect(oak="check_in_minutes = 10"))
    site.stop()
    site.sql("UPDATE objects SET modified = modified - 3600")
    site.sql("UPDATE facts SET value = '0' WHERE name = 'check-in of oak'")
    site.start()
    answer = tenant.wait_for_answer("oak", "m", start if rule else None)
    assert answer.status == "declined" and "checked in" in answer.comment
    tenant.settle()
    assert held(site) == times_of(tenant.busy("oak")) == (hours(start + HOUR * 24) if rule else [])
    assert "no-show" in str(site.sql("SELECT booking FROM texts"))


@pytest.mark.parametrize("clashes", [0, 2])
def test_accepted_meetings_are_taken_over_and_none_is_declined(connect, tenant, sink, clashes):
    site = connect(oak=f"max_minutes = 90, max_clashes = {clashes}")
    tenant.invite("request", ["oak"], soon(0), title="Late")
    tenant.invite("long", ["oak", VERA], soon(0), soon(0, 13), accepted=True)
    tenant.invite("first", ["oak"], soon(8), accepted=True)
    tenant.invite("outsider's", ["oak"], soon(2), by=WALT, accepted=True)
    tenant.invite("series", ["oak"], soon(1), rule=WEEKLY, title="Weekly", accepted=True)
    tenant.invite("second", ["oak"], soon(2, 10, 30), title="Double", accepted=True)
    tenant.move_date("series", soon(15), soon(16))
    started(site)
    assert tenant.wait_for_answer("oak", "request").status == "declined"
    assert tenant.wait_for_answer("oak", "series", soon(15)).status == "accepted"
    assert [each.subject for each in sink.take(site)] == ["Not booked: Late"]
    taken = [(soon(0), soon(0, 13)), *hours(soon(1), soon(2), soon(8), soon(16), soon(22))]
    assert held(site) == taken and "Double" in site.log

    tenant.change("second", title="Renamed")
    tenant.cancel_date("series", soon(22))
    wait_until_held(site, taken[:-1])
    tenant.cancel("outsider's")
    tenant.cancel("first")
    wait_until_held(site, [*taken[:2], *hours(soon(2, 10, 30), soon(8), soon(16))])
    assert len(tenant.answers) == 2 and sink.take(site) == []


def test_a_dry_run_tries_the_rooms_together(connect, tenant):
    site = connect("oak", "birch")
    tenant.invite("a", ["oak", VERA], soon(0), accepted=True)
    tenant.invite("b", ["birch", VERA], soon(0), accepted=True)
    assert "another meeting" in site.run("connect", "--dry-run").stdout and bookings(site) == 0


def test_an_outside_organizer_is_not_their_own_guest(connect, tenant):
    tenant.invite("m", ["oak", WALT], soon(0), by=WALT, accepted=True)
    site = started(connect())
    assert held(site) == hours(soon(0)) and site.client("carol").events(WALT) == []


def test_an_imported_meeting_is_not_booked_twice(connect, tenant):
    site = connect()
    for day, (name, accepted) in enumerate([("old", True), ("new", False)]):
        tenant.invite(name, ["oak"], soon(day), accepted=accepted)
        exported = request(tenant.uid(name), *stamps(soon(day)), method="PUBLISH")
        (site.folder / "old.ics").write_text(exported)
        site.run("import", "oak", site.folder / "old.ics")
    started(site)
    assert tenant.wait_for_answer("oak", "new").status == "accepted"
    assert bookings(site) == 2 and tenant.appointments("oak") == []
    tenant.cancel("old")
    wait_until_held(site, hours(soon(1)))


def test_a_trial_answers_nothing_and_reports_what_would_be_refused(connect, tenant, sink):
    tenant.rooms["oak"].auto_accepts, tenant.erases_details = True, False
    site = started(connect(oak="max_minutes = 90", more='mode = "mirror"'))
    site.client("bob").save("oak", "b", *stamps(soon(2)))
    wait_for(lambda: tenant.appointments("oak"))
    with tenant.lock:
        tenant.invite("fits", ["oak", VERA], soon(0))
        tenant.invite("long", ["oak"], soon(1), soon(1, 13), title="Workshop")
        tenant.invite("outsider's", ["oak"], soon(-2), by=WALT)
        tenant.invite("turned down", ["oak"], soon(2))
        tenant.invite("now", ["oak"], minutes_from_now(-5))
    [mail] = wait_for(lambda: sink.take(site))
    assert mail.to == "max@example.org" and "Workshop" in mail.text and WALT in mail.text
    assert held(site, start=soon(-1)) == [*hours(soon(0)), (soon(1), soon(1, 13)), *hours(soon(2))]
    assert "End now" not in forms(Reader(site).get(path_of(site, "display", "oak")))
    tenant.settle()
    assert len(tenant.writes) == 1 and sink.take(site) == []


def test_the_rooms_calendar_id_means_the_room(connect, tenant):
    text = started(connect()).client("bob").invite("b", [tenant.address("oak")], *stamps(soon(0)))
    assert values(unfold(text), "ATTENDEE") == ["mailto:" + address("oak")]
    wait_for(lambda: times_of(tenant.appointments("oak")) == hours(soon(0)))


def test_any_text_in_a_meeting_stays_text(connect, tenant, sink):
    site = started(connect())
    title = "Cut \ud83d, whole \U0001F600, \\ud83d \0\r\nATTENDEE:mailto:" + VERA
    tenant.invite("m", ["oak"], soon(0), title=title)
    tenant.invite("again", ["oak"], soon(0), title=title)
    assert tenant.wait_for_answer("oak", "again").status == "declined"
    [text] = site.client("alice").events("oak")
    assert values(text, "SUMMARY")[0].startswith("Cut \ufffd, whole \U0001F600, \\ud83d")
    assert "mailto:" + VERA not in values(text, "ATTENDEE")
    assert [each.to for each in sink.take(site)] == ["alice@example.org"]


def test_a_meeting_does_not_stay_at_the_time_of_a_room_that_has_left_it(connect, tenant):
    site = started(connect("oak", "birch"))
    tenant.invite("m", ["oak", "birch"], soon(0))
    tenant.wait_for_answer("birch", "m")
    with tenant.lock:  # Only one room's copy is moved.
        copy = tenant.rooms["oak"].copies["m"]
        copy.meeting.start, copy.meeting.end = hours(soon(1))[0]
        tenant.rooms["oak"].touch(copy)
    wait_until_held(site, hours(soon(1)), "birch")
    tenant.delete_in("oak", "m")
    wait_until_held(site, hours(soon(0)), "birch")


def test_a_room_that_comes_back_takes_over_what_it_accepted_meanwhile(connect, tenant):
    site = started(connect())
    site.client("bob").save("oak", "b", *stamps(soon(0)))
    wait_for(lambda: site.sql("SELECT 1 FROM room_appointments"))
    site.edit(tenant.key_for("oak") + ",", "location = 'Attic',")
    site.reload()
    wait_for(lambda: "still has our appointments" in site.log)
    tenant.invite("m", ["oak"], soon(0), title="Double", accepted=True)
    site.edit("location = 'Attic',", tenant.key_for("oak") + ",")
    site.reload()
    wait_for(lambda: "Double" in site.log)
    tenant.settle()
    assert tenant.answers == []


def test_a_series_that_is_cut_at_the_horizon_leaves_its_later_dates(connect, tenant):
    days = (soon(10) - datetime.now()).days
    site = started(connect(oak=f'horizon_days = {days}, past_horizon = "cut"'))
    tenant.invite("s", ["oak"], soon(0), rule=WEEKLY)
    wait_for(lambda: times_of(tenant.busy("oak")) == hours(*weeks(0, 1)))
    assert "cut" in tenant.answer("oak", "s").comment and held(site) == hours(*weeks(0, 1))


def test_two_endless_series_that_clash_are_both_taken_over(connect, tenant):
    tenant.invite("s", ["oak"], soon(0), rule="FREQ=WEEKLY;INTERVAL=8", accepted=True)
    tenant.invite("t", ["oak"], soon(0), soon(0, 12), rule="FREQ=WEEKLY;INTERVAL=4", accepted=True)
    site = started(connect())
    assert held(site, end=soon(60)) == [*hours(soon(0)), (soon(28), soon(28, 12)), *hours(soon(56))]
    tenant.cancel("s")
    wait_until_held(site, [(each, each + 2 * HOUR) for each in weeks(0, 4, 8)], end=soon(60))
    assert held(site, start=soon(2800, 0), end=soon(2801)) and tenant.answers == []


def test_a_meeting_that_cannot_be_stored_is_declined_and_holds_up_no_other(connect, tenant):
    site = connect()
    site.config.write_text(site.config.read_text() + "[limits]\nattendees = 3\n")
    tenant.invite("m", ["oak"], soon(0), accepted=True)
    started(site)
    with tenant.lock:
        tenant.change("m", invited=["oak", "bob", "carol", "dana"])
        tenant.invite("next", ["oak"], soon(0))
    assert "attendees" in tenant.wait_for_answer("oak", "m", status="declined").comment
    assert tenant.wait_for_answer("oak", "next").status == "accepted"


@pytest.mark.once
def test_mistakes_in_the_configuration_are_named(make_site):
    site = make_site(users=[])
    plain = site.config.read_text()
    graph = '[microsoft365]\ntenant = "t"\nclient_id = "c"\n'
    secret = graph + 'client_secret = "s"\n'
    google = '[google]\nkey_file = "key.json"\n'
    for keys, more, complaint in [
        ("microsoft365 = true,", "", "needs a [microsoft365] section"),
        ('google = "oak@calendar.example",', secret, "needs a [google] section"),
        ('microsoft365 = true, google = "a@b",', secret + google, "not in both"),
        ('google = "birch@example.org",', google, "two resources have"),
        ("", graph, "give one of client_secret"),
        ("", secret + 'certificate = "a.pem"', "give one of client_secret"),
        ("", secret + 'graph_url = "http://graph.example"', "must begin with https://"),
        ("", secret + 'mode = "answer"', '"answers"'),
        ("", google + "poll_seconds = 0", "from 0.1 to 3600"),
    ]:
        site.config.write_text(plain.replace('id = "oak",', f'id = "oak", {keys}') + more)
        assert complaint in site.run("check", status=2).stderr
    site.config.write_text(plain)
