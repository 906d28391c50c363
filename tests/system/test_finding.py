"""Finding a room: free and busy time, principal search and the directory."""

from datetime import datetime, timedelta

import pytest
import vobject

from dav import NS
from events import address, values, vcalendar
from harness import VERA

BOOK = "/dav/addressbooks/directory/"


def test_free_busy_by_outbox_gives_times_and_nothing_else(alice, bob):
    bob.invite(
        "a",
        ["oak", "max", VERA],
        "20300603T090000Z",
        "20300603T100000Z",
        "CLASS:PRIVATE",
        title="Merger",
    )
    asked = ["oak", "bob", "max", VERA, "birch", "nobody"]
    answer = alice.request(
        "POST",
        "/dav/calendars/alice/outbox/",
        vcalendar(
            "METHOD:REQUEST",
            "BEGIN:VFREEBUSY",
            "UID:q",
            "DTSTART:20300603T000000Z",
            "DTEND:20300604T000000Z",
            "ORGANIZER:mailto:alice@example.org",
            *(f"ATTENDEE:mailto:{address(each)}" for each in asked),
            "END:VFREEBUSY",
        ),
    )
    assert [each[:3] for each in answer.texts("C:request-status")] == ["2.0"] * 5 + ["3.7"]
    replies = answer.texts("C:calendar-data")
    assert [values(each, "FREEBUSY") for each in replies] == [
        ["20300603T090000Z/20300603T100000Z"]
    ] * 4 + [[]]
    assert "BUSY-TENTATIVE" in replies[2] and "Merger" not in answer.text
    assert (
        alice.request("POST", "/dav/calendars/alice/outbox/", vcalendar("METHOD:REQUEST")).status
        == 400
    )


@pytest.mark.parametrize(
    "setting, statuses",
    [
        ("", [401, 401]),
        ('public_free_busy = "resources"', [200, 401]),
        ('public_free_busy = "everyone"', [200, 200]),
    ],
)
def test_published_free_busy_is_closed_by_default(make_site, setting, statuses):
    site = make_site(more=setting, users=["alice"]).start()
    day = f"{datetime.now() + timedelta(days=7):%Y%m%d}"
    site.client("alice").invite("a", ["oak", VERA], day + "T090000Z", day + "T100000Z")
    assert [
        site.client(None).get(f"/freebusy/{each}.vfb").status
        for each in ("oak", "alice", VERA, "nobody")
    ] == statuses + [401, 401]
    assert values(site.client("alice").get("/freebusy/oak.vfb").text, "FREEBUSY") == [
        f"{day}T090000Z/{day}T100000Z"
    ]


def test_principal_search_as_apple_and_the_synchronizer_send_it(alice):
    wanted = (
        "<D:prop><D:displayname/><C:calendar-user-type/><CS:record-type/>"
        "<C:calendar-user-address-set/></D:prop>"
    )

    def by_property(test, *terms):
        searches = "".join(
            f"<D:property-search><D:prop><{name}/></D:prop><D:match"
            f' match-type="starts-with">{text}</D:match></D:property-search>'
            for name, text in terms
        )
        return alice.xml(
            "REPORT",
            "/dav/principals/",
            f'D:principal-property-search test="{test}"',
            searches + wanted,
        )

    def by_token(context, token):
        return alice.xml(
            "REPORT",
            "/dav/principals/",
            f'CS:calendarserver-principal-search context="{context}"',
            f"<CS:search-token>{token}</CS:search-token>{wanted}",
        ).texts("D:displayname")

    found = by_property("allof", ("D:displayname", "OAK"))
    assert found.texts("C:calendar-user-type") == [
        "ROOM"
    ] and "mailto:oak@example.org" in found.texts("D:href")
    terms = (("CS:email-address-set", "bir"), ("CS:last-name", "bak"))
    assert by_property("anyof", *terms).texts("D:displayname") == ["Birch Room", "Bob Baker"]
    assert by_property("allof", *terms).responses == {}
    assert by_token("location", "projector") == ["Oak Room"]
    assert by_token("resource", "car") == ["Car"] and by_token("user", "car") == ["Carol Chen"]
    assert (
        alice.xml("REPORT", "/dav/principals/", "D:principal-search-property-set").xml.find(
            ".//D:displayname", NS
        )
        is not None
    )


def test_the_directory_is_read_only_and_has_no_visitors(alice):
    alice.invite("a", ["oak", VERA])
    assert (
        len(alice.propfind(BOOK, depth=1).names) == 14
        and alice.get(f"{BOOK}{VERA}.vcf").status == 404
    )
    [card] = alice.xml(
        "REPORT",
        BOOK,
        "CR:addressbook-query",
        (
            '<D:prop><CR:address-data/></D:prop><CR:filter><CR:prop-filter name="FN">'
            "<CR:text-match>oak</CR:text-match></CR:prop-filter></CR:filter>"
        ),
    ).texts("CR:address-data")
    assert (vobject.readOne(card).fn.value, vobject.readOne(card).email.value) == (
        "Oak Room (8 seats, projector)",
        "oak@example.org",
    )
    assert alice.put(BOOK + "oak.vcf", card).status == alice.delete(BOOK + "oak.vcf").status == 403
