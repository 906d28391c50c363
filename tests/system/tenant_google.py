"""A stand-in for Google's Calendar API, its list of rooms and its token endpoint."""

import base64
import hashlib
import html
import json
import re
import time
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from cryptography.hazmat.primitives.asymmetric import padding

from tenant import Refusal, Tenant, pem_of, private_key, verified
from tenant_calendars import SITE_ZONE, Meeting, to_utc, to_wall

ACCOUNT = "caviar@example-project.iam.gserviceaccount.com"
CLIENT = "100000000000000000001"
SUBJECT = "rooms@example.org"
EVENTS, CALENDARS, DIRECTORY = (
    f"https://www.googleapis.com/auth/{each}"
    for each in (
        "calendar.events",
        "calendar.calendars.readonly",
        "admin.directory.resource.calendar.readonly",
    )
)
NOT_WITH_SYNC_TOKEN = {"timeMin", "timeMax", "iCalUID", "orderBy", "q", "updatedMin"}


def error(status, reason, message, domain="global", headers=()):
    errors = [{"domain": domain, "reason": reason, "message": message}]
    body = {"error": {"errors": errors, "code": status, "message": message}}
    return Refusal(status, body, headers)


def login_error(status, name, text):
    return Refusal(status, {"error": name, "error_description": text})


def time_of(meeting, wall):
    """The offset is that of the calendar's zone, whatever zone the meeting repeats in."""
    if meeting.all_day:
        return {"date": f"{wall:%F}"}
    moment = to_utc(wall, meeting.zone).astimezone(ZoneInfo(SITE_ZONE))
    return {"dateTime": moment.isoformat().replace("+00:00", "Z"), "timeZone": meeting.zone}


def parse_time(value):
    try:
        moment = datetime.fromisoformat(value.get("dateTime") or value["date"])
        zone = SITE_ZONE if "date" in value else moment.tzinfo or value["timeZone"]
    except (ValueError, KeyError):
        raise error(400, "badRequest", "Bad Request") from None
    return moment if moment.tzinfo else to_utc(moment, zone)


def compact(meeting, wall):
    return f"{wall:%Y%m%d}" if meeting.all_day else f"{to_utc(wall, meeting.zone):%Y%m%dT%H%M%SZ}"


def rule_of(meeting):
    def until(found):
        return "UNTIL=" + compact(meeting, datetime.fromisoformat(found[1]))

    return "RRULE:" + re.sub(r"UNTIL=(\w+)", until, meeting.rule)


class Google(Tenant):
    name = "google"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.token_url = f"{self.url}/token"
        self.delegated = {EVENTS, CALENDARS, DIRECTORY}  # The scopes that the domain has granted.
        self.listed = {name: {} for name in self.rooms}  # Each entry that a room ever listed.

        # The service's awkward ways. Those that it always has are on. See also Tenant's
        # `page_size`, `forget_sync_state` and `fail("throttled", status=403)`.
        self.empty_pages = False  # An empty page comes before each other one.
        self.bare_deletions = True  # A deleted event has only the fields that are promised.
        self.changes_before_patch = 0  # So many times, an event changes just before its PATCH.
        self.passes_comments = True  # Whether an Answer has its comment, which is not promised.
        self.html_descriptions = False
        self.odd_date_ids = False  # A date's id is not that of its series with its start.
        self.hides_private = False  # As for the role writerWithoutPrivateAccess.

    def room_address(self, name):
        return f"c_188{name}@resource.calendar.google.com"

    def key_for(self, room):
        return f'google = "{self.address(room)}"'

    def section(self, folder, more=""):
        key = {"type": "service_account", "client_email": ACCOUNT, "client_id": CLIENT}
        key |= {"private_key_id": "1", "private_key": pem_of(private_key()).decode()}
        (folder / "google.json").write_text(json.dumps({**key, "token_uri": self.token_url}))
        return (
            f'[google]\nkey_file = "google.json"\nsubject = "{SUBJECT}"\n'
            f'api_url = "{self.url}/calendar/v3"\ntoken_url = "{self.token_url}"\n'
            f"poll_seconds = 1\n{more}\n"
        )

    def uid(self, name):
        """The UID that the meeting has in mail."""
        return self.uid_of(self.meetings[name])

    def uid_of(self, meeting):
        return meeting.foreign_uid or f"{self.new_id(None, meeting)}@google.com"

    def new_id(self, room, meeting):
        """The same in every calendar."""
        digest = hashlib.sha256(meeting.name.encode()).digest()
        return base64.b32hexencode(digest).decode().lower()[:26]

    def unavailable(self):
        return error(503, "backendError", "Backend Error")

    def throttled(self, status, headers):
        return error(status, "rateLimitExceeded", "Rate Limit Exceeded", "usageLimits", headers)

    def room_in(self, path):
        found = re.match("/calendar/v3/calendars/([^/]+)", path)
        return found and self.find_room(found[1])

    def require(self, call, scope):
        scopes = self.scopes_of(call)
        if scopes is None:
            raise error(401, "authError", "Invalid Credentials")
        if scope not in scopes:
            raise error(403, "insufficientPermissions", "Insufficient Permission")

    def route(self, call, room):
        if (call.method, call.path) == ("POST", "/token"):
            return self.give_token(call)
        if call.path == "/admin/directory/v1/customer/my_customer/resources/calendars":
            return self.list_rooms(call)
        rest = call.path.split("/")[5:]
        self.require(call, EVENTS if rest else CALENDARS)
        if not room or room.name in self.forbidden:  # A calendar that is not shared is not found.
            raise error(404, "notFound", "Not Found")
        if room.name in self.read_only and call.method != "GET":
            message = "You need to have writer access to this calendar."
            raise error(403, "requiredAccessLevel", message, "calendar")
        match call.method, rest:
            case "GET", []:
                about = {"kind": "calendar#calendar", "id": room.address, "summary": room.title}
                return 200, {**about, "autoAcceptInvitations": room.auto_accepts}
            case "GET", ["events"]:
                return self.list_events(call, room)
            case "POST", ["events"]:
                return self.create(call, room)
            case "GET", ["events", key]:
                return 200, self.event(room, *self.find(room, key))
            case "GET", ["events", key, "instances"]:
                return self.list_dates(call, room, self.find(room, key)[0])
            case "PATCH", ["events", key]:
                return self.patch(call, room, *self.find(room, key))
            case "DELETE", ["events", key]:
                return self.delete(room, *self.find(room, key))
        raise error(404, "notFound", "Not Found")

    def give_token(self, call):
        form = call.form()
        if form.get("grant_type") != "urn:ietf:params:oauth:grant-type:jwt-bearer":
            raise login_error(400, "unsupported_grant_type", "Invalid grant_type.")
        header, claims = verified(form.get("assertion", ""), padding.PKCS1v15())
        if self.secret_expired or header.get("alg") != "RS256" or claims["iss"] != ACCOUNT:
            raise login_error(400, "invalid_grant", "Invalid JWT Signature.")
        timely = claims["iat"] - 1 <= time.time() < claims["exp"] <= claims["iat"] + 3600
        if not timely or claims["aud"] != self.token_url:
            raise login_error(400, "invalid_grant", "Invalid JWT: Check your iat and exp values.")
        if claims.get("sub") != SUBJECT:
            raise login_error(400, "invalid_grant", "Invalid email or User ID")
        if not set(claims["scope"].split()) <= self.delegated:
            text = "Client is unauthorized to retrieve access tokens using this method."
            raise login_error(401, "unauthorized_client", text)
        return self.grant(claims["scope"].split())

    def list_rooms(self, call):
        self.require(call, DIRECTORY)
        if not self.may_list_rooms:
            raise error(403, "forbidden", "Not Authorized to access this resource/api")
        rooms = [
            {"resourceEmail": x.address, "resourceName": x.title, "capacity": x.seats}
            for x in self.rooms.values()
        ]
        skip = int(call.query.get("pageToken", 0))
        end = skip + min(int(call.query.get("maxResults", 100)), self.page_size or 500)
        page = {"kind": "admin#directory#resources#calendars#calendarResourcesList"}
        page |= {"nextPageToken": str(end)} if end < len(rooms) else {}
        return 200, {**page, "items": rooms[skip:end]}

    # Reading.

    def id_of(self, held, day):
        mark = "_x" if self.odd_date_ids else "_"
        return f"{held.id}{mark}{compact(held.meeting, day)}" if day else held.id

    def find(self, room, key):
        for held in room.copies.values():
            days = [None] * held.has_series + held.days() if key.startswith(held.id) else []
            for day in days:
                if self.id_of(held, day) == key:
                    return held, day
        raise error(404, "notFound", "Not Found")

    def etag(self, held, day):
        return f'"{held.version(day) if day else held.revision}"'

    def attendee(self, room, held, day, mailbox):
        entry = {"email": mailbox, "responseStatus": "needsAction"}
        if other := self.find_room(mailbox):
            entry |= {"displayName": other.title, "resource": True}
        if mailbox == held.meeting.organizer:
            entry |= {"organizer": True, "responseStatus": "accepted"}
        if other is room:
            status = held.status(day).replace("none", "needsAction")
            entry |= {"self": True, "responseStatus": status}
            entry |= {"comment": held.comments[day]} if held.comments.get(day) else {}
        return entry

    def event(self, room, held, day):
        meeting = held.on(day)
        event = {"kind": "calendar#event", "etag": self.etag(held, day)}
        event |= {"id": self.id_of(held, day), "status": "confirmed"}
        if day:
            event |= {"recurringEventId": held.id, "originalStartTime": time_of(held.meeting, day)}
        if held.is_cancelled(day) or held.is_removed(day):
            event["status"] = "cancelled"
            if self.bare_deletions:
                return event
        event |= {"start": time_of(meeting, meeting.start), "end": time_of(meeting, meeting.end)}
        event["iCalUID"] = f"{held.id}@google.com" if held.own else self.uid_of(meeting)
        updated = datetime(2020, 1, 1) + timedelta(seconds=held.version(day))
        event |= {"sequence": meeting.sequence, "updated": f"{updated:%FT%T}.000Z"}
        event["created"] = f"{held.created:%FT%T}.000Z"
        event |= {"recurrence": [rule_of(meeting)]} if meeting.rule else {}
        event |= {"transparency": "transparent"} if meeting.free else {}
        event |= {"visibility": "private"} if meeting.private else {}
        if meeting.private and self.hides_private:
            return event
        return event | self.details(room, held, day)

    def details(self, room, held, day):
        meeting = held.on(day)
        details = {"summary": meeting.title, "eventType": "default"}
        details["organizer"] = {"email": meeting.organizer} | ({"self": True} if held.own else {})
        details["creator"] = {"email": SUBJECT if held.own else meeting.organizer}
        if meeting.text and self.html_descriptions:
            text = re.sub(r"(?m)^(\w+:) ", r"<b>\1</b>&nbsp;", html.escape(meeting.text))
            details["description"] = f"<p>{'<br>'.join(text.splitlines())}</p>"
        elif meeting.text:
            details["description"] = meeting.text
        if meeting.hides_guests:
            details["guestsCanSeeOtherGuests"] = False
        if not held.own:
            invited = [room.address] if meeting.hides_guests else meeting.invited
            people = dict.fromkeys([meeting.organizer] * (not meeting.hides_guests) + invited)
            details["attendees"] = [self.attendee(room, held, day, each) for each in people]
        if held.posted and "extendedProperties" in held.posted:
            details["extendedProperties"] = held.posted["extendedProperties"]
        return details

    def current(self, room):
        """By id. A changed date that a new version of its series lacks is listed as deleted."""
        listed, found = self.listed[room.name], {}
        for held in room.copies.values():
            for day in [None] * held.has_series + [x for x in held.days() if x]:
                key = self.id_of(held, day)
                if not day or held.differs_on(day) or day in held.removed or key in listed:
                    found[key] = self.event(room, held, day)
        for key in set(listed) - set(found):
            kept = {"kind", "id", "recurringEventId", "originalStartTime"}
            found[key] = {name: value for name, value in listed[key].items() if name in kept}
            found[key] |= {"status": "cancelled", "etag": '"0"'}
        listed.update(found)
        return found

    def list_events(self, call, room):
        assert call.query.get("singleEvents") != "true", "the stand-in does not expand series"
        if "syncToken" in call.query and NOT_WITH_SYNC_TOKEN & set(call.query):
            raise error(400, "invalid", "Sync token cannot be used with other restrictions.")
        if "pageToken" in call.query:
            return self.page(call, room, *self.saved(self.pages, call.query["pageToken"]))
        self.polls[room.name] += 1
        if token := call.query.get("syncToken"):
            version, known = self.saved(self.sync_states, token)
            if version == room.version:
                return self.page(call, room, [], token, False)
        events = self.current(room)
        if token:
            items = [each for key, each in events.items() if known.get(key) != each]
        else:
            items = [each for each in events.values() if self.is_asked_for(call, each)]
        items.sort(key=lambda each: hashlib.sha256(each["id"].encode()).digest())  # In no order.
        token = self.keep(self.sync_states, (room.version, events))
        return self.page(call, room, items, token, self.empty_pages)

    def list_dates(self, call, room, held):
        text = call.query["originalStart"]
        start = parse_time({"dateTime" if "T" in text else "date": text})
        days = [x for x in held.days() if to_utc(x, held.meeting.zone) == start]
        return 200, {"kind": "calendar#events", "items": [self.event(room, held, x) for x in days]}

    def is_asked_for(self, call, event):
        if event["status"] == "cancelled":
            return call.query.get("showDeleted") == "true" or "recurringEventId" in event
        if call.query.get("iCalUID", event["iCalUID"]) != event["iCalUID"]:
            return False
        least, most = (call.query.get(each) for each in ("timeMin", "timeMax"))
        ended = least and parse_time(event["end"]) <= parse_time({"dateTime": least})
        to_come = most and parse_time(event["start"]) >= parse_time({"dateTime": most})
        return not (ended and "recurrence" not in event) and not to_come

    def saved(self, store, token):
        if token not in store:
            message = "Sync token is no longer valid, a full sync is required."
            raise error(410, "fullSyncRequired", message, "calendar")
        return store[token]

    def page(self, call, room, items, token, is_empty):
        size = min(int(call.query.get("maxResults", 250)), self.page_size or 2500) * (not is_empty)
        role = "writerWithoutPrivateAccess" if self.hides_private else "writer"
        page = {"kind": "calendar#events", "summary": room.title, "timeZone": SITE_ZONE}
        page["accessRole"] = "reader" if room.name in self.read_only else role
        if is_empty or len(items) > size:
            rest = (items[size:], token, self.empty_pages and not is_empty)
            page["nextPageToken"] = self.keep(self.pages, rest)
        else:
            page["nextSyncToken"] = token
        return 200, {**page, "items": items[:size]}

    # Writing.

    def edited(self, meeting, body):
        details = {"title": body.get("summary", meeting.title)}
        details["text"] = body.get("description", meeting.text)
        for name in {"start", "end"} & set(body):
            details[name] = to_wall(parse_time(body[name]), meeting.zone)
        if "transparency" in body:
            details["free"] = body["transparency"] == "transparent"
        if "visibility" in body:
            details["private"] = body["visibility"] == "private"
        meeting = replace(meeting, **details)
        if not meeting.start or not meeting.end or meeting.end < meeting.start:
            raise error(400, "timeRangeEmpty", "The specified time range is empty.", "calendar")
        return meeting

    def create(self, call, room):
        body = call.json()
        assert not body.get("attendees"), "people would be mailed"
        key = body.get("id") or f"made{room.version}"
        if not re.fullmatch("[a-v0-9]{5,1024}", key):
            raise error(400, "invalid", "Invalid resource id value.")
        if any(held.id == key for held in room.copies.values()):  # Also a deleted one.
            raise error(409, "duplicate", "The requested identifier already exists.")
        meeting = self.edited(Meeting(key, room.address, [], None, None, "", zone="UTC"), body)
        return 200, self.event(room, self.file(room, key, meeting, body), None)

    def patch(self, call, room, held, day):
        """A deleted event takes changes too, and stays deleted unless its status is set."""
        if self.changes_before_patch:
            self.changes_before_patch -= 1
            room.touch(held, day)
        if call.headers.get("If-Match", "*") not in ("*", self.etag(held, day)):
            raise error(412, "conditionNotMet", "Precondition Failed")
        body = call.json()
        if body.get("status") == "confirmed" and held.own:
            held.removed.discard(day)
        if not day:
            held.meeting = self.edited(held.meeting, body)
        elif set(body) - {"attendees", "attendeesOmitted"}:
            held.meeting.changed[day] = self.edited(held.on(day), body)
        room.touch(held, day)
        if "attendees" in body:
            assert body.get("attendeesOmitted"), "this would replace the list of guests"
            self.respond(room, held, day, body["attendees"])
        return 200, self.event(room, held, day)

    def respond(self, room, held, day, attendees):
        if not all(each.get("email") for each in attendees):
            raise error(400, "required", "Missing attendee email.")
        for each in attendees:
            if each["email"].lower() == room.address and not held.is_cancelled(day):
                status = each["responseStatus"].replace("needsAction", "none")
                comment = each.get("comment", "")
                self.record(room, held, day, status, comment if self.passes_comments else "")
                held.comments[day] = comment

    def delete(self, room, held, day):
        if held.is_removed(day) or held.is_cancelled(day):
            raise error(410, "deleted", "Resource has been deleted")
        self.delete_in(room.name, held.meeting.name, day)
        return 204, None
