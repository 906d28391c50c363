"""Outlook's CalDAV add-in, replayed."""

from dav import NS, calendar
from events import event, values

TEN, ELEVEN, NOON = (f"20300603T{hour}0000" for hour in (10, 11, 12))
MINE = calendar("alice") + "a.ics"


class Synchronizer:
    """The Outlook CalDav Synchronizer, as its source describes it. Outlook itself is not run."""

    def __init__(self, site):
        self.client = site.client("alice", agent="CalDavSynchronizer/4.6")
        self.subject, self.sequence, self.etag = "Review", 0, None

    def save(self, start, end):
        """It rebuilds the event, claims that the room has accepted, and records only the ETag."""
        self.sequence += 1
        text = event(
            "a",
            start,
            end,
            f"SEQUENCE:{self.sequence}",
            "ORGANIZER;SCHEDULE-AGENT=CLIENT:mailto:alice@example.org",
            (
                "ATTENDEE;CUTYPE=RESOURCE;ROLE=REQ-PARTICIPANT;"
                "PARTSTAT=ACCEPTED:mailto:oak@example.org"
            ),
            "ATTENDEE;SCHEDULE-AGENT=CLIENT;PARTSTAT=NEEDS-ACTION:mailto:bob@example.org",
            title=self.subject,
        )
        condition = {"If_Match": self.etag} if self.etag else {"If_None_Match": "*"}
        answer = self.client.put(
            MINE, text.replace("Europe/London", "GMT Standard Time"), **condition
        )
        assert answer.status in (201, 204)
        self.etag = answer.headers["ETag"] or self.client.get(MINE).headers["ETag"]

    def sync(self):
        listed = self.client.query(calendar("alice")).responses[MINE]
        if listed.findtext(".//D:getetag", "", NS) != self.etag:
            self.etag = listed.findtext(".//D:getetag", "", NS)
            [self.subject] = values(listed.findtext(".//C:calendar-data", "", NS), "SUMMARY")
        return self.subject


def test_a_user_of_the_outlook_synchronizer_ends_up_seeing_a_refusal(site, bob):
    bob.save("oak", "b")
    outlook = Synchronizer(site)
    outlook.save(TEN, ELEVEN)
    assert outlook.sync() == "[Not booked: Oak Room is taken] Review"
    outlook.save(TEN, NOON)
    assert outlook.sync() == "[Not booked: Oak Room is taken] Review"
    outlook.save(ELEVEN, NOON)
    assert outlook.sync() == "Review" and not bob.is_free("oak", ELEVEN, NOON)
    assert bob.inbox() == []  # Outlook mails him itself.
