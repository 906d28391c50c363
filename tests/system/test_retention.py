import json

import pytest

from browsing import Reader
from events import unfold, values
from harness import VERA, WALT, wait_for
from mailing import deliver, letter, mail_section, request
from ruling import span, start_at


def stored(site):
    """All of the database's files, or PostgreSQL's rows, without the folds of long lines."""
    if site.postgres:
        site.run("backup", site.database)
    data = b"".join(each.read_bytes() for each in site.folder.glob("caviar.db*"))
    return data.replace(b"\r\n ", b"").decode("latin-1").lower()


def visit(site, year):
    alice, day = site.client("alice"), f"{year}0603"
    guests = [f"ATTENDEE;CN=Vera Voss:mailto:{VERA}", f"ATTENDEE;CN=Walt Webb:mailto:{WALT}"]
    notes = f"DESCRIPTION:Write to {VERA}.\\nLunch: VERA VOSS eats no nuts"
    alice.invite(
        f"t{year}",
        ["oak", "terrace", "bob"],
        *span("1000", "1300", day),
        *guests,
        notes,
        title="Talks with Vera Voss",
    )
    alice.invite(f"s{year}", ["lodge1", "lodge2"], day + "T180000", f"{year}0605T080000", *guests)
    return alice


def test_a_visitor_gets_their_data_and_is_then_forgotten(make_site):
    site = make_site(more=mail_section(9)).start()
    visit(site, 2020)
    alice = visit(site, 2090)
    deliver(site, letter(request("m", *span("1500", "1600", "20200603"), invite=["oak", VERA])))
    Reader(site, "carol").post("/desk", name="Vera Voss", email=VERA, host="bob")
    site.feed(VERA)
    data = json.loads(site.run("visitor", "export", VERA.upper()).stdout)
    assert {each["kind"] for each in data} == {
        "event",
        "check-in",
        "link",
        "unsent mail",
        "journal",
    }
    assert "bed lodge1" in str(data) and WALT not in str(data)
    assert VERA in stored(site) and "voss" in stored(site)

    site.run("visitor", "forget", VERA)
    assert json.loads(site.run("visitor", "export", VERA).stdout) == []
    assert VERA not in stored(site) and "voss" not in stored(site) and WALT in stored(site)
    assert values(site.client("bob").events("bob")[0], "SUMMARY") == ["Talks with Visitor"]
    assert [len(alice.events(each)) for each in ("oak", "lodge1", "lodge2")] == [3, 1, 2]
    assert "no visitor" in site.run("visitor", "forget", "x@example.org", status=1).stderr


@pytest.mark.heavy
def test_what_has_expired_is_scavenged_and_nothing_else(make_site):
    site = make_site(more=mail_section(9) + "[retention]\nvisitor_days = 30\nbooking_days = 300\n")
    alice = visit(start_at(site, "2030-06-01 09:00"), 2030)
    alice.invite("back", ["birch", WALT], *span("1000", "1100", "20350603"))
    alice.invite("call", [VERA], *span("1000", "1100", "20350604"))
    alice.save("birch", "always", *span("0800", "0900"), "RRULE:FREQ=WEEKLY")
    assert VERA in site.run("log").stdout and "Voss" in alice.events("oak")[0]
    assert all(each in site.run("mail", "queue").stdout for each in (VERA, WALT))

    alice = start_at(site, "2030-07-06 09:00").client("alice")
    wait_for(lambda: VERA not in site.run("log").stdout)
    assert "Voss" not in "".join(
        alice.events("oak") + alice.events("lodge1") + alice.events("alice")
    )
    assert [VERA in unfold(each) for each in alice.events("alice")].count(True) == 1
    assert (
        WALT in unfold(alice.events("lodge2")[0]) and VERA not in site.run("mail", "queue").stdout
    )

    alice = start_at(site, "2031-04-03 09:00").client("alice")
    wait_for(lambda: site.operations() == ["Scavenge"])
    assert [len(alice.events(x)) for x in ("oak", "lodge2", "birch", "alice")] == [0, 0, 2, 4]
    assert WALT not in site.run("mail", "queue").stdout
    assert "CANCELLED" not in site.client("bob").events("bob")[0]
