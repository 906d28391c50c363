"""The real program on loopback, in a scratch directory."""

import os
import re
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest

from dav import PASSWORD, Client
from events import address

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("CAVIAR", "build/caviar")

# Fictional people and places.
USERS = {
    "alice": ("Alice Archer", None),
    "bob": ("Bob Baker", None),
    "carol": ("Carol Chen", "desk"),
    "dana": ("Dana Diaz", "admin"),
    "max": ("Max Meyer", None),
}
VERA, WALT, XENIA = "vera@guest.example", "walt@guest.example", "xenia@guest.example"
CONFIG = """\
resource = [
  {{ id = "oak", kind = "conference", name = "Oak Room", seats = 8, equipment = ["projector"], \
managers = ["max"] }},
  {{ id = "birch", kind = "conference", name = "Birch Room", seats = 12 }},
  {{ id = "terrace", kind = "dining", name = "Terrace", seats = 6 }},
  {{ id = "canteen", kind = "dining", name = "Canteen", seats = 10 }},
  {{ id = "lodge1", kind = "hotel", name = "Lodge 1" }},
  {{ id = "lodge2", kind = "hotel", name = "Lodge 2" }},
  {{ id = "van", kind = "transport", name = "Van", seats = 2 }},
  {{ id = "car", kind = "transport", name = "Car", seats = 1 }},
  {{ id = "reception", kind = "reception", name = "Reception" }},
]
[site]
name = "Example Works"
timezone = "Europe/London"
domains = ["example.org"]
registration = "{registration}"
[server]
listen = "127.0.0.1:0"
{more}
"""


def shared(path):
    """Material that is kept outside the project. Without it the test is skipped."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"../shared/{path} is absent")
    return found


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return result


class Site:
    databases = {}  # With their users and nothing else, to save hashing the passwords again.

    def __init__(self, folder, registration="automatic", more="", users=USERS, postgres=None):
        self.folder = Path(folder)
        self.config = self.folder / "caviar.toml"
        self.database = self.folder / "caviar.db"
        self.postgres = postgres
        self.process = None
        key = (postgres, registration, *users)
        known = self.databases.get(key)
        if postgres:
            self.name = postgres.create(like=known)
            more = f'{more}\n[storage]\nurl = "{postgres.url(self.name)}"\n'
        elif known:
            self.database.touch(0o600)
            self.database.write_bytes(known)
        self.config.write_text(CONFIG.format(registration=registration, more=more))
        if users and not known:
            self.add_users(users)
            self.databases[key] = (
                postgres.create(like=self.name) if postgres else self.database.read_bytes()
            )

    def connect(self):
        """To the database itself. Each statement is committed, unless one says BEGIN."""
        if self.postgres:
            return self.postgres.connect(self.name)
        return sqlite3.connect(self.database, isolation_level=None)

    def sql(self, statement):
        with closing(self.connect()) as database:
            cursor = database.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def add_users(self, users):
        for name in users:
            full_name, role = USERS[name]
            self.run(
                "user",
                "add",
                name,
                "--email",
                address(name),
                "--name",
                full_name,
                "--password-stdin",
                *(["--role", role] if role else []),
                stdin=PASSWORD + "\n",
            )

    def run(self, *words, stdin="", status=0):
        done = subprocess.run(
            [PROGRAM, *map(str, words), "--config", self.config],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            timeout=300,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def start(self, **options):
        with open(self.folder / "log", "wb") as log:
            self.process = subprocess.Popen(
                [PROGRAM, "serve", "--config", self.config], stderr=log, **options
            )
        wait_for(lambda: "Serving" in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log
        self.url, port = re.search(r"(https?://127.0.0.1:(\d+))/", self.log).groups()
        self.port = int(port)
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
        if self.process:
            assert self.process.wait(60) == 0, self.log
        self.process = None

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def edit(self, old, new):
        assert old in self.config.read_text()
        self.config.write_text(self.config.read_text().replace(old, new))

    def reload(self):
        """Returns what the server logs about it."""
        before = len(self.log)
        self.process.send_signal(signal.SIGHUP)
        return wait_for(lambda: "eloaded" in self.log[before:] and self.log[before:])

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @property
    def errors(self):
        return re.findall(r"^\S+ \S+ error: (.*)", self.log, re.M)

    def client(self, user, **options):
        return Client(self.port, user, **options)

    def operations(self, *words):
        return [line.split("\t")[2] for line in self.run("log", *words).stdout.splitlines()]

    def app_password(self, name, label="phone"):
        return self.run("user", "app-password", "add", name, label).stdout.strip()

    def feed(self, name, *words):
        link = self.run("link", "feed", name, *words).stdout
        return re.fullmatch(r"http://[^/]+(/feeds/\w{32,}\.ics)\n", link)[1]
