"""Radicale and Cyrus, as upstreams and sources."""

import grp
import imaplib
import shutil
import subprocess


from dav import PASSWORD, Client
from servers import PEOPLE, Server, free_port, require_root


class CalendarServer(Server):
    def client(self, user, **options):
        return Client(self.port, user, **options)

    def section(self, more=""):
        return f'[upstream]\nurl = "http://127.0.0.1:{self.port}{self.root}"\n{more}\n'


class Radicale(CalendarServer):
    """It does no scheduling, and knows nobody's address. The user "keeper" may write anywhere."""

    root = "/"
    principal = home = "/{}/"
    calendar = "/{}/work/"

    def __init__(self):
        super().__init__()
        self.write("users", "".join(f"{each}:{PASSWORD}\n" for each in (*PEOPLE, "keeper")))
        self.write(
            "rights",
            """
            [keeper]
            user: keeper
            collection: .*
            permissions: RrWw
            [read-only]
            user: .+
            collection: {user}/archive
            permissions: r
            [own]
            user: .+
            collection: ({user}(/.*)?)?
            permissions: RrWw
            """,
        )
        self.write(
            "config",
            f"""
            [server]
            hosts = 127.0.0.1:{self.port}
            [auth]
            type = htpasswd
            htpasswd_filename = {self.folder}/users
            htpasswd_encryption = plain
            delay = 0
            [rights]
            type = from_file
            file = {self.folder}/rights
            [storage]
            filesystem_folder = {self.folder}/data
            [web]
            type = none
            """,
        )

    def start(self):
        self.spawn("radicale", "--config", self.folder / "config")
        for each in PEOPLE:
            made = self.client(each).request("MKCALENDAR", self.calendar.format(each))
            assert made.status in (201, 409), self.log


class Cyrus(CalendarServer):
    """It schedules for its users (RFC 6638), and keeps what it would mail in the file "mailed"."""

    root = "/dav/"
    principal = "/dav/principals/user/{}/"
    home = "/dav/calendars/user/{}/"
    calendar = home + "Default/"

    def __init__(self):
        require_root()
        super().__init__()
        shutil.chown(self.folder, "cyrus")
        self.make_folders("cyrus", "state", "state/db", "state/socket", "spool", "sieve")
        self.imap_port = free_port()
        self.write("sendmail", f"#!/bin/sh\necho $* >>{self.folder}/mailed\n").chmod(0o755)
        settings = self.write(
            "imapd.conf",
            f"""
            servername: example.org
            configdirectory: {self.folder}/state
            defaultpartition: default
            partition-default: {self.folder}/spool
            sievedir: {self.folder}/sieve
            temp_path: {self.folder}
            sendmail: {self.folder}/sendmail
            httpmodules: caldav
            caldav_allowscheduling: on
            calendar_user_address_set: example.org
            autocreate_quota: 0
            allowplaintext: yes
            failedloginpause: 0
            sasl_mech_list: PLAIN
            sasl_pwcheck_method: auxprop
            sasl_auxprop_plugin: sasldb
            sasl_sasldb_path: {self.folder}/passwords
            """,
        )
        run = f'cmd="/usr/lib/cyrus/bin/%s -C {settings}'
        self.write(
            "cyrus.conf",
            f"""
            START {{
              recover {run % "ctl_cyrusdb"} -r"
            }}
            SERVICES {{
              imap {run % "imapd"}" listen="127.0.0.1:{self.imap_port}" proto="tcp4"
              http {run % "httpd"}" listen="127.0.0.1:{self.port}" proto="tcp4"
            }}
            """,
        )
        self.identity = {"user": "cyrus", "group": grp.getgrnam("mail").gr_gid}
        for each in PEOPLE:
            subprocess.run(
                ["/usr/sbin/saslpasswd2", "-pcf", "passwords", "-u", "example.org", each],
                input=PASSWORD.encode(),
                cwd=self.folder,
                check=True,
                **self.identity,
            )

    def start(self):
        self.spawn(
            "/usr/lib/cyrus/bin/master",
            *("-D", "-C", self.folder / "imapd.conf", "-M", self.folder / "cyrus.conf"),
            *("-p", self.folder / "pid"),
            cwd=self.folder,
            **self.identity,
        )
        for each in PEOPLE:  # The first logins make the mailbox, and then the calendars.
            with imaplib.IMAP4("127.0.0.1", self.imap_port) as imap:
                imap.login(each, PASSWORD)
            assert self.client(each).propfind(self.home.format(each)).status == 207, self.log
