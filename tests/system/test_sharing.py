"""Shared calendars and assistants."""

from dav import NS, calendar
from events import unfold, values

TEN, ELEVEN = "20300603T100000", "20300603T110000"
MINE = calendar("alice") + "a.ics"


def test_sharing_for_reading_and_acting_for_someone(site, alice, bob):
    alice.save("alice", "private", TEN, ELEVEN, "CLASS:PRIVATE", title="Doctor")

    def share(level, *members):
        hrefs = "".join(f"<D:href>/dav/principals/{each}/</D:href>" for each in members)
        return alice.xml(
            "PROPPATCH",
            f"/dav/principals/alice/calendar-proxy-{level}/",
            "D:propertyupdate",
            f"<D:set><D:prop><D:group-member-set>{hrefs}</D:group-member-set></D:prop></D:set>",
        )

    assert share("read", "bob").texts("D:status") == ["HTTP/1.1 200 OK"]
    assert [values(each, "SUMMARY") for each in bob.events("alice")] == [["Busy"]]
    assert (
        bob.save("alice", "a").status == bob.propfind("/dav/calendars/alice/inbox/").status == 403
    )
    assert site.url + "/dav/calendars/alice/" in bob.propfind(
        "/dav/principals/bob/", "<C:calendar-home-set/>"
    ).texts("D:href")
    grab = bob.xml(
        "PROPPATCH",
        "/dav/principals/alice/calendar-proxy-write/",
        "D:propertyupdate",
        (
            "<D:set><D:prop><D:group-member-set><D:href>/dav/principals/bob/</D:href>"
            "</D:group-member-set></D:prop></D:set>"
        ),
    )
    assert grab.texts("D:status") == ["HTTP/1.1 403 Forbidden"]

    share("write", "bob")
    expanded = bob.xml(
        "REPORT",
        "/dav/principals/bob/",
        "D:expand-property",
        (
            f'<D:property name="calendar-proxy-write-for" namespace="{NS["CS"]}"><D:property'
            ' name="displayname"/></D:property>'
        ),
    )
    assert expanded.texts("D:displayname") == ["Alice Archer"]
    assert bob.save("alice", "a", invite=["oak", "max"], by="bob").status == 201
    assert 'SENT-BY="mailto:bob@example.org":mailto:alice@example.org' in unfold(
        site.client("max").inbox()[0]
    )
    assert "by Alice Archer" in site.client("max").save("oak", "b").refusal[1]
    assert site.run("log").stdout.split("\t")[1] == "bob"
    assert bob.delete(calendar("alice") + "private.ics").status == 403
    site.run("user", "unshare", "alice", "--with", "bob")
    assert bob.get(MINE).status == 403
