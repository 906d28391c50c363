"""What is particular to rooms in Google Workspace."""

from datetime import timedelta

import pytest

from connected import HOUR, WEEKLY, stamps, started
from events import values
from harness import VERA, wait_for
from mailing import mail_section
from tenant_calendars import soon
from tenant_google import Google

pytestmark = pytest.mark.once  # They test the calls to the service, whatever the database.


@pytest.fixture
def tenant(launch):
    return launch(Google())


@pytest.fixture
def site(make_site, tenant):
    return started(tenant.join(make_site()))


def taken(site, *starts):
    return [not site.client("bob").is_free("oak", *stamps(each)) for each in starts]


def whole_lists(tenant):
    lists = [x for x in list(tenant.calls) if x.method == "GET" and x.path.endswith("/events")]
    return [x for x in lists if not {"syncToken", "pageToken"} & set(x.query)]


def test_every_page_is_read_even_after_an_empty_one(make_site, tenant):
    tenant.page_size, tenant.empty_pages = 2, True
    for day in range(5):
        tenant.invite(f"meeting{day}", ["oak"], soon(day))
    started(tenant.join(make_site()))
    for day in range(5):
        tenant.wait_for_answer("oak", f"meeting{day}", status="accepted")
    tenant.settle()
    assert len(whole_lists(tenant)) == 1
    assert {each.status for each in tenant.calls if each.status} == {200}


def test_after_lost_state_all_is_read_again_and_a_partial_list_frees_nothing(site, tenant):
    tenant.page_size = 1
    for day in range(3):
        tenant.invite(f"meeting{day}", ["oak"], soon(day))
    tenant.wait_for_answer("oak", "meeting2")
    tenant.settle()

    def spoil_later_pages(call):
        if "pageToken" in call.query:
            tenant.fail(kinds.pop() if len(kinds) > 1 else kinds[0])

    kinds = ["empty", "cut-off", "garbled"]
    tenant.before_call = spoil_later_pages
    with tenant.lock:
        tenant.forget_sync_state()
        tenant.cancel("meeting0")
    wait_for(lambda: len(whole_lists(tenant)) > 4)
    assert taken(site, soon(0), soon(1), soon(2)) == [True, True, True]

    tenant.before_call = None
    wait_for(lambda: taken(site, soon(0)) == [False])
    assert taken(site, soon(1), soon(2)) == [True, True]
    assert len(tenant.answers) == 3


def test_a_deletion_that_has_only_an_id_frees_the_room(site, tenant):
    tenant.invite("single", ["oak"], soon(1))
    tenant.invite("weekly", ["oak"], soon(0), rule=WEEKLY)
    tenant.move_date("weekly", soon(14), soon(16))
    tenant.wait_for_answer("oak", "weekly", soon(14), "accepted")
    tenant.cancel("single")
    tenant.cancel_date("weekly", soon(7))
    tenant.settle()
    assert taken(site, *map(soon, (0, 1, 7, 14, 16, 21))) == [True, False, False, False, True, True]

    tenant.cancel("weekly")
    tenant.settle()
    assert taken(site, soon(0), soon(16)) == [False, False]


def test_an_answer_names_only_the_room_and_is_repeated_after_a_412(site, tenant):
    tenant.changes_before_patch = 2
    tenant.invite("review", ["oak", "bob", VERA], soon(0))
    tenant.wait_for_answer("oak", "review", status="accepted")
    tenant.settle()
    assert [each.status for each in tenant.writes] == [412, 412, 200]
    assert [x["email"] for x in tenant.writes[-1].json()["attendees"]] == [tenant.address("oak")]


def test_a_meeting_that_moves_just_before_its_answer_is_judged_again(site, tenant):
    site.client("bob").save("oak", "bobs", *stamps(soon(1)))

    def move_once(call):
        if call.method == "PATCH":
            tenant.before_call = None
            tenant.move("review", soon(1))

    tenant.before_call = move_once
    tenant.invite("review", ["oak"], soon(0))
    assert tenant.wait_for_answer("oak", "review").status == "declined"
    assert taken(site, soon(0)) == [False]


def test_the_reason_is_mailed_since_only_the_status_is_passed_on(make_site, tenant, sink):
    tenant.passes_comments = False
    site = started(tenant.join(make_site(more=mail_section(sink.port))))
    site.client("bob").save("oak", "bobs", *stamps(soon(0)))
    tenant.invite("review", ["oak"], soon(0))
    tenant.wait_for_answer("oak", "review", status="declined")
    tenant.settle()
    [letter] = sink.take(site)
    assert letter.to == "alice@example.org" and "Oak Room is taken" in letter.text


def test_html_is_read_as_text_and_no_room_becomes_a_visitor(site, tenant):
    tenant.html_descriptions = True
    tenant.invite("talks", ["oak", "birch", VERA], soon(0), text="R&D\nEquipment: projector")
    tenant.invite("hidden", ["oak", "walt@guest.example"], soon(1), hides_guests=True)
    for name in ("talks", "hidden"):
        tenant.wait_for_answer("oak", name, status="accepted")
    dates = ("--from", f"{soon(0):%F}", "--to", f"{soon(1):%F}")
    assert "projector" in site.run("report", "equipment", *dates).stdout
    arrivals = site.run("report", "arrivals", *dates).stdout
    assert VERA in arrivals and "google.com" not in arrivals
    texts = [values(each, "DESCRIPTION") for each in site.client("dana").events("oak")]
    assert ["R&D\nEquipment: projector\n"] in texts


@pytest.mark.parametrize("status", [403, 429])
def test_throttling_is_obeyed_and_not_taken_for_a_missing_right(site, tenant, status):
    fault = tenant.fail("throttled", times=99, status=status, retry_after="1")
    wait_for(lambda: 'reason="throttled"} 1' in site.client(None).get("/metrics").text)
    fault.times = 0
    tenant.invite("review", ["oak"], soon(0))
    tenant.wait_for_answer("oak", "review", status="accepted")
    assert tenant.too_early == []


def test_a_series_repeats_by_its_own_zones_clock(site, tenant):
    """New York's clocks and London's change in different weeks, twice a year."""
    details = {"rule": "FREQ=WEEKLY;COUNT=48", "zone": "America/New_York"}
    tenant.invite("call", ["oak"], soon(0, 9), **details)
    tenant.wait_for_answer("oak", "call", status="accepted")
    [early, *_] = [each.start for each in tenant.busy("oak") if each.start.hour == 13]
    assert taken(site, early, early + HOUR) == [True, False]


@pytest.mark.parametrize("odd_ids", [False, True])
def test_one_date_of_a_series_is_declined_alone(make_site, tenant, odd_ids):
    tenant.odd_date_ids = odd_ids
    site = started(tenant.join(make_site(more="[policy]\nmax_clashes = 1")))
    site.client("bob").save("oak", "bobs", *stamps(soon(7)))
    tenant.invite("weekly", ["oak"], soon(0), rule=WEEKLY)
    tenant.wait_for_answer("oak", "weekly", soon(7), "declined")
    tenant.settle()
    assert tenant.answer("oak", "weekly").status == "accepted" and len(tenant.answers) == 2


def test_a_room_may_have_whole_days_or_just_one_date_of_a_series(site, tenant):
    tenant.invite("fair", ["oak"], soon(1, 0), soon(3, 0), all_day=True)
    tenant.invite("weekly", ["bob"], soon(0), rule=WEEKLY)
    tenant.change_date("weekly", soon(7), invited=["bob", "oak"])
    tenant.wait_for_answer("oak", "fair", status="accepted")
    tenant.wait_for_answer("oak", "weekly", soon(7), "accepted")
    starts = (soon(0), soon(1, 0), soon(2, 23), soon(3, 0), soon(7))
    assert taken(site, *starts) == [False, True, True, False, True]


def test_what_is_long_past_is_neither_booked_nor_answered(make_site, tenant):
    long_ago = soon(0) - timedelta(weeks=60)
    tenant.invite("over", ["oak"], long_ago + HOUR, rule=WEEKLY)
    tenant.invite("single", ["oak"], long_ago + 2 * HOUR)
    tenant.invite("lasting", ["oak"], long_ago, rule="FREQ=WEEKLY")
    site = started(tenant.join(make_site()))
    tenant.wait_for_answer("oak", "lasting", status="accepted")
    tenant.settle()
    assert len(tenant.answers) == len(site.client("dana").events("oak")) == 1


def test_a_role_that_hides_private_requests_is_reported(site, tenant):
    tenant.hides_private = True
    wait_for(lambda: "Only a writer sees private requests" in site.log)
    assert "Make changes to events" in site.run("doctor", status=1).stdout


def test_an_appointment_whose_answer_was_lost_is_made_once(site, tenant):
    tenant.fail("lost", method="POST")
    site.client("bob").save("oak", "bobs", *stamps(soon(0)))
    wait_for(lambda: tenant.writes)
    tenant.settle()
    assert len(tenant.appointments("oak")) == len(tenant.rooms["oak"].copies) == 1

    tenant.delete_in("oak", *tenant.appointment_names("oak"))  # Its id can never be used again.
    wait_for(lambda: tenant.appointments("oak"))
