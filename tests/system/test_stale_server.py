"""A command has taken up a new time zone, and the running server has not been reloaded."""

import re

import pytest

from browsing import Reader, forms, words
from dav import calendar
from harness import wait_for
from ruling import answer, give, own, span, start_at
from servers import free_port


def change_zone(site):
    site.edit('timezone = "Europe/London"', 'timezone = "Europe/Berlin"')
    site.run("link", "feed", "birch")


def floating(client, uid):
    """Its instants depend on the site's zone."""
    text = client.invite(uid, ["oak"]).replace(";TZID=Europe/London", "")
    assert client.put(f"{calendar(client.user)}{uid}.ics", text).status == 204


def test_an_approval_waits_for_the_reload(make_site):
    site = give(make_site(), "oak", "approval = true").start()
    floating(site.client("alice"), "a")
    change_zone(site)
    manager = Reader(site, "max")
    form = forms(manager.get("/approvals"))["Reject"]
    refusal = manager.post("/approvals", form, do="approve")
    assert refusal.status == 503 and "must be reloaded" in words(refusal)
    site.run("check")

    site.reload()
    assert manager.post("/approvals", form, do="approve").status == 303
    assert answer(own(site.client("alice"), "a")) == "ACCEPTED"


@pytest.mark.parametrize(
    "rule, later",
    [
        ("approval = true, approval_hours = 1", "UPDATE requests SET expires = 0"),
        ("check_in_minutes = 10", "UPDATE objects SET modified = modified - 3600"),
    ],
    ids=["expiry", "no-show"],
)
def test_timed_work_waits_for_the_reload(make_site, rule, later):
    site = start_at(give(make_site(), "oak", rule), "2030-06-03 09:00")
    start_at(site, "2030-06-03 10:30").client("alice").save("oak", "a", *span("1000", "1300"))
    wait_for(lambda: site.sql("SELECT 1 FROM requests") or site.sql("SELECT 1 FROM check_ins"))
    change_zone(site)
    site.sql(later)
    wait_for(lambda: "must be reloaded" in site.log)
    assert len(site.client("bob").events("oak")) == 1
    site.reload()
    wait_for(lambda: site.client("bob").events("oak") == [])


def test_the_log_and_the_doctor_ask_for_the_reload(make_site):
    site = make_site()
    site.edit("127.0.0.1:0", f"127.0.0.1:{free_port()}")
    change_zone(site.start())
    assert re.search("FAILED  server: .*reload", site.run("doctor", status=1).stdout)
    wait_for(lambda: re.search("warning: .*needs a reload", site.log))
    site.reload()
    assert "ok      server" in site.run("doctor", status=None).stdout
    assert site.log.count("needs a reload") == 1
