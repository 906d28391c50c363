"""Server CPU for each kind of request: beside Cyrus, for invitations, and for bad input."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from harness import PASSWORD, ROOT, Site, address, calendar
from test_bad_input import BODIES, EVENTS
from timeline import timeline

TOOLS = ROOT.parent / "shared" / "bench"


def output(*words):
    return subprocess.check_output([sys.executable, *map(str, words)], text=True)


def measure(url, pids):
    return json.loads(
        output(
            TOOLS / "caldav-bench",
            "--url",
            url,
            "--user",
            "alice",
            "--password",
            PASSWORD,
            "--json",
            "--pid",
            *pids,
        )
    )["cases"]


def measure_cyrus():
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
        probe.close()
        try:
            url = output(TOOLS / "peers", "start", "cyrus", folder, port).strip()
            return measure(url, output(TOOLS / "peers", "pids", folder).split())
        finally:
            output(TOOLS / "peers", "stop", folder)


def compare(site):
    ours, theirs = measure(site.url + calendar("oak"), [site.process.pid]), measure_cyrus()
    print(
        "| case | caviar, ms of CPU | Cyrus, ms of CPU | caviar, a second | Cyrus, a second"
        " |\n|---|---|---|---|---|"
    )
    for name in list(ours)[:-1]:
        print(
            "|",
            name,
            *(
                f"| {each[name].get(key, '')}"
                for key in ("cpu_ms", "ops_per_s")
                for each in (ours, theirs)
            ),
            "|",
        )
    print(
        f"exclusive: {ours['race']['exclusive']}; resident afterwards:"
        f" {ours['race']['rss_mib']} MiB"
    )


def cpu_seconds(site):
    fields = Path(f"/proc/{site.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def invitations(site, count=1000):
    colleagues = [f"colleague{number}" for number in range(10)]
    for name in colleagues:
        site.run("user", "add", name, "--email", address(name), "--password-stdin", stdin=PASSWORD)
    alice, before = site.client("alice"), cpu_seconds(site)
    for number in range(count):
        day = f"{date(2030, 1, 1) + timedelta(days=number):%Y%m%d}"
        assert (
            alice.save(
                "alice",
                f"i{number}",
                day + "T100000",
                day + "T110000",
                invite=["birch", *colleagues],
                by="alice",
            ).status
            == 201
        )
    print(
        "an invitation with one room and ten colleagues:"
        f" {1000 * (cpu_seconds(site) - before) / count:.2f} ms of CPU"
    )
    assert len(alice.events("birch")) == len(site.client(colleagues[-1]).inbox()) == count


def bad_input(site):
    alice, times = site.client("alice"), []
    for method, body, cause in [("PUT", *each) for each in EVENTS] + BODIES:
        began = time.perf_counter()
        assert (
            cause
            in alice.request(
                method, calendar("birch") + "a.ics" * (method == "PUT"), body, Depth=0
            ).text
        )
        times.append((time.perf_counter() - began, cause))
    print(f"the slowest refusal of bad input: {1000 * max(times)[0]:.0f} ms ({max(times)[1]})")


def main():
    with tempfile.TemporaryDirectory() as folder:
        site = Site(folder, users=["alice"]).start()
        try:
            if TOOLS.exists():
                compare(site)
            else:
                print("../shared/bench is absent, so there is no comparison with Cyrus")
            invitations(site)
            bad_input(site)
        finally:
            site.stop()
    timeline()


if __name__ == "__main__":
    main()
