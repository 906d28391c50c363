"""An import and a source name each entry that they leave out."""

import pytest

from events import vcalendar, vevent
from ruling import span
from sourcing import Timetable


def series(*last):
    first, second = span("1200", "1300", "20300604"), span("1500", "1600", "20300604")
    return [
        vevent("a", *span("1000", "1100"), "RRULE:FREQ=DAILY;COUNT=2", by="alice"),
        vevent("a", *first, "RECURRENCE-ID;TZID=Europe/London:20300604T100000", by="alice"),
        vevent("a", *second, "RECURRENCE-ID:20300604T090000Z", *last, by="alice"),
    ]


@pytest.mark.parametrize("last, status", [("SEQUENCE:0", 1), ("SEQUENCE:1", 0)])
def test_an_override_that_no_later_revision_replaces(make_site, launch, last, status):
    timetable = launch(Timetable())
    timetable.publish(*series(last))
    site = make_site(more=timetable.section("birch"))
    imported = site.run("import", "oak", "-", stdin=vcalendar(*series(last)), status=status)
    for said in (imported, site.run("source", "pull", status=status), site.run("mail", "log")):
        assert ("starts at 20300604T120000 is left out" in said.stdout) == bool(status)


def test_a_task_in_a_source(make_site, launch):
    timetable = launch(Timetable())
    timetable.publish("BEGIN:VTODO\r\nUID:t\r\nSUMMARY:Chalk\r\nEND:VTODO")
    site = make_site(more=timetable.section())
    assert '"Chalk": It is a VTODO' in site.run("source", "pull").stdout
    assert "\tChalk\tIt is a VTODO" in site.run("mail", "log").stdout
