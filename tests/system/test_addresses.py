"""The ways in which clients name a user or a resource."""

import re

from dav import calendar
from events import attendee, event, unfold, values, vcalendar

MINE, BOBS = (calendar(each) + "a.ics" for each in ("alice", "bob"))


def named(text, form):
    """`form` has {0} where the name goes."""
    return re.sub(r":mailto:(\w+)@example.org", lambda m: form.format(m[1]), unfold(text))


def forms(site):
    return [
        ":mailto:{0}",
        ":MAILTO:{0}%40Example.org",
        ";EMAIL={0}@example.org:mailto:x{0}",
        ":/dav/principals/{0}/",
        ":/dav/principals/{0}%40example.org",
        f":{site.url}/dav/principals/{{0}}/",
        ";EMAIL={0}@EXAMPLE.org:urn:uuid:0f0e7d52-0000-4000-8000-00000000{0}",
    ]


def test_every_form_books_invites_and_answers(site, alice, bob):
    for form in forms(site):
        saved = alice.put(MINE, named(event("a", invite=["oak", "bob"], by="alice"), form))
        assert saved.status == 201 and not bob.is_free("oak"), form
        accepted = event("a", invite=["oak", "bob"], by="alice").replace("NEEDS-ACTION", "ACCEPTED")
        assert bob.put(BOBS, named(accepted, form)).status == 204, form
        assert unfold(alice.get(MINE).text).count("PARTSTAT=ACCEPTED") == 2, form
        assert alice.delete(MINE).status == bob.delete(BOBS).status == 204


def test_every_form_gets_free_and_busy_time(site, alice):
    alice.save("oak", "a")
    for form in forms(site):
        times = ["DTSTART:20300603T000000Z", "DTEND:20300604T000000Z"]
        lines = ["BEGIN:VFREEBUSY", *times, "ATTENDEE" + form.format("oak"), "END:VFREEBUSY"]
        question = vcalendar("METHOD:REQUEST", *lines)
        [busy] = alice.request("POST", "/dav/calendars/alice/outbox/", question).texts(
            "C:calendar-data"
        )
        assert values(busy, "FREEBUSY") == ["20300603T090000Z/20300603T100000Z"], form


def test_others_get_mail_addresses_and_an_import_is_read_the_same(site, alice, bob):
    text = event("a", invite=["oak", "bob"], by="alice")
    site.run("import", "alice", "-", stdin=named(text, ":/dav/principals/{0}/"))
    assert not bob.is_free("oak")
    alice.put(MINE, named(text, ":mailto:{0}").replace(":alice", ":ALICE").replace("Meeting", "B"))
    copy = bob.get(BOBS).text
    assert values(copy, "ORGANIZER") == ["mailto:alice@example.org"]
    assert attendee(copy, "oak")["PARTSTAT"] == "ACCEPTED"


def test_an_android_account_of_any_name_is_its_user(alice, bob):
    text = event("a", invite=["oak", "alice"], by="alice")
    alice.put(MINE, text.replace("alice@example.org", "My%20Work"))
    assert attendee(alice.get(MINE).text, "alice") and not bob.is_free("oak")


def test_no_form_lets_anyone_act_for_another(site, alice, bob):
    text = event("a", invite=["oak", "alice", "max"])
    for organizer in (
        ":mailto:bob",
        ":mailto:stranger",
        ":/dav/principals/bob/",
        ";EMAIL=alice@example.org:/dav/principals/bob/",
        ":https://elsewhere.example/dav/principals/alice/",
    ):
        line = f"ORGANIZER{organizer}\r\nEND:VEVENT"
        assert alice.put(MINE, text.replace("END:VEVENT", line)).status in (201, 204)
        assert bob.is_free("oak") and site.client("max").inbox() == [], organizer
