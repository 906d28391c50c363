"""What is done for speed must not change an answer. Speed itself is in tests/bench."""

import gzip
import random
from concurrent.futures import ThreadPoolExecutor, as_completed

from dav import calendar
from events import values, vcalendar, vevent


def day(number):
    return f"2030{1 + number // 28:02}{1 + number % 28:02}"


def fill(client, room, count):
    for each in range(count):
        assert client.save(room, each, day(each) + "T100000", day(each) + "T110000").status == 201


def test_listings_and_texts_follow_every_change_also_from_another_process(site, alice):
    rng, titles = random.Random(6), {f"{each}.ics": "Meeting" for each in range(40)}
    fill(alice, "oak", 40)
    for step in range(150):
        number = rng.randrange(60)
        name, span = f"{number}.ics", (day(number) + "T100000", day(number) + "T110000")
        if name in titles and step % 3 == 0:
            assert alice.delete(calendar("oak") + name).status == 204
            del titles[name]
        elif step % 20 == 1:
            text = vcalendar(vevent(number, *span, title=f"Step {step}"))
            site.run("import", "oak", "-", "--as", "alice", stdin=text)
            titles[name] = f"Step {step}"
        else:
            alice.save("oak", number, *span, title=f"Step {step}")
            titles[name] = f"Step {step}"
        listing = alice.propfind(calendar("oak"), depth=1)
        assert listing.names == sorted(titles) == alice.sync(calendar("oak")).names
        assert len(listing.texts("D:href")) == 1 + len(titles)
        fetched = alice.get(calendar("oak") + name)
        assert values(fetched.text, "SUMMARY") == ([titles[name]] if name in titles else [])
        assert name not in titles or fetched.headers["ETag"] in listing.texts("D:getetag")


def test_a_long_series_is_found_at_its_new_times_and_in_its_new_calendar(alice):
    def save(*lines):
        rule = "RRULE:FREQ=DAILY;COUNT=150"
        answer = alice.save("alice", "long", "20300101T100000Z", "20300101T110000Z", rule, *lines)
        assert answer.status in (201, 204)

    def busy(path):
        return alice.busy(path, "20300102T000000Z", "20300104T000000Z")

    save()
    second, third = busy(calendar("alice"))
    save("EXDATE:20300102T100000Z")
    assert busy(calendar("alice")) == [third]
    save("TRANSP:TRANSPARENT")
    assert busy(calendar("alice")) == []
    save()
    other = "/dav/calendars/alice/other/"
    assert alice.request("MKCALENDAR", other).status == 201
    moved = alice.request("MOVE", calendar("alice") + "long.ics", Destination=other + "long.ics")
    assert moved.status == 201
    assert (busy(calendar("alice")), busy(other)) == ([], [second, third])


def test_what_one_user_has_read_is_not_served_to_another(alice, bob):
    fill(alice, "oak", 20)
    alice.save("oak", "pay", "20300603T100000", "20300603T110000", "CLASS:PRIVATE", title="Pay")
    for _ in range(2):
        assert "Pay" in "".join(alice.events("oak")) and "Pay" not in "".join(bob.events("oak"))


def test_large_answers_are_compressed_on_request(site, alice):
    def fetch(method, path, coding, **headers):
        headers |= alice.headers | {"Accept-Encoding": coding}
        alice.connection.request(method, path, headers=headers)
        response = alice.connection.getresponse()
        return response.status, response.headers, response.read()

    fill(alice, "oak", 30)
    for request in [
        ("PROPFIND", calendar("oak")),
        ("GET", calendar("oak")),
        ("GET", site.feed("oak")),
    ]:
        _, headers, packed = fetch(*request, "br, gzip")
        assert (headers["Content-Encoding"], headers["Vary"]) == ("gzip", "Accept-Encoding")
        assert gzip.decompress(packed) == fetch(*request, "gzip;q=0")[2]
        if request[0] == "GET":
            assert fetch(*request, "gzip", **{"If-None-Match": headers["ETag"]})[0] == 304
    alice.save("oak", "long", title="long " * 999)
    _, headers, _ = fetch("GET", calendar("oak") + "long.ics", "gzip")
    assert headers["Content-Encoding"] is None and headers["ETag"].startswith('"')


def test_with_too_many_changes_waiting_some_get_503_reads_go_on_and_none_is_lost(site, alice):
    def book(number):
        return site.client("alice").save(
            "oak", number, day(number) + "T100000", day(number) + "T110000"
        )

    alice.events("oak")
    lock = site.connect()
    lock.cursor().execute(
        "BEGIN; LOCK caviar_format IN EXCLUSIVE MODE" if site.postgres else "BEGIN IMMEDIATE"
    )
    with ThreadPoolExecutor(60) as pool:
        futures = [pool.submit(book, each) for each in range(60)]
        first = next(as_completed(futures)).result()
        assert (first.status, first.headers["Retry-After"]) == (503, "5")
        assert alice.events("oak") == []
        lock.close()
    statuses = [each.result().status for each in futures]
    assert set(statuses) == {201, 503} and len(alice.events("oak")) == statuses.count(201)


def test_a_file_is_gathered_by_uid_and_checked_beyond_one_page_of_meetings(site, alice):
    spans = [
        (f"{day(x // 9)}T{8 + x % 9:02}0000", f"{day(x // 9)}T{8 + x % 9:02}3000")
        for x in range(1100)
    ]
    series = vevent("s", "20300101T200000", "20300101T210000", "RRULE:FREQ=DAILY;COUNT=3")
    moved = vevent("s", "20300102T210000", "20300102T220000", "RECURRENCE-ID:20300102T200000Z")
    text = vcalendar(moved, *(vevent(x, *span) for x, span in enumerate(spans)), series)
    (site.folder / "all.ics").write_text(text)
    assert (
        "1101 imported"
        in site.run("import", "oak", site.folder / "all.ics", "--as", "alice").stdout
    )
    assert len(values(site.run("export", "oak").stdout, "UID")) == 1102
    [(last,)] = site.sql("SELECT max(resource) FROM holds WHERE part = 16")
    change = f"UPDATE holds SET ends = ends {{}} 60 WHERE part = 16 AND resource = '{last}'"
    site.sql(change.format("-"))
    assert "law 10" in site.run("check", status=1).stdout
    site.sql(change.format("+"))
