"""What is particular to a site in PostgreSQL. With --postgres, the other tests run there too."""

import secrets
import sqlite3
from contextlib import closing

import psycopg2.errors
import pytest

from dav import PASSWORD, calendar
from events import event
from harness import VERA
from mailing import deliver, letter, mail_section, request
from servers import free_port

pytestmark = pytest.mark.once


@pytest.fixture
def site(make_site, postgres):
    return make_site(postgres=postgres, more=mail_section(free_port())).start()


def rows_in(backup):
    """All but what a restore changes, and the times at which mail was tried."""
    with closing(sqlite3.connect(backup)) as database:
        database.executescript(
            "UPDATE calendars SET epoch = ''; DELETE FROM journal WHERE operation = 'Restore';"
            "UPDATE letters SET attempts = 0, due = 0, error = ''; DELETE FROM sqlite_sequence"
        )
        return sorted(each for each in database.iterdump() if each.startswith("INSERT"))


def test_a_site_moves_to_sqlite_and_back_whole(site, visit, make_site, postgres):
    feed = site.feed(VERA)
    site.run("close", "birch", "--from", "2030-07-01", "--to", "2030-07-02", "--reason", "Paint")
    site.run("user", "add", "abe", "--email=abe@example.org", "--password-stdin", stdin="secret")
    site.run("user", "remove", "abe")  # So the first row that is copied has a NULL.
    site.stop()
    moved = [site, make_site(users=[]), make_site(users=[], postgres=postgres)]
    site.run("backup", site.folder / "backup")
    for source, target in zip(moved, moved[1:]):
        target.run("restore", source.folder / "backup")
        target.run("backup", target.folder / "backup")
    first, *others = (rows_in(each.folder / "backup") for each in moved)
    assert others == [first, first] and len(first) > 100
    for each in moved[1:]:
        bob = each.start().client("bob")
        assert not bob.is_free("oak") and bob.is_free("birch")
        assert "Talks" in each.client(None).get(feed).text


def test_the_database_itself_refuses_a_second_holder_or_a_second_place(site, visit):
    other_holder = "resource, tier, begins + 60, ends, 'other'"
    other_place = "'other', tier, begins + 60, ends, holder"
    for columns, parts in [(other_holder, (1, 4, 5, 6)), (other_place, (3, 4, 5))]:
        for part in parts:
            with pytest.raises(psycopg2.errors.ExclusionViolation):
                site.sql(f"INSERT INTO holds SELECT part, {columns} FROM holds WHERE part = {part}")


def test_a_database_that_cannot_be_used_is_named_with_the_cause_and_no_password(
    make_site, postgres
):
    site = make_site(postgres=postgres, users=["alice"])
    url, sound = postgres.url(site.name), site.config.read_text()
    foreign, latin = postgres.create(), postgres.create(more="ENCODING 'LATIN1'")
    with closing(postgres.connect(foreign)) as database:
        database.cursor().execute("CREATE TABLE users (id int)")
    site.sql("UPDATE caviar_format SET version = version + 99")
    for wrong, cause in [
        (url, "newer caviar"),
        (url.replace(PASSWORD, "hunter2"), "password authentication failed"),
        (url.replace(PASSWORD, "hunter2%"), "%25"),
        (url.replace(PASSWORD, "hunter2") + "?tls=1", "names of its parameters"),
        (url.replace(str(postgres.port), str(free_port())), "Connection refused"),
        (postgres.url("absent"), '"absent" does not exist'),
        (postgres.url(foreign), '"users" already exists'),
        (postgres.url(latin), "ENCODING 'UTF8'"),
    ]:
        site.config.write_text(sound.replace(url, wrong))
        for said in (site.run("serve", status=1).stderr, site.run("doctor", status=1).stdout):
            assert cause in said or cause.endswith("already exists") and "not made yet" in said
            assert PASSWORD not in said and "hunter2" not in said
    site.sql("UPDATE caviar_format SET version = version - 99")
    (site.folder / "password").write_text(PASSWORD + "\n")
    apart = url.replace(f":{PASSWORD}", "") + '"\nconnections = 5\npassword_file = "password'
    site.config.write_text(sound.replace(url, apart))
    assert site.start().client("alice").save("oak", "a").status == 201
    for each in (foreign, latin):
        postgres.drop(each)


def test_the_longest_names_fit_the_indexes(site, alice):
    uid, other, endless = (secrets.token_hex(each) for each in (500, 500, 3000))
    host, guest = (secrets.token_hex(120) + each for each in ("@example.org", "@guest.example"))
    path = calendar("alice") + secrets.token_hex(125)
    assert alice.put(path, event(uid, invite=["oak", guest], by="alice")).status == 201
    deliver(site, letter(request(other, invite=["birch", guest], by=host), host, ["birch"]))
    assert [len(alice.events(each)) for each in ("oak", "birch")] == [1, 1]
    for each in (f"{endless}@example.org", f"{endless}@guest.example"):
        for sender, by in [(each, each), (each, "bob"), ("bob", each), ("bob", "bob")]:
            deliver(site, letter(request("a", invite=["van", each], by=by), sender, ["van"]))
        assert alice.save("alice", "b", invite=["car", each], by="alice").status < 500
        assert site.client(each).get("/dav/").status == 401
