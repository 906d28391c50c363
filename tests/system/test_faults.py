"""A full disk, kills under load, and answers that are lost. Each site passes `caviar check`."""

import http.client
import itertools
import random
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from dav import calendar
from events import event, nth_hour, values
from harness import VERA, wait_for
from servers import require_root


@pytest.fixture
def small_disk():
    require_root()
    with tempfile.TemporaryDirectory() as folder:
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "none", folder]).returncode:
            pytest.skip("no file system can be mounted here")
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_gets_507_loses_nothing_and_recovers(small_disk, make_site, request):
    if request.config.option.postgres:
        site = make_site(users=["alice"])
        site.postgres.move(site.name, small_disk / "tables")
    else:
        site = make_site(users=[], more=f'[storage]\nurl = "sqlite:{small_disk}/caviar.db"')
        site.add_users(["alice"])
    (small_disk / "ballast").write_bytes(bytes(shutil.disk_usage(small_disk).free - 1_000_000))
    alice = site.start().client("alice")
    statuses = (alice.save("oak", each, *nth_hour(each)).status for each in range(5000))
    count, status = next(each for each in enumerate(statuses) if each[1] != 201)
    assert status == 507 and 0 < count == len(alice.events("oak"))
    (small_disk / "ballast").unlink()
    assert alice.save("oak", count, *nth_hour(count)).status == 201
    site.stop()
    assert len(site.start().client("alice").events("oak")) == count + 1


@pytest.mark.heavy
def test_200_kills_under_mixed_load_lose_no_confirmed_change(make_site):
    site, rng, numbers = make_site(users=["alice", "bob"]), random.Random(8), itertools.count()
    password = site.app_password("alice", "load")
    known, confirmed = {}, []  # The title of each event whose last change was confirmed.

    def change(client, number, title):
        path = f"{calendar('alice')}{number}.ics"
        text = event(
            number, *nth_hour(number), title=title, invite=["oak", "bob", VERA], by="alice"
        )
        known.pop(path, None)
        assert (client.put(path, text) if title else client.delete(path)).status in (201, 204)
        known[path] = [title] if title else []
        confirmed.append(path)

    def load():
        client = site.client("alice", password=password)
        with suppress(OSError, http.client.HTTPException):
            for number in numbers:
                for title in ["Made", "Changed", None][: 1 + number % 3]:
                    change(client, number, title)
                assert client.busy(calendar("birch")) == []

    for kill in range(200):
        site.start()
        wanted = len(confirmed) + rng.randrange(6)
        with ThreadPoolExecutor(4) as pool:
            workers = [pool.submit(load) for _ in range(4)]
            try:
                wait_for(lambda: len(confirmed) >= wanted)
                time.sleep(rng.random() / 200)
            finally:
                site.kill()
        assert [each.exception() for each in workers] == [None] * 4
        if kill % 50 == 0:
            site.run("check")
    alice = site.start().client("alice")
    assert len(known) > 100
    assert {path: values(alice.get(path).text, "SUMMARY") for path in known} == known


def test_a_retry_after_a_lost_answer_books_and_tells_once(site, alice, bob):
    path, text = calendar("alice") + "a.ics", event("a", invite=["oak", "bob"], by="alice")
    lost = site.client("alice")
    lost.connection.request("PUT", path, text, lost.headers | {"If-None-Match": "*"})
    wait_for(lambda: alice.events("oak"))
    lost.connection.close()
    assert alice.put(path, text, If_None_Match="*").status == 412
    assert alice.put(path, text).status == 204
    assert site.operations() == ["Create-Meeting", "Book-Conf-Room"] and len(bob.inbox()) == 1
    assert [alice.delete(path).status for _ in range(2)] == [204, 404] and bob.is_free("oak")
