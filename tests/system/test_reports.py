import csv
import io
import json
from datetime import date, timedelta

import pytest

from browsing import Reader, words
from harness import VERA

WEEK = ("--from", "2030-06-03", "--to", "2030-06-09")
BOTH = "Vera Voss <vera@guest.example>, Walt Webb <walt@guest.example>"


def rows(site, kind, dates=WEEK):
    text = site.run("report", kind, *dates, "--format", "csv").stdout
    return ["|".join(row) for row in csv.reader(io.StringIO(text))][1:]


def test_each_report_of_a_visit(site, visit):
    assert rows(site, "meetings") == [
        f"2030-06-03|10:00|13:00|Oak Room, Terrace|{BOTH}|Talks|Alice Archer"
    ]
    assert rows(site, "catering") == ["2030-06-03|Terrace|4|4|no nuts|Talks|Alice Archer"]
    assert rows(site, "equipment") == [
        "Oak Room|2030-06-03|10:00|13:00|projector|Talks|Alice Archer"
    ]
    assert rows(site, "hotel") == [
        "2030-06-03|2030-06-08|5|Lodge 1|Vera Voss|vera@guest.example|Alice Archer",
        "2030-06-03|2030-06-08|5|Lodge 2|Walt Webb|walt@guest.example|Alice Archer",
    ]
    assert rows(site, "transport") == [
        f"2030-06-03|09:00|10:00|Car, Van|{BOTH}|From the station|Alice Archer"
    ]
    assert rows(site, "arrivals")[0].startswith("2030-06-03|09:00|Vera Voss|vera@guest.example|")
    assert rows(site, "usage")[:2] == ["Oak Room|1|3.00|6", "Birch Room|0|0.00|0"]


def test_the_page_the_download_and_json_agree(site, visit):
    query = "/reports?kind=catering&from=2030-06-03&to=2030-06-09"
    reader = Reader(site, "bob")
    assert "Terrace 4 4 no nuts Talks" in words(reader.get(query))
    command = site.run("report", "catering", *WEEK, "--format", "csv").stdout
    assert reader.get(query + "&format=csv").text == "\ufeff" + command
    [row] = json.loads(site.run("report", "catering", *WEEK, "--format", "json").stdout)
    assert (row["places"], row["lunch"]) == (4, "no nuts")


def test_a_report_reads_no_booking_that_it_does_not_show(site, alice, visit):
    kinds = ["arrivals", "catering", "equipment", "hotel", "transport"]
    for room, day in [("oak", "20300604"), ("birch", "20300101")]:
        alice.invite("other-" + room, [room], day + "T150000", day + "T160000", "RRULE:FREQ=WEEKLY")
    before = [rows(site, each) for each in kinds]
    others = "WHERE object IN (SELECT id FROM objects WHERE uid LIKE 'other-%' AND origin IS NULL)"
    site.sql(f"UPDATE texts SET booking = 'damaged' || booking {others}")
    assert [rows(site, each) for each in kinds] == before
    assert VERA in Reader(site, "carol").get("/reports?kind=arrivals&from=2030-06-03").text
    site.run("report", "meetings", *WEEK, status=1)
    site.sql(f"UPDATE texts SET booking = substr(booking, 8) {others}")


def test_rows_of_several_years_come_once_each_and_in_order(site, alice):
    def every(days):
        first = date(2030, 6, 3)
        return [str(first + timedelta(days=each)) for each in range(0, 760, days)]

    def column(kind, number):
        return [each.split("|")[number] for each in rows(site, kind, years)]

    years = ("--from", "2030-06-03", "--to", every(1)[-1])
    weekly, daily = "RRULE:FREQ=WEEKLY", "RRULE:FREQ=DAILY;COUNT=900"
    alice.invite("a", ["oak"], "20300603T100000", "20300603T110000", weekly, "RESOURCES:screen")
    alice.invite("b", ["birch"], "20300603T230000", "20300604T010000", daily, "RESOURCES:pens")
    alice.invite("c", ["terrace", VERA], "20300603T120000", "20300603T130000", weekly)
    alice.invite("d", ["lodge1", VERA], "20300603T180000", "20300605T080000", weekly)
    alice.invite("e", ["van"], "20300603T000000", "20300603T010000", daily)
    assert column("meetings", 0) == sorted(every(1) + 2 * every(7))
    assert column("meetings", 1)[:4] == ["10:00", "12:00", "23:00", "23:00"]
    assert column("equipment", 1) == every(1) + every(7)
    assert column("catering", 0) == column("hotel", 0) == every(7)
    assert column("transport", 0) == every(1)
    assert column("arrivals", 0) == [x for n, x in enumerate(every(1)) if n % 7 < 2]
    page = Reader(site, "carol").get("/reports?kind=transport&from=2030-06-03&to=2031-06-02")
    assert page.text.count("<td>Van") == 200 and 'class="aside"' in page.text


@pytest.mark.parametrize("title", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_title_is_no_formula(site, alice, title):
    alice.invite("a", ["oak"], title=title + '\\, "so"')
    assert rows(site, "meetings")[0].split("|")[5] == f'\'{title}, "so"'


def test_mistakes_on_the_command_line_are_named(site):
    assert "meetings" in site.run("report", "meeting", status=2).stderr
    wrong = site.run("report", "hotel", "--from", "soon", "--to", "2030-06-03", status=2)
    assert "--from needs a date" in wrong.stderr
