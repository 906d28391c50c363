"""Invitations from a person's own calendar (RFC 6638)."""

import re

from dav import THUNDERBIRD, calendar
from events import address, attendee, event, unfold, values, vcalendar, vevent
from harness import VERA

TEN, ELEVEN, NOON, ONE = (f"20300603T{hour}0000" for hour in (10, 11, 12, 13))
MINE, BOBS, OAK = (calendar(each) + "a.ics" for each in ("alice", "bob", "oak"))
DAILY = (TEN, ELEVEN, "RRULE:FREQ=DAILY;COUNT=3")
TUESDAY = ("20300604T100000", "20300604T110000")
SECOND = "RECURRENCE-ID;TZID=Europe/London:20300604T100000"
ALARM = "BEGIN:VALARM\r\nACTION:DISPLAY\r\nTRIGGER:-PT5M\r\nEND:VALARM\r\n"


def answering(text, name, partstat):
    return re.sub(
        rf"ATTENDEE.*:mailto:{address(name)}",
        f"ATTENDEE;PARTSTAT={partstat}:mailto:{address(name)}",
        unfold(text),
    )


def methods(client):
    return [values(each, "METHOD")[0] for each in client.inbox()]


def test_a_room_answers_in_the_same_transaction(alice, bob):
    saved = alice.save("alice", "a", invite=["OAK@example.org"], by="alice")
    assert saved.headers["ETag"] is None and saved.headers["Schedule-Tag"]
    assert attendee(alice.get(MINE).text, "oak") == {
        "PARTSTAT": "ACCEPTED",
        "SCHEDULE-STATUS": "2.0",
    }
    assert [attendee(each, "oak") for each in alice.inbox()] == [{"PARTSTAT": "ACCEPTED"}]
    assert values(bob.get(OAK).text, "SUMMARY") == ["Meeting"] and not bob.is_free("oak")
    assert alice.delete(MINE).status == 204
    assert bob.get(OAK).status == 404 and bob.is_free("oak")


def test_a_declined_room_is_marked_for_the_organizer_alone_and_tried_again(site, alice, bob):
    site.client("max").save("oak", "first")
    answered = alice.invite("a", ["oak", "birch", "bob"])
    assert attendee(answered, "oak") == {
        "PARTSTAT": "DECLINED",
        "SCHEDULE-STATUS": "2.0",
        "X-CAVIAR-REFUSED": "room-taken",
    }
    assert values(answered, "SUMMARY") == ["[Not booked: Oak Room is taken] Meeting"]
    assert values(alice.inbox()[0], "COMMENT")[0].startswith(
        "Oak Room is taken on Mon 3 Jun 2030, 10:00-11:00, by Max"
    )
    site.run("user", "share", "alice", "--with", "bob")
    for text in (
        bob.get(BOBS).text,
        bob.get(calendar("birch") + "a.ics").text,
        bob.get(MINE).text,
        *bob.inbox(),
        bob.get(site.feed("alice")).text,
    ):
        assert values(text, "SUMMARY") == ["Meeting"]
    site.client("max").delete(calendar("oak") + "first.ics")
    alice.put(MINE, answered)
    assert values(alice.get(MINE).text, "SUMMARY") == ["Meeting"] and "REFUSED" not in unfold(
        alice.get(MINE).text
    )
    assert not bob.is_free("oak")


def test_a_moved_invitation_frees_its_old_time_even_if_the_new_is_declined(alice, bob):
    bob.save("oak", "b", NOON, ONE)
    alice.invite("a", ["oak"])
    assert attendee(alice.invite("a", ["oak"], NOON, ONE), "oak")["PARTSTAT"] == "DECLINED"
    assert bob.is_free("oak")
    assert values(alice.inbox()[-1], "COMMENT")[0].endswith("It is no longer held at the old time.")


def test_a_colleague_is_invited_answers_and_is_told_of_changes(site, alice, bob):
    statuses = alice.invite("a", ["bob", "max", "nobody", VERA])
    assert [attendee(statuses, each)["SCHEDULE-STATUS"] for each in ("bob", "nobody", VERA)] == [
        "1.2",
        "3.7",
        "5.2",
    ]
    tag = alice.get(MINE).headers["Schedule-Tag"]
    copy = bob.get(BOBS)
    assert "SCHEDULE-STATUS" not in unfold(copy.text)
    accepted = answering(copy.text, "bob", "ACCEPTED").replace("END:VEVENT", ALARM + "END:VEVENT")
    assert bob.put(BOBS, accepted, If_Schedule_Tag_Match=copy.headers["Schedule-Tag"]).status == 204
    assert methods(alice) == ["REPLY"] and "VALARM" not in alice.get(MINE).text
    assert attendee(site.client("max").events("max")[0], "bob")["PARTSTAT"] == "ACCEPTED"

    # The organizer's client has not seen the answer, and does not undo it.
    renamed = event("a", title="Renamed", invite=["bob"], by="alice")
    assert alice.put(MINE, renamed, If_Schedule_Tag_Match=tag).status == 204
    assert alice.put(MINE, renamed, If_Schedule_Tag_Match=tag).status == 412
    assert attendee(alice.get(MINE).text, "bob")["PARTSTAT"] == "ACCEPTED"
    assert values(bob.get(BOBS).text, "SUMMARY") == ["Renamed"] and "VALARM" in bob.get(BOBS).text
    assert methods(site.client("max")) == ["REQUEST", "CANCEL"]

    alice.invite("a", ["bob"], NOON, ONE)
    assert attendee(bob.get(BOBS).text, "bob")["PARTSTAT"] == "NEEDS-ACTION" and values(
        bob.get(BOBS).text, "SEQUENCE"
    ) == ["1"]
    assert bob.put(BOBS, answering(copy.text, "bob", "TENTATIVE")).status == 403  # To the old time.
    assert attendee(alice.get(MINE).text, "bob")["PARTSTAT"] == "NEEDS-ACTION"
    alice.delete(MINE)
    assert methods(bob) == ["REQUEST"] * 3 + ["CANCEL"] and values(
        bob.get(BOBS).text, "STATUS"
    ) == ["CANCELLED"]
    [message, *_] = bob.propfind("/dav/calendars/bob/inbox/", depth=1).names
    assert bob.delete("/dav/calendars/bob/inbox/" + message).status == 204
    assert bob.put("/dav/calendars/bob/inbox/x.ics", event("x")).status == 403


def test_a_save_that_changes_nothing_relevant_sends_nothing(site, alice, bob):
    text = alice.invite("a", ["oak", "bob"])
    before = [bob.get(BOBS).headers["ETag"], bob.inbox(), alice.inbox(), site.operations()]
    alice.put(
        MINE,
        text.replace("20300101T", "20300102T").replace(
            "END:VEVENT", f"X-MOZ-GENERATION:2\r\n{ALARM}END:VEVENT"
        ),
    )
    alice.invite("a", ["bob", "oak"], "20300603T090000Z", "20300603T100000Z")
    assert [bob.get(BOBS).headers["ETag"], bob.inbox(), alice.inbox(), site.operations()] == before
    alice.put(MINE, unfold(text).replace(":mailto:bob", ";SCHEDULE-FORCE-SEND=REQUEST:mailto:bob"))
    assert methods(bob) == ["REQUEST"] * 2


def test_deleting_an_invitation_declines_it_unless_the_client_says_not_to(site, alice, bob):
    alice.invite("a", ["bob", "max"])
    copy = bob.get(BOBS).text
    bob.delete(BOBS)
    site.client("max").delete(calendar("max") + "a.ics", Schedule_Reply="F")
    assert [attendee(alice.get(MINE).text, each)["PARTSTAT"] for each in ("bob", "max")] == [
        "DECLINED",
        "NEEDS-ACTION",
    ]
    alice.invite("a", ["bob", "max"], title="Renamed")
    assert bob.events("bob") == []
    bob.put(BOBS, answering(copy, "bob", "ACCEPTED"))
    assert attendee(alice.get(MINE).text, "bob")["PARTSTAT"] == "ACCEPTED"


def test_single_occurrences_may_have_other_participants_and_other_answers(site, alice, bob):
    alice.put(
        MINE,
        vcalendar(
            vevent("a", *DAILY, invite=["oak", "bob"], by="alice"),
            vevent("a", *TUESDAY, SECOND, invite=["birch", "bob", "max"], by="alice"),
        ),
    )
    assert [bob.is_free(room, *TUESDAY) for room in ("oak", "birch")] == [True, False]
    assert [len(bob.busy(calendar(room))) for room in ("oak", "birch")] == [2, 1]
    assert "RRULE" not in site.client("max").events("max")[0]
    bob.put(BOBS, bob.get(BOBS).text.replace("RRULE", "EXDATE:20300605T090000Z\r\nRRULE"))
    answered = alice.get(MINE).text
    assert values(answered, "RECURRENCE-ID") == ["20300604T100000", "20300605T100000"]
    assert [attendee(answered, "bob", entry)["PARTSTAT"] for entry in range(3)] == [
        "NEEDS-ACTION",
        "NEEDS-ACTION",
        "DECLINED",
    ]
    assert len(bob.busy(calendar("oak"))) == 2


def test_an_answer_to_a_series_leaves_its_other_occurrences_alone(alice, bob):
    alice.invite("a", ["bob"], *DAILY)
    accepted = answering(bob.get(BOBS).text, "bob", "ACCEPTED")
    single = answering(
        vevent("a", *TUESDAY, SECOND, invite=["bob"], by="alice"), "bob", "TENTATIVE"
    )
    bob.put(BOBS, accepted.replace("END:VCALENDAR", single + "\r\nEND:VCALENDAR"))
    assert [attendee(alice.get(MINE).text, "bob", entry)["PARTSTAT"] for entry in range(2)] == [
        "ACCEPTED",
        "TENTATIVE",
    ]
    bob.put(BOBS, accepted)
    assert attendee(alice.get(MINE).text, "bob", 1)["PARTSTAT"] == "ACCEPTED"


def test_reusing_someone_elses_uid_takes_over_nothing(site, alice, bob):
    alice.invite("a", ["oak", "max"])
    before = [alice.get(MINE).text, site.client("max").events("max")]
    answered = bob.invite("a", ["oak", "max", "alice"], NOON, ONE, title="Takeover")
    assert attendee(answered, "oak")["PARTSTAT"] == "ACCEPTED"
    assert [attendee(answered, each)["SCHEDULE-STATUS"] for each in ("max", "alice")] == [
        "5.3",
        "5.3",
    ]
    assert len({values(each, "UID")[0] for each in bob.events("oak")}) == 2
    bob.delete(BOBS)
    bob.put(
        BOBS, answering(event("a", invite=["oak", "max", "bob"], by="alice"), "max", "DECLINED")
    )
    bob.delete(BOBS)
    assert [alice.get(MINE).text, site.client("max").events("max")] == before and not bob.is_free(
        "oak"
    )


def test_an_attendees_copy_books_nothing_and_nothing_is_sent_in_anothers_name(site, alice, bob):
    mailed = event("a", invite=["oak", "bob", "max"], by="boss@elsewhere.example")
    assert bob.put(BOBS, mailed).headers["ETag"] and bob.is_free("oak")
    assert bob.save("oak", "b", invite=["max"], by="alice").status == 201
    assert values(bob.events("oak")[0], "ORGANIZER") == ["mailto:alice@example.org"]
    assert site.client("max").inbox() == alice.inbox() == []
    assert alice.delete(calendar("oak") + "b.ics").status == 403


def test_an_import_books_the_rooms_and_invites_nobody(site, alice, bob):
    site.run("import", "alice", "-", stdin=event("a", invite=["oak", "bob"], by="alice"))
    assert not bob.is_free("oak") and bob.inbox() == bob.events("bob") == []


def test_a_manager_who_deletes_the_rooms_copy_frees_it(site, alice, bob):
    alice.invite("a", ["oak", "bob"])
    assert bob.delete(OAK).status == 403
    assert "copy of an invitation" in site.client("max").put(OAK, event("a", NOON, ONE)).refusal[1]
    assert site.client("max").delete(OAK).status == 204
    answered = alice.get(MINE).text
    assert (
        attendee(answered, "oak")["PARTSTAT"]
        == attendee(bob.get(BOBS).text, "oak")["PARTSTAT"]
        == "DECLINED"
    )
    assert values(answered, "SUMMARY") == ["[Not booked: Oak Room was taken off] Meeting"]
    assert values(alice.inbox()[-1], "COMMENT") == [
        "Max Meyer took Oak Room off this event. Saving it asks again."
    ]
    dismissed = answered.replace(
        "END:VEVENT", f"X-MOZ-LASTACK:20300603T080000Z\r\n{ALARM}END:VEVENT"
    )
    assert alice.put(MINE, dismissed).status == 204 and bob.is_free("oak")


def test_the_organizer_may_move_the_rooms_copy(site, alice, bob):
    bob.save("oak", "b", NOON, ONE)
    alice.invite("a", ["oak", "bob"])
    copy = alice.get(OAK).text
    clashing = copy.replace(ELEVEN, ONE)
    assert alice.put(OAK, clashing).refusal[0] == "room-taken" and not bob.is_free("oak")
    assert site.client("alice", agent=THUNDERBIRD).put(OAK, clashing).status == 204
    assert len(alice.events("oak")) == 3
    assert alice.put(OAK, copy.replace(ELEVEN, NOON).replace(TEN, ELEVEN)).status == 204
    assert (
        values(alice.get(MINE).text, "DTSTART") == values(bob.get(BOBS).text, "DTSTART") == [ELEVEN]
    )
    assert len(alice.events("oak")) == 2


def test_a_room_keeps_its_bookings_when_its_address_changes(site, alice, bob):
    alice.invite("a", ["oak"])
    site.edit('name = "Oak Room"', 'name = "Oak Room", email = "oakroom@example.org"')
    site.reload()
    assert (
        attendee(alice.invite("a", ["oak"], title="Renamed"), "oakroom")["PARTSTAT"] == "ACCEPTED"
    )
    assert not bob.is_free("oak")


def test_an_override_of_a_private_series_is_private_in_another_room(alice, bob):
    alice.put(
        MINE,
        vcalendar(
            vevent("a", *DAILY, "CLASS:PRIVATE", invite=["oak"], by="alice"),
            vevent("a", *TUESDAY, SECOND, invite=["birch"], by="alice"),
        ),
    )
    assert [values(each, "SUMMARY") for each in bob.events("birch")] == [["Busy"]]


def test_an_occurrence_that_was_declined_is_cancelled_with_its_series(alice, bob):
    text = alice.invite("a", ["oak", "bob"], *DAILY)
    tag = alice.get(MINE).headers["Schedule-Tag"]
    bob.put(BOBS, bob.get(BOBS).text.replace("RRULE", "EXDATE:20300604T090000Z\r\nRRULE"))
    assert alice.put(MINE, text, If_Schedule_Tag_Match=tag).status == 204
    assert not bob.is_free("oak", *TUESDAY)
    alice.put(MINE, alice.get(MINE).text.replace("RRULE", "STATUS:CANCELLED\r\nRRULE"))
    assert bob.is_free("oak", *TUESDAY)


def test_an_attendee_may_refile_their_copy_but_not_move_the_meeting(alice, bob):
    alice.invite("a", ["oak", "bob"])
    copy = bob.get(BOBS).text
    assert "Only the organizer" in bob.put(BOBS, copy.replace(ELEVEN, NOON)).refusal[1]
    other = "/dav/calendars/bob/other/"
    bob.request("MKCALENDAR", other)
    bob.put(other + "a.ics", copy)
    bob.delete(BOBS)
    assert (
        attendee(alice.invite("a", ["oak", "bob"], title="Renamed"), "bob")["PARTSTAT"]
        == "NEEDS-ACTION"
    )
    assert values(bob.get(other + "a.ics").text, "SUMMARY") == ["Renamed"]
    assert "in the calendar of alice already" in alice.save("birch", "a", invite=["bob"]).refusal[1]


def test_a_colleagues_answer_costs_nobody_else_their_bed_or_lunch(site, alice, bob):
    alice.invite("stay", ["lodge1", "lodge2", "bob", "max"])
    assert bob.delete(calendar("bob") + "stay.ics").status == 204
    assert len(alice.events("lodge2")) == 1
    alice.invite("a", ["terrace", "bob"])
    bob.put(BOBS, answering(bob.get(BOBS).text, "bob", "DECLINED"))
    assert bob.save("terrace", "rest", TEN, ELEVEN, "DESCRIPTION:Seats: 5").status == 201
    accepted = answering(bob.get(BOBS).text, "bob", "ACCEPTED")
    assert bob.put(BOBS, accepted).refusal[0] == "dining-full"
    site.client("bob", agent=THUNDERBIRD).put(BOBS, accepted)
    assert any("Not booked: Terrace" in each for each in bob.events("bob"))
    assert attendee(alice.get(MINE).text, "terrace")["PARTSTAT"] == "ACCEPTED"


def test_someone_who_gets_a_removed_users_name_gets_none_of_their_invitations(site, alice, bob):
    alice.invite("a", ["oak", "bob", VERA])
    assert len(bob.events("bob")) == len(bob.inbox()) == 1
    site.run("user", "remove", "bob")
    site.run(
        "user", "add", "bob", "--email", "robert@example.org", "--password-stdin", stdin="secret"
    )
    site.run("visitor", "remove", VERA, "--from", "2030-06-03", "--to", "2030-06-03")
    assert bob.events("bob") == bob.inbox() == []
