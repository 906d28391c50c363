"""What the stand-ins for Microsoft 365 and Google Workspace share.

A test acts as the organizers (`invite`, `move`, `cancel` and so on), looks at the result (`answer`,
`busy`, `appointments`) and causes faults (`fail`, `expire_tokens`, `forbidden`). The two services
are in tenant_graph.py and tenant_google.py. To try one by hand, run try_tenant.py.
"""

import base64
import functools
import http.server
import json
import re
import secrets
import threading
import time
from collections import Counter, namedtuple
from dataclasses import dataclass, field, replace
from datetime import timedelta
from urllib.parse import parse_qsl, unquote, urlsplit

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from events import address
from harness import wait_for
from mailing import InProcess
from tenant_calendars import Copy, Meeting, Room, to_wall

HOUR = timedelta(hours=1)
OF_SERIES = ("rule", "start", "end")  # A changed date follows its series in all else.

# `date` is None for the whole meeting. `sent` is false if the organizer was not to be told.
Answer = namedtuple("Answer", "room name date status comment sent")
Busy = namedtuple("Busy", "start end title")


@functools.cache
def private_key(name="usual"):
    return rsa.generate_private_key(65537, 2048)


def pem_of(key):
    form = serialization.PrivateFormat.PKCS8
    return key.private_bytes(serialization.Encoding.PEM, form, serialization.NoEncryption())


def verified(token, scheme):
    """The header and the claims of a JWT that `private_key()` has signed, or else two {}."""
    if not re.fullmatch(r"[\w-]+\.[\w-]+\.[\w-]+", token):
        return {}, {}
    header, claims, signature = (base64.urlsafe_b64decode(x + "==") for x in token.split("."))
    signed = token.rpartition(".")[0].encode()
    try:
        private_key().public_key().verify(signature, signed, scheme, hashes.SHA256())
    except InvalidSignature:
        return {}, {}
    return json.loads(header), json.loads(claims)


class Refusal(Exception):
    """Ends a call with an error in the service's own form."""

    def __init__(self, status, body, headers=()):
        self.reply = (status, body, dict(headers))


@dataclass
class Call:
    method: str
    path: str
    query: dict
    headers: object
    body: bytes
    room: str = None
    status: int = None
    answer: object = None

    def json(self):
        return json.loads(self.body)

    def form(self):
        return dict(parse_qsl(self.body.decode()))


@dataclass
class Fault:
    kind: str
    times: float
    room: str
    method: str
    path: str
    skip: int
    options: dict = field(default_factory=dict)

    def strikes(self, call):
        fits = self.room in (None, call.room) and self.method in (None, call.method)
        fits &= bool(re.search(self.path, call.path)) if self.path else call.room is not None
        fits &= self.kind != "lost" or call.method != "GET"
        if not fits or self.times <= 0:
            return False
        self.skip -= 1
        self.times -= self.skip < 0
        return self.skip < 0


def locked(method):
    @functools.wraps(method)
    def inside(self, *arguments, **options):
        with self.lock:
            return method(self, *arguments, **options)

    return inside


class Tenant(InProcess):
    """A service gives `section`, `key_for`, `uid`, `room_address`, `route` and its errors."""

    def __init__(self, rooms=("oak", "birch", "terrace")):
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        self.lock = threading.RLock()
        self.rooms = {name: Room(name, self.room_address(name), 8) for name in rooms}
        self.meetings, self.answers, self.calls, self.faults = {}, [], [], []
        self.tokens, self.pages, self.sync_states = {}, {}, {}
        self.polls = Counter()  # By room: how often it was asked for changes.
        self.joined = []
        self.throttled_until = {}
        self.too_early = []  # Calls that did not wait for a Retry-After.
        self.needless_answers = []  # Those that said what the room had said already.
        self.crashes = []  # Of the stand-in itself.

        self.token_seconds = 3599
        self.secret_expired = False
        self.forbidden = set()  # Rooms on which the application has no right.
        self.read_only = set()  # Rooms that it may only read.
        self.may_list_rooms = True
        self.page_size = None  # The most on a page, whatever is asked for.
        self.resets_answers = True  # Whether a moved meeting is unanswered again. Unverified.
        self.before_call = None  # A function of the Call, run outside the lock.
        self.after_call = None  # The same, after the work and before the answer is sent.

    def close(self):
        super().close()
        assert not self.crashes

    def address(self, name):
        return self.rooms[name].address if name in self.rooms else address(name)

    def join(self, site, *rooms, more=""):
        """Connects rooms of a site that has not started. `more` goes into the service's section."""
        self.joined = list(rooms or ["oak"])
        for room in self.joined:
            site.edit(f'{{ id = "{room}",', f'{{ id = "{room}", {self.key_for(room)},')
        site.config.write_text(f"{site.config.read_text()}\n{self.section(site.folder, more)}")
        return site

    # What people do.

    @locked
    def invite(self, name, invited, start, end=None, by="alice", accepted=False, **details):
        """`invited` has rooms and people, and `details` are fields of Meeting.

        With `accepted`, the rooms have answered before the application was connected.
        """
        people = [self.address(each) for each in invited]
        meeting = Meeting(name, address(by), people, start, end or start + HOUR, **details)
        self.meetings[name] = meeting
        self.send(meeting, moved=True)
        for room in self.rooms.values():
            if accepted and name in room.copies:
                room.copies[name].statuses = {None: "accepted"}

    @locked
    def change(self, name, anew=False, **details):
        """Of the whole meeting. New times, or `anew`, drop its changed and cancelled dates."""
        old = self.meetings[name]
        if "invited" in details:
            details["invited"] = [self.address(each) for each in details["invited"]]
        new = self.meetings[name] = replace(old, sequence=old.sequence + 1, **details)
        moved = anew or (new.start, new.end) != (old.start, old.end)
        dates = set(new.dates()) if new.rule and not moved else set()
        shared = {key: value for key, value in details.items() if key not in OF_SERIES}
        new.changed = {x: replace(old.changed[x], **shared) for x in dates & set(old.changed)}
        new.excluded = old.excluded & dates
        self.send(new, moved, dropped=set(old.invited) - set(new.invited))

    def move(self, name, start, end=None):
        old = self.meetings[name]
        self.change(name, start=start, end=end or start + (old.end - old.start))

    @locked
    def cancel(self, name):
        del self.meetings[name]
        for room in self.rooms.values():
            room.receive_cancellation(name, None)
            self.tidy(room)

    @locked
    def change_date(self, name, date, **details):
        """`date` is the start that the rule gives."""
        meeting = self.meetings[name]
        assert date in meeting.dates()
        if "invited" in details:
            details["invited"] = [self.address(each) for each in details["invited"]]
        old = meeting.on(date)
        new = meeting.changed[date] = replace(old, sequence=old.sequence + 1, **details)
        for room in self.rooms.values():
            moved, new_id = new.span() != old.span(), self.new_id(room, meeting)
            asked = room.receive_date(meeting, date, new_id, moved, self.resets_answers)
            self.process(room, name, asked)

    def move_date(self, name, date, start, end=None):
        old = self.meetings[name].on(date)
        self.change_date(name, date, start=start, end=end or start + (old.end - old.start))

    @locked
    def cancel_date(self, name, date):
        meeting = self.meetings[name]
        assert date in meeting.dates()
        meeting.changed.pop(date, None)
        meeting.excluded.add(date)
        for room in self.rooms.values():
            room.receive_cancellation(name, date)
            self.tidy(room)

    @locked
    def write_in(self, room, name, start, end=None, **details):
        """Someone makes or replaces an appointment in the room's own calendar."""
        place = self.rooms[room]
        meeting = Meeting(name, place.address, [], start, end or start + HOUR, **details)
        old = place.copies.get(name)
        self.file(place, old.id if old else self.new_id(place, meeting), meeting)

    @locked
    def delete_in(self, room, name, date=None):
        """Someone deletes an entry in the room's calendar, and nobody is told."""
        held = self.rooms[room].copies[name]
        held.removed.add(date)
        self.rooms[room].touch(held, date)

    # What people see.

    @locked
    def answer(self, room, name, date=None):
        """The last Answer for the meeting, or for just that date; or None."""
        found = [each for each in self.answers if each[:3] == (room, name, date)]
        return found[-1] if found else None

    def wait_for_answer(self, room, name, date=None, status=None):
        def arrived():
            found = self.answer(room, name, date)
            return found if found and status in (None, found.status) else None

        return wait_for(arrived)

    @locked
    def busy(self, room, only=lambda held: True):
        """What shows as busy or tentative in the room, in order, by the site's clock."""
        entries = [(x, day) for x, day in self.rooms[room].entries() if only(x) and x.is_busy(day)]
        meetings = [held.on(day) for held, day in entries]
        return sorted(Busy(*map(to_wall, each.span()), each.title) for each in meetings)

    def appointments(self, room):
        """The part of `busy` that the application made."""
        return self.busy(room, lambda held: held.posted)

    @locked
    def appointment_names(self, room):
        """For `delete_in`."""
        return [name for name, x in self.rooms[room].copies.items() if x.posted and x.is_busy(None)]

    @property
    def writes(self):
        return [each for each in list(self.calls) if each.method != "GET" and each.room]

    def settle(self, *rooms):
        """Waits until a whole poll of each room has begun and ended without a write."""
        while True:
            before, polls = len(self.writes), self.polls.copy()
            wait_for(lambda: all(self.polls[x] >= polls[x] + 2 for x in rooms or self.joined))
            if len(self.writes) == before:
                return

    # Faults.

    @locked
    def fail(self, kind, times=1, room=None, method=None, path=None, skip=0, **options):
        """Spoils the next calls that fit, after `skip` of them. `path` is a regular expression.

        unavailable  503, and nothing is done
        throttled    429 with `retry_after`, a text or None. For Google, also `status=403`
        cut-off      the work is done, and the connection ends in the middle of the answer
        lost         a write is done, and the connection ends without an answer
        garbled      200 with a proxy's page, and nothing is done
        empty        200 with {}, and nothing is done
        """
        assert kind in ("unavailable", "throttled", "cut-off", "lost", "garbled", "empty")
        self.faults.append(Fault(kind, times, room, method, path, skip, options))
        return self.faults[-1]

    @locked
    def expire_tokens(self):
        self.tokens.clear()

    @locked
    def forget_sync_state(self):
        self.sync_states.clear()

    # For the two services.

    def send(self, meeting, moved, dropped=()):
        for room in self.rooms.values():
            new_id, is_dropped = self.new_id(room, meeting), room.address in dropped
            asked = room.receive(meeting, new_id, moved, is_dropped, self.resets_answers)
            self.process(room, meeting.name, asked)

    def process(self, room, name, asked):
        for day in asked if room.auto_accepts else ():
            held = room.copies[name]
            self.record(room, held, day, "declined" if room.clashes(held, day) else "accepted")
        self.tidy(room)

    def tidy(self, room):
        """What the service does to a calendar after each change."""

    def record(self, room, held, day, status, comment="", sent=True):
        self.answers.append(Answer(room.name, held.meeting.name, day, status, comment, sent))
        if held.status(day) == status:
            self.needless_answers.append(self.answers[-1])
        held.statuses[day], held.comments[day] = status, comment
        room.touch(held, day)
        self.tidy(room)

    def file(self, room, new_id, meeting, posted=None):
        held = Copy(new_id, meeting, {None: "accepted"}, own=True, posted=posted)
        room.copies[meeting.name] = held
        room.touch(held)
        return held

    def grant(self, scopes=()):
        token = "token-" + secrets.token_hex(16)
        self.tokens[token] = (time.monotonic() + self.token_seconds, scopes)
        return 200, {
            "token_type": "Bearer",
            "expires_in": self.token_seconds,
            "access_token": token,
        }

    def scopes_of(self, call):
        """None without a valid token."""
        token = call.headers.get("Authorization", "").removeprefix("Bearer ")
        expires, scopes = self.tokens.get(token, (0, None))
        return scopes if time.monotonic() < expires else None

    def keep(self, store, value):
        token = secrets.token_urlsafe(12) + "=="  # As real ones, it must be escaped in a query.
        store[token] = value
        return token

    def find_room(self, text):
        return next((x for x in self.rooms.values() if x.address == text.lower()), None)

    @locked
    def perform(self, call):
        """Returns the kind of fault that struck, if any, and the reply."""
        room = self.room_in(call.path)
        call.room = room and room.name
        self.calls.append(call)
        if time.monotonic() < self.throttled_until.get(call.room, 0):
            self.too_early.append(call)
        fault = next((each for each in self.faults if each.strikes(call)), None)
        kind = fault and fault.kind
        try:
            if kind in ("garbled", "empty"):
                return kind, (200, {} if kind == "empty" else b"<html>Please sign in</html>")
            if kind == "unavailable":
                raise self.unavailable()
            if kind == "throttled":
                raise self.throttle(call, **fault.options)
            return kind, self.route(call, room)
        except Refusal as refusal:
            return kind, refusal.reply
        except Exception as error:
            self.crashes.append((call, error))
            raise

    def throttle(self, call, retry_after="1", status=429):
        self.throttled_until[call.room] = time.monotonic() + float(retry_after or 0)
        return self.throttled(status, {"Retry-After": retry_after} if retry_after else {})

    class handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self):
            tenant, target = self.server.owner, urlsplit(self.path)
            length = int(self.headers.get("Content-Length", 0))
            body = self.rfile.read(length)
            # A kept connection outlives its server, and a client that is killed stops anywhere.
            if tenant.server is not self.server or len(body) < length:
                self.close_connection = True
                return
            query = dict(parse_qsl(target.query, keep_blank_values=True))
            call = Call(self.command, unquote(target.path), query, self.headers, body)
            if tenant.before_call:
                tenant.before_call(call)
            fault, reply = tenant.perform(call)
            call.status, call.answer = reply[:2]
            if tenant.after_call:
                tenant.after_call(call)
            self.close_connection |= fault in ("lost", "cut-off")
            if fault != "lost":
                self.reply(*reply, cut=fault == "cut-off")

        do_POST = do_PATCH = do_DELETE = do_GET

        def reply(self, status, body, headers=(), cut=False):
            data = json.dumps(body).encode() if isinstance(body, dict) else body or b""
            self.send_response(status)
            if data:
                kind = "application/json; charset=utf-8" if isinstance(body, dict) else "text/html"
                self.send_header("Content-Type", kind)
            for name, value in {"Content-Length": len(data), **dict(headers)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data[: len(data) // 2] if cut else data)

        def handle(self):
            try:
                super().handle()
            except ConnectionError:
                pass  # Tests kill the client.

        def log_message(self, *arguments):
            pass
