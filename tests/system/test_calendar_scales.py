"""Rules in other calendars (RFC 7529)."""

import pytest

from dav import calendar
from events import values

# The first five are the examples of RFC 7529, 4.3.
DATES = {
    "CHINESE;FREQ=YEARLY": "20130210 20140131 20150219 20160208",
    "ETHIOPIC;FREQ=MONTHLY;BYMONTH=13": "20130906 20140906 20150906 20160906",
    "HEBREW;FREQ=YEARLY;BYMONTH=5L;BYMONTHDAY=8;SKIP=FORWARD": "20140208 20150227 20160217",
    "GREGORIAN;FREQ=YEARLY;SKIP=FORWARD": "20120229 20130301 20140301 20150301 20160229",
    "GREGORIAN;FREQ=YEARLY": "20120229 20160229 20200229",
    "GREGORIAN;FREQ=MONTHLY;SKIP=BACKWARD": "20300131 20300228 20300331 20300430",
    "HEBREW;FREQ=YEARLY;BYMONTH=5L;BYMONTHDAY=8": "20140208 20160217 20190213",
    "HEBREW;FREQ=YEARLY;INTERVAL=2": "20140415 20160423 20180331",
    "ISLAMIC-CIVIL;FREQ=MONTHLY;BYMONTHDAY=-1": "20300105 20300204 20300305",
}
REFUSED = [
    "RSCALE=MARTIAN;FREQ=YEARLY",
    "RSCALE=HEBREW;FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30",
    "RSCALE=HEBREW;FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6",
    "RSCALE=HEBREW;FREQ=YEARLY;BYMONTH=3L",
    "RSCALE=HEBREW;FREQ=YEARLY;BYMONTH=13",
    "RSCALE=HEBREW;FREQ=YEARLY;INTERVAL=65537",
    "RSCALE=HEBREW;FREQ=YEARLY;SKIP=SIDEWAYS",
    "RSCALE=HEBREW;FREQ=YEARLY\r\nRRULE:RSCALE=COPTIC;FREQ=YEARLY",
    "RSCALE=CHINESE;FREQ=MONTHLY",
    "RSCALE=CHINESE;FREQ=YEARLY;INTERVAL=100",
    "FREQ=YEARLY;SKIP=FORWARD",
]


def starts(client, uid, end):
    expand = f'<C:expand start="20000101T000000Z" end="{end}"/>'
    texts = client.query(calendar(client.user), data=expand).texts("C:calendar-data")
    [text] = [each for each in texts if uid in values(each, "UID")]
    return values(text, "DTSTART")


@pytest.mark.once
def test_dates_are_counted_in_the_named_calendar(alice):
    for rule, dates in DATES.items():
        times = [f"{each}T100000Z" for each in dates.split()]
        ends = {"": times[-1][:9] + "235959Z", f";COUNT={len(times)}": "29990101T000000Z"}
        for ending, end in ends.items():
            answer = alice.save("alice", "a", times[0], times[0], f"RRULE:RSCALE={rule}{ending}")
            assert answer.status in (201, 204), answer.text
            assert starts(alice, "a", end) == times, rule


def test_an_endless_series_holds_a_room_on_its_own_dates_until_2099(alice, bob):
    rule = "RRULE:RSCALE=CHINESE;FREQ=YEARLY"
    assert alice.save("oak", "a", "20310123T100000", "20310123T110000", rule).status == 201
    free = {"20320211": False, "20320123": True, "20990121": False, "21000209": True}
    assert {day: bob.is_free("oak", day + "T100000", day + "T110000") for day in free} == free
    weekly = bob.save("oak", "b", "20300207T100000", "20300207T110000", "RRULE:FREQ=WEEKLY")
    assert weekly.refusal[0].endswith("-taken")


@pytest.mark.once
def test_what_libical_cannot_do_quickly_and_rightly_is_refused(alice):
    def refusal(rule, start="20300603T100000Z"):
        answer = alice.save("oak", "a", start, start.replace("T10", "T11"), f"RRULE:{rule}")
        assert answer.status == 403, rule
        return answer.text

    for rule in REFUSED:
        assert "is not supported" in refusal(rule), rule
    assert "1900 to 2099" in refusal("RSCALE=HEBREW;FREQ=YEARLY", "16040603T100000Z")
    assert "never matches" in refusal("RSCALE=HEBREW;FREQ=YEARLY;BYMONTH=4;BYMONTHDAY=30")
