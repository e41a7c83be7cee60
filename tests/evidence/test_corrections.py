"""A snapshot in which release 0.1 wore one valve out in two functions, and called both met."""

import json
import shutil

import pytest

from cases import REPOSITORY

SNAPSHOT = REPOSITORY / "tests/compatibility/release-0.1/wrongly-met.zip"
# B10d 300000 at 100000 + 50000 operations: MTTFd 20 years, under the 30 of category 1, and T10d 2 years.
CORRECTED = [
    "results / m / SF met: enclosed yes, recalculated no",
    "results / m / OTHER / S2 mttfd: enclosed 60, recalculated 20",
    "manual / m / Replace: Valve (Y1): enclosed Every 3 years, recalculated Every 2 years",
]


@pytest.fixture
def same_case(project, tmp_path):
    shutil.unpack_archive(SNAPSHOT, tmp_path / "bag")
    shutil.copytree(tmp_path / "bag/data/sources", project.folder, dirs_exist_ok=True)


def test_verify_names_each_correction_and_alleges_no_tampering(cli):
    run = cli("verify", SNAPSHOT)
    assert (run.status, [line for line in CORRECTED if line not in run.out]) == (1, [])
    assert ("FILES INTACT, RESULTS DIFFER" in run.out, "/ HOURS" in run.out) == (True, False)


def test_verify_lists_only_the_warnings_that_the_snapshot_lacks(cli):
    warnings = cli("verify", SNAPSHOT).out.partition("This release also warns of:")[2]
    assert ("[probably-hours]" in warnings, "[not-verified]" in warnings) == (True, False)


@pytest.mark.parametrize("form", ["text", "markdown"])
def test_diff_lists_the_corrections_though_no_file_changed(same_case, cli, form):
    printed = cli("diff", SNAPSHOT, "--format", form).out.replace("\\", "")
    assert [line for line in CORRECTED if line not in printed] == []


def test_a_program_finds_the_corrections_in_the_json(same_case, cli):
    report = json.loads(cli("diff", SNAPSHOT, "--format", "json").out)
    assert (report["machines"], f"{SNAPSHOT}: {CORRECTED[0]}" in report["corrections"]) == ([], True)
