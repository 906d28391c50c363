"""Real clients other than Thunderbird, and the benchmark's own checks."""

import json
import subprocess
import sys
from datetime import datetime, timezone

import caldav
import pytest

from dav import PASSWORD, calendar
from events import event, values, vcalendar
from harness import shared

JUNE = {
    "start": datetime(2030, 6, 1, tzinfo=timezone.utc),
    "end": datetime(2030, 7, 1, tzinfo=timezone.utc),
}


def test_python_caldav_creates_searches_syncs_and_deletes(site):
    client = caldav.DAVClient(site.url + "/", username="alice", password=PASSWORD)
    assert [each.name for each in client.principal().calendars()] == ["Alice Archer"]
    work = client.principal().make_calendar(name="Work")
    work.save_event(
        event("a/b c", "20300603T100000", "20300603T110000", "RRULE:FREQ=WEEKLY;COUNT=3")
    )
    work.save_todo(
        vcalendar("BEGIN:VTODO", "UID:task", "DTSTAMP:20300101T000000Z", "SUMMARY:Pay", "END:VTODO")
    )
    assert [len(values(each.data, "DTSTART")) for each in work.date_search(**JUNE)] == [3]
    assert len(work.todos()) == 1
    known = work.objects_by_sync_token(load_objects=True)
    work.event_by_uid("a/b c").delete()
    work.save_event(event("new"))
    assert [len(each) for each in known.sync()] == [1, 1]
    work.delete()

    oak = client.calendar(url=site.url + calendar("oak"))
    booking = oak.save_event(event("first"))
    with pytest.raises(caldav.lib.error.AuthorizationError):
        oak.save_event(event("second"))
    assert "20300603T090000Z/20300603T100000Z" in oak.freebusy_request(**JUNE).data
    booking.delete()
    assert oak.events() == []


def test_vdirsyncer_syncs_both_ways(site, alice):
    config, local = site.folder / "vdirsyncer", site.folder / "local" / "calendar"
    local.mkdir(parents=True)
    config.write_text(
        f'[general]\nstatus_path = "{site.folder}/status"\n[pair p]\na = "here"\nb ='
        ' "there"\ncollections = ["from b"]\n[storage here]\ntype = "filesystem"\npath ='
        f' "{local.parent}"\nfileext = ".ics"\n[storage there]\ntype = "caldav"\nurl ='
        f' "{site.url}/"\nusername = "alice"\npassword = "{PASSWORD}"\nstart_date = "datetime(2030,'
        ' 1, 1)"\nend_date = "datetime(2031, 1, 1)"\n'
    )

    def run(command):
        subprocess.run(["vdirsyncer", "-c", config, command], check=True, timeout=120)

    (local / "up.ics").write_text(event("up"))
    alice.save("alice", "down")
    alice.save("alice", "outside", "20400101", "20400102")
    run("discover")
    run("sync")
    assert sorted(each.stem for each in local.iterdir()) == ["down", "up"]
    (local / "down.ics").unlink()
    (local / "up.ics").write_text(event("up", title="Changed"))
    run("sync")
    assert sorted(values(each, "SUMMARY") for each in alice.events("alice")) == [
        ["Changed"],
        ["Meeting"],
    ]
    assert alice.get(calendar("alice") + "down.ics").status == 404


@pytest.mark.heavy
def test_every_answer_in_the_benchmark_is_right(site):
    report = subprocess.run(
        [
            sys.executable,
            shared("bench/caldav-bench"),
            "--url",
            site.url + calendar("oak"),
            "--user",
            "alice",
            "--password",
            PASSWORD,
            "--events",
            "600",
            "--seconds",
            "1",
            "--json",
        ],
        capture_output=True,
        check=True,
    )
    cases = json.loads(report.stdout)["cases"]
    assert {each["status"] for each in cases.values()} == {"ok"} and cases["race"]["exclusive"]
