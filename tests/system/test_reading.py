"""Depth and expansion in reports, and the search for principals."""

from dav import XMLNS, calendar
from events import values, vcalendar

OWN = calendar("alice")
EVERYTHING = (
    f"<C:calendar-query {XMLNS}><D:prop><D:getetag/></D:prop>"
    '<C:filter><C:comp-filter name="VCALENDAR"/></C:filter></C:calendar-query>'
)


def test_a_query_goes_as_deep_as_it_says(alice):
    alice.save("alice", "a")

    def found(path, **headers):
        return alice.request("REPORT", path, EVERYTHING, **headers).names

    assert found(OWN, Depth=0) == found(OWN) == []
    assert found(OWN, Depth=1) == found(OWN, Depth="Infinity") == ["a.ics"]
    assert found(OWN + "a.ics", Depth=0) == found(OWN + "a.ics") == ["a.ics"]
    assert alice.request("REPORT", OWN, EVERYTHING, Depth=2).status == 400
    owners = '<D:property name="owner"/>'
    assert OWN in alice.xml("REPORT", "/dav/calendars/alice/", "D:expand-property", owners, 1).responses


def test_expansion_keeps_a_duration_and_makes_it_exact(alice):
    london, daily = "DTSTART;TZID=Europe/London:20300329T120000", "RRULE:FREQ=DAILY;COUNT=3"
    period = "RDATE;VALUE=PERIOD:20300401T090000Z/PT2H30M"
    cases = [  # The clocks go forward on 31 March.
        ("VEVENT", [london, "DURATION:PT90M"], ["PT90M"]),
        ("VEVENT", [london, "DURATION:PT0S", daily], ["PT0S"] * 3),
        ("VEVENT", [london, "DURATION:P1D", daily], ["P1D", "PT23H", "P1D"]),
        ("VEVENT", [london, "DURATION:PT1H", period], ["PT1H", "PT9000S"]),
        ("VEVENT", ["DTSTART;VALUE=DATE:20300330", "DURATION:P1D", daily], ["P1D"] * 3),
        ("VTODO", [london, "DURATION:PT1H", daily], ["PT1H"] * 3),
    ]
    expand = '<C:expand start="20300301T000000Z" end="20300501T000000Z"/>'
    for kind, lines, lengths in cases:
        text = vcalendar(f"BEGIN:{kind}", "UID:a", "DTSTAMP:20300101T000000Z", *lines, f"END:{kind}")
        assert alice.put(OWN + "a.ics", text).status == 201
        [data] = alice.query(OWN, data=expand, kind=kind).texts("C:calendar-data")
        assert values(data, "DURATION") == lengths and "DTEND" not in data and "DUE" not in data
        alice.delete(OWN + "a.ics")
