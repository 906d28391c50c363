"""Conditional requests (RFC 9110, 13), and DAV:resource-id."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from email.utils import parsedate_to_datetime

from dav import XMLNS, calendar
from events import attendee, event

OWN, WORK = calendar("alice"), "/dav/calendars/alice/work/"
DATE_FORMS = ["%a, %d %b %Y %H:%M:%S GMT", "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"]
LONG_AGO = "Sun, 06 Nov 1994 08:49:37 GMT"


def rename(client, path, name, **headers):
    change = f"<D:set><D:prop><D:displayname>{name}</D:displayname></D:prop></D:set>"
    body = f"<D:propertyupdate {XMLNS}>{change}</D:propertyupdate>"
    return client.request("PROPPATCH", path, body, **headers).status


def id_of(client, path):
    [found] = client.propfind(path, "<D:resource-id/>").texts("D:resource-id/D:href")
    assert re.fullmatch(r"urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", found)
    return found


def test_tags_guard_every_method(site, alice):
    alice.save("alice", "a")
    for path in (OWN, OWN + "a.ics", "/dav/principals/alice/calendar-proxy-read/"):
        assert rename(alice, path, "x", If_Match='"old"') == 412
        assert rename(alice, path, "x", If_None_Match="*") == 412
        assert alice.request("PROPFIND", path, If_Match='"old"').status == 412
        assert alice.request("PROPFIND", path, If_Match="*").status == 207
    assert alice.propfind(OWN, "<D:displayname/>").texts("D:displayname") == ["Alice Archer"]
    assert alice.request("MKCALENDAR", WORK, If_Match="*").status == 412
    assert alice.request("MKCALENDAR", WORK, If_None_Match="*").status == 201
    copy = alice.request("COPY", OWN + "a.ics", Destination=WORK + "a.ics", If_None_Match="*")
    assert copy.status == alice.get(site.feed("oak"), If_Match='"old"').status == 412

    tag = alice.get(WORK).headers["ETag"]
    with ThreadPoolExecutor(8) as pool:
        racing = pool.map(lambda n: rename(site.client("alice"), WORK, n, If_Match=tag), range(8))
    assert sorted(racing) == [207] + [412] * 7
    assert alice.delete(WORK, If_Match=tag).status == 412
    assert alice.delete(WORK, If_Match=alice.get(WORK).headers["ETag"]).status == 204


def test_dates_guard_an_object_where_no_tag_is_given(alice):
    path = calendar("oak") + "a.ics"
    assert alice.put(path, event("a"), If_Unmodified_Since=LONG_AGO).status == 201
    headers = alice.get(path).headers
    modified = parsedate_to_datetime(headers["Last-Modified"])
    for form in DATE_FORMS:
        then, before = modified.strftime(form), (modified - timedelta(seconds=1)).strftime(form)
        assert [alice.get(path, If_Unmodified_Since=x).status for x in (before, then)] == [412, 200]
        assert [alice.get(path, If_Modified_Since=x).status for x in (before, then)] == [200, 304]
    assert alice.get(path, If_Modified_Since=then, If_None_Match='"old"').status == 200

    stale = {"If_Unmodified_Since": LONG_AGO, "Destination": calendar("birch") + "a.ics"}
    for method in ("HEAD", "DELETE", "MOVE", "COPY", "PROPFIND"):
        assert alice.request(method, path, **stale).status == 412, method
    assert alice.put(path, event("a", title="Lost"), **stale).status == 412
    assert rename(alice, path, "x", **stale) == 412
    assert alice.put(path, event("a", title="New"), If_Match=headers["ETag"], **stale).status == 204
    for no_date in ("yesterday", f"{LONG_AGO}, {LONG_AGO}", LONG_AGO.replace("06", "31")):
        assert alice.put(path, event("a"), If_Unmodified_Since=no_date).status == 204


def test_a_resource_id_stays_with_one_thing_and_is_never_used_again(site, alice, bob):
    def make():
        assert alice.request("MKCALENDAR", WORK).status == alice.save("alice", "a").status == 201
        return [id_of(alice, each) for each in (WORK, OWN + "a.ics")]

    lasting = ["/dav/principals/alice/", "/dav/principals/oak/", "/dav/calendars/alice/", OWN]
    known, (work, first) = [id_of(alice, each) for each in lasting], make()
    assert "resource-id" not in alice.request("PROPFIND", WORK, Depth=0).text
    alice.save("alice", "a", title="Changed")
    alice.request("MOVE", OWN + "a.ics", Destination=WORK + "b.ics")
    rename(alice, WORK, "Work")
    assert [id_of(alice, WORK), id_of(alice, WORK + "b.ics")] == [work, first]
    assert alice.delete(WORK).status == 204
    assert len({*known, work, first, *make()}) == len(known) + 4

    site.edit('"Oak Room"', '"Old Oak", email = "old-oak@example.org"')
    site.reload()
    assert [id_of(alice, each) for each in lasting] == known and id_of(bob, lasting[0]) == known[0]


def test_a_resource_id_names_an_attendee(alice, bob):
    """The Outlook add-in sends it with whatever address Outlook has for the room, or with none."""
    oak, birch, colleague = (id_of(alice, f"/dav/principals/{x}/") for x in ("oak", "birch", "bob"))
    lines = [f"ATTENDEE:{oak}", f"ATTENDEE;EMAIL=b@mail.example:{birch}", f"ATTENDEE:{colleague}"]
    saved = alice.invite("a", ["max"], "20300603T100000", "20300603T110000", *lines)
    assert [attendee(saved, each)["PARTSTAT"] for each in ("oak", "birch")] == ["ACCEPTED"] * 2
    assert len(bob.inbox()) == 1
