"""What a running server has used."""

import time
from pathlib import Path


def cpu_seconds(pid):
    """To the nanosecond, by the clock that clock_getcpuclockid would name."""
    return time.clock_gettime(~pid << 3 | 2)


def cpu_ms(site, requests):
    """The mean, over calls that each make one request."""
    before = cpu_seconds(site.process.pid)
    count = sum(1 for _ in requests)
    return 1000 * (cpu_seconds(site.process.pid) - before) / count


def status(site, name):
    lines = Path(f"/proc/{site.process.pid}/status").read_text().splitlines()
    return next(int(each.split()[1]) for each in lines if each.startswith(name + ":"))


def megabytes(site):
    """Resident, apart from mapped files."""
    return status(site, "RssAnon") * 1024 / 1e6


def peak_megabytes(site):
    """The most that was resident since the last call, with mapped files."""
    peak = status(site, "VmHWM") * 1024 / 1e6
    Path(f"/proc/{site.process.pid}/clear_refs").write_text("5")
    return peak


def table(*rows):
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print("|", " | ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in row), "|")
    print(flush=True)
