"""The gettext catalogues, and a site that is not in English."""

import re
import subprocess

import pytest

from harness import ROOT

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
    source = "".join(
        each.read_text()
        for part in ("bridge", "mapping")
        for each in (ROOT / part).rglob("*.[ch]*")
    )
    groups = "|".join({key.partition(".")[0] for key in keys})
    used = set(re.findall(rf'["{{]((?:{groups})\.[\w.-]*)["}}]', source))
    prefixes = tuple(each for each in used if each.endswith("."))
    assert {x for x in used - keys if not x.endswith((".", ".css", ".js"))} == set()
    assert {key for key in keys - used if not key.startswith(prefixes)} == set()
