"""In front of the real Radicale and the real Cyrus."""

import http.client
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from calendar_servers import Cyrus, Radicale
from dav import NS, PASSWORD, THUNDERBIRD, Client, calendar
from events import attendee, event, unfold, values, vcalendar
from harness import VERA, wait_for
from mailing import Web

TEN, ELEVEN, NOON, ONE, TWO = (f"20300603T{hour}0000" for hour in range(10, 15))
DECLINED = ("DECLINED", "[Not booked: Oak Room is taken] Meeting")
ACCEPTED = ("ACCEPTED", "Meeting")
only_radicale = pytest.mark.parametrize("upstream", [Radicale], indirect=True)
only_cyrus = pytest.mark.parametrize("upstream", [Cyrus], indirect=True)


@pytest.fixture(params=[Radicale, Cyrus])
def upstream(request, launch):
    return launch(request.param())


@pytest.fixture
def site(make_site, upstream):
    """Alice and Bob have no account here. Max has no other."""
    return make_site(users=["max"], more=upstream.section("reconcile_seconds = 3600")).start()


@pytest.fixture
def max_(site):
    return site.client("max")


@pytest.fixture
def path(upstream):
    return upstream.calendar.format("alice") + "a.ics"


def meeting(*arguments, uid="a", invite=("oak",), by="alice"):
    return event(uid, *arguments, invite=invite, by=by)


def outcome(client, path):
    text = client.get(path).text
    return attendee(text, "oak")["PARTSTAT"], values(text, "SUMMARY")[0]


def saved(answer):
    assert answer.status in (201, 204), (answer.status, answer.text)
    return answer


def test_a_client_finds_its_own_calendars_and_the_rooms(site, upstream, alice):
    start = alice.propfind("/.well-known/caldav").headers["Location"]
    found = alice.propfind(start, "<D:current-user-principal/>")
    assert list(found.responses) == [start]
    [principal] = found.texts("D:current-user-principal/D:href")
    assert principal == upstream.principal.format("alice")
    homes = alice.propfind(principal, "<C:calendar-home-set/>").texts("C:calendar-home-set/D:href")
    assert homes[:2] == [site.url + upstream.home.format("alice"), site.url + "/dav/calendars/oak/"]
    assert alice.save("oak", "direct").status == 201
    assert "alice\talice@example.org" in site.run("user", "list").stdout


def test_the_upstream_decides_who_may_do_what(site, upstream, bob, max_, path):
    assert site.client("alice", password="wrong").propfind(calendar("oak")).status == 401
    assert bob.put(path, meeting()).status >= 300 and max_.is_free("oak")
    assert (
        max_.propfind("/", "<D:current-user-principal/>").texts("D:href")[1]
        == "/dav/principals/max/"
    )
    site.run("user", "remove", "bob")
    assert bob.propfind(calendar("oak")).status == 403


def test_an_event_without_a_resource_passes_untouched(site, upstream, alice, path):
    etag = saved(alice.put(path, event("a"), If_None_Match="*")).headers["ETag"]
    direct = upstream.client("alice").get(path)
    assert (alice.get(path).text, etag) == (direct.text, direct.headers["ETag"])
    assert alice.put(path, event("a", NOON, ONE), If_Match='"old"').status == 412
    assert alice.query(upstream.calendar.format("alice")).names == ["a.ics"]
    assert alice.delete(path).status in (200, 204) and site.operations() == []


def test_an_invited_room_is_booked_answered_and_marked(site, upstream, alice, max_, path):
    max_.save("oak", "his", NOON, ONE)
    assert "ETag" not in saved(alice.put(path, meeting())).headers
    assert outcome(upstream.client("alice"), path) == ACCEPTED and not max_.is_free("oak")

    saved(alice.put(path, meeting(NOON, ONE, "SEQUENCE:1")))
    assert outcome(upstream.client("alice"), path) == DECLINED and max_.is_free("oak")
    marked = unfold(upstream.client("alice").get(path).text)
    saved(alice.put(path, marked.replace(ONE, TWO).replace(NOON, ONE)))
    assert outcome(alice, path) == ACCEPTED and not max_.is_free("oak", ONE, TWO)

    saved(alice.put(path, event("a", ONE, TWO, "SEQUENCE:3")))
    assert max_.is_free("oak", ONE, TWO)
    saved(alice.put(path, meeting(TEN, ELEVEN, "SEQUENCE:4")))
    assert alice.delete(path).status in (200, 204) and max_.is_free("oak")


def test_a_write_that_the_upstream_refuses_holds_and_frees_nothing(upstream, alice, max_, path):
    assert alice.put(upstream.home.format("alice") + "archive/a.ics", meeting()).status >= 400
    assert max_.is_free("oak")
    saved(alice.put(path, meeting()))
    assert alice.put(path, meeting(NOON, ONE), If_Match='"old"').status == 412
    assert alice.delete(path, If_Match='"old"').status == 412
    assert not max_.is_free("oak") and max_.is_free("oak", NOON, ONE)


def test_changes_behind_its_back_are_reconciled(site, upstream, alice, max_, path):
    direct, where = upstream.client("alice"), upstream.calendar.format("alice")
    max_.save("oak", "his", NOON, ONE)
    saved(direct.put(path, meeting()))
    saved(direct.put(where + "b.ics", meeting(NOON, ONE, uid="b")))
    assert [outcome(alice, where + each) for each in ("a.ics", "b.ics")] == [ACCEPTED, DECLINED]

    direct.delete(path)
    saved(direct.put(where + "c.ics", meeting(uid="c")))
    assert outcome(alice, where + "c.ics") == ACCEPTED
    versions = alice.propfind(where, depth=1).texts("D:getetag")
    site.stop()
    assert site.start().client("alice").propfind(where, depth=1).texts("D:getetag") == versions


def test_an_event_keeps_its_room_as_it_goes_to_another_calendar(site, upstream, alice, max_, path):
    other = upstream.home.format("alice") + "other/"
    saved(alice.request("MKCALENDAR", other))
    saved(alice.put(path, meeting()))
    saved(alice.request("MOVE", path, Destination=site.url + other + "a.ics"))
    assert outcome(alice, other + "a.ics") == ACCEPTED
    assert site.operations() == ["Create-Meeting", "Book-Conf-Room"]
    assert alice.delete(other).status in (200, 204) and max_.is_free("oak")


def test_what_is_changed_here_reaches_the_upstream(site, alice, max_, path):
    saved(alice.put(path, meeting(invite=["oak", VERA])))
    assert VERA in unfold(alice.get(path).text)
    site.run("visitor", "remove", VERA, "--from", "2030-06-03", "--to", "2030-06-03")
    assert values(alice.get(path).text, "ATTENDEE") == ["mailto:oak@example.org"]
    [name] = max_.propfind(calendar("oak"), depth=1).names
    assert max_.delete(calendar("oak") + name).status == 204
    assert outcome(alice, path)[0] == "DECLINED" and max_.is_free("oak")


def test_a_marked_event_gets_another_etag_and_the_old_one_still_saves(alice, max_, path):
    max_.save("oak", "his")
    saved(alice.put(path, meeting()))
    recorded = alice.get(path).headers["ETag"]
    assert alice.get(path).headers["ETag"] != recorded
    saved(alice.put(path, meeting(NOON, ONE, "SEQUENCE:1"), If_Match=recorded))
    assert outcome(alice, path) == ACCEPTED


def test_of_two_who_save_at_once_one_gets_the_room(site, upstream):
    def save(user):
        client, results = site.client(user), []
        for day in range(10, 16):
            path = f"{upstream.calendar.format(user)}{day}.ics"
            times = (f"203006{day}T100000", f"203006{day}T110000")
            together.wait(60)
            saved(client.put(path, meeting(*times, uid=f"{user}{day}", by=user)))
            results.append(outcome(upstream.client(user), path))
        return results

    together = threading.Barrier(2)
    with ThreadPoolExecutor() as pool:
        for pair in zip(*pool.map(save, ["alice", "bob"])):
            assert sorted(pair) == [ACCEPTED, DECLINED]


def test_rooms_can_be_booked_while_the_upstream_is_down(site, upstream, alice, path):
    saved(alice.put(path, meeting()))
    upstream.stop()
    site.stop()
    alice = site.start().client("alice")
    for answer in (alice.put(path, meeting(NOON, ONE)), alice.get(path), alice.delete(path)):
        assert answer.status == 502 and "takes no connection" in answer.text
    assert not alice.is_free("oak") and alice.is_free("oak", NOON, ONE)
    assert site.client("alice", password="wrong").save("birch", "b").status == 502
    upstream.start()
    assert outcome(alice, path) == ACCEPTED


@only_radicale
def test_an_upstream_that_hangs_holds_up_no_room(site, upstream, alice, path):
    saved(alice.put(path, meeting()))
    site.edit("[upstream]", "[upstream]\ntimeout_seconds = 2")
    site.reload()
    upstream.signal(signal.SIGSTOP)
    with ThreadPoolExecutor(50) as pool:
        waiting = [pool.submit(site.client("alice").get, path) for _ in range(50)]
        assert alice.save("birch", "b").status == 201
        assert {each.result().status for each in waiting} == {504}


@only_radicale
@pytest.mark.parametrize("taken_meanwhile", [False, True])
def test_a_crash_between_the_two_is_reconciled(make_site, launch, upstream, path, taken_meanwhile):
    def forward(call):
        answer = Client(upstream.port, None).request(
            call.command, call.path, call.body, **call.headers
        )
        if call.command == "PUT" and not crashed:
            crashed.append(site.process.kill())
        else:
            call.reply(answer.status, answer.text, {"ETag": answer.headers["ETag"] or ""})

    crashed, wire = [], launch(Web(forward))
    site = make_site(users=["max"], more=f'[upstream]\nurl = "{wire.url}"').start()
    with pytest.raises((http.client.HTTPException, ConnectionError)):
        site.client("alice").put(path, meeting())
    site.kill()
    assert outcome(upstream.client("alice"), path) == ACCEPTED and site.operations() == []

    if taken_meanwhile:
        site.run("import", "oak", "-", "--as", "max", stdin=event("his"))
    site.edit("[upstream]", f'[upstream]\nuser = "keeper"\npassword = "{PASSWORD}"')
    max_ = site.start().client("max")
    if taken_meanwhile:
        wait_for(lambda: outcome(upstream.client("alice"), path) == DECLINED)
    assert len(wait_for(lambda: max_.events("oak"))) == 1


@only_radicale
def test_it_reconciles_by_itself_for_those_who_have_logged_in(site, upstream, alice, max_, path):
    site.edit("3600", "1")
    site.reload()
    saved(alice.put(path, meeting()))
    assert len(max_.events("oak")) == 1
    assert upstream.client("alice").delete(upstream.calendar.format("alice")).status in (200, 204)
    wait_for(lambda: not max_.events("oak"))


@only_radicale
def test_a_refusal_of_the_whole_event_is_never_silent(site, upstream, alice, max_, path):
    unreadable = meeting(TEN, ELEVEN, "RRULE:FREQ=MINUTELY;COUNT=3")
    refused = alice.put(path, unreadable)
    assert refused.status == 403 and "finer than daily" in refused.text
    assert upstream.client("alice").get(path).status == 404

    saved(site.client("alice", agent=THUNDERBIRD).put(path, unreadable))
    answer, title = outcome(alice, path)
    assert answer == "DECLINED" and "finer than daily" in title and max_.is_free("oak")
    saved(alice.put(path, re.sub(r"RRULE:FREQ=MIN.*\n", "", unfold(alice.get(path).text))))
    assert outcome(alice, path) == ACCEPTED


@only_radicale
def test_no_path_leads_from_one_home_into_another(site, upstream, alice, bob, max_, path):
    saved(alice.put(path, meeting()))
    assert bob.put("/alice/..%2Fbob%2Fwork%2Fa.ics", meeting(NOON, ONE)).status == 400
    saved(bob.put("/bob/work/a.ics", meeting(NOON, ONE)))  # An attendee's copy.
    assert not max_.is_free("oak") and max_.is_free("oak", NOON, ONE)


@only_cyrus
def test_the_upstream_invites_the_people_and_caviar_the_rooms(site, upstream, alice, bob, path):
    site.client("max").invite("his", ["birch", VERA])
    saved(alice.put(path, meeting(invite=["oak", "bob", VERA])))
    own = alice.get(path).text
    assert attendee(own, VERA)["X-CAVIAR-REFUSED"] == "visitor-busy"
    [(copy, text)] = [
        (href, each.findtext(".//C:calendar-data", "", NS))
        for href, each in bob.query(upstream.calendar.format("bob")).responses.items()
    ]
    saved(bob.put(copy, unfold(text).replace("PARTSTAT=NEEDS-ACTION", "PARTSTAT=ACCEPTED", 1)))
    assert attendee(alice.get(path).text, "bob")["PARTSTAT"] == "ACCEPTED"
    assert len(bob.events("oak")) == 1 and not (upstream.folder / "mailed").exists()


@only_cyrus
def test_free_and_busy_time_covers_people_and_rooms(upstream, alice, bob, max_):
    max_.save("oak", "his")
    saved(bob.put(upstream.calendar.format("bob") + "b.ics", event("b", NOON, ONE)))
    question = vcalendar(
        *("METHOD:REQUEST", "BEGIN:VFREEBUSY", "UID:q", "DTSTAMP:20300101T000000Z"),
        *("DTSTART:20300603T000000Z", "DTEND:20300604T000000Z"),
        "ORGANIZER:mailto:alice@example.org",
        *(f"ATTENDEE:mailto:{each}@example.org" for each in ("bob", "oak")),
        "END:VFREEBUSY",
    )
    outbox = upstream.home.format("alice") + "Outbox/"
    answer = alice.request("POST", outbox, question, Content_Type="text/calendar")
    assert [values(each, "FREEBUSY")[0][:16] for each in answer.texts("C:calendar-data")] == [
        "20300603T110000Z",
        "20300603T090000Z",
    ]


def test_a_search_of_the_upstreams_principals_finds_rooms(upstream, alice):
    search = (
        "<D:property-search><D:prop><C:calendar-user-address-set/></D:prop>"
        "<D:match>mailto:b</D:match></D:property-search><D:prop><D:displayname/></D:prop>"
    )
    where = upstream.principal.format("alice")
    found = alice.xml("REPORT", where, "D:principal-property-search", search)
    assert "/dav/principals/birch/" in found.responses
