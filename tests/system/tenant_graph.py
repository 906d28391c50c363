"""A stand-in for the calendars of Microsoft Graph, and for its token endpoint."""

import base64
import functools
import hashlib
import html
import re
import secrets
import time
from dataclasses import replace
from datetime import datetime, timedelta
from urllib.parse import quote
from zoneinfo import ZoneInfo

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding

from events import address
from tenant import Refusal, Tenant, pem_of, private_key, verified
from tenant_calendars import Meeting, to_utc, to_wall

TENANT = "11111111-aaaa-bbbb-cccc-222222222222"
CLIENT = "33333333-dddd-eeee-ffff-444444444444"
SECRET = "s3cret~with+odd&signs="
WINDOWS_ZONES = {
    "UTC": "UTC",
    "Europe/London": "GMT Standard Time",
    "Europe/Berlin": "W. Europe Standard Time",
    "America/New_York": "Eastern Standard Time",
    "America/Los_Angeles": "Pacific Standard Time",
    "Asia/Tokyo": "Tokyo Standard Time",
    "Australia/Sydney": "AUS Eastern Standard Time",
}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = {each[:2].upper(): each for each in WEEKDAYS}
WEEKS = {"1": "first", "2": "second", "3": "third", "4": "fourth", "-1": "last"}
RESPONSES = {"none": "notResponded", "tentative": "tentativelyAccepted"}
VERBS = {"accept": "accepted", "decline": "declined", "tentativelyAccept": "tentative"}
ONLY_IF_SELECTED = {"cancelledOccurrences", "exceptionOccurrences", "originalStart"}
SELECTABLE = ONLY_IF_SELECTED | set(
    """allowNewTimeProposals attendees body bodyPreview categories changeKey createdDateTime end
    hasAttachments hideAttendees iCalUId id importance isAllDay isCancelled isDraft isOnlineMeeting
    isOrganizer isReminderOn lastModifiedDateTime location locations onlineMeeting
    onlineMeetingProvider onlineMeetingUrl organizer originalEndTimeZone originalStartTimeZone
    recurrence reminderMinutesBeforeStart responseRequested responseStatus sensitivity
    seriesMasterId showAs start subject transactionId type webLink""".split()
)
BARE = ("@odata.etag", "id", "seriesMasterId", "type", "start", "end")
NEVER = "0001-01-01T00:00:00Z"


@functools.cache
def certificate():
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "caviar")])
    now, key = datetime.utcnow(), private_key()
    times = (now - timedelta(days=1), now + timedelta(days=365))
    return x509.CertificateBuilder(name, name, key.public_key(), 1, *times).sign(
        key, hashes.SHA256()
    )


def error(status, code, message, headers=(), **more):
    return Refusal(status, {"error": {"code": code, "message": message, **more}}, headers)


def not_found():
    return error(404, "ErrorItemNotFound", "The specified object was not found in the store.")


def login_error(status, name, number, text):
    description = f"AADSTS{number}: {text}\r\nTrace ID: 0\r\nCorrelation ID: 0"
    body = {"error": name, "error_description": description, "error_codes": [number]}
    return Refusal(status, body)


def global_id(meeting, day=None):
    """MS-OXOCAL 2.2.1.27. Another program's UID is wrapped in it."""
    if meeting.foreign_uid:
        made, data = bytes(8), b"vCal-Uid\1\0\0\0" + meeting.foreign_uid.encode() + b"\0"
    else:
        digest = hashlib.sha256(meeting.name.encode()).digest()
        made, data = digest[:8], digest[8:24]
    date = day.year.to_bytes(2, "big") + bytes([day.month, day.day]) if day else bytes(4)
    rest = date + made + bytes(8) + len(data).to_bytes(4, "little") + data
    return "040000008200E00074C5B7101A82E008" + rest.hex().upper()


def recurrence_of(meeting, zone_name):
    rule, start = dict(x.split("=") for x in meeting.rule.split(";")), meeting.start
    pattern = {"type": rule["FREQ"].lower(), "interval": int(rule.get("INTERVAL", 1))}
    pattern |= {"month": 0, "dayOfMonth": 0, "index": "first"}
    pattern["firstDayOfWeek"] = DAYS[rule.get("WKST", "MO")]
    if "BYDAY" in rule or rule["FREQ"] == "WEEKLY":
        days = re.findall("[A-Z]{2}", rule.get("BYDAY", list(DAYS)[start.weekday()]))
        pattern["daysOfWeek"] = [DAYS[each] for each in days]
    if rule["FREQ"] in ("MONTHLY", "YEARLY"):
        kind = "relative" if "BYDAY" in rule else "absolute"
        pattern["type"] = kind + rule["FREQ"].capitalize()
        pattern["month"] = start.month if rule["FREQ"] == "YEARLY" else 0
        if "BYDAY" in rule:
            pattern["index"] = WEEKS[rule.get("BYSETPOS") or rule["BYDAY"][:-2]]
        else:
            pattern["dayOfMonth"] = start.day
    span = {"type": "noEnd", "startDate": f"{start:%Y-%m-%d}", "endDate": "0001-01-01"}
    span |= {"recurrenceTimeZone": zone_name, "numberOfOccurrences": int(rule.get("COUNT", 0))}
    if "COUNT" in rule:
        span["type"] = "numbered"
    if "UNTIL" in rule:
        span |= {"type": "endDate", "endDate": f"{meeting.dates()[-1]:%Y-%m-%d}"}
    return {"pattern": pattern, "range": span}


def preference(call, name):
    found = re.search(rf'{name}="?([^",]+)', ",".join(call.headers.get_all("Prefer", [])), re.I)
    return found and found[1]


def zone_named(name):
    return next((key for key, each in WINDOWS_ZONES.items() if each == name), name)


def parse_time(text, zone="UTC"):
    try:
        moment = datetime.fromisoformat(text)
        return moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(zone_named(zone)))
    except (ValueError, KeyError):
        raise error(400, "ErrorInvalidParameter", f"'{text}' in '{zone}' is not a time.") from None


def option(call, name, otherwise=None):
    return next((x for key, x in call.query.items() if key.lower() == name.lower()), otherwise)


class Graph(Tenant):
    name = "microsoft365"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.token_url = f"{self.url}/{TENANT}/oauth2/v2.0/token"
        self.uses_certificate = False  # What `section` writes.
        self.assertions = set()

        # The service's awkward ways. Those that it always has are on. See also Tenant's
        # `page_size`, `forget_sync_state` and `fail("throttled")`.
        self.link_url = f"{self.url}/v1.0"  # Where the links to further pages lead.
        self.false_removals = True  # Delta calls a change outside its window a removal.
        self.misses_removals = False  # Delta tells of no deletion; else only of no occurrence's.
        self.bare_occurrences = True  # Delta gives only their ids, type and times.
        self.endless_pages = False  # Delta repeats its page for ever.
        self.lost_state_status = 410  # Or 400: the status of syncStateNotFound.
        self.dated_uids = True  # Each occurrence has an iCalUId of its own.
        self.custom_zones = False  # A meeting's zone is given as tzone://Microsoft/Custom.
        self.floating_days = True  # An all-day event reads midnight to midnight in any zone.
        self.decline_removes = True
        self.removes_cancelled = False  # RemoveCanceledMeetings
        self.refuses_unwanted_answers = True  # To a meeting with `wants_answer=False`.
        self.shows_transaction_ids = True  # When the application's appointments are read back.
        self.remembers_transactions = True
        self.erases_details = True  # A room with `auto_accepts` drops title, text and privacy.

    def room_address(self, name):
        return address(name)

    def key_for(self, room):
        return f'email = "{self.address(room)}", microsoft365 = true'

    def section(self, folder, more=""):
        login = f'client_secret = "{SECRET}"'
        if self.uses_certificate:
            both = certificate().public_bytes(serialization.Encoding.PEM) + pem_of(private_key())
            (folder / "graph.pem").write_bytes(both)
            login = 'certificate = "graph.pem"'
        return (
            f'[microsoft365]\ntenant = "{TENANT}"\nclient_id = "{CLIENT}"\n{login}\n'
            f'graph_url = "{self.url}/v1.0"\ntoken_url = "{self.token_url}"\n'
            f"poll_seconds = 1\n{more}\n"
        )

    def uid(self, name):
        """The UID that the meeting has in mail."""
        return self.meetings[name].foreign_uid or global_id(self.meetings[name])

    def new_id(self, room, meeting):
        return "AAkAL" + secrets.token_urlsafe(18)

    def tidy(self, room):
        for held in room.copies.values():
            declined = {day for day, status in held.statuses.items() if status == "declined"}
            held.removed |= declined if self.decline_removes else set()
            held.removed |= held.cancelled if self.removes_cancelled else set()

    def unavailable(self):
        return error(503, "ErrorMailboxStoreUnavailable", "The mailbox database is unavailable.")

    def throttled(self, status, headers):
        message = "Application is over its MailboxConcurrency limit."
        return error(429, "ApplicationThrottled", message, headers)

    def room_in(self, path):
        found = re.match("/v1.0/users/([^/]+)", path)
        return found and self.find_room(found[1])

    def route(self, call, room):
        if call.path.endswith("/oauth2/v2.0/token") and call.method == "POST":
            return self.give_token(call)
        if self.scopes_of(call) is None:
            message = "Lifetime validation failed, the token is expired."
            raise error(401, "InvalidAuthenticationToken", message)
        if call.path == "/v1.0/places/microsoft.graph.room":
            return self.list_rooms(call)
        if not room:
            raise error(404, "ErrorInvalidUser", "The requested user is invalid.")
        if room.name in self.forbidden or (room.name in self.read_only and call.method != "GET"):
            raise error(403, "ErrorAccessDenied", "Access is denied. Check credentials.")
        rest = call.path.split("/")[4:]
        match call.method, rest[1:] if rest[:1] == ["calendar"] else rest:
            case "GET", ["calendarView"]:
                return self.view(call, room, room.entries())
            case "GET", ["calendarView", "delta"]:
                return self.delta(call, room)
            case "POST", ["events"]:
                return self.create(call, room)
            case "GET", ["events", key]:
                return 200, self.selected(call, room, *self.find(call, room, key))
            case "GET", ["events", key, "instances"]:
                held, _ = self.find(call, room, key)
                return self.view(call, room, [(held, day) for day in held.days()])
            case "PATCH", ["events", key]:
                return self.update(call, room, *self.find(call, room, key))
            case "DELETE", ["events", key]:
                held, day = self.find(call, room, key)
                self.delete_in(room.name, held.meeting.name, day)
                return 204, None
            case "POST", ["events", key, verb] if verb in VERBS:
                return self.respond(call, room, *self.find(call, room, key), VERBS[verb])
        raise error(400, "BadRequest", "Resource not found for the segment.")

    def give_token(self, call):
        form = call.form()
        if call.path.split("/")[1] != TENANT:
            raise login_error(400, "invalid_request", 90002, "Tenant not found.")
        if form.get("grant_type") != "client_credentials":
            raise login_error(400, "unsupported_grant_type", 70003, "Unsupported grant type.")
        if form.get("client_id") != CLIENT:
            raise login_error(400, "unauthorized_client", 700016, "Application was not found.")
        if form.get("scope") != "https://graph.microsoft.com/.default":
            raise login_error(400, "invalid_scope", 1002012, "The scope is not valid.")
        if "client_assertion" in form:
            if self.secret_expired or not self.is_good_assertion(form):
                raise login_error(401, "invalid_client", 700027, "The assertion is not valid.")
        elif form.get("client_secret") != SECRET:
            raise login_error(401, "invalid_client", 7000215, "Invalid client secret provided.")
        elif self.secret_expired:
            raise login_error(401, "invalid_client", 7000222, "The client secret keys are expired.")
        return self.grant()

    def is_good_assertion(self, form):
        scheme = padding.PSS(padding.MGF1(hashes.SHA256()), 32)
        header, claims = verified(form["client_assertion"], scheme)
        thumbprint = base64.urlsafe_b64encode(certificate().fingerprint(hashes.SHA256()))
        is_new = claims.get("jti") not in self.assertions | {None}
        self.assertions.add(claims.get("jti"))
        kind = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
        return (
            is_new
            and form.get("client_assertion_type") == kind
            and (header["alg"], header["x5t#S256"]) == ("PS256", thumbprint.decode().rstrip("="))
            and (claims["aud"], claims["iss"], claims["sub"]) == (self.token_url, CLIENT, CLIENT)
            and claims["nbf"] - 1 <= time.time() < claims["exp"] <= claims["nbf"] + 600
        )

    def list_rooms(self, call):
        if not self.may_list_rooms:
            raise error(403, "UnknownError", "")
        rooms = [
            {"id": x.name, "emailAddress": x.address, "displayName": x.title, "capacity": x.seats}
            for x in self.rooms.values()
        ]
        skip = int(option(call, "$skip", 0))  # This list has no links.
        return 200, {"value": rooms[skip:][: int(option(call, "$top", 100))]}

    # Reading.

    def id_of(self, call, held, day=None):
        """Unless immutable ids are asked for, an id lasts only until the next change."""
        lasting = preference(call, "IdType") == "ImmutableId"
        return f"{held.id}{f'{day:%Y%m%d}' if day else ''}{'' if lasting else held.version()}=="

    def find(self, call, room, key):
        for held in room.copies.values():
            days = [None] * held.has_series + held.days() if key.startswith(held.id) else []
            for day in days:
                if self.id_of(call, held, day) == key and not held.is_removed(day):
                    return held, day
        raise not_found()

    def time_of(self, call, meeting, wall):
        name = preference(call, "outlook.timezone") or "UTC"
        if not (meeting.all_day and self.floating_days):
            wall = to_wall(to_utc(wall, meeting.zone), zone_named(name))
        return {"dateTime": f"{wall:%Y-%m-%dT%H:%M:%S}.0000000", "timeZone": name}

    def person(self, mailbox):
        room = self.find_room(mailbox)
        name = room.title if room else mailbox.partition("@")[0].capitalize()
        return {"emailAddress": {"name": name, "address": mailbox}}

    def attendee(self, mailbox):
        kind = "resource" if self.find_room(mailbox) else "required"
        return {"type": kind, "status": {"response": "none", "time": NEVER}, **self.person(mailbox)}

    def body_of(self, call, text):
        if preference(call, "outlook.body-content-type") == "text":
            return {"contentType": "text", "content": text.replace("\n", "\r\n")}
        lines = "".join(f"<div>{html.escape(each)}</div>" for each in text.splitlines())
        return {"contentType": "html", "content": f"<html><body>{lines}</body></html>"}

    def event(self, call, room, held, day):
        meeting, status, cancelled = held.on(day), held.status(day), held.is_cancelled(day)
        if room.auto_accepts and self.erases_details and not held.own:
            title = self.person(meeting.organizer)["emailAddress"]["name"]
            meeting = replace(meeting, title=title, text="", private=False)
        zone = "tzone://Microsoft/Custom" if self.custom_zones else WINDOWS_ZONES[meeting.zone]
        in_series = day is not None and held.has_series
        kind = "seriesMaster" if meeting.rule else "singleInstance"
        shown = "busy" if status == "accepted" else "tentative"
        invited = [room.address] if meeting.hides_guests else meeting.invited
        event = {
            "@odata.etag": f'W/"{held.version(day)}"',
            "id": self.id_of(call, held, day),
            "createdDateTime": f"{held.created:%FT%T}.0000000Z",
            "lastModifiedDateTime": (
                f"{datetime(2020, 1, 1) + timedelta(seconds=held.version(day)):%FT%T}.0000000Z"
            ),
            "changeKey": str(held.version(day)),
            "categories": [],
            "transactionId": None,
            "originalStartTimeZone": zone,
            "originalEndTimeZone": zone,
            "iCalUId": global_id(meeting, day if self.dated_uids else None),
            "subject": "Canceled: " * cancelled + meeting.title,
            "bodyPreview": meeting.text[:255],
            "body": self.body_of(call, meeting.text),
            "sensitivity": "private" if meeting.private else "normal",
            "isAllDay": meeting.all_day,
            "isCancelled": cancelled,
            "isOrganizer": held.own,
            "responseRequested": meeting.wants_answer,
            "hideAttendees": meeting.hides_guests,
            "seriesMasterId": self.id_of(call, held) if in_series else None,
            "showAs": "free" if cancelled or meeting.free or status == "declined" else shown,
            "type": ("exception" if held.differs_on(day) else "occurrence") if in_series else kind,
            "responseStatus": {
                "response": "organizer" if held.own else RESPONSES.get(status, status),
                "time": NEVER,
            },
            "start": self.time_of(call, meeting, meeting.start),
            "end": self.time_of(call, meeting, meeting.end),
            "location": {"displayName": "" if held.own else room.title},
            "recurrence": recurrence_of(meeting, zone) if meeting.rule else None,
            "attendees": [self.attendee(each) for each in invited],
            "organizer": self.person(meeting.organizer),
        }
        if held.posted and (self.shows_transaction_ids or call.method == "POST"):
            event["transactionId"] = held.posted.get("transactionId")
        if in_series:
            event["originalStart"] = f"{to_utc(day, meeting.zone):%FT%T}Z"
        return event

    def selected(self, call, room, held, day):
        event = self.event(call, room, held, day)
        names = set(filter(None, option(call, "$select", "").split(",")))
        for unknown in names - SELECTABLE:
            raise error(400, "RequestBroker--ParseUri", f"Could not find a property '{unknown}'.")
        is_master = event["type"] == "seriesMaster"
        if is_master:
            gone = [x for x in held.days() if held.is_removed(x)]
            event["cancelledOccurrences"] = [f"OID.{event['id']}.{x:%F}" for x in gone]
        names = names | {"id", "@odata.etag"} if names else set(event) - ONLY_IF_SELECTED
        if is_master and "exceptionOccurrences" in option(call, "$expand", ""):
            days = [x for x in held.days() if held.differs_on(x) and not held.is_removed(x)]
            changed = [self.event(call, room, held, x) for x in days]
            event["exceptionOccurrences"] = [self.only(each, names) for each in changed]
            names = names | {"exceptionOccurrences"}
        return self.only(event, names)

    def only(self, event, names):
        return {key: value for key, value in event.items() if key in names}

    def window(self, call):
        texts = [option(call, each) for each in ("startDateTime", "endDateTime")]
        if not all(texts):
            raise error(400, "ErrorInvalidParameter", "This request requires a time window.")
        start, end = map(parse_time, texts)
        if end - start > timedelta(days=1825):
            raise error(400, "ErrorInvalidRequest", "The range is greater than 1825 days.")
        return start, end

    def within(self, entries, window):
        present = [(held.on(day).span(), held, day) for held, day in entries]
        present = [x for x in present if x[0][0] < window[1] and window[0] < x[0][1]]
        present.sort(key=lambda each: each[0])
        return [(held, day) for _, held, day in present if not held.is_removed(day)]

    def link(self, call, query):
        pairs = "&".join(f"{quote(key)}={quote(str(value))}" for key, value in query.items())
        return f"{self.link_url}{call.path.removeprefix('/v1.0')}?{pairs}"

    def view(self, call, room, entries):
        """Its pages go by position, so a change between two of them can hide an event."""
        entries = self.within(entries, self.window(call))
        size = min(int(option(call, "$top", 10)), self.page_size or 1000)
        skip = int(option(call, "$skip", 0))
        page = {"value": [self.selected(call, room, *each) for each in entries[skip:][:size]]}
        if skip + size < len(entries):
            page["@odata.nextLink"] = self.link(call, {**call.query, "$skip": skip + size})
        return 200, page

    def delta(self, call, room):
        if option(call, "$select") or option(call, "$top"):
            raise error(400, "ErrorInvalidUrlQuery", "Change tracking takes no such parameter.")
        if token := option(call, "$skiptoken"):
            return self.delta_page(call, *self.saved(self.pages, token))
        self.polls[room.name] += 1
        if token := option(call, "$deltatoken"):
            window, version, known = self.saved(self.sync_states, token)
            if version == room.version:
                return self.delta_page(call, [], token)
        else:
            window, version, known = self.window(call), None, {}
        items, present = self.changes(call, room, window, version, known)
        token = self.keep(self.sync_states, (window, room.version, present))
        return self.delta_page(call, items, token)

    def saved(self, store, token):
        if token not in store:
            raise error(self.lost_state_status, "SyncStateNotFound", "The state is not found.")
        return store[token]

    def changes(self, call, room, window, version, known):
        """A changed series comes whole: its master, and then each occurrence in the window."""
        items, present, outside = [], {}, []
        for held in room.copies.values():
            for days in [held.days()] if held.has_series else [[x] for x in held.days()]:
                top = None if held.has_series else days[0]
                key, entries = self.id_of(call, held, top), [(held, day) for day in days]
                if inside := self.within(entries, window):
                    present[key] = self.signature(held, top)
                    if known.get(key) != present[key]:
                        whole = [(held, top)] + [each for each in inside if each[1] != top]
                        items += [self.delta_item(call, room, *each) for each in whole]
                elif version is not None and held.version(top) > version:
                    outside += [] if held.is_removed(top) else [key]
        gone = [key for key in known if key not in present and not self.misses_removals]
        for key in dict.fromkeys(gone + (outside if self.false_removals else [])):
            items.append({"id": key, "@removed": {"reason": "deleted"}})
        return [{"@odata.type": "#microsoft.graph.event", **each} for each in items], present

    def signature(self, held, top):
        """The same after one occurrence was deleted, of which delta does not tell."""
        if top or not held.meeting.rule:
            return held.version(top)
        return held.revision, {x: n for x, n in held.versions.items() if x not in held.removed}

    def delta_item(self, call, room, held, day):
        event = self.event(call, room, held, day)
        if event["type"] == "occurrence" and self.bare_occurrences:
            return self.only(event, BARE)
        return self.only(event, set(event) - ONLY_IF_SELECTED)

    def delta_page(self, call, items, token):
        size = min(int(preference(call, "odata.maxpagesize") or 10), self.page_size or 1000)
        page = {"value": items[:size]}
        if len(items) > size or self.endless_pages:
            rest = items if self.endless_pages else items[size:]
            following = {"$skiptoken": self.keep(self.pages, (rest, token))}
            page["@odata.nextLink"] = self.link(call, following)
        else:
            page["@odata.deltaLink"] = self.link(call, {"$deltatoken": token})
        return 200, page

    # Writing.

    def respond(self, call, room, held, day, status):
        body = {key.lower(): value for key, value in call.json().items()} if call.body else {}
        comment, sent = body.get("comment") or "", body.get("sendresponse", True)
        problems = {
            "You can't respond to this meeting because you're its organizer.": held.own,
            "You can't respond to a meeting that has been canceled.": held.is_cancelled(day),
            "The meeting organizer hasn't requested a response.": (
                sent and not held.on(day).wants_answer and self.refuses_unwanted_answers
            ),
            "'SendResponse' must be true when 'Comment' is not null.": comment and not sent,
        }
        for message in filter(problems.get, problems):
            raise error(400, "ErrorInvalidRequest", f"Your request can't be completed. {message}")
        self.record(room, held, day, status, comment, sent)
        return 202, None

    def edited(self, meeting, body):
        for unknown in set(body) - SELECTABLE:
            raise error(400, "UnableToDeserializePostBody", f"'{unknown}' is no property.")
        assert not body.get("attendees"), "people would be mailed"
        details = {"title": body.get("subject", meeting.title)}
        for name in {"start", "end"} & set(body):
            moment = parse_time(body[name]["dateTime"], body[name]["timeZone"])
            details[name] = to_wall(moment, meeting.zone)
        if "showAs" in body:
            details["free"] = body["showAs"] == "free"
        if "sensitivity" in body:
            details["private"] = body["sensitivity"] == "private"
        if "body" in body:
            details["text"] = body["body"]["content"]
        meeting = replace(meeting, **details)
        if not meeting.start or not meeting.end or meeting.end < meeting.start:
            raise error(400, "ErrorPropertyValidationFailure", "A property failed validation.")
        return meeting

    def create(self, call, room):
        body = call.json()
        transaction = body.get("transactionId") if self.remembers_transactions else None
        for held in room.copies.values() if transaction else ():
            if held.posted and held.posted.get("transactionId") == transaction:
                if held.posted == body:
                    return 201, self.event(call, room, held, None)
                more = {"@event.existingEventId": self.id_of(call, held)}
                raise error(400, "ErrorDuplicateTransactionId", "It is in use.", **more)
        key = self.new_id(room, None)
        meeting = self.edited(Meeting(key, room.address, [], None, None, "", zone="UTC"), body)
        return 201, self.event(call, room, self.file(room, key, meeting, body), None)

    def update(self, call, room, held, day):
        meeting = self.edited(held.on(day), call.json())
        if day:
            held.meeting.changed[day] = meeting
        else:
            held.meeting = meeting
        room.touch(held, day)
        return 200, self.event(call, room, held, day)
