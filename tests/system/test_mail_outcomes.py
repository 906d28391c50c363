"""No mail is lost in silence: each ends in an outcome, and someone hears of those that fail."""

import time

import pytest

from browsing import Reader
from dav import calendar
from events import attendee, values
from harness import VERA, WALT, wait_for
from mailing import answer_to, deliver, itip, letter, mail_section, request

TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in range(10, 14))
DAYS = ("20300603", "20300605")


@pytest.fixture
def site(make_site, sink):
    return make_site(more=mail_section(sink.port, 'answers_to = "site"')).start()


def outcomes(site, *words):
    """The lines of the log, the oldest first."""
    names = ("time", "route", "outcome", "sender", "subject", "reason", "told")
    lines = site.run("mail", "log", *words).stdout.splitlines()
    return [dict(zip(names, line.split("\t"), strict=True)) for line in lines]


def last(site, *names):
    return tuple(outcomes(site)[-1][each] for each in names)


def invited(site, sink, alice, *resources, span=(TEN, ELEVEN)):
    alice.invite("talks", [*resources, VERA], *span, title="Talks")
    [invitation] = sink.take(site)
    return invitation


def test_the_log_has_each_outcome_with_sender_subject_and_reason(site, sink, bob):
    bob.save("birch", "bobs")
    for message in (
        letter(request("a")),
        letter(request("a")),
        letter(request("b", invite=["birch"]), to=["birch"]),
        letter(request("c").replace("METHOD:REQUEST", "METHOD:PUBLISH")),
        letter(request("d"), vouched=None),
    ):
        deliver(site, message)
    log = outcomes(site)
    assert [(each["outcome"], each["told"]) for each in log] == [
        ("applied", ""),
        ("outdated", ""),
        ("refused", "alice@example.org"),
        ("unusable", "alice@example.org"),
        ("refused", "max@example.org"),
    ]
    assert {(each["route"], each["sender"], each["subject"]) for each in log} == {
        ("mail", "alice@example.org", "Meeting")
    }
    assert "Birch Room is taken" in log[2]["reason"] and "does not vouch" in log[4]["reason"]
    assert outcomes(site, "BIRCH ROOM IS TAKEN") == [log[2]]


def test_the_log_keeps_private_titles_and_control_characters_out(site):
    deliver(site, letter(request("a", TEN, ELEVEN, "CLASS:PRIVATE")))
    assert last(site, "subject") == ("(private)",)
    message = bytes(letter(None)).replace(b"Subject: Meeting", b"Subject: =?utf-8?q?a=09b=1B=0Ac?=")
    deliver(site, message)
    [subject] = last(site, "subject")
    assert subject.isprintable() and subject[0] + subject[-1] == "ac"


def test_only_administrators_see_the_page(site):
    message = letter(request("a"), vouched=None)
    message.replace_header("Subject", "<b>Plans</b>")
    deliver(site, message)
    page = Reader(site, "dana").get("/mail-log").text
    assert "&lt;b&gt;Plans" in page and "does not vouch" in page and "alice@example.org" in page
    assert "Plans" not in Reader(site, "dana").get("/mail-log?q=nothing-like-it").text
    assert Reader(site, "alice").get("/mail-log").status == 403


def age(site, seconds):
    """Makes the log older, and restarts the server so that its jobs run now."""
    site.stop()
    site.sql(f"UPDATE outcomes SET time = time - {seconds}")
    site.start()


def test_what_nobody_vouches_for_is_summarised_and_never_answered(site, sink, alice):
    invitation = invited(site, sink, alice, "birch")
    decline = answer_to(invitation, VERA, "DECLINED")
    del decline["Authentication-Results"]
    for message in (
        decline,
        letter(request("a"), vouched=None),
        letter(request("b", by=WALT, invite=["birch"]), WALT, ["birch"]),
        letter(None, "junk@spam.example", vouched=None),
    ):
        deliver(site, message)
    assert sink.take(site) == []
    age(site, 1000)
    wait_for(lambda: len(sink.messages) >= 3)
    told = {each.to: each.text for each in sink.take(site)}
    assert sorted(told) == ["alice@example.org", "dana@example.org", "max@example.org"]
    assert VERA in told["alice@example.org"] and "does not vouch" in told["max@example.org"]
    assert WALT in told["dana@example.org"] and "junk@" not in told["dana@example.org"]
    assert site.sql("SELECT count(*) FROM outcomes WHERE unsent = 1") == [(0,)]


@pytest.mark.parametrize("retention, days", [("", 31), ("[retention]\nvisitor_days = 7", 8)])
def test_old_outcomes_are_dropped(make_site, sink, retention, days):
    site = make_site(more=mail_section(sink.port) + retention)
    deliver(site, letter(request("old")))
    site.sql(f"UPDATE outcomes SET time = time - {2 * 86400}")
    deliver(site, letter(request("new", NOON, ONE), "bob"))
    age(site, (days - 2) * 86400)
    wait_for(lambda: len(outcomes(site)) < 2)
    assert [each["sender"] for each in outcomes(site)] == ["bob@example.org"]


def test_a_forgotten_visitor_leaves_the_log(site, sink, alice):
    deliver(site, answer_to(invited(site, sink, alice, "oak"), VERA, "ACCEPTED"))
    deliver(site, letter(request("other", NOON, ONE)))
    assert "mail log" in site.run("visitor", "export", VERA).stdout
    site.run("visitor", "forget", VERA)
    assert len(outcomes(site)) == 2 and outcomes(site, "vera") == []


@pytest.mark.parametrize(
    "calendar_part, to, cause",
    [
        (request("a", by="bob"), "oak", "organised by bob@example.org"),
        (request("a", by=VERA), "oak", f"organised by {VERA}"),
        (request("a", invite=["bookings"]), "bookings", "names none of its rooms"),
        (request("a", invite=["oka"]), "oka", "names none of its rooms"),
        (request("a", method="ADD"), "oak", "Only invitations"),
        (request("a", method="COUNTER"), "oak", "answers no invitation"),
        (request("a", by=None), "oak", "no ORGANIZER"),
        (None, "oak", "holds no invitation"),
    ],
    ids=lambda value: str(value)[-20:].split()[-1],
)
@pytest.mark.parametrize("headers", [{}, {"Auto_Submitted": "auto-generated"}], ids=len)
def test_a_colleague_hears_once_why_it_did_nothing(site, sink, calendar_part, to, cause, headers):
    message = letter(calendar_part, to=[to], **headers)
    deliver(site, message)
    deliver(site, message)
    advice = sink.take(site)
    if headers and not calendar_part:
        assert advice == []  # A newsletter, say.
    else:
        assert [(each.to, cause in each.text) for each in advice] == [("alice@example.org", True)]
    assert site.operations() == [] and outcomes(site)[0]["told"]


def test_a_room_whose_address_was_replaced_is_named_beside_one_that_is_booked(site, sink, bob):
    deliver(site, letter(request("a", invite=["oak", "bookings"])))
    accepted, warning = sink.take(site)
    assert accepted.subject == "Accepted: Meeting" and not bob.is_free("oak")
    assert "Nothing is booked for bookings@example.org" in warning.text


def test_whoever_cancels_anothers_meeting_is_told(site, sink, bob):
    deliver(site, letter(request("a")))
    sink.take(site)
    deliver(site, letter(request("a", TEN, ELEVEN, "SEQUENCE:1", method="CANCEL", by="bob"), "bob"))
    [advice] = sink.take(site)
    assert advice.to == "bob@example.org" and "only they can cancel" in advice.text
    deliver(site, letter(request("a", TEN, ELEVEN, "SEQUENCE:1", method="CANCEL", by=None)))
    assert bob.is_free("oak")


def reply(*lines, sender=VERA, method="REPLY"):
    entry = ["BEGIN:VEVENT", "UID:talks", "DTSTAMP:20300201T000000Z", *lines, "END:VEVENT"]
    return letter(itip(method, *entry), sender, ["bookings"])


@pytest.mark.parametrize(
    "lines",
    [
        [f"ATTENDEE;PARTSTAT=DECLINED:mailto:{VERA}", "SEQUENCE:1"],
        [f"ATTENDEE;PARTSTAT=DECLINED:mailto:{VERA}", "ORGANIZER:mailto:bookings@example.org"],
        ["ATTENDEE;PARTSTAT=DECLINED:mailto:v.voss@mail.guest.example", "SEQUENCE:1"],
    ],
    ids=["no organizer", "no sequence", "another address"],
)
def test_an_incomplete_answer_counts(site, sink, alice, lines):
    invited(site, sink, alice, "lodge1", span=("20300602", "20300604"))
    invited(site, sink, alice, "lodge1", span=DAYS)
    deliver(site, reply(*lines))
    own = alice.get(calendar("alice") + "talks.ics").text
    assert attendee(own, VERA)["PARTSTAT"] == "DECLINED"
    assert site.operations().count("Cancel-Hotel-Room") == 2


@pytest.mark.parametrize(
    "message, words",
    [
        (
            reply(
                "DTSTART:20300603T130000Z",
                "DTEND:20300603T140000Z",
                f'ATTENDEE;X-RESPONSE-COMMENT="My train is later":mailto:{VERA}',
                method="COUNTER",
            ),
            ["proposes a new time", "14:00-15:00", "My train is later"],
        ),
        (reply(f"ATTENDEE:mailto:{VERA}", method="REFRESH"), ["asks for the invitation again"]),
        (
            reply(f'ATTENDEE;PARTSTAT=DELEGATED;DELEGATED-TO="mailto:{WALT}":mailto:{VERA}'),
            [f"passed the invitation on to {WALT}"],
        ),
        (reply(), ["neither accepts nor declines"]),
        (reply(f"ATTENDEE;PARTSTAT=DECLINED:mailto:{VERA}", sender=WALT), [WALT, "not one of"]),
        (letter(request("talks", NOON, ONE), VERA, ["bookings"]), ["only you can make"]),
        (letter(None, VERA, ["bookings"]), [VERA, "See the invitation."]),
    ],
    ids=["counter", "refresh", "delegated", "empty", "stranger", "request", "words"],
)
def test_what_a_guest_sends_reaches_the_host_once(site, sink, alice, bob, message, words):
    invited(site, sink, alice, "oak")
    before = site.operations()
    deliver(site, message)
    deliver(site, message)
    [notice] = sink.take(site)
    assert notice.to == "alice@example.org"
    assert [each for each in words if each not in notice.text] == []
    assert site.operations() == before and not bob.is_free("oak")


def report(original, recipient=VERA, action="failed", enclosed="message/rfc822"):
    """A delivery report of RFC 3464."""
    copy = original if enclosed == "message/rfc822" else original.partition(b"\r\n\r\n")[0]
    return (
        "Return-Path: <>\r\nFrom: MAILER-DAEMON@mx.example.org\r\nTo: bookings@example.org\r\n"
        f"Subject: Undelivered Mail\r\nMessage-ID: <{time.time_ns()}@mx.example.org>\r\n"
        "Content-Type: multipart/report; report-type=delivery-status; boundary=b\r\n\r\n"
        "--b\r\n\r\nSorry.\r\n--b\r\nContent-Type: message/delivery-status\r\n\r\n"
        f"Reporting-MTA: dns; mx.example.org\r\n\r\nFinal-Recipient: rfc822; {recipient}\r\n"
        f"Action: {action}\r\nStatus: 5.1.1\r\nDiagnostic-Code: smtp; 550 5.1.1 No such\r\n"
        f" user here\r\n\r\n--b\r\nContent-Type: {enclosed}\r\n\r\n"
    ).encode() + copy + b"\r\n--b--\r\n"


def in_words(header=""):
    return (
        f"Return-Path: <>\r\nFrom: Mailer-Daemon@mx.example.org\r\n{header}"
        f"Subject: failure notice\r\n\r\n<{VERA}>:\r\n550 5.1.1 No such user here\r\n\r\n"
        f"--- Below this line is a copy of the message.\r\nTo: {WALT}\r\n"
    ).encode()


@pytest.mark.parametrize(
    "bounce",
    [
        report,
        lambda original: report(original, enclosed="text/rfc822-headers"),
        lambda original: report(original, "forwarded@home.example"),
        lambda original: in_words(f"X-Failed-Recipients: {VERA}\r\n"),
        lambda original: in_words(),
    ],
    ids=["whole", "headers", "forwarded", "exim", "qmail"],
)
def test_a_bounce_tells_the_host_once(site, sink, alice, bob, bounce):
    bob.invite("other", ["birch", WALT])
    sink.take(site)
    invitation = invited(site, sink, alice, "oak")
    for _ in range(2):
        deliver(site, bounce(invitation.data))
    [notice] = sink.take(site)
    assert (notice.to, notice.subject) == ("alice@example.org", "Not delivered: Talks")
    assert f"{VERA} was not reached" in notice.text and "No such user here" in notice.text
    own = alice.get(calendar("alice") + "talks.ics").text
    assert attendee(own, VERA)["SCHEDULE-STATUS"] == "5.1" and values(own, "STATUS") == []


@pytest.mark.parametrize("bounces", [True, False], ids=["bounced", "refused"])
def test_a_host_in_outlook_hears_that_the_links_did_not_reach_their_guest(site, sink, bounces):
    if not bounces:
        sink.replies[VERA] = "550 5.1.1 No such user here"
    deliver(site, letter(request("a", invite=["oak", VERA])))
    mails = sink.take(site)
    for links in [each for each in mails if each.to == VERA]:
        deliver(site, report(links.data))
        deliver(site, report(links.data))
    [notice] = [each for each in mails + sink.take(site) if "Not delivered" in each.subject]
    assert notice.to == "alice@example.org" and "No such user here" in notice.text


def test_a_delay_or_the_bounce_of_anothers_mail_alarms_no_host(site, sink, alice):
    invitation = invited(site, sink, alice, "oak")
    deliver(site, report(invitation.data, action="delayed"))
    deliver(site, report(bytes(letter(None, "someone@else.example", [VERA]))))
    assert sink.take(site) == []
    assert [each["outcome"] for each in outcomes(site)] == ["applied", "unusable"]
