"""Large answers and requests go through temporary files, and heavy requests take turns."""

import gzip
import os
import resource
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

import pytest

from dav import XMLNS, calendar, time_range
from events import event, nth_hour, values, vcalendar, vevent
from harness import wait_for
from mounting import mount

COUNT = 60
NOTES = "Q&A <notes>." * 3000  # So that the calendar has over 2 MB.
QUERY = (
    f"<C:calendar-query {XMLNS}><D:prop><C:calendar-data/></D:prop>"
    '<C:filter><C:comp-filter name="VCALENDAR"/></C:filter></C:calendar-query>'
)


@pytest.fixture
def idle(make_site):
    """A site with a large calendar of bob's, whose server has not been started."""
    site = make_site()
    entries = [vevent(x, *nth_hour(x), "DESCRIPTION:" + NOTES) for x in range(COUNT)]
    site.run("import", "bob", "-", "--as", "bob", stdin=vcalendar(*entries))
    return site


def fetch(client, method, path, body="", **headers):
    client.connection.request(method, path, body, client.headers | headers)
    response = client.connection.getresponse()
    return response.status, response.headers, response.read()


def files_in(site, folder):
    """The files that the server has open there."""
    found = []
    for each in Path(f"/proc/{site.process.pid}/fd").iterdir():
        with suppress(FileNotFoundError):
            found.append(os.readlink(each))
    return [each for each in found if each.startswith(str(folder))]


@pytest.mark.parametrize("prefix", ["", "/rooms"], ids=["own server", "mounted"])
def test_large_answers_arrive_whole_with_gzip_and_etags(idle, prefix):
    feed = prefix + idle.feed("bob")
    bob, path = (mount(idle) if prefix else idle.start()).client("bob"), prefix + calendar("bob")
    answer = bob.query(path)
    assert [values(x, "DESCRIPTION") for x in answer.texts("C:calendar-data")] == [[NOTES]] * COUNT
    assert all(each.startswith(path) for each in answer.responses)
    for request in [("REPORT", path, QUERY), ("GET", path), ("GET", feed)]:
        _, plain_headers, plain = fetch(bob, *request)
        _, headers, packed = fetch(bob, *request, **{"Accept-Encoding": "gzip"})
        assert headers["Content-Encoding"] == "gzip" and gzip.decompress(packed) == plain
        if request[0] == "GET":
            assert values(plain.decode(), "DESCRIPTION") == [NOTES] * COUNT
            assert headers["ETag"] == "W/" + plain_headers["ETag"]
            assert fetch(bob, *request, **{"If-None-Match": headers["ETag"]})[::2] == (304, b"")
            assert fetch(bob, "HEAD", request[1])[1]["Content-Length"] == str(len(plain))
    before = bob.get(feed).headers["ETag"]
    bob.put(path + "last.ics", event("zzz"))
    assert bob.get(feed, If_None_Match=before).status == 200


@pytest.mark.parametrize("prefix", ["", "/rooms"], ids=["own server", "mounted"])
def test_large_requests_arrive_whole(make_site, prefix):
    site = mount(make_site()) if prefix else make_site().start()
    bob, path = site.client("bob"), prefix + calendar("bob")
    assert bob.put(path + "a.ics", event("a", *nth_hour(0), "COMMENT:" + 9 * NOTES)).status == 201
    names = ["a.ics", *(f"absent-{x}.ics" for x in range(12_000))]
    hrefs = "".join(f"<D:href>{path}{each}</D:href>" for each in names)
    wanted = "<D:prop><C:calendar-data/></D:prop>"
    answer = bob.xml("REPORT", path, "C:calendar-multiget", wanted + hrefs)
    assert len(answer.text) > 2**20 and list(answer.responses) == [path + x for x in names]
    assert [values(x, "COMMENT") for x in answer.texts("C:calendar-data")] == [[9 * NOTES]]


def test_queries_and_syncs_go_through_thousands_of_events(site, bob):
    path, names = calendar("bob"), [f"{x}.ics" for x in range(4100)]
    bob.save("bob", "gone")
    [first] = bob.sync(path).texts("D:sync-token")
    entries = [vevent(x, *nth_hour(x)) for x in range(len(names))]
    site.run("import", "bob", "-", "--as", "bob", stdin=vcalendar(*entries))
    bob.delete(path + "gone.ics")
    year = bob.query(path, time_range("20300101T000000Z", "20310101T000000Z"))
    assert year.names == sorted(names) and len(year.texts("D:href")) == len(names)
    assert sorted(bob.sync(path, first).texts("D:href")) == sorted(
        path + each for each in [*names, "gone.ics"]
    )
    part = bob.sync(path, more="<D:limit><D:nresults>4050</D:nresults></D:limit>")
    assert len(part.names) == 4050 and "507" in part.texts("D:status")[-1]
    rest = bob.sync(path, part.texts("D:sync-token")[0])
    assert sorted(part.names + rest.names) == sorted([*names, "gone.ics"])


def test_an_error_late_in_a_large_answer_is_an_error(idle):
    bob = idle.start().client("bob")
    expand = '<C:expand start="20300101T000000Z" end="21300101T000000Z"/>'
    assert len(bob.query(calendar("bob"), data=expand).names) == COUNT
    bob.save("bob", "last", *nth_hour(0), "RRULE:FREQ=DAILY")
    answer = bob.query(calendar("bob"), data=expand)
    assert answer.status == 403 and "multistatus" not in answer.text


def test_without_room_for_the_file_the_answer_is_503(idle):
    site = idle.start(restore_signals=False)  # Python ignores SIGXFSZ, so the server does too.
    bob = site.client("bob")
    usual = resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE, (200_000, usual[1]))
    refusals = [bob.query(calendar("bob")), bob.save("bob", "a", title=9 * NOTES)]
    resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE, usual)
    assert [(each.status, each.headers["Retry-After"]) for each in refusals] == [(503, "5")] * 2
    assert len(site.client("bob").query(calendar("bob")).names) == COUNT


def test_a_client_that_does_not_read_holds_only_a_file(idle, tmp_path):
    site = idle.start(env=os.environ | {"TMPDIR": str(tmp_path)})
    bob = site.client("bob")
    bob.save("bob", "weekly", *nth_hour(0), "RRULE:FREQ=WEEKLY;COUNT=400", "COMMENT:" + NOTES)
    expand = '><C:expand start="20300101T000000Z" end="20400101T000000Z"/></C:calendar-data>'
    query = QUERY.replace("calendar-data/>", "calendar-data" + expand)
    slow = [site.client("bob") for _ in range(2)]
    for each in slow:
        each.connection.connect()
        each.connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        each.connection.request("REPORT", calendar("bob"), query, each.headers)
    answers = [each.connection.getresponse() for each in slow]
    assert len(files_in(site, tmp_path)) == 2 and not list(tmp_path.iterdir())

    assert bob.delete(calendar("bob") + "weekly.ics").status == 204
    assert len(bob.query(calendar("bob")).names) == COUNT  # They hold no turn,
    if not site.postgres:
        assert site.sql("PRAGMA wal_checkpoint(TRUNCATE)")[0][0] == 0  # and no snapshot.
    assert answers[0].read().count(b"UID:weekly") == 400
    answers[1].close()
    slow[1].connection.close()
    wait_for(lambda: not files_in(site, tmp_path))


def test_one_user_gets_a_share_and_others_are_served(idle):
    def save(number):
        return site.client("alice").save("alice", number, title=5 * NOTES)

    site = idle.start()
    alice, bob = site.client("alice"), site.client("bob")
    assert alice.events("alice") == [] and bob.propfind("/dav/").status == 207
    with ThreadPoolExecutor(20) as pool:
        with closing(site.connect()) as lock:  # The first save waits, and keeps alice's turn.
            lock.cursor().execute(
                "BEGIN; LOCK caviar_format IN EXCLUSIVE MODE"
                if site.postgres
                else "BEGIN IMMEDIATE"
            )
            saves = [pool.submit(save, each) for each in range(20)]
            for each in islice(as_completed(saves), 3):
                assert (each.result().status, each.result().headers["Retry-After"]) == (429, "5")
            assert alice.events("alice") == []
            assert bob.get(calendar("bob")).text.count("BEGIN:VEVENT") == COUNT
    assert sorted(each.result().status for each in saves) == [201] * 17 + [429] * 3
    assert len(alice.propfind(calendar("alice"), depth=1).names) == 17


def test_a_first_sync_on_sixteen_connections_is_never_refused(idle):
    def sync(_):
        client = site.client("bob")
        return [fetch(client, "REPORT", calendar("bob"), QUERY)[0] for _ in range(2)]

    site = idle.start()
    site.client("bob").propfind("/dav/")  # So that the password is hashed only once.
    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(sync, range(16))) == [[207, 207]] * 16
