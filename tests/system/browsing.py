"""Pages and forms over plain HTTP. What needs a real browser is in tests/browser."""

import html
import http.client
import re
import time
from datetime import datetime, timezone
from urllib.parse import urlencode

from dav import PASSWORD, Client


def words(answer):
    """What a reader sees."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", answer.text)).split())


def forms(answer):
    """The hidden fields of each form, by the words on its last button."""
    found = {}
    for form in re.findall(r"<form.*?</form>", answer.text, re.S):
        fields = re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', form, re.S)
        button = re.findall(r"<button[^>]*>(.*?)</button>", form)[-1]
        found[html.unescape(button)] = {name: html.unescape(value) for name, value in fields}
    return found


def path_of(site, *link):
    return re.sub(r"https?://[^/]+", "", site.run("link", *link).stdout.strip())


def around_noon(site):
    """Moves a site that has not started to a zone where it is the middle of the day."""
    site.edit("Europe/London", f"Etc/GMT{datetime.now(timezone.utc).hour - 12:+d}")
    return site


def from_now(minutes):
    return time.strftime("%Y%m%dT%H%M00Z", time.gmtime(time.time() + 60 * minutes))


def stream(site, path):
    connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=60)
    connection.request("GET", path + "?events")
    response = connection.getresponse()
    assert response.headers["Content-Type"].startswith("text/event-stream")
    return response


def next_change(response):
    """False if the stream ends first."""
    return any(line == b"data: change\n" for line in response)


class Reader(Client):
    def __init__(self, site, user=None, password=PASSWORD):
        super().__init__(site.port, None)
        self.token = ""
        if user:
            answer = self.post("/login", name=user, password=password)
            assert answer.status == 303, words(answer)
            self.headers["Cookie"] = answer.headers["Set-Cookie"].partition(";")[0]
            self.token = forms(self.get("/mine")).popitem()[1]["token"]

    def post(self, path, fields=(), headers=(), **more):
        body = urlencode({"token": self.token, **dict(fields), **more}, doseq=True)
        kind = "application/x-www-form-urlencoded"
        return self.request("POST", path, body, Content_Type=kind, **dict(headers))

    def book(self, room="oak", start="10:00", end="11:00", **more):
        fields = {"title": "Review", "room": room, "date": "2030-06-03", "from": start, "to": end}
        return self.post("/book", fields, **more)
