"""What people are told about single dates of a series."""

import re

from dav import calendar
from events import attendee, values, vcalendar, vevent
from harness import VERA
from mailing import answer_to, deliver, letter, mail_section, request
from ruling import give, span

WEEKLY = (*span("1000", "1100"), "RRULE:FREQ=WEEKLY;COUNT=6")


def test_the_notice_of_a_closure_names_every_threatened_date(mail_site, sink):
    site, alice = mail_site, mail_site.client("alice")
    alice.invite("a", ["oak"], *WEEKLY, "EXDATE;TZID=Europe/London:20300617T100000")
    listed = site.run("close", "oak", "--from", "2030-06-09", "--to", "2030-07-02").stdout
    [notice] = sink.take(site)
    [posted] = [x for each in alice.inbox() for x in values(each, "COMMENT") if "closed" in x]
    for text in (listed, notice.text.partition("closed")[2], posted):
        assert re.findall(r"Mon (\d+ \w+) 2030, 10:00", text) == ["10 Jun", "24 Jun", "1 Jul"]


def test_a_room_gives_its_reason_for_each_date_that_it_declines(make_site, sink):
    site = give(make_site(more=mail_section(sink.port)), "oak", "max_clashes = 3").start()
    site.client("bob").save("oak", "b", *span("1000", "1100", "20300610"))
    site.client("carol").save("oak", "c", *span("1030", "1130", "20300617"))
    site.run("close", "oak", "--from", "2030-06-24", "--to", "2030-06-24", "--reason", "Painting")
    deliver(site, letter(request("a", *WEEKLY)))
    replies = sink.take(site)
    assert [each.subject[:8] for each in replies] == ["Accepted"] + 3 * ["Declined"]
    reasons = [
        "taken on Mon 10 Jun 2030, 10:00-11:00, by Bob Baker",
        "taken on Mon 17 Jun 2030, 10:30-11:30, by Carol Chen",
        "closed on Mon 24 Jun 2030 (Painting)",
    ]
    for reply, reason in zip(replies[1:], reasons):
        assert reason in reply.text and reason in replies[0].text


def test_a_mail_about_one_date_carries_only_that_date(mail_site, sink):
    site, alice, path = mail_site, mail_site.client("alice"), calendar("alice") + "a.ics"
    people = {"invite": ["oak", VERA], "by": "alice"}
    endless = (*span("1000", "1100"), "RRULE:FREQ=WEEKLY")
    second = "RECURRENCE-ID;TZID=Europe/London:20300610T100000"
    moved = vevent("a", *span("1400", "1500", "20300611"), second, **people)
    third = "EXDATE;TZID=Europe/London:20300617T100000"

    def save(*entries):
        assert alice.put(path, vcalendar(*entries)).status in (201, 204)
        [mail] = sink.take(site)
        names = ("METHOD", "RRULE", "RECURRENCE-ID", "SEQUENCE")
        return mail, [values(mail.calendar, each) for each in names]

    invitation, _ = save(vevent("a", *endless, **people))
    mail, said = save(vevent("a", *endless, **people), moved)
    assert said == [["REQUEST"], [], ["20300610T100000"], ["1"]]
    assert "When: Tue 11 Jun 2030, 14:00-15:00 (" in mail.text
    mail, said = save(vevent("a", *endless, third, "SEQUENCE:1", **people), moved)
    assert said == [["CANCEL"], [], ["20300617T100000"], ["1"]]
    assert "When: Mon 17 Jun 2030, 10:00-11:00 (" in mail.text

    # The series that they have is still the first, and so is the SEQUENCE of their answer to it.
    deliver(site, answer_to(invitation, VERA, "ACCEPTED"))
    assert attendee(alice.get(path).text, VERA)["PARTSTAT"] == "ACCEPTED"
    _, said = save(vevent("a", *endless, third, title="Renamed", **people), moved)
    assert said[:3] == [["REQUEST"], ["FREQ=WEEKLY"], ["20300610T100000"]]
    alice.delete(path)
    [cancel] = sink.take(site)
    assert int(values(cancel.calendar, "SEQUENCE")[0]) > max(map(int, said[3]))
