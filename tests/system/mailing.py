"""Mail as calendar programs write it, and small servers that can be made to misbehave."""

import email
import email.policy
import http.server
import socketserver
import threading
from email.message import EmailMessage
from email.utils import make_msgid

from events import address, values, vcalendar, vevent
from harness import wait_for
from servers import free_port

VOUCHED = "mx.example.org; dmarc=pass header.from={}"


def mail_section(port, more=""):
    return (
        f'[mail]\nsmtp = "smtp://127.0.0.1:{port}"\nfrom = "bookings@example.org"\n'
        f'trusted_authserv = "mx.example.org"\n{more}\n'
    )


def imap_section(sink, server, more):
    return mail_section(
        sink.port,
        (
            f'imap = "imaps://127.0.0.1:{server.port}/INBOX"\nimap_user = "bookings@example.org"\n'
            f'ca_file = "{server.certificate}"\npoll_seconds = 1\n{more}'
        ),
    )


def itip(method, *entries):
    return vcalendar(f"METHOD:{method}", *entries)


def request(uid, *arguments, invite=("oak",), by="alice", method="REQUEST", **options):
    return itip(method, vevent(uid, *arguments, invite=invite, by=by, **options))


def letter(calendar, sender="alice", to=("oak",), vouched=VOUCHED, **headers):
    message = EmailMessage(email.policy.SMTP)
    if vouched:
        message["Authentication-Results"] = vouched.format(address(sender).partition("@")[2])
    message["From"] = address(sender)
    message["To"] = ", ".join(map(address, to))
    message["Subject"] = "Meeting"
    message["Message-ID"] = make_msgid(domain="example.org")
    for name, value in headers.items():
        message[name.replace("_", "-")] = value
    message.set_content("See the invitation.")
    if calendar:
        method = values(calendar, "METHOD")
        parameters = {"method": method[0]} if method else {}
        message.add_alternative(calendar, subtype="calendar", cte="base64", params=parameters)
    return message


def answer_to(invitation, who, partstat, *lines, stamp="20300201T000000Z"):
    """The REPLY that an attendee's program would send."""
    text = invitation.calendar
    [organizer] = values(text, "ORGANIZER")
    entry = [
        "BEGIN:VEVENT",
        *(f"{name}:{values(text, name)[0]}" for name in ("UID", "SEQUENCE")),
        f"DTSTAMP:{stamp}",
        f"ORGANIZER:{organizer}",
        f"ATTENDEE;PARTSTAT={partstat}:mailto:{who}",
        *lines,
        "END:VEVENT",
    ]
    return letter(itip("REPLY", *entry), who, [organizer.removeprefix("mailto:")])


def deliver(site, message, *words, status=0):
    """Returns what the command says."""
    return site.run("deliver", *words, stdin=bytes(message), status=status).stderr


class Received:
    def __init__(self, data):
        self.data = data
        self.message = email.message_from_bytes(data, policy=email.policy.default)
        self.text = self.message.get_body(["plain"]).get_content()
        parts = [each for each in self.message.walk() if each.get_content_subtype() == "calendar"]
        self.calendar = parts[0].get_content() if parts else None
        self.subject = str(self.message["Subject"])
        [self.to] = [each.addr_spec for each in self.message["To"].addresses]
        [self.sender] = [each.addr_spec for each in self.message["From"].addresses]


class InProcess:
    """Serves with the class `handler`, whose `server.owner` is this."""

    def __init__(self):
        self.port = free_port()
        self.server = None

    def start(self):
        socketserver.ThreadingTCPServer.allow_reuse_address = True
        socketserver.ThreadingTCPServer.daemon_threads = True
        self.server = socketserver.ThreadingTCPServer(("127.0.0.1", self.port), self.handler)
        self.server.owner = self
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()

    def close(self):
        if self.server:
            self.server.shutdown()
            self.server.server_close()
        self.server = None


class SmtpSink(InProcess):
    """Keeps what it is sent. `replies` has the answer for a recipient who is not to be taken.

    The next message is not answered while `pause`, an Event, is unset.
    """

    def __init__(self):
        super().__init__()
        self.messages, self.replies, self.pause = [], {}, None

    class handler(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 sink\r\n")
            for line in self.rfile:
                reply = "250 OK"
                if line.startswith(b"RCPT"):
                    reply = self.server.owner.replies.get(line[9:-3].decode(), reply)
                if line.startswith(b"DATA"):
                    self.wfile.write(b"354 Go on\r\n")
                    lines = iter(self.rfile.readline, b".\r\n")
                    data = b"".join(each.removeprefix(b".") for each in lines)
                    self.server.owner.keep(Received(data))
                self.wfile.write(reply.encode() + b"\r\n")

    def keep(self, message):
        pause, self.pause = self.pause, None
        self.messages.append(message)
        if pause:
            pause.wait(60)

    def take(self, site):
        """All that has come since the last call, once the site has nothing left to send."""
        wait_for(lambda: "waiting" not in site.run("mail", "queue").stdout)
        taken, self.messages = self.messages, []
        return taken


class Web(InProcess):
    """Calls `serve(handler)` for each request, and keeps the requests' headers."""

    def __init__(self, serve=None):
        super().__init__()
        self.serve, self.requests = serve, []
        self.url = f"http://127.0.0.1:{self.port}"

    class handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.server.owner.requests.append(self.headers)
            self.server.owner.serve(self)

        do_POST = do_PUT = do_PROPFIND = do_REPORT = do_GET

        def reply(self, status, body=b"", headers=()):
            body = body.encode() if isinstance(body, str) else body
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **dict(headers)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass
