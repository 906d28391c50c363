"""The checks that every test passes through can themselves fail."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from dav import calendar
from events import event

SKIPPING = """
import pytest
def test_listed(): pytest.skip("./run package does this")
def test_unlisted(): pytest.skip("too hard")
@pytest.mark.xfail
def test_expected_to_fail(): assert False
"""


@pytest.mark.once
def test_in_ci_a_skip_fails_unless_its_reason_is_listed(tmp_path):
    (tmp_path / "test_some.py").write_text(SKIPPING)
    (tmp_path / "test_whole.py").write_text("import pytest\npytest.importorskip('absent')")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "skips", "--continue-on-collection-errors"],
        env=os.environ | {"CAVIAR_CI": "1", "PYTHONPATH": str(Path(__file__).parent)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "2 failed, 1 skipped, 1 error" in done.stdout, done.stdout


@pytest.mark.once
def test_libical_judges_each_way_out(mail_site, sink, judge):
    alice = mail_site.client("alice")
    path = calendar("alice") + "a.ics"
    text = event("a", invite=["vera@guest.example"], by="alice")
    assert alice.put(path, text.replace("END:VEVENT", "ODD:1\r\nEND:VEVENT")).status == 201
    for way_out in (
        lambda: alice.get(path),
        lambda: alice.events("alice"),
        lambda: mail_site.run("export", "alice"),
    ):
        judge.given.clear()
        judge.emitted.clear()
        way_out()
        assert list(judge.complaints()) == ["Parse error in property name: ODD"]
    judge.emitted.clear()
    alice.invite("b", ["walt@guest.example"])
    calendars = [each.calendar for each in sink.take(mail_site) if "UID:b" in (each.calendar or "")]
    assert calendars and set(calendars) <= set(judge.emitted)
    judge.given.append(text.replace("END:VEVENT", "ODD:1\r\nEND:VEVENT"))
