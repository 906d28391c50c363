"""Real servers, each on loopback with a scratch folder of its own; here, those for mail."""

import imaplib
import itertools
import mailbox
import os
import pwd
import shutil
import signal
import smtplib
import socket
import ssl
import subprocess
import tempfile
from pathlib import Path
from textwrap import dedent

import pytest

from dav import PASSWORD
from harness import ROOT, wait_for

UNPACKED = ROOT / "build/servers"
PEOPLE = ("alice", "bob")
WORKER = int(os.getenv("GTEST_SHARD_INDEX") or os.getenv("PYTEST_XDIST_WORKER", "gw0")[2:])
PORTS = itertools.cycle(range(20000 + 500 * WORKER, 20500 + 500 * WORKER))


def free_port():
    """Below the ports that the system hands out, so that it stays free while a server is down."""
    return next(port for port in PORTS if not listens(port))


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def is_root():
    """Not only in a namespace of its own."""
    return os.geteuid() == 0 and "4294967295" in Path("/proc/self/uid_map").read_text()


def require_root():
    if not is_root():
        pytest.skip("this server changes between accounts, which only root can")


def make_certificate(folder):
    """For 127.0.0.1, as cert.pem and key.pem. Returns a context that trusts it."""
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem"
    name = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = f"openssl req -x509 {key} {name} -out cert.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return ssl.create_default_context(cafile=folder / "cert.pem")


class Server:
    def __init__(self, in_memory=False):
        roomy = in_memory and shutil.disk_usage("/dev/shm").free > 2 << 30
        self.folder = Path(tempfile.mkdtemp("", "caviar-peer-", "/dev/shm" if roomy else None))
        self.folder.chmod(0o755)
        self.port = free_port()
        self.process = None

    def write(self, name, text):
        (self.folder / name).write_text(dedent(text))
        (self.folder / name).chmod(0o644)
        return self.folder / name

    def make_folders(self, owner, *names):
        for name in names:
            (self.folder / name).mkdir(mode=0o755)
            shutil.chown(self.folder / name, owner)

    def spawn(self, *words, **options):
        with open(self.folder / "output", "ab") as output:
            self.process = subprocess.Popen(
                list(map(str, words)),
                stdout=output,
                stderr=output,
                start_new_session=True,
                **options,
            )
        wait_for(lambda: listens(self.port) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log

    @property
    def log(self):
        files = [self.folder / "output", self.folder / "log"]
        return "".join(each.read_text() for each in files if each.exists())

    def signal(self, number):
        os.killpg(self.process.pid, number)

    def stop(self):
        if self.process and self.process.poll() is None:
            self.signal(signal.SIGCONT)
            self.signal(signal.SIGTERM)
            self.process.wait(60)
            wait_for(lambda: not listens(self.port))
        self.process = None

    def close(self):
        self.stop()
        print(self.log)
        shutil.rmtree(self.folder, ignore_errors=True)


class Dovecot(Server):
    """IMAP over TLS, and the logins of Postfix's submission. `tokens` checks OAuth 2 tokens."""

    def __init__(self, tokens=None):
        require_root()
        super().__init__()
        self.certificate = self.folder / "certificate.pem"
        self.auth_socket = self.folder / "auth"
        subprocess.run(
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mail"
            " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem".split(),
            cwd=self.folder,
            check=True,
            capture_output=True,
        )
        self.make_folders("nobody", "mail")
        self.write(
            "users",
            "".join(f"{each}@example.org:{{PLAIN}}{PASSWORD}\n" for each in (*PEOPLE, "bookings")),
        )
        self.write("oauth", f"introspection_mode = post\nintrospection_url = {tokens}\n")
        oauth = f"driver = oauth2\nmechanisms = xoauth2 oauthbearer\nargs = {self.folder}/oauth"
        nobody = pwd.getpwnam("nobody")
        self.write(
            "dovecot.conf",
            f"""
            base_dir = {self.folder}/run
            state_dir = {self.folder}/state
            log_path = {self.folder}/log
            protocols = imap
            listen = 127.0.0.1
            ssl_cert = <{self.certificate}
            ssl_key = <{self.folder}/key.pem
            auth_mechanisms = plain {"xoauth2" if tokens else ""}
            auth_failure_delay = 0
            mail_location = maildir:{self.folder}/mail/%n
            {f"passdb {{{chr(10)}{oauth}{chr(10)}}}" if tokens else ""}
            passdb {{
              driver = passwd-file
              args = {self.folder}/users
            }}
            userdb {{
              driver = static
              args = uid={nobody.pw_uid} gid={nobody.pw_gid} home={self.folder}/mail/%n
            }}
            service imap-login {{
              executable = {UNPACKED}/usr/lib/dovecot/imap-login
              inet_listener imap {{
                port = 0
              }}
              inet_listener imaps {{
                port = {self.port}
              }}
            }}
            service imap {{
              executable = {UNPACKED}/usr/lib/dovecot/imap
            }}
            service imap-hibernate {{
              executable = {UNPACKED}/usr/lib/dovecot/imap-hibernate
            }}
            service imap-urlauth {{
              executable = {UNPACKED}/usr/lib/dovecot/imap-urlauth
            }}
            service imap-urlauth-login {{
              executable = {UNPACKED}/usr/lib/dovecot/imap-urlauth-login
            }}
            service imap-urlauth-worker {{
              executable = {UNPACKED}/usr/lib/dovecot/imap-urlauth-worker
            }}
            service auth {{
              unix_listener {self.auth_socket} {{
                mode = 0666
              }}
            }}
            """,
        )

    def start(self):
        self.spawn("/usr/sbin/dovecot", "-F", "-c", self.folder / "dovecot.conf")

    def append(self, message, flags=""):
        trust = ssl.create_default_context(cafile=self.certificate)
        with imaplib.IMAP4_SSL("127.0.0.1", self.port, ssl_context=trust) as imap:
            imap.login("bookings@example.org", PASSWORD)
            assert imap.append("INBOX", flags, None, bytes(message))[0] == "OK"


class Postfix(Server):
    """Set up as docs/guides/mail.md says. It delivers into folders here, and nowhere else."""

    def __init__(self, dovecot, lmtp):
        require_root()
        super().__init__()
        self.make_folders("root", "queue", "queue/pid")
        self.make_folders("nobody", "mail")
        queues = "active bounce corrupt defer deferred flush hold incoming maildrop saved trace"
        self.make_folders(
            "daemon", "data", *(f"queue/{each}" for each in f"{queues} private public".split())
        )
        self.write(
            "vouch",
            "/^(.+)$/ PREPEND Authentication-Results: mx.example.org; auth=pass smtp.auth=$1\n",
        )
        self.write("rooms", f"/^(oak|birch|bookings)@example\\.org$/ lmtp:{lmtp}\n")
        self.write("people", "/^(alice|bob|vera|oak|birch|bookings)@/ all/\n")
        self.write("forwards", "/^moved@/ gone@nowhere.example\n")
        nobody = pwd.getpwnam("nobody")
        self.write(
            "main.cf",
            f"""
            compatibility_level = 3.6
            myhostname = mx.example.org
            queue_directory = {self.folder}/queue
            data_directory = {self.folder}/data
            daemon_directory = {UNPACKED}/usr/lib/postfix/sbin
            shlib_directory = {UNPACKED}/usr/lib/postfix
            meta_directory = {self.folder}
            import_environment = MAIL_CONFIG LD_LIBRARY_PATH TZ LANG=C
            mail_owner = daemon
            setgid_group = mail
            maillog_file = {self.folder}/log
            maillog_file_prefixes = {self.folder}
            inet_interfaces = 127.0.0.1
            inet_protocols = ipv4
            mydestination =
            alias_maps =
            default_transport = error:nothing leaves this machine
            smtpd_peername_lookup = no
            lmtp_dns_support_level = disabled
            queue_run_delay = 1s
            minimal_backoff_time = 1s
            maximal_backoff_time = 1s
            in_flow_delay = 0
            virtual_mailbox_domains = example.org guest.example
            virtual_mailbox_base = {self.folder}/mail
            virtual_mailbox_maps = regexp:{self.folder}/people
            virtual_alias_maps = regexp:{self.folder}/forwards
            virtual_alias_domains =
            virtual_uid_maps = static:{nobody.pw_uid}
            virtual_gid_maps = static:{nobody.pw_gid}
            smtpd_sasl_auth_enable = yes
            smtpd_sasl_type = dovecot
            smtpd_sasl_path = {dovecot.auth_socket}
            transport_maps = regexp:{self.folder}/rooms
            smtpd_data_restrictions = check_sasl_access regexp:{self.folder}/vouch,
              check_client_access static:{{PREPEND Authentication-Results: mx.example.org; none}}
            """,
        )
        services = [
            f"127.0.0.1:{self.port} inet n - n - - smtpd",
            "cleanup unix n - n - 0 cleanup",
            "qmgr unix n - n 1 1 qmgr",
            "rewrite unix - - n - - trivial-rewrite",
            "flush unix n - n - 0 flush",
            "virtual unix - n n - - virtual",
            "retry unix - - n - - error",
            "postlog unix-dgram n - n - 1 postlogd",
            *(f"{each} unix - - n - 0 bounce" for each in ("bounce", "defer", "trace")),
            *(f"{each} unix - - n - - {each}" for each in ("lmtp", "error", "proxymap")),
            *(f"{each} unix - - n - 1 {each}" for each in ("anvil", "scache")),
        ]
        self.write("master.cf", "\n".join(services) + "\n")
        for each in ("main.cf", "master.cf"):
            os.utime(self.folder / each, (0, 0))  # Postfix waits until a new file has settled.

    def start(self):
        environment = {"LD_LIBRARY_PATH": f"{UNPACKED}/usr/lib/postfix"}
        master = UNPACKED / "usr/lib/postfix/sbin/master"
        self.spawn(master, "-d", "-c", self.folder, env=environment)

    def submit(self, message, login=None):
        with smtplib.SMTP("127.0.0.1", self.port, "client.example", timeout=60) as smtp:
            if login:
                smtp.login(login, PASSWORD)
            smtp.send_message(message)

    def delivered(self):
        """The bytes of each message, oldest first."""
        if not (self.folder / "mail/all/new").exists():
            return []
        box = mailbox.Maildir(self.folder / "mail/all", create=False)
        keys = sorted(box.keys(), key=lambda key: box[key].get_date())
        return [box.get_bytes(key) for key in keys]
