"""Runs a stand-in for Microsoft 365 or Google Workspace, and lets you act as its organizers.

    /usr/bin/python3 tests/system/try_tenant.py microsoft365|google FOLDER

It writes FOLDER/caviar.toml for a site with two connected rooms, and reads commands until Ctrl-D.
"""

import cmd
import shlex
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

from tenant_calendars import soon
from tenant_google import Google
from tenant_graph import Graph

SERVICES = {each.name: each for each in (Graph, Google)}
SITE = """\
[site]
name = "Example Works"
timezone = "Europe/London"
domains = ["example.org"]
"""


class Organizer(cmd.Cmd):
    prompt = "> "

    def __init__(self, tenant):
        super().__init__()
        self.tenant = tenant

    def onecmd(self, line):
        try:
            return super().onecmd(line)
        except (AssertionError, KeyError, ValueError) as error:
            print(f"That did not work ({error!r}). Try: help {line.split()[0]}")

    def emptyline(self):
        pass

    def do_invite(self, line):
        """invite TITLE ROOM[,GUEST...] START [TEXT [RULE]]: an hour, organized by Alice"""
        name, invited, start, *more = shlex.split(line)
        details = dict(zip(("text", "rule"), more), title=name)
        self.tenant.invite(name, invited.split(","), datetime.fromisoformat(start), **details)

    def do_move(self, line):
        """move TITLE [OLD_START] NEW_START: the whole meeting, or one date of a series"""
        name, *times = shlex.split(line)
        action = self.tenant.move_date if len(times) == 2 else self.tenant.move
        action(name, *map(datetime.fromisoformat, times))

    def do_cancel(self, line):
        """cancel TITLE [START]: the whole meeting, or one date of a series"""
        name, *times = shlex.split(line)
        action = self.tenant.cancel_date if times else self.tenant.cancel
        action(name, *map(datetime.fromisoformat, times))

    def do_answers(self, _):
        """answers: what the rooms have said"""
        for each in self.tenant.answers:
            print(each.name, each.date or "", each.room, each.status, each.comment)

    def do_busy(self, room):
        """busy ROOM: what people see in the room's calendar"""
        for each in self.tenant.busy(room):
            print(f"{each.start:%F %R} to {each.end:%F %R}", each.title)

    def do_fail(self, line):
        """fail unavailable|throttled|cut-off|lost|garbled|empty TIMES: spoil the next calls"""
        kind, times = line.split()
        self.tenant.fail(kind, int(times))

    def do_expire(self, _):
        """expire: the secret or key stops working, or works again"""
        self.tenant.secret_expired ^= True
        self.tenant.expire_tokens()

    def do_forbid(self, room):
        """forbid ROOM: take the application's right to the room away, or give it back"""
        self.tenant.forbidden ^= {room}

    def do_EOF(self, _):
        """Ctrl-D: stop"""
        return True


def configuration(tenant, folder):
    parts = [SITE, tenant.section(folder)]
    for room in tenant.rooms.values():
        keys = [f'id = "{room.name}"', 'kind = "conference"', f'name = "{room.title}"']
        parts.append("\n".join(["[[resource]]", *keys, *tenant.key_for(room.name).split(", "), ""]))
    return "\n".join(parts)


def main():
    if len(sys.argv) != 3 or sys.argv[1] not in SERVICES:
        sys.exit(__doc__)
    folder = Path(sys.argv[2])
    if (folder / "caviar.toml").exists():
        sys.exit(f"{folder} has a caviar.toml already. Name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    with closing(SERVICES[sys.argv[1]](["oak", "birch"])) as tenant:
        tenant.start()
        (folder / "caviar.toml").write_text(configuration(tenant, folder))
        Organizer(tenant).cmdloop(
            f"In another terminal: caviar serve --config {folder / 'caviar.toml'}\n"
            f"Then here: invite Review oak {soon(0):%FT%R}\n"
            "and: answers. For more, type: help"
        )


if __name__ == "__main__":
    main()
