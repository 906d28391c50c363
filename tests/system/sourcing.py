"""A feed that a site pulls."""

from events import vcalendar
from mailing import Web


class Timetable(Web):
    def __init__(self):
        super().__init__(self.give)
        self.text = vcalendar()

    def publish(self, *entries):
        self.serve, self.text = self.give, vcalendar(*entries)

    def give(self, call):
        etag = f'"{hash(self.text)}"'
        if call.headers["If-None-Match"] == etag:
            return call.reply(304)
        call.reply(200, self.text, {"ETag": etag})

    def section(self, resource="oak", more=""):
        return (
            f'[[source]]\nresource = "{resource}"\nurl = "{self.url}/t.ics?key=s3cret"\n'
            f'name = "Timetable"\n{more}\n'
        )
