"""The gettext catalogues, and a site that is not in English."""

import re
import subprocess

import pytest

from dav import THUNDERBIRD, calendar
from events import values
from harness import ROOT, VERA
from mailing import answer_to, deliver, letter, mail_section, request

TEMPLATE = ROOT / "mapping/text/po/caviar.pot"


@pytest.mark.once
@pytest.mark.parametrize("po", sorted(TEMPLATE.parent.glob("*.po")), ids=lambda po: po.stem)
def test_gettext_finds_a_translation_valid_and_complete(po):
    subprocess.run(["msgfmt", "--check", "--output-file=/dev/null", po], check=True)
    subprocess.run(["msgcmp", po, TEMPLATE], check=True)
    assert f'"Language: {po.stem}\\n"' in po.read_text()


@pytest.mark.once
def test_the_template_has_every_key_that_is_used_and_no_others():
    entries = [each for each in TEMPLATE.read_text().split("\n\n") if "\nmsgctxt" in "\n" + each]
    for entry in entries:  # Without the flag, msgfmt would not compare the placeholders.
        assert ("{0}" in entry) == ("#, python-brace-format" in entry), entry
    keys = {re.search(r'^msgctxt "(.*)"', each, re.M)[1] for each in entries}
    assert len(keys) == len(entries)
    groups = "|".join({key.partition(".")[0] for key in keys})
    used = set()
    # A page's template names a key in braces.
    for part, around in (("bridge", '"'), ("mapping", '"'), ("bridge/web", "{}")):
        for each in (ROOT / part).rglob("*.[ch]*"):
            key = rf"[{around[0]}]((?:{groups})\.[\w.-]*)[{around[-1]}]"
            used.update(re.findall(key, each.read_text()))
    prefixes = tuple(each for each in used if each.endswith("."))
    assert {x for x in used - keys if not x.endswith((".", ".css", ".js", ".com"))} == set()
    assert {key for key in keys - used if not key.startswith(prefixes)} == set()


@pytest.fixture
def site(make_site, sink):
    site = make_site(more=mail_section(sink.port))
    site.edit("[site]", '[site]\nlanguage = "de"')
    return site.start()


def test_mail_is_in_the_sites_language(site, sink, alice):
    alice.invite("a", ["oak", VERA])
    [invitation] = [each for each in sink.take(site) if each.to == VERA]
    assert invitation.subject == "Einladung: Meeting"
    assert "Wann: Mo, 3. Juni 2030, 10:00-11:00" in invitation.text
    assert "Wo: Oak Room" in invitation.text

    deliver(site, answer_to(invitation, VERA, "NEEDS-ACTION"))
    assert f"{VERA} hat geantwortet, aber weder zu- noch abgesagt: Meeting" in [
        each.subject for each in sink.take(site)
    ]

    deliver(site, letter(request("b", invite=["oak", "birch"], by="bob"), "bob", ["oak", "birch"]))
    subjects = sorted(each.subject for each in sink.take(site))
    assert subjects == ["Abgelehnt: Meeting", "Zugesagt: Meeting"]

    deliver(site, letter(request("c", by="max"), "bob"))
    [advice] = sink.take(site)
    assert advice.subject == "Nicht gebucht: Meeting"
    assert advice.text.startswith("Es wurde nichts gebucht oder geändert. Diese Besprechung")

    deliver(site, letter(None))
    [advice] = sink.take(site)
    assert "Ihre Nachricht enthält keine Einladung" in advice.text

    alice.delete(calendar("alice") + "a.ics")
    [cancellation] = [each for each in sink.take(site) if each.to == VERA]
    assert cancellation.subject == "Abgesagt: Meeting"
    assert "für Sie abgesagt" in cancellation.text


@pytest.mark.parametrize(
    "before, after, opening", [("de", "en", "[Nicht gebucht: "), ("en", "de", "[Not booked: ")]
)
def test_marks_follow_the_language_and_outlast_a_change_of_it(site, bob, before, after, opening):
    def speak(language):
        site.config.write_text(re.sub('language = ".."', f'language = "{language}"', settings))
        site.reload()

    settings = site.config.read_text()
    speak(before)
    alice = site.client("alice", agent=THUNDERBIRD)
    for room in ("oak", "birch"):
        bob.save(room, room)
    marked = alice.invite("a", ["oak", "bob"])
    alice.save("birch", "slip")
    slip = alice.get(calendar("birch") + "slip.ics").text
    assert all(values(each, "SUMMARY")[0].startswith(opening) for each in (marked, slip))

    speak(after)
    assert [values(each, "SUMMARY") for each in bob.events("bob")] == [["Meeting"]]
    for room in ("oak", "birch"):
        bob.delete(f"{calendar(room)}{room}.ics")
    saved = {calendar("alice") + "a.ics": marked, calendar("birch") + "slip.ics": slip}
    for path, text in saved.items():
        alice.put(path, text.replace("SUMMARY:[", "SUMMARY:Abgesagt: ["))
        assert values(alice.get(path).text, "SUMMARY") == ["Meeting"]
    assert not bob.is_free("oak") and not bob.is_free("birch")
