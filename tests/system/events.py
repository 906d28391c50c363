"""Calendar texts: written as clients write them, and read back."""

import re
from datetime import datetime, timedelta


def address(name):
    return name if "@" in name else f"{name}@example.org"


def nth_hour(number):
    """Half an hour in it, counted from 2030."""
    start = datetime(2030, 1, 1) + timedelta(hours=number)
    return [f"{start + timedelta(minutes=each):%Y%m%dT%H%M%SZ}" for each in (0, 30)]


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
