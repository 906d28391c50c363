"""A date that has an override only for the sake of an answer goes on following its series."""

import re

import pytest

from dav import calendar
from events import attendee, values
from harness import VERA
from mailing import answer_to, deliver
from ruling import answer, give, own, span
from test_answers import (
    ELEVEN, TEN, TUESDAY, adding, answers, delete_tuesday, each_rule, edit, entries, with_date,
)

RULE = "RRULE:FREQ=DAILY;COUNT=3"
OAK = "ATTENDEE:mailto:oak@example.org"
DATE = f"RECURRENCE-ID;TZID=Europe/London:{TUESDAY}"


def in_series(change):
    """As Thunderbird does it: the overrides stay as they are."""
    return lambda text: text.replace(entries(text)[""], change(entries(text)[""]))


def on_tuesday(client, room="oak"):
    return client.busy(calendar(room), "20300604T000000Z", "20300605T000000Z")


@each_rule
def test_a_declined_date_gets_the_room_and_the_title_of_its_series(alice, bob, rule):
    alice.invite("a", ["bob"], TEN, ELEVEN, rule)
    delete_tuesday(bob)
    edit(alice, in_series(lambda text: adding(text, OAK).replace("Meeting", "Renamed")))
    assert on_tuesday(alice) == ["20300604T090000Z/20300604T100000Z"]
    assert values(own(alice, "a"), "SUMMARY") == ["Renamed"] * 2
    assert answers(alice, "bob") == {"": "NEEDS-ACTION", TUESDAY: "DECLINED"}
    assert values(own(bob, "a"), "EXDATE") == [TUESDAY]


def test_a_declined_date_is_lengthened_moved_and_ended_with_its_series(alice, bob):
    def later(text):
        text = in_series(lambda series: series.replace("T10", "T14").replace("T11", "T15"))(text)
        return text.replace(DATE, DATE.replace("T10", "T14"))

    afternoon = ["20300604T130000Z/20300604T140000Z"]
    for change, busy in [
        (in_series(lambda text: text.replace("T11", "T12")), ["20300604T090000Z/20300604T110000Z"]),
        (later, afternoon),
        (lambda text: later(text).replace(DATE.replace("T10", "T14"), DATE), afternoon),
        (in_series(lambda text: text.replace("COUNT=3", "COUNT=1")), []),
    ]:
        alice.invite("a", ["oak", "bob"], TEN, ELEVEN, RULE)
        delete_tuesday(bob)
        edit(alice, change)
        assert on_tuesday(alice) == busy
        assert answers(alice, "bob") == {"": "NEEDS-ACTION"}
        alice.delete(calendar("alice") + "a.ics")
        bob.delete(calendar("bob") + "a.ics")


@pytest.mark.parametrize("line", ["LOCATION:Garden", "CATEGORIES:Special"])
def test_a_date_that_the_organizer_has_edited_stays_an_exception(alice, bob, line):
    alice.invite("a", ["bob"], TEN, ELEVEN, RULE)
    delete_tuesday(bob)
    edit(alice, lambda text: text.replace(DATE, f"{DATE}\r\n{line}"))
    edit(alice, in_series(lambda text: adding(text, OAK)))
    assert line in entries(own(alice, "a"))[TUESDAY] and on_tuesday(alice) == []


def test_a_date_that_a_room_has_declined_follows_the_series_to_another_room(make_site):
    site = give(make_site(), "oak", "max_clashes = 1").start()
    alice = site.client("alice")
    site.client("bob").save("oak", "b", *span("1000", "1100", "20300604"))
    assert answer(alice.invite("a", ["oak"], TEN, ELEVEN, RULE), entry=1) == "room-taken"
    edit(alice, in_series(lambda text: text.replace("Meeting", "Renamed")))
    assert answer(own(alice, "a"), entry=1) == "room-taken"
    edit(alice, in_series(lambda text: text.replace("oak@", "birch@")))
    assert on_tuesday(alice, "birch") == ["20300604T090000Z/20300604T100000Z"]
    assert set(values(own(alice, "a"), "SUMMARY")) == {"Renamed"}


@pytest.mark.parametrize("rename", [False, True])
def test_the_sequence_that_a_guest_gets_for_a_date_never_goes_back(mail_site, sink, rename):
    alice = mail_site.client("alice")
    series = alice.invite("a", ["oak", VERA], TEN, ELEVEN, RULE)
    sink.take(mail_site)

    def save(text):
        assert alice.put(calendar("alice") + "a.ics", text).status == 204
        [mail] = sink.take(mail_site)
        return mail

    def moved(hour):
        date = re.sub("RRULE[^\r]*", DATE, entries(series)[""])
        date = date.replace(TEN, f"20300604T{hour}0000").replace(ELEVEN, f"20300604T{hour}3000")
        return with_date(series, date)

    mails = [save(moved(14)), save(series)]
    if rename:
        series = series.replace("Meeting", "Renamed")
        save(series)
    mails.append(save(moved(16)))
    first, second, third = (int(values(each.calendar, "SEQUENCE")[0]) for each in mails)
    assert first < second < third
    for mail, partstat in [(mails[0], "NEEDS-ACTION"), (mails[2], "ACCEPTED")]:
        deliver(mail_site, answer_to(mail, VERA, "ACCEPTED", DATE))
        assert attendee(own(alice, "a"), VERA, 1)["PARTSTAT"] == partstat
