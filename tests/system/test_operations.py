"""Backups, metrics and the doctor."""

import re

from browsing import Reader
from dav import calendar
from harness import VERA
from mailing import mail_section
from servers import free_port, make_certificate


def test_a_live_site_is_restored_and_newer_sync_tokens_start_again(site, alice, visit):
    feed, backup = site.feed(VERA), site.folder / "backup"
    site.run("backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    assert alice.save("birch", "later").status == 201
    [token] = alice.sync(calendar("birch")).texts("D:sync-token")
    site.run("user", "remove", "bob")
    site.feed(VERA, "--rotate")

    assert "before-restore" in site.run("restore", backup).stderr
    assert site.client("bob").is_free("birch") and not alice.is_free("oak")
    assert site.client(None).get(feed).status == 200
    assert "valid-sync-token" in alice.sync(calendar("birch"), token).text


def test_a_damaged_database_is_restored_and_a_bad_backup_changes_nothing(site, alice):
    alice.save("oak", "a")
    backup, bad = site.folder / "backup", site.folder / "bad"
    site.run("backup", backup)
    whole = backup.read_bytes()
    for content in (b"", b"text" * 999, whole[: len(whole) // 2]):
        bad.write_bytes(content)
        assert "nothing was changed" in site.run("restore", bad, status=1).stderr
    assert "No such file" in site.run("restore", site.folder / "none", status=1).stderr
    assert len(alice.events("oak")) == 1
    site.stop()
    if site.postgres:
        site.sql("DELETE FROM texts")
    else:
        assert "own database" in site.run("backup", site.database, status=2).stderr
        site.database.write_bytes(b"damage" * 999)
    site.run("restore", backup)
    assert len(site.start().client("alice").events("oak")) == 1


def test_metrics_count_requests_and_need_an_administrator_behind_a_proxy(site, alice):
    for each in "ab":
        alice.save("oak", each)
    text = site.client(None).get("/metrics").text
    for status in (201, 403):
        assert f'caviar_requests_total{{method="PUT",status="{status}"}} 1\n' in text
    assert 'caviar_request_seconds_bucket{le="+Inf"} 2\n' in text
    assert all(re.fullmatch(r'# .*|\w+(\{.*"\})? [\d.e+-]+', x) for x in text.splitlines())
    site.edit("[server]", "[server]\nbehind_proxy = true")
    site.reload()
    assert [site.client(x).get("/metrics").status for x in (None, "bob", "dana")] == [401, 403, 200]


def test_the_log_holds_no_secret(site, alice):
    feed, reader = site.feed("oak"), Reader(site, "alice")
    site.client("hunter2", password="swordfish").get("/dav/")
    site.client("alice", password="swordfish").get("/dav/")
    site.client(None).put(feed, "x")
    secrets = ("hunter2", "swordfish", feed[7:-4], reader.headers["Cookie"][7:])
    assert "Failed login" in site.log and not any(each in site.log for each in secrets)


def test_the_doctor_passes_a_sound_site_and_says_how_to_mend_each_fault(make_site, sink):
    def failures():
        said = site.run("doctor", status=None)
        found = re.findall(r"^FAILED  ([a-z ]+): .+\n {8}\S", said.stdout, re.M)
        assert (said.returncode == 0) == (found == []), said.stdout
        return [each for each in found if each != "zone data"]  # Which depends on the machine.

    site = make_site(more=mail_section(sink.port))
    site.edit("127.0.0.1:0", f"127.0.0.1:{free_port()}")
    assert failures() == ["discovery"]
    site.start()
    assert failures() == [] and sink.messages == []
    site.stop()
    sink.close()
    sound = site.config.read_text()
    make_certificate(site.folder)
    tls = 'tls_certificate = "cert.pem"\ntls_key = "key.pem"\npublic_url = "https://localhost:9"'
    site.edit("[server]", "[server]\n" + tls)
    assert failures() == ["certificate", "mail", "discovery"]
    site.edit("Europe/London", "London")
    assert failures() == ["configuration"]
    site.config.write_text(sound)
