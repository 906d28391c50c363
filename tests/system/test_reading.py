"""Depth and expansion in reports, and the search for principals."""

from dav import NS, XMLNS, calendar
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

    assert found(OWN, Depth=0) == []
    assert found(OWN) == found(OWN, Depth=1) == found(OWN, Depth="Infinity") == ["a.ics"]
    assert found(OWN + "a.ics", Depth=0) == found(OWN + "a.ics") == ["a.ics"]
    assert alice.request("REPORT", OWN, EVERYTHING, Depth=2).status == 400
    owners = '<D:property name="owner"/>'
    home = alice.xml("REPORT", "/dav/calendars/alice/", "D:expand-property", owners, depth=1)
    assert OWN in home.responses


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
        entry = ["UID:a", "DTSTAMP:20300101T000000Z", *lines]
        text = vcalendar(f"BEGIN:{kind}", *entry, f"END:{kind}")
        assert alice.put(OWN + "a.ics", text).status == 201
        [data] = alice.query(OWN, data=expand, kind=kind).texts("C:calendar-data")
        assert values(data, "DURATION") == lengths and "DTEND" not in data and "DUE" not in data
        alice.delete(OWN + "a.ics")


def search(client, text, kind="contains", names="<D:displayname/>"):
    match = f'<D:prop>{names}</D:prop><D:match match-type="{kind}">{text}</D:match>'
    asked = f"<D:property-search>{match}</D:property-search><D:prop><D:displayname/></D:prop>"
    found = client.xml("REPORT", "/dav/principals/", "D:principal-property-search", asked)
    return [each.split("/")[3] for each in found.responses]


def test_principals_are_found_as_people_type(site, alice):
    words = ("--email=j.mueller@example.org", "--name=Jörg Müller-Weiß", "--password-stdin")
    site.run("user", "add", "jmw", *words, stdin="secret")
    for typed in ("MÜLL", "mull", "Mu\u0308ller", " jörg ", "weiss", "Müller, J", "jo wei"):
        assert search(alice, typed) == search(alice, typed, "starts-with") == ["jmw"], typed
        token = f"<CS:search-token>{typed}</CS:search-token><D:prop><D:displayname/></D:prop>"
        found = alice.xml("REPORT", "/dav/", "CS:calendarserver-principal-search", token)
        assert found.texts("D:displayname") == ["Jörg Müller-Weiß"]
    assert (search(alice, "irch"), search(alice, "irch", "starts-with")) == (["birch"], [])
    assert (search(alice, "oak ROOM", "equals"), search(alice, "oak", "equals")) == (["oak"], [])
    assert search(alice, "%") == search(alice, "Bob Bob") == search(alice, "Oak Birch") == []

    addresses = "<C:calendar-user-address-set/>"
    for typed in ("mailto:jmw", "MAILTO:J.Mueller@example.org", "/dav/principals/jmw/"):
        assert search(alice, typed, "equals", addresses) == ["jmw"], typed
    assert search(alice, "ma", "starts-with", addresses) == ["max"]


def test_the_search_of_python_caldav_3(site):
    match = "<D:prop><D:displayname/></D:prop><D:match>alice</D:match>"
    wanted = "<D:prop/><C:calendar-home-set/><D:displayname/>"
    asked = f"<D:property-search>{match}</D:property-search>{wanted}"
    alice = site.client("alice", agent="python-caldav/3.2.1")
    [found] = alice.xml("REPORT", "/", "D:principal-property-search", asked).responses.values()
    assert found.findtext(".//D:displayname", "", NS) == "Alice Archer"
    [home] = found.find(".//C:calendar-home-set", NS)
    assert home.text == "/dav/calendars/alice/"


def test_a_delegate_is_named_by_any_address(alice, bob):
    def share(address):
        members = f"<D:group-member-set><D:href>{address}</D:href></D:group-member-set>"
        change = f"<D:set><D:prop>{members}</D:prop></D:set>"
        group = "/dav/principals/alice/calendar-proxy-read/"
        [status] = alice.xml("PROPPATCH", group, "D:propertyupdate", change).texts("D:status")
        return int(status.split()[1]), bob.propfind(OWN).status

    assert share("mailto:oak") == share("mailto:nobody") == (409, 403)
    assert share("mailto:bob") == share("mailto:Bob@example.org") == (200, 207)
    assert share("/dav/principals/max/") == (200, 403)
