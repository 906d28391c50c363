"""An action that is refused half-way leaves none of its writes behind."""

from browsing import Reader, around_noon, forms, from_now, path_of
from events import attendee
from harness import VERA
from mailing import answer_to, deliver
from ruling import give, own, span


def test_an_extension_that_is_refused_does_not_check_the_meeting_in(make_site):
    site = around_noon(give(make_site(), "oak", "check_in_minutes = 10")).start()
    site.client("alice").invite("a", ["oak"], from_now(-5), from_now(10))
    site.client("bob").invite("b", ["oak"], from_now(30), from_now(60))
    door, screen = path_of(site, "display", "oak"), Reader(site)
    [(key,)] = site.sql(
        "SELECT id || '-' || ends FROM objects JOIN occurrences ON object = id"
        " WHERE uid = 'a' AND origin IS NOT NULL"
    )
    assert screen.post(door, do="extend", key=key, minutes=30).status == 409
    assert "Check in" in forms(screen.get(door)) and "Check-In" not in site.operations()
    assert screen.post(door, do="extend", key=key, minutes=15).status == 303
    assert "Check in" not in forms(screen.get(door)) and "Check-In" in site.operations()


def test_a_booking_that_is_refused_at_the_door_makes_no_owner(make_site):
    site = around_noon(make_site()).start()
    site.client("alice").invite("a", ["oak"], from_now(-5), from_now(10))
    before = site.sql("SELECT name FROM users ORDER BY name")
    assert Reader(site).post(path_of(site, "display", "oak"), do="book", minutes=15).status == 409
    assert site.sql("SELECT name FROM users ORDER BY name") == before


def test_a_guests_answer_that_is_refused_does_not_hold_up_their_next(mail_site, sink):
    def answer(partstat, day, stamp):
        date = f"RECURRENCE-ID:203006{day}T090000Z"
        return answer_to(invitation, VERA, partstat, date, stamp=f"203002{stamp}T000000Z")

    site, alice = mail_site, mail_site.client("alice")
    alice.invite("a", ["oak", VERA], *span("1000", "1100"), "RRULE:FREQ=DAILY;COUNT=3")
    [invitation] = sink.take(site)
    deliver(site, answer("DECLINED", "04", "01"))
    site.client("bob").invite("b", ["birch", VERA], "20300604T100000", "20300604T110000")
    sink.take(site)
    too_late = answer("ACCEPTED", "04", "02")
    for _ in range(2):
        deliver(site, too_late)
    assert [each.subject for each in sink.take(site)] == ["Answer not recorded: Meeting"] * 2
    deliver(site, answer("DECLINED", "05", "03"))
    answers = [attendee(own(alice, "a"), VERA, each)["PARTSTAT"] for each in (1, 2)]
    assert answers == ["DECLINED", "DECLINED"]
