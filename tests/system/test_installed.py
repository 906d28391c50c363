"""The program as it is installed, away from the checkout."""

import os
import re
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from dav import Client
from harness import PROGRAM, ROOT

pytestmark = [pytest.mark.heavy, pytest.mark.once]


def output(*words, **options):
    return subprocess.check_output(list(map(str, words)), text=True, **options)


@contextmanager
def demo(*words):
    command = [*map(str, words), "demo", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd="/") as process:
        try:
            shown = "".join(process.stdout.readline() for _ in range(4))
            yield Client(int(re.search(r"127.0.0.1:(\d+)", shown)[1]), "bob", "caviar")
        finally:
            process.terminate()


def books_a_room(client):
    times = "20900603T030000", "20900603T031000"
    statuses = [client.save("cedar", each, *times).status for each in "ab"]
    return statuses == [201, 403]


def test_an_installed_program_books_is_hardened_and_has_its_manual(tmp_path):
    output("cmake", "--install", PROGRAM.parent, "--component", "program", "--prefix", tmp_path)
    program = tmp_path / "bin/caviar"
    with demo(program) as client:
        assert books_a_room(client)
    elf = output("readelf", "--wide", "--dynamic", "--segments", "--dyn-syms", program)
    for mark in ("NOW PIE", "GNU_RELRO", "__stack_chk_fail", "_chk@GLIBC"):
        assert mark in elf

    def completions(*line):
        script = f"COMP_WORDS=(caviar {' '.join(line)}); COMP_CWORD={len(line)}; _caviar {program}"
        source = f". {tmp_path}/share/bash-completion/completions/caviar"
        return output("bash", "-c", f'{source}; {script}; echo "${{COMPREPLY[@]}}"').split()

    assert completions("user", "add", "alice", "--ro") == ["--role"]
    page = (tmp_path / "share/man/man1/caviar.1").read_text().partition(".SH COMMANDS")[2]
    commands = completions("''")
    assert "serve" in commands and set(commands) <= set(re.findall(r"[a-z]+", page))


@contextmanager
def minimal_root(*options):
    if "CAVIAR_DEB" not in os.environ:
        pytest.skip("./run package does this")
    sources = output("apt-get", "indextargets", "--format", "$(REPO_URI) $(RELEASE) $(ORIGIN)")
    mirror = next(x.split()[0] for x in sources.splitlines() if x.endswith(" bookworm Debian"))
    with tempfile.TemporaryDirectory() as root:
        os.chmod(root, 0o755)
        output("mmdebstrap", "--variant=apt", "--quiet", *options, "bookworm", root, mirror)
        yield root


def test_the_readmes_first_command_works_on_a_fresh_clone_in_a_minimal_root():
    with minimal_root() as root:
        output("git", "-c", "safe.directory=*", "clone", "--quiet", ROOT.as_uri(), root + "/src")
        with demo("unshare", "--mount-proc", f"--root={root}", "/src/run") as client:
            assert books_a_room(client)


def test_the_package_has_all_that_it_needs_in_a_minimal_root():
    package = ROOT / os.environ.get("CAVIAR_DEB", "")
    hook = "--hook-dir=/usr/share/mmdebstrap/hooks/file-mirror-automount"
    with minimal_root(f"--include={package}", hook) as root:
        caviar = ("chroot", "--userspec=caviar:caviar", root, "caviar")
        output(
            *caviar, "user", "add", "al", "--email=al@example.org", "--password-stdin", input="x"
        )
        assert os.path.exists(root + "/var/lib/caviar/caviar.db")
        unit = Path(root, "lib/systemd/system/caviar.service").read_text()
        programs = re.findall(r"^Exec\w+=(\S+)", unit, re.M)
        assert programs and all(os.access(root + each, os.X_OK) for each in programs), programs
        with demo(*caviar) as client:
            assert books_a_room(client)
