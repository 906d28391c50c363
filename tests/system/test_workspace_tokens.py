"""Logging in to Microsoft 365 and Google Workspace. The stand-ins verify each signature."""

import json

import pytest

from connected import started
from harness import wait_for
from tenant import pem_of, private_key
from tenant_calendars import soon
from tenant_google import Google
from tenant_graph import SECRET, Graph

pytestmark = pytest.mark.once  # They test the calls to the service, whatever the database.
both = pytest.mark.parametrize("service", [Graph, Google])


def token_calls(tenant):
    return [each for each in list(tenant.calls) if each.path.endswith("/token")]


def login_result(site):
    """The first lines of the test of a room: the token, and any remedy."""
    return " ".join(site.run("connect", "test", "oak", status=None).stdout.splitlines()[:2])


@both
def test_rooms_share_a_token_which_is_renewed_after_a_401(make_site, launch, service):
    tenant = launch(service())
    site = started(tenant.join(make_site(), "oak", "birch"))
    assert len(token_calls(tenant)) == 1

    tenant.expire_tokens()
    tenant.invite("review", ["oak"], soon(0))
    tenant.wait_for_answer("oak", "review", status="accepted")
    assert len(token_calls(tenant)) == 2
    assert "The answer is 401" not in site.log


def test_a_token_is_renewed_by_its_lifetime_without_waiting_for_a_401(make_site, launch):
    tenant = launch(Graph())
    tenant.token_seconds = 1
    tenant.scopes_of = lambda call: ()  # Takes any token, so that it never answers 401.
    started(tenant.join(make_site()))
    wait_for(lambda: len(token_calls(tenant)) >= 3)


def test_a_certificate_signs_in_place_of_the_secret(make_site, launch):
    tenant = launch(Graph())
    tenant.uses_certificate = True
    site = tenant.join(make_site())
    assert login_result(site).startswith("ok      token")
    assert "client_secret" not in token_calls(tenant)[0].form()

    file = site.folder / "graph.pem"
    certificate = file.read_bytes().partition(b"-----BEGIN PRIVATE")[0]
    for content, problem in [
        (certificate, "has no private key"),
        (pem_of(private_key()), "has no certificate that belongs to its key"),
        (certificate + pem_of(private_key("other")), "has no certificate that belongs to its key"),
        (b"", "cannot be read, or is empty"),
    ]:
        file.write_bytes(content)
        assert f"graph.pem {problem}" in login_result(site)


def test_a_secret_is_read_as_windows_saves_it(make_site, launch):
    site = launch(Graph()).join(make_site())
    site.edit(f'client_secret = "{SECRET}"', 'client_secret_file = "secret"')
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (site.folder / "secret").write_bytes(f"{SECRET} \r\n".encode(encoding))
        assert login_result(site).startswith("ok      token")


def test_each_mistake_in_googles_login_is_named(make_site, launch):
    tenant = launch(Google())
    site = tenant.join(make_site())
    file = site.folder / "google.json"
    key = json.loads(file.read_text())
    for change, problem in [
        ({"private_key": pem_of(private_key("other")).decode()}, "Invalid JWT Signature"),
        ({"private_key": "none"}, "google.json has no private key"),
        ({"client_email": None}, "google.json is not a service account's key"),
    ]:
        file.write_text(json.dumps(key | change))
        assert problem in login_result(site)

    file.write_text(json.dumps(key))
    site.edit(f'token_url = "{tenant.token_url}"', "")  # The key's own leads to the stand-in too.
    assert login_result(site).startswith("ok      token")
    tenant.delegated = set()
    assert "unauthorized_client" in login_result(site) and "are delegated" in login_result(site)


def test_a_new_secret_is_used_without_a_restart_and_none_is_logged(make_site, launch):
    tenant = launch(Graph())
    site = tenant.join(make_site())
    site.edit(f'client_secret = "{SECRET}"', 'client_secret_file = "secret"')
    (site.folder / "secret").write_text("an-0ld-0ne\n")
    site.start()
    wait_for(lambda: "AADSTS7000215" in site.log)
    said = site.run("doctor", status=1).stdout

    (site.folder / "secret").write_text(SECRET + "\n")
    tenant.invite("review", ["oak"], soon(0))
    tenant.wait_for_answer("oak", "review", status="accepted")
    for secret in ("an-0ld-0ne", SECRET, *tenant.tokens):
        assert secret not in site.log + said
