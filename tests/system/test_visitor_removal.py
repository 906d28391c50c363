"""`caviar visitor remove`."""

import pytest

from dav import calendar
from events import unfold, values, vcalendar, vevent
from harness import VERA, WALT, XENIA

TEN, ELEVEN = "20300603T100000", "20300603T110000"


def nights_free(client, room):
    return [
        day
        for day in range(3, 9)
        if client.save(room, "probe", f"2030060{day}", f"2030060{day + 1}", invite=[XENIA]).status
        == 201
        and client.delete(calendar(room) + "probe.ics")
    ]


def remove(site, first, last):
    return site.run(
        "visitor", "remove", VERA, "--from", f"2030-06-0{first}", "--to", f"2030-06-0{last}"
    ).stdout


@pytest.mark.parametrize("registration", ["automatic", "required"])
@pytest.mark.parametrize(
    "host, others",
    [
        ("alice", []),
        ("lodge1", []),
        (VERA, []),
        ("alice", ["lodge2", WALT]),
        ("lodge1", ["lodge2", WALT]),
        (VERA, ["lodge2", WALT, "reception"]),
    ],
)
def test_removing_a_visitor_splits_their_stay_and_leaves_the_others(
    make_site, registration, host, others
):
    site = make_site(registration=registration, users=["alice"]).start()
    alice = site.client("alice")
    alice.invite("desk", ["reception", VERA], "20300601", "20300610")
    alice.invite("desk2", ["reception", WALT, XENIA], "20300601", "20300610")
    assert (
        alice.save(
            host,
            "stay",
            "20300603T180000",
            "20300608T080000",
            invite=["lodge1", VERA, *others],
            by="alice",
        ).status
        == 201
    )
    assert "2 events changed" in remove(site, 5, 6)
    assert nights_free(alice, "lodge1") == [5, 6, 8]
    assert nights_free(alice, "lodge2") == ([8] if others else list(range(3, 9)))
    assert "0 events changed" in remove(site, 5, 6)
    assert "Lodge 1" in values(alice.get(site.feed(VERA)).text, "LOCATION")
    remove(site, 1, 9)
    assert nights_free(alice, "lodge1") == list(range(3, 9))
    assert "Delete-Visitor" in site.operations()
    assert values(alice.get(site.feed(VERA)).text, "UID") == []


def test_removing_a_visitor_from_a_series_and_a_stale_copy(site, alice, bob):
    path = calendar("alice") + "a.ics"
    stale = alice.invite("a", ["oak", VERA, WALT], TEN, ELEVEN, "RRULE:FREQ=DAILY")
    etag = alice.get(path).headers["ETag"]
    remove(site, 4, 5)
    fresh = alice.get(path).text
    assert values(fresh, "RECURRENCE-ID") == ["20300604T100000", "20300605T100000"]
    assert [
        len(bob.busy(calendar(each), end="20300610T000000Z")) for each in (VERA, WALT, "oak")
    ] == [5, 7, 7]
    assert alice.put(path, stale, If_Match=etag).status == 412
    assert alice.put(path, stale).refusal == (
        "visitor-removed",
        (
            f"{VERA} was removed for Tue 4 Jun 2030 to Wed 5 Jun 2030, and this copy of the event"
            " is from before that. Refresh your calendar, or invite them in a new event."
        ),
    )
    token = values(fresh, "X-CAVIAR-REMOVED")[0]
    assert (
        alice.put(
            path,
            vcalendar(
                vevent(
                    "a",
                    TEN,
                    ELEVEN,
                    "RRULE:FREQ=DAILY",
                    f"X-CAVIAR-REMOVED:{token}",
                    invite=["oak", VERA],
                    by="alice",
                )
            ),
        ).status
        == 204
    )
    assert len(bob.busy(calendar(VERA), end="20300610T000000Z")) == 7
    assert (
        "date-range-invalid"
        in site.run(
            "visitor", "remove", VERA, "--from", "2030-06-05", "--to", "2030-06-04", status=2
        ).stderr
    )


def test_a_visitor_is_also_removed_where_they_were_refused(site, alice):
    alice.invite("a", ["oak", VERA])
    stale = alice.invite("b", ["birch", VERA])
    assert "2 events changed" in remove(site, 3, 3)
    assert alice.put(calendar("alice") + "b.ics", stale).refusal[0] == "visitor-removed"


def test_the_rest_of_a_split_stay_is_in_the_organizers_calendar_and_names_nobody_else(
    site, alice, visit
):
    remove(site, 5, 5)
    assert sum("Hotel for" in each for each in alice.events("alice")) == 3
    for reader, other in ((VERA, "Walt"), (WALT, "Vera")):
        feed = unfold(alice.get(site.feed(reader)).text)
        assert "Lodge" in feed and other not in feed


def days_in_meetings(client):
    def is_busy(day):
        answer = client.save(VERA, "probe", f"2030060{day}T100000", f"2030060{day}T110000")
        client.delete(calendar(VERA) + "probe.ics")
        return answer.status == 403

    return [day for day in range(3, 10) if is_busy(day)]


@pytest.mark.parametrize("rule, days", [([], [3, 5]), (["RRULE:FREQ=DAILY;COUNT=2"], [3, 5, 6])])
def test_a_visitor_removed_from_the_middle_of_a_meeting_keeps_the_rest(site, alice, rule, days):
    alice.invite("a", ["oak", VERA], TEN, "20300605T170000", *rule)
    remove(site, 4, 4)
    assert days_in_meetings(alice) == days
    assert (
        "Room: Oak Room\nNot expected: 2030-06-04 to"
        in values(alice.get(site.feed(VERA)).text, "DESCRIPTION")[-1]
    )
    assert (
        alice.put(calendar("alice") + "a.ics", alice.get(calendar("alice") + "a.ics").text).status
        == 204
    )
    assert days_in_meetings(alice) == days
    alice.delete(calendar("alice") + "a.ics")
    assert days_in_meetings(alice) == []


def test_a_visitor_is_removed_from_stays_that_overlap(site, alice):
    alice.invite("a", ["lodge1", VERA], "20300603", "20300607", "RRULE:FREQ=DAILY;COUNT=2")
    remove(site, 5, 5)
    assert nights_free(alice, "lodge1") == [5, 8]


@pytest.mark.parametrize("host", ["alice", VERA])
def test_a_visitor_removed_for_good_leaves_a_small_event(site, alice, host):
    alice.save(host, "a", TEN, ELEVEN, "RRULE:FREQ=DAILY", invite=["oak", VERA], by="alice")
    site.run("visitor", "remove", VERA, "--from", "2030-06-06", "--to", "9999-12-31")
    assert days_in_meetings(alice) == [3, 4, 5] and len(alice.busy(calendar(VERA))) == 3
    assert len(alice.get(calendar(host) + "a.ics").text) < 5000 and not alice.is_free(
        "oak", "20400101T100000", "20400101T110000"
    )


def test_a_this_and_future_override_moves_on_past_the_removed_dates(site, alice):
    later = vevent(
        "a",
        "20300605T093000",
        "20300605T103000",
        "RECURRENCE-ID;RANGE=THISANDFUTURE:20300605T090000Z",
        invite=["oak", VERA],
    )
    alice.put(
        calendar("alice") + "a.ics",
        vcalendar(
            vevent("a", TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=6", invite=["oak", VERA]), later
        ),
    )
    before = alice.busy(calendar("oak"))
    remove(site, 5, 6)
    assert days_in_meetings(alice) == [3, 4, 7, 8] and alice.busy(calendar("oak")) == before
    assert sorted(each[:8] for each in values(alice.events("alice")[0], "RECURRENCE-ID")) == [
        "20300605",
        "20300606",
        "20300607",
    ]
