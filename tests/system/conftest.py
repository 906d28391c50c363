from contextlib import closing

import pytest

from cluster import Postgres
from harness import VERA, WALT, Site
from judging import Judge
from mailing import SmtpSink, mail_section
from skips import pytest_make_collect_report, pytest_runtest_makereport  # noqa: F401


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="keep the sites in PostgreSQL")


def pytest_collection_modifyitems(items):
    """Workers take runs of neighbours. So the long tests come early, and apart from each other."""
    for number, each in enumerate([x for x in items if x.get_closest_marker("heavy")]):
        items.remove(each)
        items.insert(5 * number, each)


@pytest.fixture(autouse=True)
def judge(monkeypatch):
    """libical must parse every calendar that the program emits."""
    watching = Judge()
    watching.watch(monkeypatch)
    yield watching
    assert watching.complaints() == {}


@pytest.fixture(scope="session")
def postgres():
    with closing(Postgres(durable=False)) as server:
        server.start()
        yield server


@pytest.fixture
def make_site(tmp_path_factory, request):
    """Every site must stop cleanly, with no server failure logged, and pass `caviar check`."""
    sites = []
    wanted = request.config.option.postgres and not request.node.get_closest_marker("once")
    usual = request.getfixturevalue("postgres") if wanted else None

    def make(postgres=usual, **options):
        sites.append(Site(tmp_path_factory.mktemp("site"), postgres=postgres, **options))
        return sites[-1]

    yield make
    for each in sites:
        running = each.process is not None
        each.stop()
        expected = ("not reloaded", "disk is full", "No space left")
        assert not running or all(any(x in line for x in expected) for line in each.errors)
        each.run("check")
        if each.postgres:
            each.postgres.drop(each.name)


@pytest.fixture
def site(make_site):
    return make_site().start()


@pytest.fixture
def launch():
    """Starts other servers, and stops them afterwards."""
    servers = []

    def start(server):
        servers.append(server)
        server.start()
        return server

    yield start
    for each in reversed(servers):
        each.close()


@pytest.fixture
def sink(launch):
    return launch(SmtpSink())


@pytest.fixture
def mail_site(make_site, sink):
    return make_site(more=mail_section(sink.port)).start()


@pytest.fixture
def alice(site):
    return site.client("alice")


@pytest.fixture
def bob(site):
    return site.client("bob")


@pytest.fixture
def visit(alice):
    guests = [
        f"ATTENDEE;CN=Vera Voss:mailto:{VERA}",
        f"ATTENDEE;CN=Walt Webb:mailto:{WALT}",
        "DESCRIPTION:Offer 40 at most\\nLunch: no nuts",
    ]
    alice.invite(
        "talks",
        ["oak", "terrace", "bob"],
        "20300603T100000",
        "20300603T130000",
        *guests,
        "RESOURCES:projector",
        title="Talks",
    )
    alice.invite(
        "ride",
        ["car", "van"],
        "20300603T090000",
        "20300603T100000",
        *guests,
        title="From the station",
    )
    alice.invite(
        "stay",
        ["lodge1", "lodge2"],
        "20300603T180000",
        "20300608T080000",
        *guests,
        title="Hotel for Vera and Walt",
    )
    alice.invite("desk", ["reception"], "20300603", "20300609", *guests, title="Visit")
