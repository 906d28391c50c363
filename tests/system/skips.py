"""With CAVIAR_CI set, a skipped test is a failure unless its reason is listed here."""

import os
import re

import pytest

ALLOWED = [
    # The sample files, the Thunderbird driver and the benchmark are not in the repository.
    r"\.\./shared/\S+ is absent",
    # Postfix, Dovecot, Samba and Cyrus need root, which CI may not have.
    r"this server changes between accounts, which only root can",
    # A container may forbid mounting even to root.
    r"no file system can be mounted here",
    # These need the .deb, which CI does not build.
    r"\./run package does this",
]


def fail_if_skipped(report):
    if not report.skipped or not os.environ.get("CAVIAR_CI"):
        return
    reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else "expected to fail"
    if not any(re.fullmatch(f"Skipped: {each}", reason) for each in ALLOWED):
        vars(report).pop("wasxfail", None)  # Or pytest would not count the failure.
        report.outcome = "failed"
        report.longrepr = f"{reason}. CI allows only the reasons in skips.py."


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    fail_if_skipped((yield).get_result())


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_make_collect_report():
    fail_if_skipped((yield).get_result())
