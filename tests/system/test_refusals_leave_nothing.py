"""An action that is refused half-way leaves none of its writes behind."""

from browsing import Reader, around_noon, forms, from_now, path_of
from ruling import give


def test_an_extension_that_is_refused_does_not_check_the_meeting_in(make_site):
    site = around_noon(give(make_site(), "oak", "check_in_minutes = 10")).start()
    site.client("alice").invite("a", ["oak"], from_now(-5), from_now(10))
    site.client("bob").invite("b", ["oak"], from_now(30), from_now(60))
    door, screen = path_of(site, "display", "oak"), Reader(site)
    [(key,)] = site.sql(
        "SELECT id || '-' || ends FROM objects JOIN occurrences ON object = id"
        " WHERE uid = 'a' AND origin IS NOT NULL"
    )
    assert screen.post(door, do="extend", key=key, minutes=30).status == 409
    assert "Check in" in forms(screen.get(door)) and "Check-In" not in site.operations()
    assert screen.post(door, do="extend", key=key, minutes=15).status == 303
    assert "Check in" not in forms(screen.get(door)) and "Check-In" in site.operations()


def test_a_booking_that_is_refused_at_the_door_makes_no_owner(make_site):
    site = around_noon(make_site()).start()
    site.client("alice").invite("a", ["oak"], from_now(-5), from_now(10))
    before = site.sql("SELECT name FROM users ORDER BY name")
    assert Reader(site).post(path_of(site, "display", "oak"), do="book", minutes=15).status == 409
    assert site.sql("SELECT name FROM users ORDER BY name") == before
