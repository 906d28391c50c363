"""PostgreSQL, HAProxy, and several servers of one site.

As a program, it runs its arguments with a database of their own in CAVIAR_POSTGRES.
"""

import copy
import itertools
import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg2

from dav import PASSWORD, Client
from harness import wait_for
from servers import Server, free_port, is_root


def postgres_program(name):
    """The one on PATH, or else Debian's newest."""
    return shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))


def unprivileged():
    """What to put before a command, since PostgreSQL refuses to run as root."""
    if is_root():
        return ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
    return ["unshare", "--map-user=nobody", "--map-group=nogroup"] if os.geteuid() == 0 else []


class Postgres(Server):
    """The account `caviar` owns its databases and has no other rights, as the manual has it."""

    def __init__(self, durable=True):
        super().__init__(in_memory=not durable)
        self.numbers = itertools.count()
        self.data = self.folder / "data"
        self.data.mkdir(mode=0o700)
        if is_root():
            shutil.chown(self.data, "nobody")
        words = ["-D", self.data, "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync"]
        self.run("initdb", *words)
        self.run(
            "postgres",
            *("--single", "-F", "-D", self.data, "postgres"),
            stdin=f"CREATE USER caviar PASSWORD '{PASSWORD}'",
        )
        (self.data / "pg_hba.conf").write_text(
            "host all postgres 127.0.0.1/32 trust\nhost all caviar 127.0.0.1/32 password\n"
        )
        self.settings = [f"port={self.port}", "listen_addresses=127.0.0.1"]
        self.settings += ["unix_socket_directories="]
        self.settings += (
            [] if durable else ["fsync=off", "synchronous_commit=off", "max_wal_size=96MB"]
        )

    def run(self, name, *words, stdin=""):
        command = [*unprivileged(), postgres_program(name), *words]
        done = subprocess.run(command, input=stdin, text=True, capture_output=True, cwd=self.folder)
        assert done.returncode == 0, done.stdout + done.stderr

    def start(self):
        settings = [f"--{each}" for each in self.settings]
        program = postgres_program("postgres")
        self.spawn(*unprivileged(), program, "-D", self.data, *settings, cwd=self.folder)
        wait_for(self.answers)

    def answers(self):
        try:
            self.connect().close()
        except psycopg2.OperationalError:
            return False
        return True

    def stop(self, how=signal.SIGINT):
        """SIGINT is PostgreSQL's fast shutdown. After SIGQUIT it must recover as from a crash."""
        if self.process:
            self.process.send_signal(how)
            self.process.wait(60)
        self.process = None

    def connect(self, name="postgres"):
        database = psycopg2.connect(host="127.0.0.1", port=self.port, user="postgres", dbname=name)
        database.autocommit = True
        return database

    def sql(self, statement):
        with closing(self.connect()) as database:
            database.cursor().execute(statement)

    def create(self, like=None, more=""):
        name = f"site{next(self.numbers)}"
        self.sql(f"CREATE DATABASE {name} OWNER caviar TEMPLATE {like or 'template0'} {more}")
        return name

    def move(self, name, folder):
        folder.mkdir()
        shutil.chown(folder, "nobody")
        self.sql(f"CREATE TABLESPACE {name} LOCATION '{folder}'")
        self.sql(f"GRANT ALL ON TABLESPACE {name} TO caviar")
        self.sql(f"ALTER DATABASE {name} SET TABLESPACE {name}")

    def drop(self, name):
        self.sql(f"DROP DATABASE {name} WITH (FORCE)")
        self.sql(f"DROP TABLESPACE IF EXISTS {name}")

    def url(self, name):
        return f"postgresql://caviar:{PASSWORD}@127.0.0.1:{self.port}/{name}"


def twin(site, number):
    """Another server of the site, on a port that it keeps when it is started again."""
    other = copy.copy(site)
    other.folder = site.folder / f"server{number}"
    other.folder.mkdir()
    other.config = Path(shutil.copy(site.config, other.folder))
    other.process = None
    other.edit("127.0.0.1:0", f"127.0.0.1:{free_port()}")
    return other


class HaProxy(Server):
    """Each request goes to the next server."""

    def __init__(self, servers):
        super().__init__()
        self.servers = servers

    def start(self):
        lines = "".join(
            f"\n    server caviar{each.port} 127.0.0.1:{each.port} check inter 200ms fall 1 rise 1"
            for each in self.servers
        )
        config = self.write(
            "haproxy.cfg",
            f"""\
            global
                maxconn 500
            defaults
                mode http
                option forwardfor
                option redispatch 1
                timeout connect 5s
                timeout client 90s
                timeout server 90s
                timeout check 30s
            listen caviar
                bind 127.0.0.1:{self.port}
                balance roundrobin
                option httpchk GET /healthz""",
        )
        config.write_text(config.read_text() + lines + "\n")
        self.spawn(shutil.which("haproxy") or "/usr/sbin/haproxy", "-db", "-f", config)

    def client(self, user, **options):
        return Client(self.port, user, **options)


if __name__ == "__main__":
    server = Postgres(durable=False)
    try:
        server.start()
        os.environ["CAVIAR_POSTGRES"] = server.url(server.create())
        sys.exit(subprocess.run(sys.argv[1:]).returncode)
    finally:
        server.close()
