"""The benchmarks: all of them, or those that are named."""

import sys
import tempfile
import time
from datetime import date, timedelta

from crowd import crowd
from dav import PASSWORD, calendar
from events import address
from harness import Site
from heavy import heavy
from meter import cpu_seconds
from office import displays, endless_series, pages, reload, shapes
from peers import peers
from scale import commands, scale
from several import several
from test_bad_input import BODIES, EVENTS
from timeline import timeline


def invitations(site, count=1000):
    colleagues = [f"colleague{number}" for number in range(10)]
    for name in colleagues:
        site.run("user", "add", name, "--email", address(name), "--password-stdin", stdin=PASSWORD)
    alice, before = site.client("alice"), cpu_seconds(site.process.pid)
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
        f" {1000 * (cpu_seconds(site.process.pid) - before) / count:.2f} ms of CPU"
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


def on_a_new_site(benchmark):
    def run():
        with tempfile.TemporaryDirectory() as folder:
            site = Site(folder, users=["alice"]).start()
            try:
                benchmark(site)
            finally:
                site.stop()

    return run


BENCHMARKS = {each.__name__: on_a_new_site(each) for each in (peers, invitations, bad_input, crowd)}
BENCHMARKS |= {each.__name__: each for each in (timeline, scale, commands, several)}
OFFICE = {x.__name__: x for x in (shapes, endless_series, reload, displays, pages, heavy)}
BENCHMARKS |= OFFICE

if __name__ == "__main__":
    names = [name for each in sys.argv[1:] for name in (OFFICE if each == "office" else [each])]
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"The benchmarks are {', '.join(BENCHMARKS)}; office is the last {len(OFFICE)}.")
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()
