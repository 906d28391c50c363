"""Mail to visitors, their answers, reminders, and the queue."""

import re
from datetime import datetime, timedelta, timezone

import pytest

from dav import calendar
from events import attendee, event, values
from harness import VERA, WALT, wait_for
from mailing import answer_to, deliver, mail_section

TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in range(10, 14))
TALKS = calendar("alice") + "talks.ics"


@pytest.fixture
def site(mail_site):
    return mail_site


def test_a_visitor_is_invited_updated_and_cancelled(site, sink, alice, bob):
    bob.sync(calendar("bob"))
    alice.invite("talks", ["oak", "bob", VERA], title="Talks <b>")
    [first] = sink.take(site)
    assert (first.to, first.subject) == (VERA, "Invitation: Talks <b>")
    assert values(first.calendar, "METHOD") == ["REQUEST"] and "Where: Oak Room" in first.text
    assert attendee(alice.get(TALKS).text, VERA)["SCHEDULE-STATUS"] == "1.1"
    page, feed = (site.client(None).get(each) for each in re.findall(r"http:\S+", first.text))
    assert "Talks &lt;b&gt;" in page.text and "Monday 3 June 2030" in page.text
    assert values(feed.text, "SUMMARY") == ["Talks <b>"]

    alice.invite("talks", ["oak", "bob", VERA], title="Talks <b>")
    assert sink.take(site) == []
    alice.invite("talks", ["oak", VERA], NOON, ONE)
    [update] = sink.take(site)
    assert values(update.calendar, "SEQUENCE") == ["1"] and "http:" not in update.text
    alice.delete(TALKS)
    [cancel] = sink.take(site)
    assert [values(cancel.calendar, each) for each in ("METHOD", "SEQUENCE")] == [["CANCEL"], ["2"]]


def test_nobody_is_mailed_whom_the_client_mails_or_a_law_refuses(site, sink, alice, bob):
    bob.invite("other", ["birch", WALT])
    sink.take(site)
    alice.invite(
        "talks", ["oak", WALT], TEN, ELEVEN, f"ATTENDEE;SCHEDULE-AGENT=CLIENT:mailto:{VERA}"
    )
    assert bob.save("oak", "clash", invite=[VERA], by="bob").status == 403
    assert sink.take(site) == []


def test_a_decline_frees_the_visitor_and_their_bed(site, sink, alice, bob):
    nights = ("20300603T180000", "20300605T080000")
    alice.invite("talks", ["lodge1", VERA], *nights)
    [invitation] = sink.take(site)
    deliver(site, answer_to(invitation, VERA, "ACCEPTED"))
    assert attendee(alice.get(TALKS).text, VERA)["PARTSTAT"] == "ACCEPTED"
    assert values(site.client(None).get(site.feed(VERA)).text, "UID") == ["talks"]

    forged = answer_to(invitation, VERA, "DECLINED", stamp="20300202T000000Z")
    forged.replace_header("From", WALT)
    deliver(site, forged)
    assert attendee(alice.get(TALKS).text, VERA)["PARTSTAT"] == "ACCEPTED"

    deliver(site, answer_to(invitation, VERA, "DECLINED", stamp="20300202T000000Z"))
    deliver(site, answer_to(invitation, VERA, "ACCEPTED"))  # Late, and older.
    assert attendee(alice.get(TALKS).text, VERA)["PARTSTAT"] == "DECLINED"
    assert attendee(bob.invite("b", ["lodge1", WALT], *nights), "lodge1")["PARTSTAT"] == "ACCEPTED"
    assert values(site.client(None).get(site.feed(VERA)).text, "UID") == []


def test_no_users_text_becomes_a_header(site, sink, alice):
    title = r"Hello\nBcc: walt@guest.example\n\n=?utf-8?q?=0ABcc:_x?="
    line = f'ATTENDEE;CN="Vera^nX-Evil: 1":mailto:{VERA}'
    alice.invite("talks", ["oak"], TEN, ELEVEN, line, title=title)
    [invitation] = sink.take(site)
    assert not {"Bcc", "X-Evil"} & set(invitation.message.keys())
    assert "\n" not in invitation.subject and "Bcc: walt@guest.example" in invitation.subject


def test_without_mail_nobody_is_said_to_have_been_sent_any(make_site):
    alice = make_site().start().client("alice")
    assert attendee(alice.invite("talks", ["oak", VERA]), VERA)["SCHEDULE-STATUS"] == "5.2"


def test_one_refused_or_delayed_letter_holds_up_no_other(site, sink, alice):
    sink.replies = {VERA: "550 5.1.1 No such user", WALT: "450 4.2.0 Greylisted"}
    alice.invite("talks", ["oak", VERA, WALT, "xenia@guest.example"])
    wait_for(lambda: len(sink.messages) == 2)
    assert {each.to: each.subject for each in sink.messages} == {
        "xenia@guest.example": "Invitation: Meeting",
        "alice@example.org": "Not delivered: Invitation: Meeting",
    }
    text = alice.get(TALKS).text
    assert [attendee(text, each)["SCHEDULE-STATUS"] for each in (VERA, WALT)] == ["5.1", "1.0"]
    queue = site.run("mail", "queue").stdout
    assert re.search(f"{VERA}\trefused\t.*No such user", queue) and "Greylisted" in queue

    sink.replies, sink.messages = {}, []
    site.run("mail", "queue", "--retry")
    assert sorted(each.to for each in sink.take(site)) == [VERA, WALT]


def test_the_test_message_says_what_is_wrong(site, sink):
    site.run("mail", "test", "dana@example.org")
    assert [each.to for each in sink.messages] == ["dana@example.org"]
    sink.close()
    assert "takes no connection" in site.run("mail", "test", status=1).stderr


def test_people_are_reminded_once(make_site, sink):
    site = make_site(more=mail_section(sink.port, "reminder_minutes = 30")).start()
    site.client("bob").sync(calendar("bob"))
    now = datetime.now(timezone.utc)
    for uid, start, end in (("soon", 20, 40), ("later", 200, 220)):
        times = (f"{now + timedelta(minutes=each):%Y%m%dT%H%M%SZ}" for each in (start, end))
        site.client("alice").invite(uid, ["oak", "bob"], *times, title=uid)
    site.reload()
    wait_for(lambda: len(sink.messages) == 2)
    reminders = sink.take(site)
    site.stop()
    times = [f"{now + timedelta(minutes=each):%Y%m%dT%H%M%SZ}" for each in (25, 35)]
    site.run("import", "alice", "-", stdin=event("next", *times, invite=["birch"], by="alice"))
    site.start()
    wait_for(lambda: sink.messages)  # So it has looked for reminders again.
    assert ["Birch Room" in each.text for each in sink.take(site)] == [True]
    assert sorted(each.to for each in reminders) == ["alice@example.org", "bob@example.org"]
    assert all("soon" in each.subject and "Oak Room" in each.text for each in reminders)


@pytest.mark.once
def test_mail_goes_on_after_a_reload_at_which_the_database_failed(mail_site, sink):
    site, sink.replies[VERA] = mail_site, "450 Later"
    site.client("alice").invite("a", ["oak", VERA])
    wait_for(lambda: "450 Later" in site.run("mail", "queue").stdout)
    site.sql("CREATE TRIGGER fault BEFORE UPDATE ON letters BEGIN SELECT RAISE(FAIL, 'No'); END")
    assert "not hastened" in site.reload()
    site.sql("DROP TRIGGER fault")
    site.client("alice").invite("b", ["birch", WALT])
    wait_for(lambda: WALT in [each.to for each in sink.messages])
    site.stop()  # Here, since it has logged that failure.
