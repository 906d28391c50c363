"""No refusal stops DAVx5's sync, and none leaves the phone showing what was not saved."""

import pytest

from dav import NS, calendar
from events import event, values

AGENT = "DAVx5/4.5.4-ose (at.bitfire.davdroid)"
TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in (10, 11, 12, 13))
OAK = calendar("oak")
ALARM = ("BEGIN:VALARM", "ACTION:DISPLAY", "TRIGGER:-PT5M", "END:VALARM")
UNSAVABLE = [
    (event("a", ELEVEN, TEN), "date-range-invalid"),
    (event("a", TEN, ELEVEN, "RRULE:FREQ=HOURLY;COUNT=3", invite=["oak"]), "limits.finest_rule"),
    (event("a", TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=30000"), "limits.occurrences"),
    (event("a").replace("Europe/London", "Mars/Olympus"), "Mars/Olympus"),
    (event("a", "99991231T233000Z", "99991231T220000Z"), "date-range-invalid"),
    ("Dear all,", "BEGIN:VCALENDAR"),
]


class Phone:
    """Treats answers as DAVx5 does, and downloads the objects whose ETag has changed."""

    def __init__(self, site, user, path):
        self.client, self.path = site.client(user, agent=AGENT), path
        self.token, self.etags = "", {}
        self.download()

    def upload(self, name, text):
        known = {"If_Match": self.etags[name]} if name in self.etags else {"If_None_Match": "*"}
        answer = self.client.put(self.path + name, text, **known)
        tolerated = answer.status == 403 and answer.xml.find("D:need-privileges", NS) is not None
        assert answer.status in (201, 204, 409, 412) or tolerated, answer.text
        return answer

    def download(self):
        """The titles by name, and None for what has gone."""
        changes, found = self.client.sync(self.path, self.token), {}
        [self.token] = changes.texts("D:sync-token")
        for href, response in changes.responses.items():
            name, etag = href.rpartition("/")[2], response.findtext(".//D:getetag", None, NS)
            if etag != self.etags.get(name):
                found[name] = etag and values(self.client.get(href).text, "SUMMARY")[0]
                self.etags[name] = etag
        return found


@pytest.mark.parametrize("home", ["oak", "alice"])
def test_data_that_cannot_be_saved_leaves_one_note_until_it_is_mended(site, alice, bob, home):
    phone = Phone(site, "alice", calendar(home))
    for text, cause in UNSAVABLE:
        assert alice.put(calendar(home) + "a.ics", text).status == 403
        answer = phone.upload("a.ics", text)
        assert answer.status == 409 and cause in answer.text
        [(note, title)] = phone.download().items()
        assert title.startswith("[Not booked: ") and answer.xml[-1].text in title
        phone.upload("a.ics", text)
        assert phone.download() == {}
    assert bob.events("oak") == [] and site.operations() == []
    uid = note.removesuffix(".ics")
    assert phone.upload(note, event(uid, invite=["oak"])).status == 204 and bob.is_free("oak")
    assert phone.download() == {note: title}
    assert phone.upload("a.ics", event("a")).status == 201
    assert phone.download() == {"a.ics": "Meeting", note: None}


def test_a_change_that_cannot_be_saved_is_taken_back_and_explained(site, alice):
    alice.save("oak", "a")
    alice.save("oak", "b", NOON, ONE)
    phone = Phone(site, "alice", OAK)
    phone.upload("a.ics", event("a", TEN, ELEVEN, "RRULE:FREQ=HOURLY;COUNT=2"))
    fetched = phone.download()
    assert fetched.pop("a.ics") == "Meeting" and "finest_rule" in fetched.popitem()[1]

    manager = Phone(site, "max", OAK)
    assert manager.upload("a.ics", event("a", NOON, ONE)).refusal[0] == "room-taken"
    fetched = manager.download()
    assert fetched.pop("a.ics") == "Meeting" and "Oak Room is taken" in fetched.popitem()[1]


def test_anothers_booking_comes_back_and_the_reason_is_mailed(mail_site, sink):
    mail_site.client("alice").save("oak", "a", by="alice")
    phone = Phone(mail_site, "bob", OAK)
    assert phone.upload("a.ics", event("a", NOON, ONE)).refusal[0] == "not-allowed"
    assert phone.download() == {"a.ics": "Meeting"}
    assert phone.client.delete(OAK + "a.ics").refusal[0] == "not-allowed"
    assert phone.download() == {"a.ics": "Meeting"}
    letters = sink.take(mail_site)
    assert sorted(each.subject for each in letters) == [
        "Not changed: Meeting",
        "Not deleted: Meeting",
    ]
    assert all("belongs to Alice Archer" in each.text for each in letters)
    assert phone.upload("a.ics", event("a", TEN, ELEVEN, *ALARM)).status == 204  # No ORGANIZER.


def test_a_calendar_that_cannot_have_the_note_leaves_it_to_the_users_own(site, alice, bob):
    site.run("user", "share", "alice", "--with", "bob")
    own = Phone(site, "bob", calendar("bob"))
    assert Phone(site, "bob", calendar("alice")).upload("a.ics", event("a")).status == 403
    assert "for reading only" in own.download().popitem()[1] and alice.events("alice") == []


def test_a_site_that_wants_statuses_gets_them(make_site):
    site = make_site(more='refusals = "status"', users=["alice"]).start()
    phone = site.client("alice", agent=AGENT)
    assert phone.put(OAK + "a.ics", UNSAVABLE[0][0]).status == 403 and phone.events("oak") == []
