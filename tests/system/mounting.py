"""A site in a stock Poco server: the example in docs/example/mounted."""

import re
import subprocess

from dav import calendar
from events import event
from harness import PROGRAM, wait_for

EXAMPLE = PROGRAM.parent / "tests/mounted_site"


def mount(site, path="/rooms", program=EXAMPLE):
    """In place of site.start()."""
    with open(site.folder / "log", "wb") as log:
        site.process = subprocess.Popen([program, site.config, "127.0.0.1:0", path], stderr=log)
    wait_for(lambda: re.search("Serving.*\n", site.log) or site.process.poll() is not None)
    assert site.process.poll() is None, site.log
    site.port = int(re.search(r"Serving at http://127.0.0.1:(\d+)", site.log)[1])
    return site


def book_and_be_refused(site, path="/rooms"):
    oak = path + calendar("oak")
    assert site.client("alice").put(oak + "a.ics", event("a")).status == 201
    code, words = site.client("bob").put(oak + "b.ics", event("b")).refusal
    assert code == "room-taken" and "Birch Room is free then" in words
    assert list(site.client("bob").query(oak).responses) == [oak + "a.ics"]
