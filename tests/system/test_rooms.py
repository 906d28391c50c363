"""Bookings saved straight into a room's calendar."""

import json
import re

import pytest

from dav import NS, THUNDERBIRD, calendar, time_range
from events import event, values, vcalendar, vevent
from harness import shared

OAK = calendar("oak")
TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in (10, 11, 12, 13))
ALARM = ("BEGIN:VALARM", "ACTION:DISPLAY", "TRIGGER:-PT15M", "DESCRIPTION:Wake up", "END:VALARM")


def test_a_clash_is_refused_with_the_reason_and_what_would_work(site, alice, bob):
    assert alice.save("oak", "a").status == 201
    answer = bob.save("oak", "b", "20300603T103000", "20300603T113000")
    assert answer.refusal == (
        "room-taken",
        (
            "Oak Room is taken on Mon 3 Jun 2030, 10:00-11:00, by Alice Archer. "
            "Birch Room is free then; Oak Room is next free at 11:00."
        ),
    )
    assert answer.xml.find("X:refused", NS).get("law") == "1"
    assert bob.get(OAK + "b.ics").status == 404
    assert bob.save("oak", "b", ELEVEN, NOON).status == 201
    assert site.operations("--uid", "b") == ["Create-Meeting", "Book-Conf-Room"]


def test_the_alternatives_are_really_free(alice, bob):
    alice.save("oak", "a")
    alice.save("oak", "rest", "20300603T113000", "20300604T090000")
    alice.save("birch", "b")
    assert (
        bob.save("oak", "c")
        .refusal[1]
        .endswith("Archer. Oak Room is next free on Tue 4 Jun 2030 at 09:00.")
    )


def test_a_booking_never_clashes_with_itself_and_a_refused_move_keeps_the_old(site, alice, bob):
    alice.save("oak", "a")
    bob.save("oak", "b", NOON, ONE)
    assert alice.save("oak", "a", "20300603T103000", "20300603T113000").status == 204
    before = alice.get(OAK + "a.ics")
    assert alice.save("oak", "a", NOON, ONE).refusal[0] == "room-taken"
    after = alice.get(OAK + "a.ics")
    assert (after.text, after.headers["ETag"]) == (before.text, before.headers["ETag"])
    assert not bob.is_free("oak", ELEVEN, NOON)
    assert alice.delete(OAK + "a.ics").status == 204
    assert bob.is_free("oak", TEN, NOON)
    assert site.operations("--uid", "a")[-2:] == ["Cancel-Conf-Rooms", "Cancel-Meeting"]


def test_one_clash_refuses_a_series_and_the_dates_are_listed(alice, bob):
    alice.save(
        "oak", "a", "20300610T100000", "20300610T110000", "RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=3"
    )
    sentence = bob.save("oak", "b", TEN, ELEVEN, "RRULE:FREQ=WEEKLY").refusal[1]
    assert (
        "Mon 10 Jun 2030" in sentence
        and "also clashes on Mon 24 Jun 2030 and Mon 8 Jul 2030." in sentence
    )
    assert bob.is_free("oak")


def test_a_series_without_an_end_holds_for_ever(alice, bob):
    assert bob.save("oak", "far", "90000106T100000", "90000106T110000").status == 201  # A Monday.
    assert "6 Jan 9000" in alice.save("oak", "a", TEN, ELEVEN, "RRULE:FREQ=WEEKLY").refusal[1]
    weekly = ("RRULE:FREQ=WEEKLY", "EXDATE;TZID=Europe/London:90000106T100000")
    assert alice.save("oak", "a", TEN, ELEVEN, *weekly).status == 201
    assert not bob.is_free("oak", "90000113T103000", "90000113T120000")
    leap_day = bob.save("oak", "leap", "20320229T100000", "20320229T110000", "RRULE:FREQ=YEARLY")
    assert "Mon 29 Feb 2044" in leap_day.refusal[1]
    assert alice.delete(OAK + "a.ics").status == 204
    assert bob.is_free("oak", "90000113T103000", "90000113T120000")


def test_every_sample_case_holds_exactly_its_times(alice, bob):
    for case in json.loads(shared("cases/cases.json").read_text()):
        assert (
            alice.put(OAK + "case.ics", shared(f"cases/{case['name']}.ics").read_bytes()).status
            == 201
        )
        for kind in ("busy", "free"):
            for span in case[kind]:
                start, end = (re.sub("[-:]", "", each) for each in span)
                assert bob.is_free("oak", start, end) == (kind == "free"), (case["name"], span)
                assert (bob.busy(OAK, start, end) == []) == (kind == "free"), (case["name"], span)
        assert alice.delete(OAK + "case.ics").status == 204


def test_only_the_owner_managers_and_administrators_change_a_booking(site, alice):
    alice.save("oak", "a")
    for agent in ("tests", THUNDERBIRD):
        bob = site.client("bob", agent=agent)
        for answer in (
            bob.save("oak", "a", NOON, ONE),
            bob.delete(OAK + "a.ics"),
            bob.request("MOVE", OAK + "a.ics", Destination=calendar("bob") + "a.ics"),
        ):
            assert answer.refusal == (
                "not-allowed",
                (
                    "This booking belongs to Alice Archer. Only they, "
                    "the resource's managers and administrators can change it."
                ),
            )
            assert answer.xml.find("D:need-privileges", NS) is not None
    assert site.client("max").save("oak", "a", NOON, ONE).status == 204
    assert alice.save("oak", "a", title="Still mine").status == 204
    alice.save("birch", "b")
    assert site.client("max").delete(calendar("birch") + "b.ics").status == 403
    assert site.client("dana").delete(calendar("birch") + "b.ics").status == 204
    assert values(alice.inbox()[0], "COMMENT") == ["Dana Diaz deleted your booking."]


def test_a_private_booking_is_busy_time_to_others_in_every_method(site, alice, bob):
    secret = ("CLASS:PRIVATE", "LOCATION;X-NOTE=merger:merger", "X-TOPIC:merger")
    moved = vevent(
        "a", NOON, ONE, "RECURRENCE-ID;TZID=Europe/London:20300604T100000", title="merger"
    )
    alice.put(
        OAK + "a.ics",
        vcalendar(
            "X-WR-CALNAME:merger",
            vevent(
                "a", TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=2", *secret, title="merger", by="alice"
            ),
            moved,
        ),
    )
    wanted = "<D:prop><C:calendar-data/></D:prop>"
    year = '<C:expand start="20300101T000000Z" end="20310101T000000Z"/>'
    answers = [
        bob.get(OAK + "a.ics"),
        bob.get(OAK),
        bob.query(OAK),
        bob.query(OAK, data=year),
        bob.xml("REPORT", OAK, "C:calendar-multiget", f"{wanted}<D:href>{OAK}a.ics</D:href>"),
        bob.xml("REPORT", OAK, "D:sync-collection", f"<D:sync-token/>{wanted}"),
        bob.propfind(OAK, "<C:calendar-data/>", depth=1),
        bob.get(site.feed("oak")),
    ]
    bob.request("COPY", OAK + "a.ics", Destination=calendar("bob") + "a.ics")
    for answer in [*answers, bob.get(calendar("bob") + "a.ics")]:
        assert "SUMMARY:Busy" in answer.text and not re.search("merger|alice@", answer.text)
    probe = '<C:prop-filter name="SUMMARY"><C:text-match>merger</C:text-match></C:prop-filter>'
    assert bob.query(OAK, probe).names == []
    assert alice.query(OAK, probe).names == site.client("max").query(OAK, probe).names == ["a.ics"]
    assert "Alice" not in bob.save("oak", "b").refusal[1] + bob.delete(OAK + "a.ics").refusal[1]
    assert bob.get(OAK + "a.ics").headers["ETag"] != alice.get(OAK + "a.ics").headers["ETag"]


def test_alarms_stay_with_whoever_set_them(site, alice, bob):
    alice.save("oak", "a", TEN, ELEVEN, *ALARM)
    assert "VALARM" not in bob.get(OAK + "a.ics").text
    assert bob.query(OAK, '<C:comp-filter name="VALARM"/>').names == []
    own = (*(line.replace("Wake up", "Mine") for line in ALARM), "X-MOZ-LASTACK:20300603T084500Z")
    assert bob.save("oak", "a", TEN, ELEVEN, *own).status == 204
    assert values(bob.get(OAK + "a.ics").text, "X-MOZ-LASTACK") == ["20300603T084500Z"]
    assert bob.save("oak", "a", TEN, NOON, *own).status == 403
    assert site.client("dana").save("oak", "a", NOON, ONE).status == 204
    assert values(alice.get(OAK + "a.ics").text, "DESCRIPTION") == ["Wake up"]
    assert values(bob.get(OAK + "a.ics").text, "DESCRIPTION") == ["Mine"]


def test_move_between_rooms_is_all_or_nothing(alice, bob):
    alice.save("oak", "a")
    bob.save("birch", "b")
    target = calendar("birch") + "a.ics"
    assert alice.request("MOVE", OAK + "a.ics", Destination=target).refusal[0] == "room-taken"
    assert (
        alice.request("MOVE", OAK + "a.ics", Destination=calendar("birch") + "b.ics").status == 403
    )
    assert not bob.is_free("oak")
    bob.delete(calendar("birch") + "b.ics")
    assert alice.request("MOVE", OAK + "a.ics", Destination=target).status == 201
    assert bob.is_free("oak") and not bob.is_free("birch")
    assert alice.request("MOVE", target, Destination=calendar("alice") + "a.ics").status == 201
    assert bob.is_free("birch")


class TestSlips:
    @pytest.fixture
    def bird(self, site, bob):
        bob.save("oak", "b")
        return site.client("alice", agent=THUNDERBIRD)

    def test_a_slip_holds_nothing_and_only_its_author_sees_it(self, site, bird, bob):
        token = bob.sync(OAK).texts("D:sync-token")[0]
        answer = bird.save("oak", "a", TEN, NOON, title="Plan")
        assert (answer.status, answer.headers["ETag"]) == (201, None)
        slip = bird.get(OAK + "a.ics").text
        assert values(slip, "STATUS") == ["CANCELLED"]
        assert re.fullmatch(
            r"\[Not booked: Oak Room is taken on .* by Bob Baker\..*\] Plan",
            values(slip, "SUMMARY")[0],
        )
        for other in (bob, site.client("dana")):
            assert other.get(OAK + "a.ics").status == other.delete(OAK + "a.ics").status == 404
            assert other.propfind(OAK, depth=1).names == ["b.ics"]
            assert other.query(OAK, time_range("20300101T000000Z", "20310101T000000Z")).names == [
                "b.ics"
            ]
        assert "Plan" not in site.run("export", "oak").stdout + bob.get(site.feed("oak")).text
        assert bob.is_free("oak", ELEVEN, NOON)
        assert bird.delete(OAK + "a.ics").status == 204
        assert "a.ics" not in bob.sync(OAK, token).names

    def test_its_etag_changes_once_more_and_the_first_still_matches(self, bird):
        bird.save("oak", "a", title="Plan")
        first, second, third = (bird.get(OAK + "a.ics") for _ in range(3))
        assert first.headers["ETag"] != second.headers["ETag"] == third.headers["ETag"]
        edited = first.text.replace(ELEVEN, NOON).replace(TEN, ELEVEN)
        assert bird.put(OAK + "a.ics", edited, If_Match=first.headers["ETag"]).status == 204
        assert bird.get(OAK + "a.ics").text == event("a", ELEVEN, NOON, title="Plan")

    def test_marks_do_not_pile_up_and_go_when_it_is_saved_in_another_room(self, bird):
        bird.save("oak", "a", title="Plan")
        bird.put(OAK + "a.ics", bird.get(OAK + "a.ics").text)
        slip = bird.get(OAK + "a.ics").text
        assert values(slip, "SUMMARY")[0].count("Not booked") == 1
        bird.put(calendar("birch") + "a.ics", slip)
        assert bird.get(calendar("birch") + "a.ics").text == event("a", title="Plan")

    def test_a_refused_move_keeps_the_booking_and_its_slip_retries_the_move(self, bird, bob):
        bird.save("oak", "a", NOON, ONE)
        for _ in range(2):
            assert bird.save("oak", "a", TEN, ELEVEN).status == 204
        assert bird.get(OAK + "a.ics").text == event("a", NOON, ONE)
        [name] = set(bird.propfind(OAK, depth=1).names) - {"a.ics", "b.ics"}
        slip = bird.get(OAK + name).text
        assert values(slip, "UID") != ["a"] and values(slip, "DTSTART") == [TEN]
        assert bird.put(OAK + name, slip.replace(ELEVEN, NOON).replace(TEN, ELEVEN)).status == 204
        assert bird.propfind(OAK, depth=1).names == ["a.ics", "b.ics"]
        assert bird.get(OAK + "a.ics").text == event("a", ELEVEN, NOON)
        assert bob.is_free("oak", NOON, ONE)

    def test_dismissing_its_alarm_books_nothing(self, bird, bob):
        bird.save("oak", "a", TEN, ELEVEN, *ALARM)
        bob.delete(OAK + "b.ics")
        slip = bird.get(OAK + "a.ics").text
        dismissed = slip.replace("BEGIN:VALARM", "X-MOZ-LASTACK:20300603T084500Z\r\nBEGIN:VALARM")
        assert dismissed != slip and bird.put(OAK + "a.ics", dismissed).status == 204
        assert bob.is_free("oak")

    def test_malformed_data_is_never_a_slip(self, bird):
        assert bird.save("oak", "a", NOON, ONE, "RRULE:FREQ=HOURLY").status == 403

    @pytest.mark.parametrize(
        "mode, statuses", [("auto", [403, 201]), ("status", [403, 403]), ("slip", [201, 201])]
    )
    def test_who_gets_one_is_configured(self, make_site, mode, statuses):
        site = make_site(more=f'refusals = "{mode}"', users=["alice"]).start()
        site.client("alice").save("oak", "first")
        assert statuses == [
            site.client("alice", agent=agent).save("oak", uid).status
            for uid, agent in (("a", "curl/8"), ("b", "DAVx5/4.5 (dav4jvm)"))
        ]

    def test_changing_the_booking_clears_its_slip(self, bird):
        bird.save("oak", "a", NOON, ONE)
        bird.save("oak", "a", TEN, ELEVEN)
        assert len(bird.propfind(OAK, depth=1).names) == 3
        bird.save("oak", "a", NOON, ONE, "CLASS:PRIVATE")
        assert bird.propfind(OAK, depth=1).names == ["a.ics", "b.ics"]

    def test_a_refused_move_of_one_occurrence_leaves_a_slip_for_it_alone(self, bird, bob):
        series = vevent("a", NOON, ONE, "RRULE:FREQ=DAILY;COUNT=3")
        bird.put(OAK + "a.ics", vcalendar(series))
        moved = vevent("a", TEN, ELEVEN, "RECURRENCE-ID;TZID=Europe/London:20300604T120000")
        bird.put(OAK + "a.ics", vcalendar(series, moved))
        [name] = set(bird.propfind(OAK, depth=1).names) - {"a.ics", "b.ics"}
        bird.put(OAK + name, bird.get(OAK + name).text.replace(ELEVEN, NOON))  # Refused again.
        slip = bird.get(OAK + name).text
        assert values(slip, "DTSTART") == [TEN] and "RRULE" not in slip and "RECURRENCE" not in slip
        bird.put(OAK + name, slip.replace(TEN, ELEVEN))
        assert bird.propfind(OAK, depth=1).names == ["a.ics", "b.ics"]
        assert bob.busy(OAK) == [
            "20300603T090000Z/20300603T120000Z",
            "20300605T110000Z/20300605T120000Z",
        ]
