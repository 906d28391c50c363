"""The installed package, as another program uses it."""

import subprocess

import pytest

from events import attendee, values
from harness import PROGRAM, ROOT
from mailing import request


@pytest.mark.heavy
@pytest.mark.once
def test_the_example_builds_against_the_installed_package(tmp_path):
    def run(*words):
        done = subprocess.run(list(map(str, words)), cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    run("cmake", "--install", PROGRAM.parent, "--prefix", "installed")
    (tmp_path / "installed").rename(tmp_path / "moved")
    run("cmake", "-S", ROOT / "docs/example", "-B", ".", f"-DCMAKE_PREFIX_PATH={tmp_path}/moved")
    run("cmake", "--build", ".")
    (tmp_path / "first.ics").write_text(request("a"))
    (tmp_path / "second.ics").write_text(request("b", by="bob"))
    done = run("./front_desk", "first.ics", "second.ics")
    assert values(done.stdout, "METHOD") == ["REPLY", "REPLY"]
    assert [attendee(done.stdout, "oak", each)["PARTSTAT"] for each in (0, 1)] == [
        "ACCEPTED",
        "DECLINED",
    ]
    assert "Birch Room is free then" in done.stderr
