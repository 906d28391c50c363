"""Meetings whose copies are stored in parts: they read and change like any other."""

import re
from datetime import date, timedelta

import pytest

from dav import NS, calendar
from events import attendee, unfold, values, vcalendar, vevent
from harness import VERA, WALT, wait_for
from mailing import answer_to, deliver, mail_section
from ruling import span, start_at
from test_formats import stored_site

CROWD = [f"p{number}" for number in range(55)]
PEOPLE = ["bob", "carol", *CROWD[:10]]
AGENDA = "DESCRIPTION:" + "The agenda. " * 30
ALARM = "BEGIN:VALARM\r\nACTION:DISPLAY\r\nDESCRIPTION:Go\r\nTRIGGER:-PT9M\r\nEND:VALARM\r\n"


def monday(week):
    return f"{date(2030, 6, 3) + timedelta(weeks=week):%Y%m%d}"


def at(name, week):
    return f"{name};TZID=Europe/London:{monday(week)}T100000"


def changed(week, invite, times=("1000", "1100"), title=None):
    when, title = span(*times, monday(week)), title or f"Week {week}"
    lines = (at("RECURRENCE-ID", week), AGENDA)
    return vevent("all", *when, *lines, title=title, invite=["oak", *invite], by="alice")


def series(invite=PEOPLE, *more, dates=3, title="All hands"):
    lines = (*span("1000", "1100", monday(0)), "RRULE:FREQ=WEEKLY;COUNT=30", AGENDA)
    master = vevent("all", *lines, title=title, invite=["oak", *invite], by="alice")
    return vcalendar(master, *(changed(week + 1, invite) for week in range(dates)), *more)


def path(name):
    return calendar(name) + "all.ics"


def save(client, text, **headers):
    answer = client.put(path(client.user), text, **headers)
    assert answer.status in (201, 204), answer.text
    return answer


def read(client):
    return client.get(path(client.user))


def answering(text, name, partstat):
    return re.sub(rf"PARTSTAT=[A-Z-]+(.*:mailto:{name}@)", rf"PARTSTAT={partstat}\1", unfold(text))


def answers(text, name):
    count = unfold(text).count(f":mailto:{name}@")
    return [attendee(text, name, each)["PARTSTAT"] for each in range(count)]


def stored_bytes(site):
    columns = {
        "texts": "data",
        "shared_texts": "data",
        "copy_parts": "own",
        "invitations": "sent",
        "letters": "calendar",
    }
    sums = (f"SELECT coalesce(sum(length({b})), 0) FROM {a}" for a, b in columns.items())
    return sum(site.sql(each)[0][0] for each in sums)


def stored_text(site):
    tables = ("texts", "shared_texts", "copy_parts", "invitations", "letters")
    rows = (row for table in tables for row in site.sql(f"SELECT * FROM {table}"))
    return unfold(" ".join(str(each) for row in rows for each in row))


def add_crowd(site):
    """With Bob's password, since hashing one for each would take long."""
    for name in CROWD:
        site.sql(
            f"INSERT INTO users SELECT '{name}', '{name}@example.org', '{name}', 0, password"
            " FROM users WHERE name = 'bob'"
        )
        site.sql(
            "INSERT INTO calendars (owner, name, role, components, epoch)"
            f" SELECT '{name}', name, role, components, '{name}' || name"
            " FROM calendars WHERE owner = 'bob'"
        )
    return site


@pytest.fixture
def office(make_site):
    site = add_crowd(make_site()).start()
    return site, *(site.client(each) for each in ("alice", "bob", "carol"))


def test_storage_grows_with_the_meeting_and_not_with_its_copies(office):
    site, alice, bob, carol = office
    everyone = ["bob", "carol", *CROWD]
    save(alice, series(everyone, dates=10))
    one = len(read(alice).text)
    assert stored_bytes(site) < 2 * one
    for each in (bob, carol):
        save(each, answering(read(each).text, each.user, "ACCEPTED"))
    save(alice, series(everyone, dates=11))
    assert alice.delete(path("alice")).status == 204
    assert stored_bytes(site) < 2 * one
    assert values(read(bob).text, "STATUS") == ["CANCELLED"] * 12
    messages = sorted((values(x, "METHOD")[0], len(values(x, "ATTENDEE"))) for x in bob.inbox())
    assert messages == [("CANCEL", 12 * 58), ("REQUEST", 11 * 58), ("REQUEST", 12 * 58)]
    assert bob.busy(calendar("bob")) == []


def test_a_copy_is_the_organizers_event_without_its_private_parts(office):
    _, alice, bob, _ = office
    save(alice, series().replace("END:VEVENT", ALARM + "END:VEVENT"))
    expected = re.sub(r";SCHEDULE-STATUS=[\d.]+", "", unfold(read(alice).text)).replace(ALARM, "")
    copy = read(bob).text
    assert unfold(copy) == expected == unfold(bob.get(path("oak")).text)
    assert bob.propfind(path("bob"), "<D:getcontentlength/>").texts("D:getcontentlength") == [
        str(len(copy))
    ]
    assert [each.replace("\r", "") for each in bob.events("bob")] == [copy.replace("\r", "")]


def test_an_answer_reaches_every_copy_with_a_new_etag_and_the_same_schedule_tag(office):
    _, alice, bob, carol = office
    save(alice, series())
    before = read(carol)
    token = carol.sync(calendar("carol")).xml.findtext("D:sync-token", "", NS)
    sent = read(bob).text
    assert save(bob, sent).headers["ETag"] == read(bob).headers["ETag"]
    assert carol.sync(calendar("carol"), token).names == []

    save(bob, answering(sent, "bob", "ACCEPTED"))
    after = read(carol)
    assert answers(after.text, "bob") == answers(read(alice).text, "bob") == ["ACCEPTED"] * 4
    assert after.headers["Schedule-Tag"] == before.headers["Schedule-Tag"]
    assert carol.sync(calendar("carol"), token).names == ["all.ics"]
    assert carol.put(path("carol"), before.text, If_Match=before.headers["ETag"]).status == 412
    save(carol, answering(before.text, "carol", "DECLINED"))
    assert answers(read(carol).text, "bob") == ["ACCEPTED"] * 4
    assert answers(read(bob).text, "carol") == ["DECLINED"] * 4
    assert (len(bob.busy(calendar("bob"))), carol.busy(calendar("carol"))) == (30, [])

    etag = read(bob).headers["ETag"]
    save(alice, read(alice).text.replace("END:VEVENT", ALARM + "END:VEVENT"))
    save(alice, series(PEOPLE[::-1]), If_Schedule_Tag_Match=read(alice).headers["Schedule-Tag"])
    assert read(bob).headers["ETag"] == etag and len(bob.inbox()) == 1


def test_in_a_crowd_the_answers_of_others_do_not_fail_an_if_match(office):
    _, alice, bob, carol = office
    save(alice, series(["bob", "carol", *CROWD], dates=1))
    before = read(carol)
    etag = before.headers["ETag"]
    save(bob, answering(read(bob).text, "bob", "ACCEPTED"))
    after = carol.get(path("carol"), If_None_Match=etag)
    assert after.status == 200 and answers(after.text, "bob") == ["ACCEPTED"] * 2
    save(carol, answering(before.text, "carol", "TENTATIVE"), If_Match=etag)
    assert answers(read(carol).text, "bob") == ["ACCEPTED"] * 2
    assert carol.put(path("carol"), before.text, If_Match=etag).status == 412


def test_own_changes_survive_answers_and_own_settings_survive_updates(office):
    _, alice, bob, carol = office
    save(alice, series())
    own = answering(read(bob).text, "bob", "ACCEPTED").replace("Week 2", "My week")
    extra = f"CATEGORIES:Mine\r\n{at('EXDATE', 9)}\r\nATTENDEE:mailto:{WALT}\r\n"
    own = own.replace("END:VEVENT", extra + ALARM + "END:VEVENT", 1)
    single = changed(7, PEOPLE, title="All hands").replace("END:VEVENT", "COLOR:red\r\nEND:VEVENT")
    save(bob, own.replace("END:VCALENDAR", single + "\r\nEND:VCALENDAR"))
    one_date = answering(changed(7, PEOPLE, title="All hands"), "carol", "DECLINED")
    save(carol, read(carol).text.replace("END:VCALENDAR", one_date + "\r\nEND:VCALENDAR"))
    text = read(bob).text
    assert "My week" in text and WALT in unfold(text) and WALT not in unfold(read(carol).text)
    assert answers(text, "carol") == ["NEEDS-ACTION"] * 4 + ["DECLINED"]

    save(alice, series(PEOPLE, changed(5, PEOPLE, ("1400", "1500"))))
    text = read(bob).text
    assert "My week" not in text and "-PT9M" in text and "Mine" in values(text, "CATEGORIES")
    assert values(text, "COLOR") == ["red"]
    assert values(text, "EXDATE") == [f"{monday(9)}T100000"]
    busy = [each[:13] for each in bob.busy(calendar("bob"))]
    assert len(busy) == 29 and f"{monday(5)}T1300" in busy
    assert "VALARM" not in read(carol).text and len(carol.busy(calendar("carol"))) == 29


def test_a_copy_stays_in_step_in_another_calendar(office):
    _, alice, bob, carol = office
    save(alice, series())
    work = "/dav/calendars/bob/work/"
    assert bob.request("MKCALENDAR", work).status == 201
    assert bob.request("MOVE", path("bob"), Destination=work + "x.ics").status == 201
    save(carol, answering(read(carol).text, "carol", "ACCEPTED"))
    assert answers(bob.get(work + "x.ics").text, "carol") == ["ACCEPTED"] * 4
    assert (len(bob.busy(work)), bob.busy(calendar("bob"))) == (30, [])
    assert bob.delete(work + "x.ics").status == 204
    assert answers(read(carol).text, "bob") == ["DECLINED"] * 4


def test_someone_sees_only_the_dates_to_which_they_are_invited(office):
    _, alice, bob, carol = office
    few = ["bob", *CROWD[:10]]
    secret = changed(5, ["carol", "p20"], title="Appraisals")
    save(alice, series(few, secret))
    assert values(read(carol).text, "SUMMARY") == ["Appraisals"]
    assert len(values(read(carol).text, "ATTENDEE")) == 3
    save(carol, answering(read(carol).text, "carol", "ACCEPTED"))
    guessed = changed(5, few) + "\r\nEND:VCALENDAR"
    save(bob, read(bob).text.replace("END:VCALENDAR", guessed))
    save(carol, answering(read(carol).text, "carol", "TENTATIVE"))
    assert not re.search("Appraisals|p20@|carol@", unfold(read(bob).text + "".join(bob.inbox())))

    save(alice, series(few))
    assert values(read(carol).text, "STATUS") == ["CANCELLED"]
    assert "bob@" not in unfold(read(carol).text + "".join(carol.inbox()))


def test_a_property_named_like_a_placeholder_fetches_nothing(office):
    _, alice, bob, carol = office
    forged = "CAVIAR-SHARED:ATTENDEE series series\r\n"
    save(alice, series(CROWD[:10], changed(5, ["bob"])).replace("SUMMARY", forged + "SUMMARY"))
    alarm = ALARM.replace("TRIGGER", forged + "TRIGGER")
    save(bob, read(bob).text.replace("END:VEVENT", forged + alarm + "END:VEVENT"))
    save(alice, series(CROWD[:10], changed(5, ["bob"], title="New")))
    assert values(read(bob).text, "ATTENDEE") == [f"mailto:{x}@example.org" for x in ("oak", "bob")]


def test_a_private_meeting_is_masked_in_the_rooms_copy(office):
    _, alice, bob, _ = office
    save(alice, series().replace("SUMMARY", "CLASS:PRIVATE\r\nSUMMARY"))
    assert not re.search("agenda|ATTENDEE|All hands", bob.get(path("oak")).text)
    assert "agenda" in read(bob).text


def test_shared_texts_go_with_their_last_user_and_check_reports_damage(office):
    site, alice, bob, carol = office
    save(alice, series(["bob", "carol", "x", "y"], dates=5))
    save(bob, answering(read(bob).text, "bob", "ACCEPTED"))
    assert alice.delete(path("alice")).status == 204
    assert site.sql("SELECT count(*) FROM shared_texts") != [(0,)]
    for each in (bob, carol):
        inbox = f"/dav/calendars/{each.user}/inbox/"
        for place in [path(each.user), *(inbox + name for name in each.query(inbox).names)]:
            assert each.delete(place).status == 204
    assert site.sql("SELECT count(*) FROM shared_texts") == [(0,)]

    site.sql("INSERT INTO shared_texts VALUES ('stray', 'text')")
    assert "no object uses the shared text stray" in site.run("check", status=1).stdout
    site.sql("DELETE FROM shared_texts")


def test_a_backup_and_an_export_have_whole_copies(office, make_site):
    site, alice, bob, _ = office
    save(alice, series())
    save(bob, answering(read(bob).text, "bob", "ACCEPTED"))
    copy = read(bob)
    assert answers(site.run("export", "bob").stdout, "bob") == ["ACCEPTED"] * 4
    site.run("backup", site.folder / "backup")
    for postgres in {site.postgres, None}:
        other = make_site(postgres=postgres, users=[])
        other.run("restore", site.folder / "backup")
        assert read(other.start().client("bob")).text == copy.text


def test_guests_get_whole_mails_that_are_not_stored_whole(make_site, sink):
    site = add_crowd(make_site(more=mail_section(sink.port))).start()
    alice = site.client("alice")
    invited = [*CROWD[:20], VERA, WALT]
    save(alice, series(invited, dates=10))
    mails = {each.to: each for each in sink.take(site)}
    assert len(mails) == 22
    assert attendee(read(alice).text, VERA, 10)["SCHEDULE-STATUS"] == "1.1"
    assert stored_bytes(site) < 22 * len(read(alice).text) / 2
    assert len(values(mails["p1@example.org"].calendar, "ATTENDEE")) == 11 * 23
    seen = {"mailto:oak@example.org", f"mailto:{VERA}"}
    assert set(values(mails[VERA].calendar, "ATTENDEE")) == seen
    assert set(values(site.run("export", VERA).stdout, "ATTENDEE")) == seen
    assert attendee(mails[VERA].calendar, VERA, 10)["RSVP"] == "TRUE"
    assert "Oak" in values(mails[VERA].calendar, "LOCATION")[10]

    save(alice, series(invited, changed(20, invited, ("1400", "1500")), dates=10))
    updates = {each.to: each for each in sink.take(site)}
    assert values(updates[WALT].calendar, "SUMMARY") == ["Week 20"]
    assert len(values(updates["p1@example.org"].calendar, "ATTENDEE")) == 23
    assert VERA not in unfold(updates[WALT].calendar)
    deliver(site, answer_to(updates[VERA], VERA, "ACCEPTED", at("RECURRENCE-ID", 20)))
    assert attendee(read(site.client("p1")).text, VERA, -1)["PARTSTAT"] == "ACCEPTED"

    sink.take(site)
    assert alice.delete(path("alice")).status == 204
    for mail in sink.take(site):
        assert values(mail.calendar, "METHOD") == ["CANCEL"]
        assert values(mail.calendar, "ATTENDEE") == [f"mailto:{mail.to}"]
        del mails[mail.to]
    assert mails == {}


def test_many_mails_rewrite_the_event_once_although_one_of_them_waits(make_site, sink):
    site = make_site(more=mail_section(sink.port)).start()
    alice, guests = site.client("alice"), [f"g{number}@guest.example" for number in range(25)]
    sink.replies[guests[-1]] = "450 Later"
    save(alice, series(guests, dates=1))
    wait_for(lambda: unfold(read(alice).text).count("SCHEDULE-STATUS=1.1") == 2 * 24)
    assert attendee(read(alice).text, guests[-1])["SCHEDULE-STATUS"] == "1.0"
    assert site.sql("SELECT echo FROM objects WHERE flags & 4 <> 0") == [(1,)]


def test_no_shared_text_names_a_forgotten_visitor(make_site, sink):
    site = add_crowd(make_site(more=mail_section(sink.port))).start()
    alice, bob = site.client("alice"), site.client("bob")
    text = series([*PEOPLE, VERA, WALT], title="With Vera Quill")
    save(alice, text.replace(f":mailto:{VERA}", f";CN=Vera Quill:mailto:{VERA}"))
    save(bob, answering(read(bob).text, "bob", "ACCEPTED"))
    save(alice, series(PEOPLE[1:] + [VERA, WALT], title="With Vera Quill"))
    sink.take(site)
    site.run("visitor", "forget", VERA)
    sink.take(site)
    assert not re.search("quill|vera", stored_text(site), re.I)
    assert answers(read(bob).text, "bob") == ["ACCEPTED"] * 4
    assert site.sql("SELECT count(DISTINCT outline) FROM copy_parts")[0][0] < 8
    assert alice.delete(path("alice")).status == 204
    [cancellation] = site.client("carol").inbox()
    assert "forgotten.invalid" in unfold(cancellation)
    assert "SCHEDULE-AGENT" not in unfold(cancellation)


def test_retention_reaches_the_lines_that_a_copy_shares_but_does_not_show(make_site):
    site = add_crowd(make_site(more="[retention]\nvisitor_days = 30\nbooking_days = 300\n"))
    alice = start_at(site, "2030-06-01 09:00").client("alice")
    save(alice, series([*CROWD[:10], VERA], changed(5, ["bob"])))
    save(alice, series([*CROWD[:10], VERA]))
    assert VERA not in unfold(read(site.client("bob")).text)
    start_at(site, "2032-01-01 09:00")
    wait_for(lambda: "Scavenge" in site.operations() and VERA not in stored_text(site))
    assert values(read(site.client("p1")).text, "SUMMARY")[:2] == ["All hands", "Week 1"]
    assert values(read(site.client("bob")).text, "STATUS") == ["CANCELLED"]


def test_large_copies_that_were_stored_whole_are_shared_at_their_next_change(office):
    site, alice, bob, carol = office
    save(alice, series())
    save(carol, read(carol).text.replace("END:VEVENT", ALARM + "END:VEVENT", 1))
    before = read(carol)
    where = "WHERE origin IS NOT NULL AND owner = 'carol'"
    site.sql(f"INSERT INTO texts SELECT id, '{before.text}', '' FROM objects {where}")
    site.sql(f"DELETE FROM copy_parts WHERE object IN (SELECT id FROM objects {where})")
    site.sql("DELETE FROM shared_texts WHERE data LIKE '%VALARM%'")

    save(alice, read(alice).text.replace("END:VEVENT", "X-NOTE:1\r\nEND:VEVENT"))
    assert site.sql("SELECT count(*) FROM texts WHERE data LIKE '%VALARM%'") == [(0,)]
    assert (read(carol).text, read(carol).headers["ETag"]) == (before.text, before.headers["ETag"])
    save(bob, answering(read(bob).text, "bob", "ACCEPTED"))
    assert answers(read(carol).text, "bob") == ["ACCEPTED"] * 4 and "-PT9M" in read(carol).text


def test_the_etags_and_tokens_of_format_5_hold_until_a_copy_changes(make_site, sink):
    site = stored_site(make_site, sink, 5, "-history")
    bobs = "FROM calendars WHERE owner = 'bob' AND name = 'calendar'"
    [(token,)] = site.sql(f"SELECT 'urn:caviar:sync:' || epoch || ':' || revision {bobs}")
    [(etag, schedule_tag, text)] = site.sql(
        "SELECT tag, schedule_tag, data FROM objects JOIN texts ON object = id"
        f" WHERE uid = 'lunch' AND calendar = (SELECT id {bobs})"
    )
    alice, bob = site.start().client("alice"), site.client("bob")
    add_crowd(site)
    own = calendar("bob") + "lunch.ics"
    copy = bob.get(own)
    assert (copy.text, copy.headers["ETag"]) == (text, f'"{etag}"')
    assert copy.headers["Schedule-Tag"] == f'"{schedule_tag}"'
    assert "lunch.ics" not in bob.sync(calendar("bob"), token).names
    reminding = text.replace("END:VEVENT", ALARM + "END:VEVENT")
    assert bob.put(own, reminding, If_Match=f'"{etag}"').status == 204

    more = "".join(f"ATTENDEE;ROLE=NON-PARTICIPANT:mailto:{x}@example.org\r\n" for x in CROWD[:30])
    lunch = calendar("alice") + "lunch.ics"
    alice.put(lunch, alice.get(lunch).text.replace("END:VEVENT", more + "END:VEVENT"))
    assert site.sql("SELECT count(*) FROM copy_parts")[0][0] > 60
    assert "lunch.ics" in bob.sync(calendar("bob"), token).names
    assert "-PT9M" in bob.get(own).text and "p29@" in unfold(bob.get(own).text)
