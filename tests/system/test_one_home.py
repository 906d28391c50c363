"""Clients that take only one calendar home, and reach the resources by delegation."""

import pytest

from calendar_servers import Cyrus, Radicale
from dav import NS, THUNDERBIRD, calendar
from events import event

MAC = "macOS/15.2 (24C101) dataaccessd/1.0"
ONE_HOME = [
    MAC,
    "iOS/18.2 (22C152) accountsd/1.0",
    "iOS/12.4 (16G77) Preferences/1.0",
    "Mac+OS+X/10.14.6 (18G87) CalendarAgent/416.5.1",
    "DAVKit/4.0.3 (732); CalendarStore/4.0.3 (991); iCal/4.0.3 (1388); Mac OS X/10.6.4 (10F569)",
    "python-caldav/3.2.1",
    "caldav-async/3.2.1",
]
EVERY_HOME = [
    THUNDERBIRD,
    "Mozilla/5.0 (Macintosh; Intel Mac OS X 10.15; rv:153.0) Gecko/20100101 Thunderbird/153.9.0",
    "DAVx5/4.5.3-ose (at.bitfire.davdroid)",
    "CalDavSynchronizer/4.6",
    "libical/3.0 axios/1.7",
]
RESOURCES = ["oak", "birch", "terrace", "canteen", "lodge1", "lodge2", "van", "car", "reception"]


def hrefs(client, path, name):
    return client.propfind(path, f"<{name}/>").texts(name + "/D:href")


def delegators(client, principal):
    """As Apple Calendar asks: the principals' names and addresses, for reading and for writing."""
    details = (
        f'<D:property name="calendar-user-address-set" namespace="{NS["C"]}"/>'
        f'<D:property name="email-address-set" namespace="{NS["CS"]}"/>'
        '<D:property name="displayname" namespace="DAV:"/>'
    )
    names = ("calendar-proxy-read-for", "calendar-proxy-write-for")
    asked = "".join(
        f'<D:property name="{each}" namespace="{NS["CS"]}">{details}</D:property>' for each in names
    )
    answer = client.xml("REPORT", principal, "D:expand-property", asked)
    assert principal in answer.responses
    return [
        {
            each.findtext(".//D:displayname", "", NS): each.findtext("D:href", "", NS)
            for each in answer.xml.iterfind(f".//CS:{name}/D:response", NS)
        }
        for name in names
    ]


def book_as_delegate(client, principal):
    [home] = hrefs(client, principal, "C:calendar-home-set")
    listed = client.propfind(home, "<D:resourcetype/><D:current-user-privilege-set/>", 1).responses
    [path] = [href for href, each in listed.items() if each.find(".//C:calendar", NS) is not None]
    assert listed[path].find(".//D:bind", NS) is not None
    assert client.put(path + "a.ics", event("a")).status == 201
    return path


def test_who_gets_one_home(site):
    site.run("user", "share", "bob", "--with", "alice")
    for agent in ONE_HOME + EVERY_HOME:
        alice = site.client("alice", agent=agent)
        homes = hrefs(alice, "/dav/principals/alice/", "C:calendar-home-set")
        acts_for = hrefs(alice, "/dav/principals/alice/", "CS:calendar-proxy-write-for")
        if agent in ONE_HOME:
            assert homes == ["/dav/calendars/alice/"], agent
            assert acts_for == [f"/dav/principals/{each}/" for each in RESOURCES]
        else:
            assert (len(homes), acts_for) == (2 + len(RESOURCES), []), agent


def test_apple_calendar_reaches_rooms_and_colleagues_by_delegation(site):
    site.run("user", "share", "bob", "--with", "alice")
    site.run("user", "share", "max", "--with", "alice", "--write")
    alice, principal = site.client("alice", agent=MAC), "/dav/principals/alice/"
    reads, writes = delegators(alice, principal)
    assert list(reads) == ["Bob Baker"] and len(writes) == 1 + len(RESOURCES)
    assert book_as_delegate(alice, writes["Oak Room"]) == calendar("oak")
    assert book_as_delegate(alice, writes["Max Meyer"]) == calendar("max")

    group = "/dav/principals/oak/calendar-proxy-write/"
    assert group in hrefs(alice, principal, "D:group-membership")
    assert principal in hrefs(alice, group, "D:group-member-set")
    emptied = "<D:set><D:prop><D:group-member-set/></D:prop></D:set>"
    assert "403" in alice.xml("PROPPATCH", group, "D:propertyupdate", emptied).texts("D:status")[0]


@pytest.mark.parametrize("kind", [Radicale, Cyrus])
def test_the_one_home_is_the_upstreams_and_rooms_are_still_delegated(make_site, launch, kind):
    upstream = launch(kind())
    site = make_site(users=[], more=upstream.section("")).start()
    alice, principal = site.client("alice", agent=MAC), upstream.principal.format("alice")
    assert hrefs(alice, principal, "C:calendar-home-set") == [upstream.home.format("alice")]
    assert len(hrefs(alice, principal, "CR:addressbook-home-set")) == 1
    assert "calendar-proxy" in ",".join(alice.request("OPTIONS", principal).headers.get_all("DAV"))
    assert "/dav/principals/oak/" in hrefs(alice, principal, "CS:calendar-proxy-write-for")
    assert book_as_delegate(alice, delegators(alice, principal)[1]["Oak Room"]) == calendar("oak")

    match = "<D:prop><D:displayname/></D:prop><D:match>oak</D:match>"
    wanted = "<D:prop><D:displayname/><D:resource-id/></D:prop>"
    asked = f"<D:property-search>{match}</D:property-search>{wanted}"
    found = alice.xml("REPORT", principal, "D:principal-property-search", asked)
    assert found.texts("D:displayname") == ["Oak Room"] and not found.texts("D:resource-id/D:href")

    path = upstream.calendar.format("alice") + "b.ics"
    alice.put(path, event("b"))
    assert alice.request("HEAD", path).headers["Content-Length"] == str(len(alice.get(path).text))
