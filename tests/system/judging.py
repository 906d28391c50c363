"""Has libical parse every calendar that the program answers, prints or mails during a test."""

from email.message import MIMEPart
from pathlib import Path

import libical
from dav import Client
from harness import Site
from mailing import Received, Web

BEGIN = "BEGIN:VCALENDAR"


def text_of(data):
    return data if isinstance(data, str) else bytes(data or b"").decode(errors="replace")


class Judge:
    """caviar keeps a client's lines as they were sent, so an error that libical also finds in
    something that the test gave it is not held against the program."""

    def __init__(self):
        self.given, self.emitted = [], []

    def watch(self, monkeypatch):
        def after(owner, name, note):
            original = getattr(owner, name)

            def watched(*arguments, **options):
                result = original(*arguments, **options)
                note(result, *arguments, **options)
                return result

            monkeypatch.setattr(owner, name, watched)

        after(Client, "request", self.note_request)
        after(Site, "run", self.note_command)
        after(Received, "__init__", lambda _, mail, data: self.emitted.append(mail.calendar or ""))
        after(MIMEPart, "set_content", lambda _, part, body, *more, **options: self.note(body))
        after(Web.handler, "reply", lambda _, web, status, body="", *more, **rest: self.note(body))

    def note(self, given):
        if isinstance(given, (str, bytes)):
            self.given.append(given)

    def note_request(self, answer, client, method, path, body="", **headers):
        self.note(body)
        if BEGIN in answer.text:
            is_xml = "xml" in answer.headers.get("Content-Type", "")
            self.emitted += answer.xml.itertext() if is_xml else [answer.text]

    def note_command(self, done, site, *words, stdin="", **options):
        files = [each for each in words if isinstance(each, Path) and each.suffix == ".ics"]
        self.given += [stdin, *(each.read_bytes() for each in files if each.is_file())]
        self.emitted.append(done.stdout)

    def complaints(self):
        """Each error, with a calendar that has it."""
        calendars = {each for each in self.emitted if each.startswith(BEGIN)}
        found = {error: each for each in calendars for error in libical.errors(each)}
        for each in map(text_of, set(self.given) if found else ()):
            for error in libical.errors(each):
                found.pop(error, None)
        return found
