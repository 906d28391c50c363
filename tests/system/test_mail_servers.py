"""The real Postfix and Dovecot."""

import json
import smtplib
from urllib.parse import parse_qs

import pytest

from dav import PASSWORD, calendar
from events import attendee
from harness import VERA, wait_for
from mailing import Received, Web, answer_to, imap_section, letter, mail_section, request
from servers import Dovecot, Postfix, free_port

NOON, ONE, TWO = (f"20300603T{hour}0000" for hour in (12, 13, 14))


@pytest.fixture
def postfix(launch):
    port = free_port()
    server = launch(Postfix(launch(Dovecot()), f"inet:127.0.0.1:{port}"))
    server.section = mail_section(server.port, f'lmtp = "127.0.0.1:{port}"')
    return server


def arrived(postfix, count):
    wait_for(lambda: len(postfix.delivered()) >= count)
    return [Received(each) for each in postfix.delivered()]


def test_postfix_brings_the_invitation_and_takes_the_replies(make_site, postfix):
    site = make_site(more=postfix.section).start()
    site.client("bob").save("birch", "bobs")
    postfix.submit(letter(request("forged", NOON, ONE)))  # With a header of its own making.
    wait_for(lambda: "does not vouch" in site.log)

    rooms = ["oak", "birch"]
    postfix.submit(letter(request("a", invite=rooms), to=rooms, vouched=None), "alice@example.org")
    assert {each.sender: each.subject for each in arrived(postfix, 2)} == {
        "oak@example.org": "Accepted: Meeting",
        "birch@example.org": "Declined: Meeting",
    }
    bob = site.client("bob")
    assert not bob.is_free("oak") and bob.is_free("oak", NOON, ONE)


def test_a_mail_server_that_is_down_loses_nothing_even_if_caviar_is_killed(make_site, postfix):
    site = make_site(more=postfix.section).start()
    postfix.stop()
    alice = site.client("alice")
    assert attendee(alice.invite("talks", ["oak", VERA]), VERA)["SCHEDULE-STATUS"] == "1.0"
    alice.invite("talks", ["oak", VERA], NOON, ONE)
    wait_for(lambda: "takes no connection" in site.run("mail", "queue").stdout)
    site.kill()

    site.start()
    wait_for(lambda: "waits" in site.log)
    postfix.start()
    assert sorted(each.subject for each in arrived(postfix, 2)) == [
        "Invitation: Meeting",
        "Updated invitation: Meeting",
    ]
    wait_for(lambda: site.run("mail", "queue").stdout == "")
    own = site.client("alice").get(calendar("alice") + "talks.ics").text
    assert attendee(own, VERA)["SCHEDULE-STATUS"] == "1.1" and len(postfix.delivered()) == 2


def test_postfix_keeps_an_invitation_while_caviar_is_down(make_site, postfix):
    site = make_site(more=postfix.section)
    postfix.submit(letter(request("a"), vouched=None), "alice@example.org")
    wait_for(lambda: "status=deferred" in postfix.log)
    site.start()
    assert [each.subject for each in arrived(postfix, 1)] == ["Accepted: Meeting"]


def test_postfix_bounces_an_invitation_and_the_host_hears_of_it(make_site, postfix):
    site = make_site(more=postfix.section).start()
    site.client("alice").invite("talks", ["oak", "moved@guest.example"], title="Talks")
    [notice] = arrived(postfix, 1)
    assert (notice.to, notice.subject) == ("alice@example.org", "Not delivered: Talks")
    assert "moved@guest.example was not reached" in notice.text and "nothing leaves" in notice.text


def test_with_a_listener_a_visitors_answer_comes_to_the_site(make_site, sink):
    site = make_site(more=mail_section(sink.port, 'lmtp = "unix:lmtp"')).start()
    site.kill()  # Its socket stays behind.
    alice = site.start().client("alice")
    alice.invite("talks", ["oak", VERA])
    [invitation] = sink.take(site)
    with smtplib.LMTP(str(site.folder / "lmtp"), local_hostname="client.example") as lmtp:
        lmtp.send_message(answer_to(invitation, VERA, "DECLINED", "COMMENT:I am ill"))
        with pytest.raises(smtplib.SMTPRecipientsRefused):
            lmtp.send_message(letter(request("a"), to=["nobody"]))
    assert attendee(alice.get(calendar("alice") + "talks.ics").text, VERA)["PARTSTAT"] == "DECLINED"
    assert [(each.to, each.text.strip()) for each in sink.take(site)] == [
        ("alice@example.org", "I am ill")
    ]


def test_a_mailbox_is_read_once_from_its_first_unread_message(make_site, launch, sink):
    dovecot = launch(Dovecot())
    dovecot.append(letter(request("old", ONE, TWO)), r"\Seen")
    dovecot.append(letter(request("a", title="First")))
    site = make_site(more=imap_section(sink, dovecot, f'imap_password = "{PASSWORD}"')).start()
    wait_for(lambda: sink.messages)
    site.stop()
    dovecot.append(b"\x01 Not mail")
    dovecot.append(letter(request("b", NOON, ONE, title="Second")), r"\Seen")
    site.start()
    wait_for(lambda: len(sink.messages) == 2)
    assert [each.subject for each in sink.take(site)] == ["Accepted: First", "Accepted: Second"]
    assert site.client("bob").is_free("oak", ONE, TWO)

    assert "mailbox can be read" in site.run("mail", "test").stdout
    site.edit(f'"{PASSWORD}"', '"wrong"')
    assert "cannot be read" in site.run("mail", "test", status=1).stderr
    site.edit("ca_file", "# ca_file")
    assert "certificate" in site.run("mail", "test", status=1).stderr


def test_a_mailbox_is_opened_with_client_credentials(make_site, launch, sink):
    def authorise(call):
        form = {key: each[0] for key, each in parse_qs(call.body.decode()).items()}
        if call.path == "/introspect":
            good = form["token"] == "t0ken"
            answer = {"email": "bookings@example.org"} if good else {}
        else:
            good = form == {
                "grant_type": "client_credentials",
                "client_id": "caviar",
                "client_secret": "a&b=c",
                "scope": "mail read",
            }
            answer = {"access_token": "t0ken"} if good else {"error": "invalid_client"}
        call.reply(200 if good else 401, json.dumps(answer), {"Content-Type": "application/json"})

    authority = launch(Web(authorise))
    dovecot = launch(Dovecot(tokens=authority.url + "/introspect"))
    oauth = (
        f'[mail.oauth]\ntoken_url = "{authority.url}/token"\nclient_id = "caviar"\n'
        'client_secret_file = "secret"\nscope = "mail read"'
    )
    site = make_site(more=imap_section(sink, dovecot, oauth))
    (site.folder / "secret").write_bytes(b"a&b=c\r\n")
    site.start()
    dovecot.append(letter(request("a")))
    assert wait_for(lambda: sink.messages)[0].subject == "Accepted: Meeting"
    (site.folder / "secret").write_text("expired")
    assert "invalid_client" in site.run("mail", "test", status=1).stderr
