"""A small CalDAV client."""

import base64
import http.client
import uuid
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from urllib.parse import unquote

from events import event, values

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


def calendar(name):
    return f"/dav/calendars/{name}/calendar/"


def time_range(start, end):
    return f'<C:time-range start="{start}" end="{end}"/>'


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
