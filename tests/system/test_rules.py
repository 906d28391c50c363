"""Each rule that refuses, by each way in."""

import re

import pytest

from browsing import Reader, around_noon, from_now, path_of, words
from dav import calendar
from events import attendee, event, unfold, values, vcalendar, vevent
from harness import VERA, WALT
from mailing import deliver, letter, mail_section, request
from ruling import answer, give, own, span

WEEKLY = "RRULE:FREQ=WEEKLY;COUNT=6"
CASES = [
    ("horizon_days = 1", "too-far-ahead", "can be booked 1 day ahead"),
    ("notice_minutes = 5270000", "too-soon", "must be booked 5270000 minutes ahead"),
    ("min_minutes = 61", "too-short", "61 minutes at least"),
    ("max_minutes = 59", "too-long", "59 minutes at most"),
    ('hours = "Tue 03:00-04:00"', "outside-hours", "is open Tue 03:00-04:00"),
    ('bookers = ["@sales"]', "not-allowed", "not among those who may book Oak Room"),
    ("quota_hours_per_week = 0.5", "over-quota", "30 minutes a week"),
]
SALES = '[[group]]\nname = "sales"\nmembers = ["bob"]\n'


@pytest.mark.parametrize("keys, code, sentence", CASES)
def test_a_rule_applies_by_caldav_mail_and_web_and_spares_what_is_older(
    make_site, sink, keys, code, sentence
):
    day = "20300603" if code == "too-soon" else "20900605"
    site = make_site(more=SALES + mail_section(sink.port)).start()
    alice, times, later = site.client("alice"), span("1000", "1100", day), span("1400", "1500", day)
    site.client("bob").sync(calendar("bob"))
    alice.invite("old", ["oak"], *times)
    alice.save("oak", "direct", *span("1200", "1300", day))
    assert "Reloaded" in give(site, "oak", keys).reload()

    assert answer(alice.invite("old", ["oak", "bob"], *times, title="Renamed")) == "ACCEPTED"
    assert alice.save("oak", "direct", *span("1200", "1300", day), title="Too").status == 204
    refused, said = alice.save("oak", "new", *later).refusal
    assert refused == code and sentence in said and "Birch Room is free then" in said
    assert answer(alice.invite("new", ["oak"], *later)) == code
    deliver(site, letter(request("mailed", *span("1600", "1700", day))))
    [reply] = sink.take(site)
    assert answer(reply.calendar) == code and sentence in reply.text
    page = Reader(site, "alice").book(start="18:00", end="19:00", date=day)
    assert f'data-code="{code}"' in page.text and "Birch Room, 18:00" in words(page)
    assert len(alice.events("oak")) == 2


def test_rules_apply_at_the_door(make_site):
    site = give(around_noon(make_site()), "oak", "max_minutes = 30").start()
    door, screen = path_of(site, "display", "oak"), Reader(site)
    assert "30 minutes at most" in words(screen.post(door, do="book", minutes=60))
    assert screen.post(door, do="book", minutes=30).status == 303


def test_defaults_spare_hotels_and_can_be_turned_off(make_site):
    policy = '[policy]\nhours = "Mon-Fri 08:00-18:00"\nholidays = "days.ics"\nbookers = ["sales"]\n'
    site = give(make_site(more=SALES + policy), "birch", "hours = false, bookers = false")
    holiday = vevent("h", "20200604", "20200605", "RRULE:FREQ=YEARLY")
    (site.folder / "days.ics").write_bytes(vcalendar(holiday).encode("utf-16"))
    alice, bob = site.start().client("alice"), site.client("bob")
    assert alice.save("birch", "a", *span("2000", "2100")).status == 201
    assert "Ask Max Meyer" in alice.save("oak", "a").refusal[1]
    assert [
        site.client(x).save("oak", x, *span(*y)).status
        for x, y in [("bob", ("0800", "0900")), ("max", ("1700", "1800"))]
    ] == [201, 201]
    assert (
        "which is a holiday" in bob.save("oak", "b", *span("1000", "1100", "20300604")).refusal[1]
    )
    assert (
        "next free on Wed 5 Jun 2030 at 08:00"
        in bob.save("oak", "c", *span("1700", "1800")).refusal[1]
    )
    assert (
        answer(bob.invite("stay", ["lodge1", VERA], "20300603T200000", "20300605T070000"), "lodge1")
        == "ACCEPTED"
    )


def test_a_quota_counts_an_organizers_other_bookings_and_seats_count_people(make_site):
    site = give(make_site(), "birch", "quota_hours_per_week = 2")
    site.edit("seats = 8", "seats = 3, enforce_seats = true")
    alice = site.start().client("alice")
    alice.invite("a", ["birch"], *span("0900", "1000"), "RRULE:FREQ=WEEKLY")
    assert alice.save("birch", "b", *span("1000", "1100", "20400604")).status == 201
    assert alice.save("birch", "b", *span("1100", "1200", "20400604")).status == 204
    assert (
        "you have 2 hours besides"
        in alice.save("birch", "c", *span("1300", "1301", "20400610")).refusal[1]
    )
    assert site.client("bob").is_free("birch", *span("1300", "1500", "20400610"))
    assert answer(alice.invite("d", ["oak", "bob", VERA])) == "ACCEPTED"
    assert answer(alice.invite("d", ["oak", "bob", VERA, WALT])) == "too-many-people"


def test_parts_and_buffers(make_site):
    rooms = '{ id = "north", kind = "conference" }, { id = "south", kind = "conference" },\n'
    site = make_site()
    site.edit("resource = [", "resource = [" + rooms)
    alice = give(site, "birch", 'parts = ["north", "south"]').start().client("alice")
    alice.save("north", "n", *span("1000", "1100"), "RRULE:FREQ=WEEKLY")
    code, said = alice.save("birch", "whole", *span("1030", "1130", "20800603")).refusal
    assert code == "room-taken" and "shares its space with north" in said
    assert alice.is_free("south") and alice.busy(calendar("birch"), end="20300604T000000Z")
    assert alice.save("birch", "whole", *span("1100", "1200")).status == 201
    assert not alice.is_free("south", *span("1159", "1300"))

    give(site, "north", "buffer_minutes = 15")
    assert "too close" in site.run("check", status=1).stdout
    site.reload()
    assert "older than the parts and buffers" in site.run("check").stdout
    assert alice.save("birch", "whole", *span("1100", "1200"), title="Renamed").status == 204
    said = alice.save("north", "late", *span("1214", "1300")).refusal[1]
    assert "kept free for 15 minutes" in said and "next free at 12:15" in said
    assert alice.is_free("north", *span("1215", "1300")) and alice.is_free(
        "south", *span("1200", "1300")
    )


def test_a_series_does_without_a_few_dates_and_says_which(make_site, sink):
    site = give(make_site(more=mail_section(sink.port)), "oak", "max_clashes = 2").start()
    alice, bob = site.client("alice"), site.client("bob")
    for day in ("20300610", "20300624"):
        bob.save("oak", day, *span("1000", "1500", day))
    text = alice.invite("a", ["oak", "bob"], *span("1000", "1100"), WEEKLY)
    assert [answer(text, entry=each) for each in range(3)] == [
        "ACCEPTED",
        "room-taken",
        "room-taken",
    ]
    assert (
        "not booked on Mon 10 Jun 2030 and Mon 24 Jun 2030"
        in values(alice.inbox()[0], "COMMENT")[0]
    )
    assert not bob.is_free("oak", *span("1000", "1100", "20300617"))
    assert bob.save("oak", "direct", *span("1200", "1300"), WEEKLY).refusal[0] == "room-taken"

    deliver(site, letter(request("m", *span("1200", "1300"), WEEKLY)))
    replies = [
        (answer(x.calendar), len(values(x.calendar, "RECURRENCE-ID"))) for x in sink.take(site)
    ]
    assert replies == [("ACCEPTED", 0), ("room-taken", 1), ("room-taken", 1)]
    bob.save("oak", "third", *span("1400", "1500", "20300617"))
    assert answer(alice.invite("b", ["oak"], *span("1400", "1500"), WEEKLY)) == "room-taken"

    site.edit("max_clashes = 2, ", "")
    site.reload()
    bob.delete(calendar("oak") + "20300610.ics")
    assert alice.put(calendar("alice") + "a.ics", text.replace("Meeting", "Renamed")).status == 204
    assert [answer(own(alice, "a"), entry=each) for each in range(3)] == [
        "ACCEPTED",
        "ACCEPTED",
        "room-taken",
    ]


def test_a_series_past_the_horizon_is_cut(make_site):
    site = give(around_noon(make_site()), "oak", 'horizon_days = 10, past_horizon = "cut"').start()
    alice = site.client("alice")
    text = alice.invite("a", ["oak"], from_now(60), from_now(90), "RRULE:FREQ=DAILY")
    assert answer(text) == "ACCEPTED" and "series was cut" in values(text, "SUMMARY")[0]
    assert len(alice.busy(calendar("oak"), "20200101T000000Z", "20900101T000000Z")) == 11
    assert (
        alice.save("oak", "b", from_now(120), from_now(150), "RRULE:FREQ=WEEKLY;COUNT=9").status
        == 201
    )
    assert re.fullmatch(
        r"FREQ=WEEKLY;UNTIL=\d{8}T\d{6}Z",
        *values(alice.get(calendar("oak") + "b.ics").text, "RRULE"),
    )
    assert (
        alice.save("oak", "c", from_now(99999), from_now(100050), WEEKLY).refusal[0]
        == "too-far-ahead"
    )


def test_a_closure(mail_site, sink):
    site, alice = mail_site, mail_site.client("alice")
    alice.invite("a", ["oak"], title="Talks")
    closing = ("close", "oak", "--from", "2030-06-03", "--to", "2030-06-05", "--reason", "Painting")
    assert '"Talks" by Alice Archer' in site.run(*closing).stdout
    site.run(*closing)
    [mail] = sink.take(site)
    assert (
        mail.to == "alice@example.org"
        and "Painting" in mail.text
        and "Painting" in unfold(alice.inbox()[-1])
    )
    code, said = alice.save("oak", "b", *span("2300", "2330", "20300605")).refusal
    assert code == "closed" and "(Painting)" in said
    assert alice.busy(calendar("oak")) == ["20300602T230000Z/20300605T230000Z"]
    assert "Painting" in words(Reader(site, "bob").get("/?date=2030-06-04"))
    assert answer(alice.invite("a", ["oak"], *span("1000", "1030"))) == "ACCEPTED"
    assert answer(alice.invite("a", ["oak"], *span("1000", "1100"))) == "closed"
    site.run("reopen", "oak", "--from", "2030-06-04", "--to", "2030-06-04")
    assert alice.is_free("oak", *span("1000", "1100", "20300604"))
    assert alice.save("oak", "c").refusal[0] == "closed"
    site.run("reopen", "oak")
    assert alice.is_free("oak") and "not closed" in site.run("reopen", "oak", status=1).stderr
    site.run("close", "oak", "--from", "2020-01-01", "--to", "2099-01-01")
    assert "Closed" in words(Reader(site).get(path_of(site, "display", "oak")))
    site.run("close", "lodge1", "--from", "2030-06-04", "--to", "2030-06-04")
    for end, wanted in [("20300604", "ACCEPTED"), ("20300605", "closed")]:
        assert (
            answer(
                alice.invite("s", ["lodge1", VERA], "20300603T150000", end + "T100000"), "lodge1"
            )
            == wanted
        )


def test_a_pool_gives_the_smallest_that_fits_and_keeps_it(make_site, sink):
    pools = '[[pool]]\nid = "any-room"\nname = "Any room"\n[[pool]]\nid = "hotel"\nkind = "hotel"\n'
    site = make_site(more=pools + mail_section(sink.port)).start()
    alice, bob = site.client("alice"), site.client("bob")
    assert answer(alice.invite("a", ["any-room"]), "oak") == "ACCEPTED"
    second = bob.invite("b", ["any-room"])
    assert answer(second, "birch") == "ACCEPTED" and "any-room" not in second
    assert answer(bob.invite("c", ["any-room"]), "any-room") == "room-taken"
    assert "Any room has nothing free" in values(bob.inbox()[-1], "COMMENT")[0]
    assert answer(bob.invite("b", ["any-room"], *span("1200", "1300")), "birch") == "ACCEPTED"
    bob.save("oak", "x", *span("1400", "1500"))
    assert answer(alice.invite("a", ["oak"], *span("1400", "1500")), "birch") == "ACCEPTED"
    assert (
        answer(
            alice.invite("a", ["birch"], *span("1400", "1500"), "RESOURCES:projector"), "any-room"
        )
        == "room-taken"
    )

    deliver(site, letter(request("m", *span("1600", "1700"), invite=["any-room"]), to=["any-room"]))
    [reply] = sink.take(site)
    assert answer(reply.calendar, "any-room") == "ACCEPTED" and "Oak Room is booked" in reply.text
    for _ in range(2):
        stay = alice.invite("s", ["hotel", VERA, WALT], "20300603T150000", "20300605T100000")
        assert [attendee(stay, each)["PARTSTAT"] for each in ("lodge1", "lodge2")] == [
            "ACCEPTED"
        ] * 2
    assert alice.put(calendar("van") + "t.ics", event("t", invite=["hotel"])).status == 403


@pytest.mark.parametrize(
    "room, keys, cause",
    [
        ("oak", 'hours = "weekdays"', "hours must be such as"),
        ("oak", "horizon_day = 3", 'Did you mean "horizon_days"?'),
        ("oak", "min_minutes = 30, max_minutes = 20", "is below"),
        ("oak", 'parts = ["brich"]', 'Did you mean "birch"?'),
        ("oak", 'parts = ["oak"]', "a part of itself"),
        ("oak", 'bookers = ["@nobody"]', "no [[group]]"),
        ("oak", 'holidays = "none.ics"', "none.ics"),
        ("van", "buffer_minutes = 5", "for conference rooms"),
    ],
)
def test_a_mistake_in_a_rule_is_named(make_site, room, keys, cause):
    site = make_site()
    sound = site.config.read_text()
    assert cause in give(site, room, keys).run("check", status=2).stderr
    site.config.write_text(sound)
