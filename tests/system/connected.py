"""What the tests of rooms in Microsoft 365 and Google Workspace look at."""

import re
from datetime import datetime, timedelta, timezone

import pytest

from dav import calendar
from harness import wait_for
from tenant_calendars import soon, to_utc, to_wall
from tenant_google import Google
from tenant_graph import Graph

HOUR = timedelta(hours=1)
WEEKLY = "FREQ=WEEKLY;COUNT=4"


@pytest.fixture(params=[Graph, Google])
def tenant(request, launch):
    """No test may see an answer given twice, or a call that does not wait when throttled."""
    service = launch(request.param())
    yield service
    assert service.needless_answers == [] and service.too_early == []


def stamps(start, end=None):
    """For `Client.save`: an hour, unless it has an end."""
    return [f"{to_utc(each):%Y%m%dT%H%M%SZ}" for each in (start, end or start + HOUR)]


def hours(*starts):
    return [(each, each + HOUR) for each in starts]


def weeks(*numbers, hour=10):
    return [soon(7 * each, hour) for each in numbers]


def held(site, room="oak", start=soon(-20), end=soon(300)):
    """The room's busy times here, by the site's clock. Those that touch are joined."""

    def wall(text):
        return to_wall(datetime.strptime(text, "%Y%m%dT%H%M%SZ").replace(tzinfo=timezone.utc))

    lines = site.client("dana").busy(calendar(room), *stamps(start, end))
    return sorted(tuple(map(wall, x.split("/"))) for line in lines for x in line.split(","))


def wait_until_held(site, times, room="oak", **span):
    try:
        wait_for(lambda: held(site, room, **span) == times)
    except AssertionError:
        assert held(site, room, **span) == times


def times_of(entries):
    return [each[:2] for each in entries]


def bookings(site):
    return site.sql("SELECT count(*) FROM objects WHERE flags & 4 <> 0")[0][0]


def started(site, poll_seconds=0.1):
    """Starts it, and waits until it has taken over what its rooms had accepted."""
    site.edit("poll_seconds = 1\n", f"poll_seconds = {poll_seconds}\n")
    site.start()
    rooms = len(re.findall(r"microsoft365 = true|google = ", site.config.read_text()))
    wait_for(lambda: len(site.sql("SELECT 1 FROM connected_rooms WHERE started > 0")) == rooms)
    return site
