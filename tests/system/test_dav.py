"""WebDAV and CalDAV, as a person's everyday calendar."""

from dav import NS, THUNDERBIRD, calendar, time_range
from events import event, values, vcalendar
from harness import shared

OWN = calendar("alice")
HOME = "/dav/calendars/alice/"
TASK = vcalendar("BEGIN:VTODO", "UID:task", "DUE:20300603T090000Z", "SUMMARY:Pay", "END:VTODO")
NOTE = vcalendar("BEGIN:VJOURNAL", "UID:note", "DTSTART;VALUE=DATE:20300603", "END:VJOURNAL")
COLOUR = (
    '<A:calendar-color xmlns:A="http://apple.com/ns/ical/">#ff0000 &amp; more</A:calendar-color>'
)


def privileges(client, path):
    found = client.propfind(path, "<D:current-user-privilege-set/>").xml
    return {each.tag.partition("}")[2] for each in found.iterfind(".//D:privilege/*", NS)}


def test_discovery_from_the_servers_address(site, alice):
    nobody = site.client(None)
    for service in ("caldav", "carddav"):
        assert nobody.propfind(f"/.well-known/{service}").headers["Location"] == "/dav/"
    assert nobody.propfind("/dav/").headers["WWW-Authenticate"].startswith('Basic realm="caviar"')
    assert nobody.put("/", "", If_Match="nothing").status == 405
    assert nobody.get("/healthz").status == 200 and site.url in nobody.get("/").text
    [principal] = alice.propfind("/", "<D:current-user-principal/>").texts(
        "D:current-user-principal/D:href"
    )
    homes = alice.propfind(principal, "<C:calendar-home-set/>").texts("C:calendar-home-set/D:href")
    assert homes[:2] == [site.url + HOME, site.url + "/dav/calendars/oak/"]
    assert list(alice.propfind(HOME, depth=1).responses) == [
        HOME,
        OWN,
        HOME + "inbox/",
        HOME + "outbox/",
    ]
    options = alice.request("OPTIONS", HOME)
    assert {"calendar-access", "calendar-auto-schedule"} <= set(options.headers["DAV"].split(", "))
    assert {"write", "bind"} <= privileges(alice, OWN)
    assert privileges(alice, calendar("oak")) >= {"write-content", "bind", "unbind"}
    assert "write-properties" not in privileges(alice, calendar("oak"))


def test_the_requests_that_thunderbird_was_seen_to_send_are_answered(site):
    bird = site.client("alice", agent=THUNDERBIRD)
    for number, path in (
        ("01", "/dav/"),
        ("02", "/dav/principals/alice/"),
        ("03", HOME),
        ("04", OWN),
        ("05", "/dav/principals/alice/"),
        ("06", OWN),
        ("09", HOME + "outbox/"),
        ("10", OWN + "a.ics"),
        ("12", OWN + "b.ics"),
        ("13", "/dav/addressbooks/directory/"),
    ):
        [capture] = shared("clients/requests").glob(number + "*")
        head, _, body = capture.read_text().partition("\n\n")
        assert bird.request(head.split()[0], path, body, Depth=1).status in (
            200,
            201,
            207,
        ), capture.name


def test_an_object_is_stored_as_it_was_sent_under_a_strong_etag(alice):
    text = event(
        "a", "20300603T100000", "20300603T110000", "LOCATION:", 'x-odd;X-P="a:b":C:\\dir <&>'
    )
    saved = alice.put(OWN + "a%2Fb%20c.ics", text, If_None_Match="*")
    etag = saved.headers["ETag"]
    assert saved.status == 201 and etag.startswith('"')
    path = OWN + "a%2Fb%20c.ics"
    assert (alice.get(path).text, alice.get(path).headers["ETag"]) == (text, etag)
    assert alice.query(OWN).texts("C:calendar-data") == [text.replace("\r\n", "\n")]
    head = alice.request("HEAD", path)
    assert (head.text, int(head.headers["Content-Length"])) == ("", len(text))
    assert alice.get(path, If_None_Match=etag).status == 304
    assert alice.put(path, text, If_None_Match="*").status == 412
    changed = alice.put(path, event("a").replace("\r\n", "\n"), If_Match=etag)
    assert (changed.status, changed.headers["ETag"]) == (204, None)  # Its line ends were changed.
    assert (
        alice.put(path, text, If_Match=etag).status
        == alice.delete(path, If_Match=etag).status
        == 412
    )
    assert alice.delete(path).status == 204
    assert alice.get(path).status == alice.delete(path).status == 404


def test_a_calendar_holds_a_uid_once(alice):
    alice.save("alice", "a")
    again = alice.put(OWN + "other.ics", event("a"))
    assert again.status == 409 and again.texts("C:no-uid-conflict/D:href") == [OWN + "a.ics"]
    assert alice.put(OWN + "a.ics", event("b")).status == 409
    assert alice.put(HOME + "nowhere/a.ics", event("c")).status == 409


def test_tasks_and_journals_are_stored_but_never_in_a_resource(alice):
    for name, text, kind in (("task.ics", TASK, "VTODO"), ("note.ics", NOTE, "VJOURNAL")):
        assert alice.put(OWN + name, text).status == 201
        assert alice.query(
            OWN, time_range("20300603T000000Z", "20300604T000000Z"), kind=kind
        ).names == [name]
        assert (
            alice.query(OWN, time_range("20300605T000000Z", "20300606T000000Z"), kind=kind).names
            == []
        )
        refused = alice.put(calendar("oak") + name, text)
        assert refused.status == 403 and "supported-calendar-component" in refused.text
    assert alice.query(OWN).names == []


def test_no_law_touches_plain_calendar_data(site, alice):
    assert alice.save("alice", "a").status == alice.save("alice", "b").status == 201
    assert (
        alice.save("alice", "c", "20300603T100000", "20300603T100000", "RRULE:FREQ=MINUTELY").status
        == 201
    )
    assert site.operations() == []


def test_calendars_are_made_patched_and_deleted(alice):
    only_tasks = (
        "<C:supported-calendar-component-set><C:comp"
        ' name="VTODO"/></C:supported-calendar-component-set>'
    )
    made = (
        "<D:set><D:prop><D:displayname>Chores"
        f" &lt;1&gt;</D:displayname>{only_tasks}</D:prop></D:set>"
    )
    assert alice.xml("MKCALENDAR", HOME + "chores/", "C:mkcalendar", made).status == 201
    assert alice.request("MKCALENDAR", HOME + "chores/").status == 405
    assert alice.propfind(HOME + "chores/", "<D:displayname/>").texts("D:displayname") == [
        "Chores <1>"
    ]
    assert alice.put(HOME + "chores/a.ics", event("a")).status == 403
    kind = "<D:resourcetype><D:collection/><C:calendar/></D:resourcetype>"
    assert (
        alice.xml(
            "MKCOL", HOME + "work/", "D:mkcol", f"<D:set><D:prop>{kind}</D:prop></D:set>"
        ).status
        == 201
    )
    assert alice.request("MKCOL", HOME + "plain/").status == 403
    assert alice.request("MKCALENDAR", "/dav/calendars/oak/more/").status == 403

    def patch(content):
        return alice.xml("PROPPATCH", HOME + "work/", "D:propertyupdate", content).texts("D:status")

    def everything():
        return alice.request("PROPFIND", HOME + "work/", Depth=0).text

    assert patch(f"<D:set><D:prop>{COLOUR}<D:getetag>x</D:getetag></D:prop></D:set>") == [
        "HTTP/1.1 424 Failed Dependency",
        "HTTP/1.1 403 Forbidden",
    ]
    assert "#ff0000" not in everything()
    assert patch(f"<D:set><D:prop>{COLOUR}</D:prop></D:set>") == ["HTTP/1.1 200 OK"]
    assert "#ff0000 &amp; more" in everything()
    patch(f"<D:remove><D:prop>{COLOUR}</D:prop></D:remove>")
    assert "#ff0000" not in everything()

    alice.save("alice", "a")
    assert alice.request("MOVE", OWN + "a.ics", Destination=HOME + "work/b.ics").status == 201
    assert alice.get(OWN + "a.ics").status == 404
    assert alice.query(
        HOME + "work/", time_range("20300603T000000Z", "20300604T000000Z")
    ).names == ["b.ics"]
    assert alice.delete(HOME + "work/").status == 204
    assert alice.get(HOME + "work/b.ics").status == 404
    assert alice.delete(OWN).status == alice.delete(calendar("oak")).status == 403


def test_nobody_reaches_another_persons_calendar(site, alice):
    alice.save("alice", "a")
    for other in (site.client("bob"), site.client("dana")):
        other.save(other.user, "own")
        mine = calendar(other.user)
        answers = [
            other.get(OWN + "a.ics"),
            other.get(OWN + "none.ics"),
            other.propfind(HOME, depth=1),
            other.query(OWN),
            other.sync(OWN),
            other.save("alice", "b"),
            other.delete(OWN + "a.ics"),
            other.propfind(HOME + "inbox/"),
            other.request("MKCALENDAR", HOME + "x/"),
            other.request("MOVE", mine + "own.ics", Destination=OWN + "own.ics"),
        ]
        assert {each.status for each in answers} == {403}
        fetched = other.xml(
            "REPORT",
            mine,
            "C:calendar-multiget",
            (
                f"<D:prop><C:calendar-data/></D:prop><D:href>{OWN}a.ics</D:href>"
                f"<D:href>{mine}../../alice/calendar/a.ics</D:href>"
            ),
        )
        assert fetched.texts("D:status") == ["HTTP/1.1 404 Not Found"] * 2


def test_expand_limit_and_partial_data(alice):
    moved = (
        "END:VEVENT",
        "BEGIN:VEVENT",
        "UID:a",
        "RECURRENCE-ID;TZID=Europe/London:20300401T090000",
        "DTSTART:20300402T120000Z",
        "DURATION:PT1H",
        "SUMMARY:Moved",
    )
    alice.save("alice", "a", "20300325T090000", "20300325T100000", "RRULE:FREQ=WEEKLY", *moved)

    def data(request):
        return alice.query(OWN, data=request).texts("C:calendar-data")[0]

    expanded = data('<C:expand start="20300320T000000Z" end="20300410T000000Z"/>')
    assert values(expanded, "DTSTART") == [
        "20300325T090000Z",
        "20300402T120000Z",
        "20300408T080000Z",
    ]
    assert values(expanded, "RECURRENCE-ID") == [
        "20300325T090000Z",
        "20300401T080000Z",
        "20300408T080000Z",
    ]
    assert "RRULE" not in expanded and "TZID" not in expanded
    assert "Moved" in data(
        '<C:limit-recurrence-set start="20300401T000000Z" end="20300402T000000Z"/>'
    )
    assert "Moved" not in data(
        '<C:limit-recurrence-set start="20300501T000000Z" end="20300601T000000Z"/>'
    )
    part = data(
        '<C:comp name="VCALENDAR"><C:comp name="VEVENT"><C:prop name="UID"/></C:comp></C:comp>'
    )
    assert part.split() == [
        "BEGIN:VCALENDAR",
        *["BEGIN:VEVENT", "UID:a", "END:VEVENT"] * 2,
        "END:VCALENDAR",
    ]
    assert alice.query(OWN, time_range("20300401T000000Z", "20300402T000000Z")).names == []
    too_many = alice.query(OWN, data='<C:expand start="20300101T000000Z" end="90000101T000000Z"/>')
    assert too_many.status == 403 and "limits.occurrences" in too_many.text


def test_a_query_may_name_the_zone_of_floating_times(alice):
    alice.put(OWN + "a.ics", event("a").replace(";TZID=Europe/London", ""))
    tokyo = vcalendar("BEGIN:VTIMEZONE", "TZID:Asia/Tokyo", "END:VTIMEZONE")
    early = time_range("20300603T010000Z", "20300603T020000Z")
    assert alice.query(OWN, early).names == []
    assert alice.xml(
        "REPORT",
        OWN,
        "C:calendar-query",
        (
            '<D:prop/><C:filter><C:comp-filter name="VCALENDAR"><C:comp-filter'
            f' name="VEVENT">{early}'
            f"</C:comp-filter></C:comp-filter></C:filter><C:timezone>{tokyo}</C:timezone>"
        ),
        depth=1,
    ).names == ["a.ics"]


def test_free_busy_merges_and_leaves_out_what_is_free(alice):
    alice.save("alice", "a", "20300603T090000Z", "20300603T100000Z")
    alice.save("alice", "b", "20300603T093000Z", "20300603T110000Z")
    for hour, line in (
        (12, "TRANSP:TRANSPARENT"),
        (14, "STATUS:CANCELLED"),
        (16, "STATUS:TENTATIVE"),
    ):
        times = f"20300603T{hour}0000Z", f"20300603T{hour}3000Z"
        assert alice.save("alice", f"e{hour}", *times, line).status == 201
    assert alice.busy(OWN, "20300603T091500Z") == [
        "20300603T091500Z/20300603T110000Z",
        "20300603T160000Z/20300603T163000Z",
    ]


def test_sync_reports_each_change_once(alice):
    def ctag():
        return alice.propfind(OWN, "<CS:getctag/>").texts("CS:getctag")

    for uid in "abc":
        alice.save("alice", uid)
    first, before = alice.sync(OWN), ctag()
    [token] = first.texts("D:sync-token")
    assert first.names == ["a.ics", "b.ics", "c.ics"] and alice.sync(OWN, token).names == []
    alice.save("alice", "c")  # No change.
    assert ctag() == before
    alice.delete(OWN + "a.ics")
    alice.delete(OWN + "b.ics")
    alice.save("alice", "b", title="Back")
    alice.save("alice", "d")
    assert ctag() != before
    seen = []
    for _ in range(4):
        page = alice.sync(OWN, token, "<D:limit><D:nresults>1</D:nresults></D:limit>")
        [token] = page.texts("D:sync-token")
        seen += [
            (href.removeprefix(OWN), each.findtext("D:status", "", NS)[9:12])
            for href, each in page.responses.items()
        ]
    assert seen == [("a.ics", "404"), ("", "507"), ("b.ics", ""), ("", "507"), ("d.ics", "")]
    for stale in ("junk", token + "0", alice.sync(calendar("oak")).texts("D:sync-token")[0]):
        refused = alice.sync(OWN, stale)
        assert refused.status == 403 and "valid-sync-token" in refused.text


def test_an_endless_series_never_keeps_free_busy_from_answering(alice):
    alice.save("alice", "a", "20300603T090000Z", "20300603T090030Z", "RRULE:FREQ=MINUTELY")
    assert alice.busy(OWN)[-1].endswith("/20310101T000000Z")
    assert (
        "limits.finest_rule"
        in alice.save(
            "alice",
            "b",
            "20300603T090000Z",
            "20300603T090030Z",
            "RRULE:FREQ=MINUTELY",
            invite=["bob"],
            by="alice",
        ).text
    )


def test_a_calendar_is_not_deleted_against_its_precondition(alice):
    alice.request("MKCALENDAR", HOME + "work/")
    assert alice.delete(HOME + "work/", If_Match='"other"').status == 412
    assert (
        alice.delete(
            HOME + "work/", If_Match=alice.get(HOME + "work/").headers["ETag"], Cookie="a=?b"
        ).status
        == 204
    )
