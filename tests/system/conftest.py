import pytest

from harness import Site


@pytest.fixture
def make_site(tmp_path_factory):
    """Every site must stop cleanly, with no server failure logged, and pass `caviar check`."""
    sites = []

    def make(**options):
        sites.append(Site(tmp_path_factory.mktemp("site"), **options))
        return sites[-1]

    yield make
    for each in sites:
        running = each.process is not None
        each.stop()
        assert not running or all(
            "not reloaded" in line for line in each.log.splitlines() if " error: " in line
        )
        each.run("check")


@pytest.fixture
def site(make_site):
    return make_site().start()


@pytest.fixture
def alice(site):
    return site.client("alice")


@pytest.fixture
def bob(site):
    return site.client("bob")
