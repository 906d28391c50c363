"""A mail server that refuses, and a mailbox with a message that it does not give out."""

import os
import re
import socketserver
import ssl

import pytest

from dav import PASSWORD, calendar
from events import attendee
from harness import VERA, WALT, wait_for
from mailing import InProcess, Received, SmtpSink, imap_section, letter, mail_section, request
from servers import Dovecot, Postfix, free_port, make_certificate

NOON, ONE = "20300603T120000", "20300603T130000"
STORE = "STOREDRV.Submission.Exception:"

# The command that is refused, and the reply: of Microsoft 365, of Gmail, and of Postfix or Exim.
ABOUT_THE_SITE = [
    (".", f"554 5.2.0 {STORE}SubmissionQuotaExceededException; Failed to process message"),
    (".", f"554 5.2.0 {STORE}OutboundSpamException; Failed to process message"),
    (".", f"554 5.2.2 mailbox full; {STORE}QuotaExceededException"),
    (".", f"554 5.2.252 SendAsDenied; a@example.org not allowed to send as b@example.org; {STORE}"),
    (".", "550 5.7.60 SMTP; Client does not have permissions to send as this sender"),
    (".", "550 5.7.501 Access denied, spam abuse detected"),
    ("RCPT", "550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain"),
    ("RCPT", "550 5.7.64 TenantAttribution; Relay Access Denied"),
    ("MAIL", "530 5.7.57 Client not authenticated to send mail"),
    ("DATA", "550-5.4.5 Daily user sending limit exceeded. For more\r\n550 5.4.5 go to - gsmtp"),
    (".", "550-5.4.5 Daily user sending quota exceeded. For more\r\n550 5.4.5 go to - gsmtp"),
    ("MAIL", "550-5.7.0 Mail relay denied [192.0.2.1]. Invalid\r\n550 5.7.0 credentials - gsmtp"),
    ("RCPT", f"554 5.7.1 <{VERA}>: Relay access denied"),
    ("RCPT", f"554 5.7.1 <{VERA}>: Recipient address rejected: Access denied"),
    ("RCPT", "550 5.1.0 <bookings@example.org>: Sender address rejected: User unknown"),
    ("RCPT", "553 5.7.1 <bookings@example.org>: Sender address rejected: not logged in"),
    ("RCPT", "554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied"),
    ("RCPT", "550 relay not permitted"),
    (".", "554 Transaction failed"),
]
ABOUT_THE_LETTER = [
    ("RCPT", "550 5.1.10 RESOLVER.ADR.RecipientNotFound; Recipient not found"),
    ("RCPT", "550 5.4.1 Recipient address rejected: Access denied"),
    (".", f"554 5.2.0 {STORE}InvalidRecipientsException; Failed to process message"),
    ("RCPT", "550-5.1.1 The email account does not exist. Please\r\n550 5.1.1 try again - gsmtp"),
    ("RCPT", "552 5.2.2 The email account that you tried to reach is over quota"),
    (".", "552 5.3.4 Your message exceeded Google's message size limits"),
    (".", "552 5.7.0 This message was blocked because its content presents a security issue"),
    ("RCPT", f"550 5.1.1 <{VERA}>: Recipient address rejected: Unknown in relay recipient table"),
    ("RCPT", "550 <relay.author@guest.example>: Unrouteable address"),
    ("MAIL", "552 5.3.4 Message size exceeds fixed limit"),
    (".", "550 5.7.1 message content rejected"),
]


class Refusing(SmtpSink):
    """Gives `refusal`, a command and its reply, once."""

    refusal = None

    class handler(socketserver.StreamRequestHandler):
        def answer(self, command, usual="250 OK"):
            owner, reply = self.server.owner, usual
            if owner.refusal and owner.refusal[0] == command:
                reply, owner.refusal = owner.refusal[1], None
            self.wfile.write(reply.encode() + b"\r\n")
            return reply == usual

        def handle(self):
            self.wfile.write(b"220 sink\r\n")
            for line in self.rfile:
                if not line.startswith(b"DATA"):
                    self.answer(line[:4].decode())
                elif self.answer("DATA", "354 Go on"):
                    data = b"".join(iter(self.rfile.readline, b".\r\n"))
                    if not self.server.owner.refusal:
                        self.server.owner.keep(Received(data))
                    self.answer(".")


def queue(site, *words):
    """The recipient, the state and the reason of each letter."""
    lines = [each.split("\t") for each in site.run("mail", "queue", *words).stdout.splitlines()]
    return [(each[1], each[2].split()[0], each[4]) for each in lines]


def status_of_vera(site):
    text = site.start().client("alice").get(calendar("alice") + "talks.ics").text
    site.stop()
    return attendee(text, VERA)["SCHEDULE-STATUS"]


@pytest.fixture
def server(launch):
    return launch(Refusing())


@pytest.fixture
def waiting(make_site, server):
    """A stopped site with Vera's invitation in its queue, so that each `--retry` is one try."""
    server.close()
    site = make_site(more=mail_section(server.port)).start()
    site.client("alice").invite("talks", ["oak", VERA])
    site.stop()
    server.start()
    return site


def retry(site, server, command, reply):
    site.sql("UPDATE letters SET attempts = 20")  # So that it is not due again for minutes.
    server.refusal = (command, reply)
    return queue(site, "--retry")


def test_an_answer_about_the_sites_account_keeps_the_letter_waiting(waiting, server):
    for command, reply in ABOUT_THE_SITE:
        [(_, state, why)] = retry(waiting, server, command, reply)
        assert state == "waiting" and reply[4:].split("\r")[0] in why, reply
    assert re.search("FAILED  mail: .*Transaction failed", waiting.run("doctor", status=1).stdout)
    assert queue(waiting, "--retry") == [] and [each.to for each in server.messages] == [VERA]


def test_an_answer_about_the_letter_refuses_it_and_the_host_is_told(waiting, server):
    for command, reply in ABOUT_THE_LETTER:
        [(to, state, why)] = retry(waiting, server, command, reply)
        assert (to, state) == (VERA, "refused"), reply
        notice = server.messages.pop()
        assert notice.to == "alice@example.org" and why in notice.text
    assert status_of_vera(waiting) == "5.1"


def test_the_host_hears_once_of_a_long_wait_and_then_that_it_is_given_up(waiting, server):
    def subjects_after(hours, reply):
        waiting.sql(f"UPDATE letters SET queued = queued - {hours * 3600}")
        retry(waiting, server, "RCPT", reply)
        taken, server.messages = server.messages, []
        return [(each.to, each.subject.partition(":")[0]) for each in taken]

    full, relay = "452 4.2.2 Mailbox full", "554 5.7.1 Relay access denied"
    assert subjects_after(0, full) == []
    assert subjects_after(2, full) == [("alice@example.org", "Not delivered yet")]
    assert subjects_after(120, relay) == [] and queue(waiting)[0][1] == "waiting"
    assert subjects_after(0, full) == [("alice@example.org", "Not delivered")]
    assert "given up after 5 days" in queue(waiting)[0][2] and status_of_vera(waiting) == "5.1"


def test_postfix_denies_relaying_for_one_guest_and_knows_no_other(make_site, launch):
    postfix = Postfix(launch(Dovecot()), f"inet:127.0.0.1:{free_port()}")
    with open(postfix.folder / "main.cf", "a") as settings:
        settings.write("smtpd_relay_restrictions = reject_unauth_destination\n")
    os.utime(postfix.folder / "main.cf", (0, 0))
    site = make_site(more=mail_section(launch(postfix).port)).start()
    site.client("alice").invite("talks", ["oak", "xenia@far.example", WALT, VERA])
    wait_for(lambda: len(postfix.delivered()) == 2)
    assert {Received(each).to for each in postfix.delivered()} == {VERA, "alice@example.org"}
    far, walt = queue(site)[:2]
    assert far[1] == "waiting" and "Relay access denied" in far[2]
    assert walt[1] == "refused" and "User unknown" in walt[2]


class Imap(InProcess):
    """`faults` has what is said in place of a message, by UID. `None` hangs up."""

    def __init__(self, folder):
        super().__init__()
        self.messages, self.faults, self.refusals = {}, {}, {}
        make_certificate(folder)
        self.certificate = folder / "cert.pem"
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(self.certificate, folder / "key.pem")

    class handler(socketserver.StreamRequestHandler):
        def setup(self):
            self.request = self.server.owner.tls.wrap_socket(self.request, server_side=True)
            super().setup()

        def finish(self):
            super().finish()
            self.request.close()

        def handle(self):
            self.wfile.write(b"* OK ready\r\n")
            for line in self.rfile:
                tag, command = line.decode().strip().split(" ", 1)
                data, status = self.server.owner.answer(command)
                if status is None:
                    return
                self.wfile.write(data + f"{tag} {status}\r\n".encode())

    def answer(self, command):
        verb = command.removeprefix("UID ").split()[0]
        uids = [int(each) for each in re.findall(r"\d+", command)]
        if verb in self.refusals:
            return b"", self.refusals[verb]
        data = b""
        if verb == "STATUS":
            data = b"* STATUS INBOX (UIDVALIDITY 7 UIDNEXT %d)\r\n" % (max(self.messages) + 1)
        if verb == "SEARCH":
            found = [b" %d" % each for each in list(self.messages) if uids[0] <= each <= uids[1]]
            data = b"* SEARCH%s\r\n" % b"".join(found)
        if verb == "FETCH":
            if uids[0] in self.faults and "HEADER" not in command:
                return b"", self.faults[uids[0]]
            text = bytes(self.messages.get(uids[0], b""))
            data = b"* 1 FETCH (BODY[] {%d}\r\n%s)\r\n" % (len(text), text)
        return data, "OK done"


@pytest.fixture
def imap(launch, tmp_path):
    return launch(Imap(tmp_path))


def reading(make_site, sink, server):
    return make_site(more=imap_section(sink, server, f'imap_password = "{PASSWORD}"'))


def diagnosis(site):
    return re.search(r"^\w+ +mailbox: .*", site.run("doctor", status=1).stdout, re.M)[0]


def test_a_message_that_cannot_be_fetched_is_set_aside_reported_and_tried_again(
    make_site, imap, sink
):
    imap.faults = {1: "NO The requested item could not be converted", 2: None, 3: "OK Nothing"}
    imap.messages = {uid: letter(request("a", title="First")) for uid in imap.faults}
    imap.messages[4] = letter(request("b", NOON, ONE, title="Later"))
    site = reading(make_site, sink, imap).start()
    wait_for(lambda: len(sink.messages) == 2)
    notice, reply = sink.take(site)
    assert reply.subject == "Accepted: Later" and notice.to == "dana@example.org"
    assert "could not be converted" in notice.text and "From: alice@example.org" in notice.text
    assert re.match("FAILED.*3 messages are set aside.*UID 1 .*be converted", diagnosis(site))
    told = site.sql("SELECT sender, told FROM outcomes WHERE kind = 'unusable'")
    assert told == [("alice@example.org", "dana@example.org")] * 3

    site.stop()
    del imap.messages[2], imap.messages[3]
    assert "3 messages" not in diagnosis(site) and "UID 1 " in diagnosis(site)
    imap.faults = {}
    site.start()
    assert wait_for(lambda: sink.messages)[0].subject == "Accepted: First"
    wait_for(lambda: diagnosis(site).startswith("ok"))


@pytest.mark.once
@pytest.mark.parametrize("command", ["LOGIN", "STATUS", "SELECT", "SEARCH"])
def test_the_mailboxs_own_words_are_shown_for_a_bad_answer(make_site, imap, sink, command):
    imap.messages = {1: letter(request("a"))}
    imap.refusals[command] = "BAD User is authenticated but not connected."
    site = reading(make_site, sink, imap)
    assert "said BAD User is authenticated but not connected." in diagnosis(site)


def test_dovecot_cannot_read_one_file_and_the_next_message_is_taken(make_site, launch, sink):
    dovecot = launch(Dovecot())
    dovecot.append(letter(request("a", title="First")))
    [file] = (dovecot.folder / "mail").glob("bookings/[nc]*/*")
    file.chmod(0)
    dovecot.append(letter(request("b", NOON, ONE, title="Later")))
    site = reading(make_site, sink, dovecot).start()
    wait_for(lambda: len(sink.messages) == 2)
    notice, reply = sink.take(site)
    assert reply.subject == "Accepted: Later" and "Internal error" in notice.text
    assert diagnosis(site).startswith("FAILED")
