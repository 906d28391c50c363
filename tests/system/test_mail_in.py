"""Invitations that come by mail, through `caviar deliver`."""

import base64
import itertools
import quopri

import pytest

from dav import calendar
from events import attendee, values, vevent
from harness import VERA
from mailing import deliver, itip, letter, mail_section, request

TEN, ELEVEN, NOON, ONE, TWO = (f"20300603T{hour}0000" for hour in range(10, 15))


@pytest.fixture
def site(mail_site):
    return mail_site


def test_the_reply_has_the_form_that_outlook_recognises(site, sink, bob):
    invitation = letter(request("a", TEN, ELEVEN, "SEQUENCE:3", by="erin"), "erin")
    deliver(site, invitation)
    [reply] = sink.take(site)
    assert (reply.sender, reply.to) == ("oak@example.org", "erin@example.org")
    assert reply.subject == "Accepted: Meeting"
    assert reply.message["In-Reply-To"] == invitation["Message-ID"]
    assert reply.message.get_content_type() == "multipart/alternative"
    last = list(reply.message.iter_parts())[-1]
    assert (last.get_content_type(), last.get_param("method")) == ("text/calendar", "REPLY")
    assert [values(reply.calendar, each) for each in ("METHOD", "UID", "SEQUENCE", "ATTENDEE")] == [
        ["REPLY"],
        ["a"],
        ["3"],
        ["mailto:oak@example.org"],
    ]
    assert attendee(reply.calendar, "oak")["PARTSTAT"] == "ACCEPTED" and not bob.is_free("oak")
    assert site.operations() == ["Create-Meeting", "Book-Conf-Room"]


def test_a_refusal_gives_the_reason_and_what_would_work(site, sink, bob):
    bob.save("oak", "bobs")
    deliver(site, letter(request("a")))
    [reply] = sink.take(site)
    reason = (
        "Oak Room is taken on Mon 3 Jun 2030, 10:00-11:00, by Bob Baker. "
        "Birch Room is free then; Oak Room is next free at 11:00."
    )
    assert reply.subject == "Declined: Meeting" and reason in reply.text
    assert attendee(reply.calendar, "oak")["PARTSTAT"] == "DECLINED"
    assert reason in values(reply.calendar, "COMMENT")[0]


def test_without_a_server_the_command_sends_the_reply(make_site, sink):
    deliver(make_site(more=mail_section(sink.port)), letter(request("a")))
    assert [each.subject for each in sink.messages] == ["Accepted: Meeting"]


def test_one_message_to_several_resources_is_one_booking(site, sink):
    message = letter(request("a", invite=["oak", "terrace", VERA]), to=["oak", "terrace"])
    for each in ("oak@example.org", "terrace@example.org"):
        deliver(site, message, each)
    assert sorted(each.sender for each in sink.take(site) if each.to != VERA) == [
        "oak@example.org",
        "terrace@example.org",
    ]
    assert site.operations().count("Create-Meeting") == 1
    assert values(site.client(None).get(site.feed(VERA)).text, "SUMMARY") == ["Meeting"]


def test_every_order_of_arrival_comes_to_the_same(site, bob):
    for day, order in enumerate(itertools.permutations(range(4)), 1):
        date, following = f"203007{day:02}", f"203107{day:02}"
        series = (f"{date}T100000", f"{date}T110000", "RRULE:FREQ=YEARLY;COUNT=3")
        instance = f"RECURRENCE-ID;TZID=Europe/London:{following}T100000"
        last = f"RECURRENCE-ID;TZID=Europe/London:203207{day:02}T100000"
        messages = [
            request(date, f"{date}T080000", f"{date}T090000", "SEQUENCE:0"),
            request(date, *series, "SEQUENCE:1"),
            request(date, f"{following}T140000", f"{following}T150000", instance, "SEQUENCE:2"),
            request(date, *series[:2], last, "SEQUENCE:2", method="CANCEL"),
        ]
        for each in (*order, order[0]):
            deliver(site, letter(messages[each]))
    assert bob.busy(calendar("oak"), end="20340101T000000Z") == [
        f"{year}07{day:02}T{hour:02}0000Z/{year}07{day:02}T{hour + 1}0000Z"
        for year, hour in ((2030, 9), (2031, 13))
        for day in range(1, 25)
    ]


def test_a_cancellation_is_final_even_if_it_comes_first(site, sink, bob):
    deliver(site, letter(request("a", TEN, ELEVEN, "SEQUENCE:1", method="CANCEL")))
    deliver(site, letter(request("a")))
    assert bob.is_free("oak") and sink.take(site) == []


def test_of_two_with_one_sequence_the_later_stamp_counts(site, bob):
    later = request("a", NOON, ONE).replace("DTSTAMP:20300101", "DTSTAMP:20300102")
    for each in (later, request("a")):
        deliver(site, letter(each))
    assert bob.is_free("oak") and not bob.is_free("oak", NOON, ONE)


def test_only_the_organizer_cancels(site, bob):
    deliver(site, letter(request("a")))
    for claimed in ("alice", "bob"):
        cancel = request("a", TEN, ELEVEN, "SEQUENCE:1", method="CANCEL", by=claimed)
        deliver(site, letter(cancel, "bob"))
    assert not bob.is_free("oak")
    deliver(site, letter(request("a", TEN, ELEVEN, "SEQUENCE:1", method="CANCEL")))
    assert bob.is_free("oak")


def test_an_assistant_is_named_in_sent_by(site, sink, bob):
    text = request("a").replace("ORGANIZER:", 'ORGANIZER;SENT-BY="mailto:bob@example.org":')
    deliver(site, letter(text, "bob"))
    assert [each.to for each in sink.take(site)] == ["alice@example.org"]
    assert not bob.is_free("oak")


def test_what_may_not_book_is_not_answered(site, sink, bob):
    forged = letter(request("a"), vouched="mx.example.org; dmarc=fail")
    forged["Authentication-Results"] = "mx.example.org; dmarc=pass header.from=example.org"
    for message in (
        forged,
        letter(request("a"), vouched=None),
        letter(request("a"), vouched="mx.other.example; dmarc=pass"),
        letter(request("a"), vouched="mx.example.org; dkim=pass header.d=guest.example"),
        letter(request("a", by=VERA), VERA),
        letter(request("a"), Auto_Submitted="auto-replied"),
        letter(request("a"), Return_Path="<>"),
        letter(None, vouched=None),
    ):
        assert "ignored" in deliver(site, message)
    assert bob.is_free("oak") and sink.take(site) == []


def nested(part_headers, body):
    head = bytes(letter(None)).partition(b"Content-Type")[0]
    return (
        head + b"Content-Type: multipart/mixed; boundary=out\r\n\r\n--out\r\n"
        b"Content-Type: multipart/alternative; boundary=in\r\n\r\n--in\r\n\r\nWords\r\n--in\r\n"
        b"%s\r\n\r\n%s\r\n--in--\r\n--out--\r\n" % (part_headers.encode(), body)
    )


@pytest.mark.parametrize(
    "charset, title, coding",
    [
        ("windows-1252", "Café für 5 €", "quoted-printable"),
        ("koi8-r", "Совещание", "8bit"),
        ("iso-2022-jp", "会議", "7bit"),
        ("shift_jis", "表示の会議", "base64"),
        ("utf-16", "Réunion", "base64"),
    ],
)
def test_any_character_set_in_nested_parts(site, sink, bob, charset, title, coding):
    encode = {"base64": base64.encodebytes, "quoted-printable": quopri.encodestring}
    body = encode.get(coding, bytes)(request("a", title=title).encode(charset))
    headers = (
        f"Content-Type: text/calendar; method=REQUEST; charset={charset}\r\n"
        f"Content-Transfer-Encoding: {coding}"
    )
    deliver(site, nested(headers, body))
    assert values(bob.events("oak")[0], "SUMMARY") == [title]
    assert [each.subject for each in sink.take(site)] == [f"Accepted: {title}"]


def test_what_cannot_be_read_is_explained_once(site, sink):
    tnef = nested("Content-Type: application/ms-tnef; name=winmail.dat", b"eJ8+Ig==")
    for message, cause in (
        (tnef, "TNEF"),
        (letter(request("a").replace("Europe/London", "Mars/Olympus")), "Mars/Olympus"),
        (letter(itip("PUBLISH", vevent("b", by="alice"))), "is no invitation"),
    ):
        deliver(site, message)
        deliver(site, message)
        [advice] = sink.take(site)
        assert advice.to == "alice@example.org" and cause in advice.text


def test_exit_statuses_are_those_of_sysexits(site, make_site):
    deliver(site, b"", status=65)
    assert "[mail]" in deliver(make_site(), letter(request("a")), status=78)
    deliver(site, b"", "--no-such-flag", status=64)


@pytest.mark.parametrize("mail_first", [True, False])
def test_outlook_and_its_add_in_make_one_booking(site, sink, alice, bob, mail_first):
    steps = [
        lambda: deliver(site, letter(request("from-outlook"))),
        lambda: alice.invite("from-add-in", ["oak"]),
    ]
    for step in steps if mail_first else reversed(steps):
        step()
    assert [each.subject for each in sink.take(site)] == ["Accepted: Meeting"]
    own = alice.get(calendar("alice") + "from-add-in.ics").text
    assert attendee(own, "oak")["PARTSTAT"] == "ACCEPTED" and len(bob.events("oak")) == 1

    deliver(site, letter(request("from-outlook", NOON, ONE, "SEQUENCE:1")))
    alice.invite("from-add-in", ["oak"], NOON, ONE)
    assert bob.is_free("oak") and len(bob.events("oak")) == 1
    deliver(site, letter(request("from-outlook", NOON, ONE, "SEQUENCE:2", method="CANCEL")))
    assert bob.is_free("oak", NOON, ONE)


def test_a_manager_who_frees_the_room_tells_the_organizer(site, sink, bob):
    deliver(site, letter(request("a", by="erin"), "erin"))
    sink.take(site)
    [name] = bob.propfind(calendar("oak"), depth=1).names
    assert site.client("max").delete(calendar("oak") + name).status == 204
    [reply] = sink.take(site)
    assert (reply.to, reply.subject) == ("erin@example.org", "Declined: Meeting")
    assert "Max Meyer" in reply.text and bob.is_free("oak")
