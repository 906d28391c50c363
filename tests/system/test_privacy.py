"""What reports, and a visitor's page and feed, keep to themselves."""

import re

from browsing import Reader, path_of, words
from events import values
from harness import VERA
from ruling import span

DAY = ("--from", "2030-06-03", "--to", "2030-06-03")
JOANN = "joann@guest.example"


def test_the_notes_of_a_private_event_are_for_its_owner_and_the_rooms_managers(site, alice):
    notes = "DESCRIPTION:Lunch: insulin first\\nEquipment: polygraph"
    alice.invite("a", ["oak", "terrace"], *span("1000", "1100"), notes, "CLASS:PRIVATE")

    def seen_by(user):
        reader, query = Reader(site, user), "from=2030-06-03&to=2030-06-03"
        return "".join(
            reader.get(f"/reports?kind={kind}&{query}&format={form}").text
            for kind in ("catering", "equipment")
            for form in ("html", "csv")
        )

    def printed(*more):
        return "".join(site.run("report", x, *DAY, *more).stdout for x in ("catering", "equipment"))

    def secrets(text):
        assert "Terrace" in text and "Oak Room" in text
        return set(re.findall("insulin|polygraph", text))

    assert secrets(seen_by("bob")) == secrets(printed()) == set()
    assert secrets(seen_by("max")) == {"polygraph"}
    assert secrets(seen_by("alice")) == secrets(printed("--private-notes"))
    assert secrets(seen_by("alice")) == {"insulin", "polygraph"}


def test_an_itinerary_has_no_title_that_is_private_or_names_another_guest(site, alice):
    cases = [
        ("Li Wu", "lw@guest.example", "Offer for Li Wu", False),
        ("", "ann@guest.example", "Salary talk with Ann", False),
        ("", "ann@guest.example", "Annual planning", True),
        ("", "ann2@guest.example", "Review (ANN's numbers)", False),
        ("José Núñez-Díaz", "j1@guest.example", "Contract of Nunez", False),
        ("李武", "w1@guest.example", "给李武的报价", False),
        ("Guest Speaker", "gs@other.example", "Dinner with the guest", False),
        ("Tom Lee", "tom@guest.example", "Tomorrow with Joann Lee", True),
        ("bo@acme.example", "bo@acme.example", "Acme workshop", True),
    ]
    own = f"ATTENDEE;CN=Joann Lee:mailto:{JOANN}"
    for day, (name, address, title, _) in enumerate(cases, 1):
        other = f'ATTENDEE;CN="{name}":mailto:{address}'
        when = span("1000", "1100", f"203006{day:02}")
        alice.invite(f"e{day}", ["oak"], *when, own, other, title=title)
    secret = ("CLASS:PRIVATE", "LOCATION:Clinic")
    alice.save(JOANN, "private", *span("1500", "1600"), *secret, title="Diagnosis")

    nobody = site.client(None)
    page = words(nobody.get(path_of(site, "visit", JOANN)))
    feed = nobody.get(site.feed(JOANN)).text
    assert len(values(feed, "UID")) == len(cases) + 1
    for _, _, title, shown in cases:
        assert (title in page, title in values(feed, "SUMMARY")) == (shown, shown), title
    assert not re.search("Diagnosis|Clinic", page + feed)


def test_the_feed_is_revoked_with_the_page_that_gave_it_out(site, alice):
    alice.invite("a", ["oak", VERA])
    nobody = site.client(None)

    def feed_of(page):
        feed = re.search(r"/feeds/\w+\.ics", nobody.get(page).text)[0]
        assert nobody.get(feed).status == 200
        return feed

    first = feed_of(path_of(site, "visit", VERA))
    second = feed_of(path_of(site, "visit", VERA, "--rotate"))
    assert nobody.get(first).status == 404
    assert Reader(site, "dana").post("/links", kind="visit", revoke=VERA).status == 303
    assert nobody.get(second).status == 404
