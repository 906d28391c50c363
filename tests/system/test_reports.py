import csv
import io
import json

import pytest

from browsing import Reader, words

WEEK = ("--from", "2030-06-03", "--to", "2030-06-09")
BOTH = "Vera Voss <vera@guest.example>, Walt Webb <walt@guest.example>"


def rows(site, kind):
    text = site.run("report", kind, *WEEK, "--format", "csv").stdout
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


@pytest.mark.parametrize("title", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_title_is_no_formula(site, alice, title):
    alice.invite("a", ["oak"], title=title + '\\, "so"')
    assert rows(site, "meetings")[0].split("|")[5] == f'\'{title}, "so"'


def test_mistakes_on_the_command_line_are_named(site):
    assert "meetings" in site.run("report", "meeting", status=2).stderr
    wrong = site.run("report", "hotel", "--from", "soon", "--to", "2030-06-03", status=2)
    assert "--from needs a date" in wrong.stderr
