"""The real program on loopback, in a scratch directory, and a small CalDAV client for it."""

import base64
import http.client
import os
import re
import signal
import sqlite3
import subprocess
import time
import uuid
import xml.etree.ElementTree as ET
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import unquote

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("CAVIAR", "build/caviar")
PASSWORD = "secret"
THUNDERBIRD = "Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Thunderbird/153.9.0"
NS = {
    "D": "DAV:",
    "C": "urn:ietf:params:xml:ns:caldav",
    "CS": "http://calendarserver.org/ns/",
    "CR": "urn:ietf:params:xml:ns:carddav",
    "X": "urn:caviar",
}
XMLNS = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NS.items())

# Fictional people and places.
USERS = {
    "alice": ("Alice Archer", None),
    "bob": ("Bob Baker", None),
    "carol": ("Carol Chen", "desk"),
    "dana": ("Dana Diaz", "admin"),
    "max": ("Max Meyer", None),
}
VERA, WALT, XENIA = "vera@guest.example", "walt@guest.example", "xenia@guest.example"
CONFIG = """\
resource = [
  {{ id = "oak", kind = "conference", name = "Oak Room", seats = 8, equipment = ["projector"], \
managers = ["max"] }},
  {{ id = "birch", kind = "conference", name = "Birch Room", seats = 12 }},
  {{ id = "terrace", kind = "dining", name = "Terrace", seats = 6 }},
  {{ id = "canteen", kind = "dining", name = "Canteen", seats = 10 }},
  {{ id = "lodge1", kind = "hotel", name = "Lodge 1" }},
  {{ id = "lodge2", kind = "hotel", name = "Lodge 2" }},
  {{ id = "van", kind = "transport", name = "Van", seats = 2 }},
  {{ id = "car", kind = "transport", name = "Car", seats = 1 }},
  {{ id = "reception", kind = "reception", name = "Reception" }},
]
[site]
name = "Example Works"
timezone = "Europe/London"
domains = ["example.org"]
registration = "{registration}"
[server]
listen = "127.0.0.1:0"
{more}
"""


def shared(path):
    """Material that is kept outside the project. Without it the test is skipped."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"../shared/{path} is absent")
    return found


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return result


def address(name):
    return name if "@" in name else f"{name}@example.org"


def calendar(name):
    return f"/dav/calendars/{name}/calendar/"


def vevent(
    uid, start="20300603T100000", end="20300603T110000", *lines, title="Meeting", invite=(), by=None
):
    def moment(name, value):
        if len(value) == 8:
            return f"{name};VALUE=DATE:{value}"
        return f"{name}:{value}" if value.endswith("Z") else f"{name};TZID=Europe/London:{value}"

    people = [f"ORGANIZER:mailto:{address(by)}"] if by else []
    people += [f"ATTENDEE;RSVP=TRUE;PARTSTAT=NEEDS-ACTION:mailto:{address(x)}" for x in invite]
    return "\r\n".join(
        [
            "BEGIN:VEVENT",
            f"UID:{uid}",
            "DTSTAMP:20300101T000000Z",
            moment("DTSTART", start),
            moment("DTEND", end),
            f"SUMMARY:{title}",
            *people,
            *lines,
            "END:VEVENT",
        ]
    )


def vcalendar(*parts):
    return "\r\n".join(
        [
            "BEGIN:VCALENDAR",
            "VERSION:2.0",
            "PRODID:-//example//tests//EN",
            *parts,
            "END:VCALENDAR",
            "",
        ]
    )


def event(*arguments, **options):
    """A whole object. Without times it is on Mon 3 Jun 2030, 10:00-11:00 in London."""
    return vcalendar(vevent(*arguments, **options))


def unfold(text):
    return re.sub(r"\r?\n[ \t]", "", text)


def values(text, name):
    """The values of a property in the entries of a calendar."""
    entries = re.sub(r"BEGIN:VTIMEZONE.*?END:VTIMEZONE", "", unfold(text), flags=re.S)
    found = re.findall(rf'^{name}(?:;(?:"[^"]*"|[^":])*)?:(.*?)\r?$', entries, re.M)
    return [re.sub(r"\\(.)", lambda m: "\n" if m[1] == "n" else m[1], each) for each in found]


def attendee(text, name, entry=0):
    """The parameters of an ATTENDEE."""
    lines = re.findall(
        rf"^ATTENDEE(.*):mailto:{re.escape(address(name))}\r?$", unfold(text), re.M | re.I
    )
    return dict(re.findall(r';([A-Z-]+)=("[^"]*"|[^;]*)', lines[entry]))


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def xml(self):
        return ET.fromstring(self.text)

    @property
    def refusal(self):
        """The code and the sentence."""
        assert self.status == 403, (self.status, self.text)
        found = self.xml.find("X:refused", NS)
        return found.get("code"), found.text

    @property
    def responses(self):
        assert self.status == 207, (self.status, self.text)
        return {
            unquote(each.findtext("D:href", "", NS)): each
            for each in self.xml.findall("D:response", NS)
        }

    @property
    def names(self):
        return sorted(href.rpartition("/")[2] for href in self.responses if not href.endswith("/"))

    def texts(self, path):
        return [each.text for each in self.xml.iterfind(".//" + path, NS)]


class Client:
    def __init__(self, port, user, password=PASSWORD, agent="tests", tls=None):
        self.user = user
        self.headers = {"User-Agent": agent}
        if user:
            token = base64.b64encode(f"{user}:{password}".encode()).decode()
            self.headers["Authorization"] = f"Basic {token}"
        self.connection = (
            http.client.HTTPSConnection("127.0.0.1", port, timeout=60, context=tls)
            if tls
            else http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        )

    def request(self, method, path, body="", **headers):
        extra = {name.replace("_", "-"): str(value) for name, value in headers.items()}
        payload = body.encode() if isinstance(body, str) else body
        self.connection.request(method, path, payload, self.headers | extra)
        response = self.connection.getresponse()
        return Answer(response.status, response.headers, response.read().decode())

    def get(self, path, **headers):
        return self.request("GET", path, **headers)

    def put(self, path, body, **headers):
        return self.request("PUT", path, body, **{"Content_Type": "text/calendar", **headers})

    def delete(self, path, **headers):
        return self.request("DELETE", path, **headers)

    def xml(self, method, path, root, content="", depth=0):
        body = f"<{root} {XMLNS}>{content}</{root.split()[0]}>"
        return self.request(method, path, body, Depth=depth, Content_Type="application/xml")

    def propfind(self, path, properties="<D:getetag/>", depth=0):
        return self.xml("PROPFIND", path, "D:propfind", f"<D:prop>{properties}</D:prop>", depth)

    def query(self, path, test="", data="", kind="VEVENT"):
        return self.xml(
            "REPORT",
            path,
            "C:calendar-query",
            (
                f"<D:prop><D:getetag/><C:calendar-data>{data}</C:calendar-data></D:prop><C:filter>"
                f'<C:comp-filter name="VCALENDAR"><C:comp-filter name="{kind}">{test}'
                "</C:comp-filter></C:comp-filter></C:filter>"
            ),
            depth=1,
        )

    def sync(self, path, token="", more=""):
        return self.xml(
            "REPORT",
            path,
            "D:sync-collection",
            (
                f"<D:sync-token>{token}</D:sync-token><D:sync-level>1</D:sync-level>{more}"
                "<D:prop><D:getetag/></D:prop>"
            ),
        )

    def busy(self, path, start="20300101T000000Z", end="20310101T000000Z"):
        answer = self.xml("REPORT", path, "C:free-busy-query", time_range(start, end), depth=1)
        assert answer.status == 200, answer.text
        return values(answer.text, "FREEBUSY")

    def events(self, name):
        """The texts in someone's default calendar."""
        return self.query(calendar(name)).texts("C:calendar-data")

    def inbox(self):
        return self.query(f"/dav/calendars/{self.user}/inbox/").texts("C:calendar-data")

    def save(self, name, uid, *arguments, **options):
        """Save an event straight into someone's calendar."""
        return self.put(f"{calendar(name)}{uid}.ics", event(uid, *arguments, **options))

    def invite(self, uid, whom, *arguments, **options):
        """Save an invitation in one's own calendar, and return it as the server has answered it."""
        answer = self.save(self.user, uid, *arguments, invite=whom, by=self.user, **options)
        assert answer.status in (201, 204), answer.text
        return self.get(f"{calendar(self.user)}{uid}.ics").text

    def is_free(self, room, start="20300603T100000", end="20300603T110000"):
        """Finds out by booking it."""
        uid = str(uuid.uuid4())
        answer = self.save(room, uid, start, end)
        if answer.status != 201:
            assert answer.refusal[0].endswith("-taken"), answer.text
            return False
        assert self.delete(f"{calendar(room)}{uid}.ics").status == 204
        return True


def nth_hour(number):
    """Half an hour in it, counted from 2030."""
    start = datetime(2030, 1, 1) + timedelta(hours=number)
    return [f"{start + timedelta(minutes=each):%Y%m%dT%H%M%SZ}" for each in (0, 30)]


def time_range(start, end):
    return f'<C:time-range start="{start}" end="{end}"/>'


class Site:
    databases = {}  # With their users and nothing else, to save hashing the passwords again.

    def __init__(self, folder, registration="automatic", more="", users=USERS, postgres=None):
        self.folder = Path(folder)
        self.config = self.folder / "caviar.toml"
        self.database = self.folder / "caviar.db"
        self.postgres = postgres
        self.process = None
        key = (postgres, registration, *users)
        known = self.databases.get(key)
        if postgres:
            self.name = postgres.create(like=known)
            more = f'{more}\n[storage]\nurl = "{postgres.url(self.name)}"\n'
        elif known:
            self.database.touch(0o600)
            self.database.write_bytes(known)
        self.config.write_text(CONFIG.format(registration=registration, more=more))
        if users and not known:
            self.add_users(users)
            self.databases[key] = (
                postgres.create(like=self.name) if postgres else self.database.read_bytes()
            )

    def connect(self):
        """To the database itself. Each statement is committed, unless one says BEGIN."""
        if self.postgres:
            return self.postgres.connect(self.name)
        return sqlite3.connect(self.database, isolation_level=None)

    def sql(self, statement):
        with closing(self.connect()) as database:
            cursor = database.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def add_users(self, users):
        for name in users:
            full_name, role = USERS[name]
            self.run(
                "user",
                "add",
                name,
                "--email",
                address(name),
                "--name",
                full_name,
                "--password-stdin",
                *(["--role", role] if role else []),
                stdin=PASSWORD + "\n",
            )

    def run(self, *words, stdin="", status=0):
        done = subprocess.run(
            [PROGRAM, *map(str, words), "--config", self.config],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            timeout=300,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def start(self, **options):
        with open(self.folder / "log", "wb") as log:
            self.process = subprocess.Popen(
                [PROGRAM, "serve", "--config", self.config], stderr=log, **options
            )
        wait_for(lambda: "Serving" in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log
        self.url, port = re.search(r"(https?://127.0.0.1:(\d+))/", self.log).groups()
        self.port = int(port)
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
        if self.process:
            assert self.process.wait(60) == 0, self.log
        self.process = None

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def edit(self, old, new):
        assert old in self.config.read_text()
        self.config.write_text(self.config.read_text().replace(old, new))

    def reload(self):
        """Returns what the server logs about it."""
        before = len(self.log)
        self.process.send_signal(signal.SIGHUP)
        return wait_for(lambda: "eloaded" in self.log[before:] and self.log[before:])

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @property
    def errors(self):
        return re.findall(r"^\S+ \S+ error: (.*)", self.log, re.M)

    def client(self, user, **options):
        return Client(self.port, user, **options)

    def operations(self, *words):
        return [line.split("\t")[2] for line in self.run("log", *words).stdout.splitlines()]

    def feed(self, name, *words):
        link = self.run("link", "feed", name, *words).stdout
        return re.fullmatch(r"http://[^/]+(/feeds/\w{32,}\.ics)\n", link)[1]
