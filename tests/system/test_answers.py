"""Whose word counts in an invitation: the organizer's or the attendee's (RFC 6638)."""

import re

import pytest

from dav import calendar
from events import address, attendee, event, unfold, values, vevent
from harness import VERA
from mailing import answer_to, deliver

TEN, ELEVEN = "20300603T100000", "20300603T110000"
MINE, BOBS, MAXS = (calendar(each) + "a.ics" for each in ("alice", "bob", "max"))
GUESTS = ["oak", "bob", "max"]
ALARM = "BEGIN:VALARM\r\nACTION:DISPLAY\r\nTRIGGER:-PT5M\r\nEND:VALARM"
TUESDAY, WEDNESDAY = "20300604T100000", "20300605T100000"
each_rule = pytest.mark.parametrize("rule", ["RRULE:FREQ=DAILY", "RRULE:FREQ=DAILY;COUNT=4"])


def saying(text, name, partstat, count=0):
    """Changes the PARTSTAT alone, in every entry or in the first `count`."""
    pattern = rf"PARTSTAT=[A-Z-]+(.*:mailto:{address(name)})"
    return re.sub(pattern, rf"PARTSTAT={partstat}\1", unfold(text), count=count)


def adding(text, *lines):
    """To the first entry."""
    return text.replace("END:VEVENT", "\r\n".join([*lines, "END:VEVENT"]), 1)


def with_date(text, entry):
    return text.replace("END:VCALENDAR", entry + "\r\nEND:VCALENDAR")


def tuesday(hour, *lines):
    start, end = (f"20300604T{each}0000" for each in (hour, hour + 1))
    name = f"RECURRENCE-ID;TZID=Europe/London:{TUESDAY}"
    return vevent("a", start, end, name, *lines, invite=GUESTS, by="alice")


def entries(text):
    """By their RECURRENCE-ID; the series is under ''."""
    found = re.findall(r"BEGIN:VEVENT.*?END:VEVENT", unfold(text), re.S)
    return {"".join(values(each, "RECURRENCE-ID")): each for each in found}


def answers(client, name):
    text = client.get(calendar(client.user) + "a.ics").text
    return {date: attendee(each, name)["PARTSTAT"] for date, each in entries(text).items()}


def edit(client, change, **headers):
    path = calendar(client.user) + "a.ics"
    answer = client.put(path, change(unfold(client.get(path).text)), **headers)
    assert answer.status == 204, answer.text


def accept(client):
    edit(client, lambda text: saying(text, client.user, "ACCEPTED", 1))


def delete_tuesday(client):
    edit(client, lambda text: adding(text, "EXDATE:20300604T090000Z"))


def rename(alice, title):
    edit(alice, lambda text: re.sub("SUMMARY:[^\r]*", f"SUMMARY:{title}", text))


@each_rule
def test_accepting_a_series_covers_a_date_that_another_has_declined(site, alice, bob, rule):
    alice.invite("a", [*GUESTS, "carol"], TEN, ELEVEN, rule)
    delete_tuesday(site.client("max"))
    accept(bob)
    rename(alice, "Renamed")  # Now the override is in Carol's copy too.
    accept(site.client("carol"))
    for name in ("bob", "carol"):
        assert answers(alice, name) == {"": "ACCEPTED", TUESDAY: "ACCEPTED"}
        assert answers(site.client(name), name) == answers(alice, name)
    assert answers(alice, "max") == {"": "NEEDS-ACTION", TUESDAY: "DECLINED"}


@each_rule
def test_declining_one_date_keeps_the_schedule_tag_and_outlasts_a_save(site, alice, bob, rule):
    old = alice.invite("a", GUESTS, TEN, ELEVEN, rule)
    watchers = [(alice, MINE), (site.client("max"), MAXS)]
    tags = [who.get(path).headers["Schedule-Tag"] for who, path in watchers]
    accept(bob)
    delete_tuesday(bob)
    assert [who.get(path).headers["Schedule-Tag"] for who, path in watchers] == tags
    changed = old.replace("Meeting", "Renamed").replace("oak@", "birch@")
    assert alice.put(MINE, changed, If_Schedule_Tag_Match=tags[0]).status == 204
    assert answers(alice, "bob") == {"": "ACCEPTED", TUESDAY: "DECLINED"}
    assert values(alice.get(MINE).text, "SUMMARY") == ["Renamed"] * 2
    assert bob.busy(calendar("oak")) == []


@each_rule
def test_a_deleted_date_stays_deleted_until_it_moves_or_is_put_back(alice, bob, rule):
    alice.invite("a", GUESTS, TEN, ELEVEN, rule)
    accept(bob)
    delete_tuesday(bob)
    for title in ("Second", "Third"):
        rename(alice, title)
        copy = bob.get(BOBS).text
        assert (values(copy, "EXDATE"), values(copy, "SUMMARY")) == ([TUESDAY], [title])
    edit(bob, lambda text: re.sub("EXDATE.*\n", "", text))
    assert answers(alice, "bob")[TUESDAY] == "ACCEPTED"
    delete_tuesday(bob)
    series = event("a", TEN, ELEVEN, rule, invite=GUESTS, by="alice")
    alice.put(MINE, with_date(series, tuesday(14)))
    assert answers(bob, "bob") == {"": "ACCEPTED", TUESDAY: "NEEDS-ACTION"}
    assert values(bob.get(BOBS).text, "EXDATE") == []


@each_rule
def test_an_attendees_settings_outlast_the_organizers_saves(site, alice, bob, rule):
    alice.invite("a", GUESTS, TEN, ELEVEN, rule, "CATEGORIES:Work")
    own_date = tuesday(10, "CATEGORIES:Travel", "TRANSP:TRANSPARENT", ALARM)
    edit(bob, lambda text: with_date(text.replace(":Work", ":Work,Mine"), own_date))
    for title in ("Second", "Third"):
        edit(alice, lambda text: text.replace(":Work", ":Sales").replace("Meeting", "Renamed"))
        rename(alice, title)
        series, date = entries(bob.get(BOBS).text).values()
        assert values(series + date, "SUMMARY") == [title] * 2
        assert values(series + date, "CATEGORIES") == ["Work,Mine", "Travel"]
        assert [values(x, "TRIGGER") + values(x, "TRANSP") for x in (series, date)] == [
            [],
            ["-PT5M", "TRANSPARENT"],
        ]
    assert values(site.client("max").get(MAXS).text, "CATEGORIES") == ["Sales"]
    assert list(entries(alice.get(MINE).text)) == [""]

    # The organizer moves that date, and names it in another way.
    moved = tuesday(14).replace(f";TZID=Europe/London:{TUESDAY}", ":20300604T090000Z")
    edit(alice, lambda text: with_date(text, moved))
    _, date = entries(bob.get(BOBS).text).values()
    assert values(date, "DTSTART") + values(date, "TRIGGER") == ["20300604T140000", "-PT5M"]


@each_rule
def test_undoing_the_move_of_one_date_keeps_the_answers_to_the_series(alice, bob, rule):
    alice.invite("a", GUESTS, TEN, ELEVEN, rule)
    accept(bob)
    before = alice.get(MINE).text
    onwards = tuesday(14).replace("RECURRENCE-ID", "RECURRENCE-ID;RANGE=THISANDFUTURE")
    for moved in (tuesday(14), onwards):
        alice.put(MINE, with_date(before, moved))
        assert answers(bob, "bob") == {"": "ACCEPTED", TUESDAY: "NEEDS-ACTION"}
        alice.put(MINE, before)
        assert answers(alice, "bob") == answers(bob, "bob") == {"": "ACCEPTED"}


@each_rule
def test_a_date_that_is_put_back_is_asked_about_alone(alice, bob, rule):
    alice.invite("a", GUESTS, TEN, ELEVEN, rule, "EXDATE:20300605T090000Z")
    accept(bob)
    edit(alice, lambda text: re.sub("EXDATE.*\n", "", text))
    assert answers(bob, "bob") == {"": "ACCEPTED", WEDNESDAY: "NEEDS-ACTION"}


def test_an_organizer_asks_again_only_if_they_have_seen_the_answer(site, alice, bob):
    unanswered = alice.invite("a", GUESTS)
    accept(site.client("max"))

    def save(client, change, header=None):
        accept(bob)
        messages, now = len(bob.inbox()), alice.get(MINE)
        names = {"ETag": "If_Match", "Schedule-Tag": "If_Schedule_Tag_Match"}
        condition = {names[header]: now.headers[header]} if header else {}
        assert client.put(MINE, change(now.text), **condition).status == 204
        assert answers(alice, "bob") == answers(bob, "bob")
        return answers(bob, "bob")[""], len(bob.inbox()) - messages

    def ask(text):
        return saying(text, "bob", "NEEDS-ACTION")

    def rebuild(text):
        return re.sub(";SCHEDULE-STATUS=[0-9.]+", "", ask(text))

    for change, header in [(ask, "Schedule-Tag"), (ask, None), (rebuild, "ETag"), (rebuild, None)]:
        assert save(alice, change, header) == ("NEEDS-ACTION", 1)
    assert answers(alice, "max") == {"": "ACCEPTED"} and len(site.client("max").inbox()) == 1
    assert save(alice, lambda _: unanswered, "Schedule-Tag") == ("ACCEPTED", 0)
    assert save(alice, lambda _: adding(unanswered, ALARM)) == ("ACCEPTED", 0)
    outlook = site.client("alice", agent="CalDavSynchronizer/4.6")
    assert save(outlook, rebuild, "ETag") == ("ACCEPTED", 0)


@pytest.mark.parametrize("home", ["alice", "birch"])
def test_an_organizer_answers_for_nobody_but_themselves(site, alice, bob, home):
    path = calendar(home) + "a.ics"

    def save(text):
        assert alice.put(path, text.replace("NEEDS-ACTION", "ACCEPTED")).status in (201, 204)
        return alice.get(path).text

    text = save(event("a", invite=["alice", "bob"], by="alice"))
    assert attendee(text, "alice")["PARTSTAT"] == "ACCEPTED"
    text = save(adding(text, "ATTENDEE;PARTSTAT=DECLINED:mailto:max@example.org"))
    own = "ATTENDEE;SCHEDULE-AGENT=CLIENT;PARTSTAT=ACCEPTED:mailto:carol@example.org"
    text = save(adding(text, own))
    assert attendee(text, "carol")["PARTSTAT"] == "ACCEPTED"
    text = save(unfold(text).replace(";SCHEDULE-AGENT=CLIENT", ""))
    for name in ("bob", "max", "carol"):
        assert attendee(text, name)["PARTSTAT"] == "NEEDS-ACTION"
        assert answers(site.client(name), name) == {"": "NEEDS-ACTION"}


def test_the_answers_in_an_imported_or_past_event_are_kept(site, alice):
    text = saying(event("a", invite=["bob"], by="alice"), "bob", "ACCEPTED")
    site.run("import", "alice", "-", stdin=text)
    rename(alice, "Renamed")
    assert answers(alice, "bob") == {"": "ACCEPTED"}
    past = calendar("alice") + "past.ics"
    alice.put(past, text.replace("2030", "2020").replace("UID:a", "UID:past"))
    assert attendee(alice.get(past).text, "bob")["PARTSTAT"] == "ACCEPTED"


def test_an_attendees_save_does_not_undo_what_others_have_answered(site, alice, bob):
    alice.invite("a", GUESTS)
    old = bob.get(BOBS)
    accept(site.client("max"))
    bob.put(BOBS, adding(old.text, ALARM), If_Schedule_Tag_Match=old.headers["Schedule-Tag"])
    assert answers(bob, "max") == {"": "ACCEPTED"}


def test_a_visitors_answer_for_one_date_is_kept_until_they_are_asked_again(mail_site, sink):
    alice = mail_site.client("alice")
    old = alice.invite("a", ["oak", VERA], TEN, ELEVEN, "RRULE:FREQ=DAILY")
    tag = alice.get(MINE).headers["Schedule-Tag"]
    [invitation] = sink.take(mail_site)
    date = f"RECURRENCE-ID;TZID=Europe/London:{TUESDAY}"
    deliver(mail_site, answer_to(invitation, VERA, "DECLINED", date))
    assert alice.put(MINE, old, If_Schedule_Tag_Match=tag).status == 204
    assert answers(alice, VERA) == {"": "NEEDS-ACTION", TUESDAY: "DECLINED"}
    sink.take(mail_site)
    edit(alice, lambda text: saying(text, VERA, "NEEDS-ACTION"))
    assert set(answers(alice, VERA).values()) == {"NEEDS-ACTION"}
    assert [each.to for each in sink.take(mail_site)] == [VERA]
