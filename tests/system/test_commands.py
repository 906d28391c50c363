"""The command line."""

import os
import pty
import re
import subprocess
from collections import Counter
from contextlib import suppress

from dav import Client, calendar
from events import event, unfold, values, vcalendar, vevent
from harness import PROGRAM, VERA, shared


def on_a_terminal(words, answers=()):
    """Returns what the terminal shows. Each answer is typed when the output ends in a colon."""
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [PROGRAM, *map(str, words)], stdin=theirs, stdout=theirs, stderr=theirs
    ) as process:
        os.close(theirs)
        shown, answers = b"", list(answers)
        with suppress(OSError):
            while True:
                shown += os.read(ours, 1000)
                if answers and shown.endswith(b": "):
                    os.write(ours, answers.pop(0).encode() + b"\n")
    os.close(ours)
    assert process.returncode == 0, shown
    return shown.decode()


def test_init_gives_a_working_site(tmp_path):
    def run(*words):
        return subprocess.run(
            [PROGRAM, *words],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            input="pw",
            env={"TZ": "Asia/Tokyo"},
        )

    assert run("check").returncode == run("frobnicate").returncode == run("user").returncode == 2
    assert run("init").returncode == 0 and run("init").returncode == 1
    assert 'timezone = "Asia/Tokyo"' in (tmp_path / "caviar.toml").read_text()
    assert run("check").returncode == 0 and not (tmp_path / "caviar.db").exists()
    assert (
        run(
            "user",
            "add",
            "alice",
            "--email",
            "a@example.org",
            "--role",
            "admin",
            "--password-stdin",
        ).returncode
        == 0
    )
    assert run("user", "list").stdout == "alice\ta@example.org\talice\tadmin\n"


def test_the_demo_is_furnished_with_a_visit_that_uses_all_six_subsystems():
    with subprocess.Popen(
        [PROGRAM, "demo", "--listen", "127.0.0.1:0"], stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            shown = ""
            while "CAVIAR_CONFIG" not in shown and demo.poll() is None:
                shown += demo.stdout.readline()
            alice = Client(
                int(re.search(r"127.0.0.1:(\d+)", shown)[1]),
                "alice",
                re.search(r"Password +(\S+)", shown)[1],
            )
            assert len(alice.events("alice")) == 6 and "Not booked" not in "".join(
                alice.events("alice")
            )
            config = re.search(r"CAVIAR_CONFIG=(\S+)", shown)[1]
            log = subprocess.check_output(
                [PROGRAM, "log"], env={"CAVIAR_CONFIG": config}, text=True
            )
            for name in (
                "Book-Conf-Room",
                "Book-Dining-Room",
                "Add-Visitor",
                "Book-Hotel",
                "Book-Transport",
                "Create-Visitor",
            ):
                assert name in log
        finally:
            demo.terminate()
    assert demo.returncode == 0 and not os.path.exists(config)


def test_users(site, alice):
    def add(name, email, status):
        return site.run(
            "user", "add", name, "--email", email, "--password-stdin", stdin="secret", status=status
        ).stderr

    for name, email in (
        ("alice", "x@example.org"),
        ("x", "Alice@example.org"),
        ("oak", "x@example.org"),
        ("x", "oak@example.org"),
    ):
        assert "user-exists" in add(name, email, 1)
    assert "URLs" in add("a/b", "x@example.org", 2)
    assert "no-such-user" in site.run("user", "remove", "nobody", status=1).stderr
    shown = on_a_terminal(["user", "passwd", "bob", "--config", site.config], ["hidden", "hidden"])
    assert (
        "hidden" not in shown
        and site.client("bob", password="hidden").propfind("/dav/").status == 207
    )

    alice.save("alice", "diary")
    alice.save("oak", "booking")
    site.run("user", "remove", "alice")
    add("alice", "alice@example.org", 0)
    assert len(alice.events("alice")) == 1
    site.run("user", "remove", "alice")
    add("alice", "another.alice@example.org", 0)
    assert (
        alice.events("alice") == [] and alice.delete(calendar("oak") + "booking.ics").status == 403
    )
    assert "UID:diary" in site.run("export", "alice~1").stdout


def test_import_books_each_event_in_turn_and_lists_the_refused(site, alice):
    file = site.folder / "rooms.ics"
    file.write_text(
        vcalendar(
            "METHOD:PUBLISH",
            vevent("a"),
            vevent("b", title="Clash\x1b[2J"),
            vevent("c", "soon"),
            vevent("", "20300604T100000", "20300604T110000", "RRULE:", "DURATION:PT9H"),
        )
    )
    rehearsal = site.run("import", "oak", file, "--as", "bob", "--dry-run", status=1).stdout
    assert alice.events("oak") == []
    report = site.run("import", "oak", file, "--as", "bob", status=1)
    assert report.stdout.splitlines()[:2] == rehearsal.splitlines()[:2] and report.stderr == ""
    assert '"Clash [2J" (UID b): room-taken: Oak Room is taken' in report.stdout
    assert (
        '(UID c): invalid: DTSTART "soon"' in report.stdout
        and "2 imported, 2 refused" in report.stdout
    )
    token = alice.sync(calendar("oak")).texts("D:sync-token")[0]
    site.run("import", "oak", file, "--as", "bob", status=1)
    assert alice.sync(calendar("oak"), token).names == []
    assert alice.busy(calendar("oak")) == [
        "20300603T090000Z/20300603T100000Z",
        "20300604T090000Z/20300604T100000Z",
    ]
    assert "not-allowed" in site.run("import", "oak", file, "--as", "alice", status=1).stdout
    assert "not-allowed" in site.run("import", "alice", file, "--as", "bob", status=1).stderr
    assert 'Did you mean "birch"?' in site.run("export", "brich", status=1).stderr
    file.write_text(event("d")[:-15])
    assert "cut off" in site.run("import", "alice", file, status=1).stderr


def test_import_shows_progress_on_a_terminal(site):
    file = site.folder / "many.ics"
    file.write_text(vcalendar(*(vevent(f"e{n}") for n in range(450))))
    assert re.findall(
        r"(\d+)/450", on_a_terminal(["import", "alice", file, "--config", site.config])
    ) == ["200", "400", "450"]


def content_of(text):
    """Each entry as a bag of lines, and the other lines of the file."""
    entries, others, current = [], set(), None
    for line in filter(None, re.split(r"\r?\n", unfold(text))):
        if re.fullmatch("BEGIN:(VEVENT|VTODO|VJOURNAL)", line):
            entries.append(current := Counter())
        if current is None:
            others.add(line)
        else:
            current[line] += 1
        if re.fullmatch("END:(VEVENT|VTODO|VJOURNAL)", line):
            current = None
    return entries, {line for line in others if not re.match("PRODID|METHOD|END:VCALENDAR", line)}


def test_every_real_file_is_imported_and_exported_with_nothing_lost(site, alice):
    files = sorted(shared("real-ics").glob("*/*.ics"))
    assert files
    for number, file in enumerate(files):
        alice.request("MKCALENDAR", f"/dav/calendars/alice/c{number}/")
        site.run("import", f"alice/c{number}", file, "--as", "alice")
        entries, others = content_of(file.read_bytes().decode())
        exported, exported_others = content_of(site.run("export", f"alice/c{number}").stdout)
        assert others <= exported_others and len(exported) == len(entries), file.name
        for entry in entries:
            twin = next(each for each in exported if not entry - each)
            assert all(line.startswith(("UID:", "DTSTAMP:")) for line in twin - entry), file.name


def test_a_configuration_that_would_break_a_law_is_refused_with_the_bookings(site, alice):
    alice.save("birch", "a", title="Review")
    alice.save(
        "terrace", "b", "20300603T120000", "20300603T130000", "DESCRIPTION:Seats: 5", title="Lunch"
    )
    alice.save("van", "c", invite=[VERA, "walt@guest.example"], title="Ride")
    alice.put(
        calendar("oak") + "d.ics", event("d", title="Floating").replace(";TZID=Europe/London", "")
    )
    alice.save("oak", "e", "20300603T080000Z", "20300603T090000Z")
    sound = site.config.read_text()
    for old, new, title in [
        ('id = "birch"', 'id = "beech"', "Review"),
        ("seats = 6", "seats = 4", "Lunch"),
        ("seats = 2", "seats = 1", "Ride"),
        ("automatic", "required", "Ride"),
        ("Europe/London", "Europe/Berlin", "Floating"),
    ]:
        site.edit(old, new)
        assert f'"{title}" by alice' in site.run("serve", status=2).stderr
        assert f'"{title}" by alice' in site.reload()
        site.run("check", status=1)
        site.config.write_text(sound)
        assert not alice.is_free("birch")


def test_sighup_takes_up_a_new_room_and_a_new_zone(site, alice):
    alice.put(calendar("oak") + "a.ics", event("a").replace(";TZID=Europe/London", ""))
    site.edit('id = "birch"', 'id = "beech"')
    site.edit("Europe/London", "Asia/Tokyo")
    site.edit('["max"]', '["maxx"]')
    assert re.search('Did you mean "max".*Reloaded', site.reload(), re.S)
    assert alice.is_free("beech") and alice.propfind(calendar("birch")).status == 404
    assert alice.is_free("oak") and not alice.is_free("oak", "20300603T010000Z", "20300603T020000Z")
    site.edit("seats = 8", "seets = 8")
    assert re.search(r'caviar.toml:2: unknown key "seets".*"seats"', site.reload())
    site.edit("seets = 8", "seats = 8")


def test_a_configuration_saved_by_notepad_is_read(make_site):
    site = make_site(users=[])
    text = site.config.read_text().replace("Example Works", "Émile & Söhne")
    for encoding in ("utf-8-sig", "utf-16"):
        site.config.write_text(text, encoding=encoding, newline="\r\n")
        assert "Émile &amp; Söhne" in site.start().client(None).get("/").text
        site.stop()


def test_export_has_a_zone_for_every_tzid(site, alice):
    alice.save("oak", "a")
    exported = site.run("export", "oak").stdout
    assert "TZID:Europe/London" in exported and values(exported, "UID") == ["a"]


def test_an_import_never_undoes_what_the_calendar_has(site, alice):
    def load(*parts, status=0):
        return site.run(
            "import", "oak", "-", "--as", "alice", stdin=vcalendar(*parts), status=status
        ).stdout

    times = ("20300603T100000", "20300603T110000")
    load(
        vevent("a", *times, "RRULE:FREQ=WEEKLY;COUNT=2"),
        vevent("a", *times, "RRULE:FREQ=WEEKLY;COUNT=5", "SEQUENCE:5"),
    )
    load(vevent("a", "20300611T100000", "20300611T110000", "RECURRENCE-ID:20300610T090000Z"))
    assert "outdated" in load(vevent("a", *times, "SEQUENCE:1"), status=1)
    assert [each[4:8] for each in alice.busy(calendar("oak"))] == [
        "0603",
        "0611",
        "0617",
        "0624",
        "0701",
    ]
    load("METHOD:CANCEL", vevent("a", *times, "SEQUENCE:6"))
    assert alice.is_free("oak")


def test_seats_that_a_command_has_taken_up_are_checked_again_by_the_server(site, alice):
    site.edit("seats = 6", "seats = 2")
    site.feed("oak")
    alice.save("terrace", "a", "20300603T120000", "20300603T130000", "DESCRIPTION:Seats: 5")
    assert "not reloaded" in site.reload()
    site.edit('"Terrace", seats = 2', '"Terrace", seats = 6')
