"""The stand-ins for Microsoft 365 and Google Workspace, checked with what their makers publish.

Each is driven by its maker's client, and TypeScript checks every answer against the maker's types.
"""

import json
import os
import ssl
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, VERA
from servers import make_certificate
from tenant_calendars import soon
from tenant_google import CALENDARS, EVENTS, Google
from tenant_graph import Graph

pytestmark = [pytest.mark.once, pytest.mark.heavy]


class SecureGraph(Graph):
    """Microsoft's client sends its token only by HTTPS."""

    def __init__(self, folder):
        super().__init__()
        make_certificate(folder)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(folder / "cert.pem", folder / "key.pem")
        self.url = self.url.replace("http", "https")
        self.link_url = f"{self.url}/v1.0"

    class handler(Graph.handler):
        def setup(self):
            self.request = self.server.owner.tls.wrap_socket(self.request, server_side=True)
            super().setup()


def furnish(tenant):
    tenant.page_size = 2
    tenant.invite("single", ["oak", VERA], soon(0), title="Single", text="Seats: 4", private=True)
    tenant.invite("weekly", ["oak", "birch", "bob"], soon(1), rule="FREQ=WEEKLY;COUNT=4")
    tenant.move_date("weekly", soon(8), soon(9))
    tenant.cancel_date("weekly", soon(15))
    tenant.write_in("oak", "painting", soon(30, 0), soon(32, 0), all_day=True)


def drive(script, *arguments, **environment):
    done = subprocess.run(
        ["node", Path(__file__).with_name("clients") / script, *arguments],
        env={"PATH": os.environ["PATH"], **environment},
        capture_output=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def without_annotations(value):
    """OData's own members, such as @odata.etag, belong to no type."""
    if isinstance(value, list):
        return [without_annotations(each) for each in value]
    if isinstance(value, dict):
        return {key: without_annotations(x) for key, x in value.items() if key[0] != "@"}
    return value


def type_errors(folder, names, module, values):
    """`values` has pairs of a type and a value. In a literal, an unknown member is an error too."""
    lines = [f"const a{n}: {kind} = {json.dumps(x)};" for n, (kind, x) in enumerate(values)]
    (folder / "node_modules").symlink_to(ROOT / "node_modules")
    lines.insert(0, f'import {{ {names} }} from "{module}";')
    (folder / "answers.ts").write_text("\n".join(lines))
    options = "--noEmit --strict --skipLibCheck --lib es2022 --noResolve".split()
    return subprocess.run(
        [ROOT / "node_modules/.bin/tsc", *options, "answers.ts", f"{module}.d.ts"],
        cwd=folder,
        capture_output=True,
        text=True,
    ).stdout.splitlines()


def answered(tenant):
    return [(each.name, each.status, each.comment) for each in tenant.answers]


def test_microsofts_client_and_types(launch, tmp_path):
    tenant = launch(SecureGraph(tmp_path))
    tenant.removes_cancelled = True
    furnish(tenant)
    tenant.fail("throttled")

    token, window = tenant.grant()[1]["access_token"], [f"{soon(x):%FT%T}Z" for x in (-1, 40)]
    seen = drive("graph.js", tenant.url, token, *window, NODE_EXTRA_CA_CERTS=tmp_path / "cert.pem")
    assert seen == {
        "types": ["singleInstance", "occurrence", "exception", "occurrence", "singleInstance"],
        "inDelta": 6,
        "cancelled": 1,
        "changed": 1,
        "removed": [True],
        "madeOnce": True,
        "title": "Closed",
        "missing": [404, "ErrorItemNotFound"],
        "rooms": ["oak@example.org", "birch@example.org", "terrace@example.org"],
    }
    assert answered(tenant) == [("weekly", "accepted", ""), ("single", "declined", "Taken")]
    assert not tenant.too_early

    values = [("Event", {"type": "unheardOf"})]  # Shows that the check can fail.
    for call in (each for each in tenant.calls if each.status in (200, 201)):
        items = without_annotations(call.answer.get("value", [call.answer]))
        values.append(("Event[]" if call.room else "Room[]", items))
    types = "./node_modules/@microsoft/microsoft-graph-types/microsoft-graph"
    [planted] = type_errors(tmp_path, "Event, Room", types, values)
    assert "unheardOf" in planted


def test_googles_client_and_types(launch, tmp_path):
    tenant = launch(Google())
    tenant.empty_pages = True
    furnish(tenant)

    token = tenant.grant([EVENTS, CALENDARS])[1]["access_token"]
    assert drive("google.js", tenant.url, token, tenant.address("oak")) == {
        "statuses": ["cancelled"] + 4 * ["confirmed"],
        "stale": 412,
        "again": 409,
        "title": "Closed",
        "removed": "cancelled",
        "deletedAgain": 410,
        "lostState": 410,
        "accepts": False,
    }
    assert answered(tenant) == [("weekly", "accepted", ""), ("single", "declined", "Taken")]

    values = [("v3.Schema$Event", {"unheardOf": 1})]
    for call in (each for each in tenant.calls if each.status == 200):
        kind = call.answer["kind"].removeprefix("calendar#").capitalize()
        values.append((f"v3.Schema${kind}", call.answer))
    types = "./node_modules/@googleapis/calendar/build/v3"
    [planted] = type_errors(tmp_path, "calendar_v3 as v3", types, values)
    assert "unheardOf" in planted
