"""One calendar of 2,000 bookings, beside Cyrus, by the benchmark in ../shared/bench."""

import json
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from datetime import date, timedelta
from urllib.parse import urlsplit

from dav import PASSWORD, Client, calendar, time_range
from events import event
from harness import ROOT
from meter import cpu_seconds, megabytes, status, table

TOOLS = ROOT.parent / "shared" / "bench"


def output(*words):
    return subprocess.check_output([sys.executable, *map(str, words)], text=True)


@contextmanager
def cyrus():
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
        probe.close()
        try:
            url = output(TOOLS / "peers", "start", "cyrus", folder, port).strip()
            yield url, output(TOOLS / "peers", "pids", folder).split()
        finally:
            output(TOOLS / "peers", "stop", folder)


def family(pids):
    children = subprocess.run(["pgrep", "-P", ",".join(map(str, pids))], capture_output=True)
    return [*pids, *(family(children.stdout.decode().split()) if children.stdout else [])]


def mixed(url, pids, rounds=100):
    """Each read follows a write that changes its answer. The mean CPU of each kind, in ms."""
    place = urlsplit(url)
    client, path = Client(place.port, "alice"), place.path
    [token] = client.propfind(path, "<D:sync-token/>").texts("D:sync-token")
    members = list(map(int, family(pids)))
    spent, listed = {}, len(client.propfind(path, depth=1).names)

    def timed(name, request):
        before = sum(map(cpu_seconds, members))
        answer = request()
        spent[name] = spent.get(name, 0) + 1000 * (sum(map(cpu_seconds, members)) - before) / rounds
        return answer

    for number in range(rounds):
        monday = date(2030, 1, 7) + timedelta(weeks=number % 20)
        name, start = f"mixed{number}.ics", f"{monday:%Y%m%d}T0{number // 20}"
        text = event(name, start + "0000Z", start + "3000Z")
        week = [f"{monday + timedelta(days=x):%Y%m%d}T000000Z" for x in (0, 7)]
        assert timed("put", lambda: client.put(path + name, text)).status == 201
        changes = timed("sync-poll", lambda: client.sync(path, token))
        [token] = changes.texts("D:sync-token")
        assert changes.names == [name]
        assert name in timed("query-week", lambda: client.query(path, time_range(*week))).names
        assert (
            len(timed("propfind", lambda: client.propfind(path, depth=1)).names)
            == listed + number + 1
        )
    return {f"mixed {name}": {"cpu_ms": each} for name, each in spent.items()}


def measure(url, pids):
    login = ("--user", "alice", "--password", PASSWORD)
    text = output(TOOLS / "caldav-bench", "--url", url, *login, "--json", "--pid", *pids)
    return json.loads(text)["cases"]


def draw(ratios):
    """How many times caviar's CPU Cyrus takes, with a mark at each target."""
    parts, unit = [], 480 / max(ratios.values())
    for row, (name, ratio) in enumerate(ratios.items()):
        top, target = 34 + 24 * row, 10 if "put" in name or name == "load" else 20
        parts.append(
            f'<text x="130" y="{top + 13}" text-anchor="end">{name}</text>'
            f'<rect x="140" y="{top}" width="{unit * ratio:.0f}" height="17" fill="#2f74ad"/>'
            f'<rect x="{139 + unit * target:.0f}" y="{top - 2}" width="2" height="21"'
            ' fill="#d9480f"/>'
            f'<text x="{146 + unit * max(ratio, target):.0f}" y="{top + 13}">{ratio:.0f}×</text>'
        )
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="680" height="{44 + 24 * len(ratios)}"'
            ' font-family="sans-serif" font-size="13">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            '<text x="140" y="20">CPU of Cyrus over that of caviar, and the target</text>',
            *parts,
            "</svg>\n",
        ]
    )


def peers(site):
    if not TOOLS.exists():
        return print("../shared/bench is absent, so there is no comparison with Cyrus")
    own = site.url + calendar("oak"), [site.process.pid]
    ours = measure(*own)
    memory = megabytes(site), status(site, "VmRSS") * 1024 / 1e6
    ours |= mixed(*own)
    with cyrus() as peer:
        theirs = measure(*peer) | mixed(*peer)
    race, rows, ratios = ours.pop("race"), [], {}
    for name, case in ours.items():
        costs = [each.get("cpu_ms", "") for each in (case, theirs[name])]
        if all(costs):
            ratios[name] = costs[1] / costs[0]
        rates = [f"{x['ops_per_s']:,.0f}" if "ops_per_s" in x else "" for x in (case, theirs[name])]
        rows.append([name, *costs, ratios.get(name, ""), *rates])
    table(
        ["case", "caviar, ms", "Cyrus, ms", "ratio", "caviar, a second", "Cyrus, a second"], *rows
    )
    print(
        f"exclusive: {race['exclusive']};",
        f"{memory[0]:.0f} MB resident, {memory[1]:.0f} with mapped files\n",
    )
    (ROOT / "build/performance.svg").write_text(draw(ratios))
