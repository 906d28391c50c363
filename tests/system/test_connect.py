"""`caviar connect`, and what `caviar doctor` and the metrics say about connected rooms."""

import re
import subprocess
import tomllib

import pytest

from connected import stamps, started
from harness import PROGRAM, wait_for
from tenant_calendars import Room, soon
from tenant_google import CLIENT as GOOGLE_CLIENT
from tenant_google import SUBJECT, Google
from tenant_graph import CLIENT, SECRET, Graph

REMEDIES = {
    "microsoft365": {"login": "Certificates & secrets", "right": "CustomAttribute1 caviar"},
    "google": {"login": "key has not been deleted", "right": "Make changes to events"},
}


@pytest.fixture(params=[Graph, Google])
def tenant(launch, request):
    return launch(request.param())


@pytest.fixture
def site(make_site, tenant):
    return tenant.join(make_site(), "oak", "birch")


def steps(output):
    return re.findall(r"^(ok|FAILED|skipped) +(\w+):", output, re.M)


def try_with_invitations(site, tenant, answers="\ny\ny\n", text="Seats: 3"):
    """Sends the two invitations once it is asked to. Returns the status and the output."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [PROGRAM, "connect", "test", "oak", "--config", site.config]
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert any("From your own calendar" in line for line in process.stderr)
        for day, word in enumerate(("accept", "decline")):
            tenant.invite(word, ["oak"], soon(day), title=f"caviar test {word}", text=text)
        output, _ = process.communicate(answers, timeout=120)
    return process.returncode, output


def test_without_a_section_the_steps_are_for_both_services(make_site):
    site = make_site()
    said = site.run("connect").stdout
    assert "[microsoft365]" in said and 'subject = "USER@example.org"' in said
    assert "Entra" not in site.run("connect", "google").stdout
    assert "no [microsoft365] and no [google]" in site.run("connect", "rooms", status=2).stderr
    assert "No room is connected" in site.run("connect", "--dry-run", status=2).stderr
    assert "has neither" in site.run("connect", "test", "oak", status=2).stderr


def test_the_steps_have_this_sites_values_and_no_secret(site, tenant):
    said = site.run("connect").stdout
    own = [CLIENT, "AutoUpdate"] if tenant.name == "microsoft365" else [GOOGLE_CLIENT, SUBJECT]
    for each in (*own, tenant.address("oak"), tenant.address("birch"), "caviar connect test oak"):
        assert each in said
    assert SECRET not in said and "PRIVATE KEY" not in said and tenant.calls == []
    assert "oak" in site.run("connect", "test", "oka", status=2).stderr

    site.edit("poll_seconds", 'mode = "mirror"\npoll_seconds')
    assert "Leave their settings as they are" in site.run("connect").stdout


def test_the_list_of_rooms_can_be_added_to_the_configuration(make_site, tenant):
    for name in ("van", "o'brien", *(f"room{n}" for n in range(120))):
        tenant.rooms[name] = Room(name, tenant.room_address(name + ".1"), 0 if name == "van" else 4)
    tenant.rooms["van"].title = "Van!"
    tenant.rooms["o'brien"].title = 'Große "Halle" \\\n[site]'
    tenant.rooms["room1"].title = tenant.rooms["room2"].title = "会议室"
    site = tenant.join(make_site(), "oak")
    listed = site.run("connect", "rooms").stdout
    assert '# Oak Room is connected, as "oak".' in listed
    assert '# Birch Room is the resource "birch". Add to that:' in listed

    rooms = tomllib.loads(listed)["resource"]
    assert any(each["name"].startswith('Große "Halle" \\') for each in rooms)
    addresses = {each.get("google") or each["email"] for each in rooms}
    assert addresses >= {x.address for x in tenant.rooms.values() if ".1@" in x.address}
    site.config.write_text(site.config.read_text().partition("\n]\n")[2] + listed)
    assert site.run("connect", "rooms").stdout.count("is connected, as") == len(rooms)


def test_a_list_that_is_not_allowed_says_which_right_it_needs(site, tenant):
    tenant.may_list_rooms = False
    said = site.run("connect", "rooms", status=1).stderr
    assert ("Place.Read.All" if tenant.name == "microsoft365" else "Admin SDK API") in said


def test_a_room_passes_every_step_and_other_requests_are_left_alone(site, tenant):
    tenant.invite("real", ["oak"], soon(3))
    status, said = try_with_invitations(site, tenant)
    names = "token reading writing repeating changing deleting invitations answering"
    names += " organizer reason"
    assert [x for x in steps(said) if x[1] != "setting"] == [("ok", x) for x in names.split()]
    assert status == 0 and tenant.appointments("oak") == []
    assert [(x.name, x.status, x.comment) for x in tenant.answers] == [
        ("accept", "accepted", ""),
        ("decline", "declined", "This is caviar's reason."),
    ]


def test_each_failing_step_has_its_remedy(site, tenant):
    def failure():
        said = site.run("connect", "test", "oak", status=1).stdout
        return re.search(r"^FAILED  (\w+): .*\n +(.*)", said, re.M).groups()

    assert steps(site.run("connect", "test", "oak").stdout)[-1] == ("skipped", "invitations")
    remedies = REMEDIES[tenant.name]
    tenant.read_only = {"oak"}
    assert remedies["right"] in failure()[1]
    tenant.forbidden = {"oak"}
    assert failure()[0] == "reading" and remedies["right"] in failure()[1]
    tenant.secret_expired = True
    assert failure()[0] == "token" and remedies["login"] in failure()[1]

    tenant.secret_expired, tenant.forbidden, tenant.read_only = False, set(), set()
    tenant.fail("lost", method="POST")
    assert failure()[0] == "writing" and tenant.appointments("oak") == []


def test_a_room_that_still_answers_by_itself_is_found_out(site, tenant):
    tenant.rooms["oak"].auto_accepts = True
    status, said = try_with_invitations(site, tenant, "\nq\n")
    assert status == 1 and ("FAILED", "invitations") in steps(said)
    assert ("AutoUpdate" if tenant.name == "microsoft365" else "add all invitations") in said


def test_a_lost_text_or_answer_is_found_out(site, tenant):
    assert '"Seats: 3" did not arrive' in try_with_invitations(site, tenant, text="")[1]
    for name in ("accept", "decline"):
        tenant.cancel(name)
    assert steps(try_with_invitations(site, tenant, "\nn\n")[1])[-1] == ("FAILED", "organizer")


def test_a_dry_run_names_what_would_happen_and_changes_nothing(site, tenant):
    tenant.invite("first", ["oak"], soon(0), title="Budget", accepted=True)
    tenant.invite("second", ["oak"], soon(0, 10, 30), title="Interview", accepted=True)
    tenant.invite("open", ["birch"], soon(1), title="Workshop")
    said = site.run("connect", "--dry-run").stdout
    assert all(each in said for each in ("Interview", "Oak Room is taken", "Workshop"))
    assert "Workshop" not in site.run("connect", "oak", "--dry-run").stdout
    assert tenant.writes == [] and "VEVENT" not in site.run("export", "oak").stdout

    tenant.forbidden = {"oak"}
    done = site.run("connect", "--dry-run", status=1)
    assert REMEDIES[tenant.name]["right"] in done.stderr and "Workshop" in done.stdout


def test_disconnecting_removes_our_appointments_and_no_more(site, tenant):
    tenant.invite("review", ["oak"], soon(0), title="Review")
    started(site)
    for room in ("oak", "birch"):
        site.client("bob").save(room, f"bobs-{room}", *stamps(soon(1)))
        wait_for(lambda: tenant.appointments(room))
    tenant.wait_for_answer("oak", "review")
    assert ("skipped", "invitations") in steps(site.run("connect", "test", "birch").stdout)

    tenant.forbidden.add("oak")
    failed = site.run("connect", "remove", "oak", status=1)
    assert "The room is disconnected" in failed.stdout + failed.stderr
    tenant.forbidden.clear()
    said = site.run("connect", "remove", "oak").stdout
    assert "Removed 1 appointment" in said
    assert ("AutoAccept" if tenant.name == "microsoft365" else "do not conflict") in said
    tenant.invite("later", ["oak"], soon(2))
    tenant.settle("birch")
    assert [each.title for each in tenant.busy("oak")] == ["Review", "Meeting"]
    assert tenant.answer("oak", "later") is None and tenant.appointments("birch")
    assert "disconnected" in site.run("doctor", status=None).stdout

    site.run("connect", "resume", "oak")
    tenant.wait_for_answer("oak", "later", status="accepted")
    wait_for(lambda: tenant.appointments("oak"))

    site.edit(tenant.key_for("birch") + ",", "")
    assert "caviar connect remove birch" in about(site, "birch")


def metric(site, name, room, reason=""):
    labels = f'room="{room}"' + (f',reason="{reason}"' if reason else "")
    found = re.search(rf"^{name}{{{labels}}} (\d+)$", site.client(None).get("/metrics").text, re.M)
    return int(found[1])


def about(site, room):
    said = site.run("doctor", status=None).stdout
    return re.search(rf"^\w+ +room {room}: .*(\n +.*)*", said, re.M)[0]


def test_doctor_and_metrics_show_lag_a_missing_right_and_an_expired_secret(site, tenant):
    started(site)
    assert about(site, "oak").startswith("ok") and "lag" in about(site, "oak")

    tenant.forbidden = {"oak"}
    reason = "forbidden" if tenant.name == "microsoft365" else "not_found"
    wait_for(lambda: metric(site, "caviar_room_failing", "oak", reason))
    wait_for(lambda: metric(site, "caviar_room_lag_seconds", "oak") >= 1)
    assert metric(site, "caviar_room_failing", "birch", reason) == 0
    assert REMEDIES[tenant.name]["right"] in about(site, "oak")
    assert about(site, "birch").startswith("ok")

    tenant.secret_expired = True
    assert REMEDIES[tenant.name]["login"] in site.run("doctor", status=1).stdout
    tenant.expire_tokens()
    wait_for(lambda: metric(site, "caviar_room_failing", "birch", "login"))
