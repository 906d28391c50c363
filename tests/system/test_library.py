"""The installed package, as another program uses it."""

import subprocess

import pytest

from events import attendee, values
from harness import PROGRAM, ROOT
from mailing import request
from mounting import book_and_be_refused, mount


@pytest.mark.heavy
@pytest.mark.once
def test_the_examples_build_against_the_installed_package(tmp_path, make_site):
    def run(*words):
        done = subprocess.run(list(map(str, words)), cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    run("cmake", "--install", PROGRAM.parent, "--prefix", "installed")
    (tmp_path / "installed").rename(tmp_path / "moved")
    installed = f"-DCMAKE_PREFIX_PATH={tmp_path}/moved"
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{each}=ON" for each in ("CURL", "Poco", "PostgreSQL")]
    run("cmake", "-S", ROOT / "docs/example", "-B", ".", installed, *absent)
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

    run("cmake", "-S", ROOT / "docs/example/mounted", "-B", "mounted", installed)
    run("cmake", "--build", "mounted")
    book_and_be_refused(mount(make_site(), program=tmp_path / "mounted/mounted_site"))
