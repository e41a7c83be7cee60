"""The 29 results published in ISO 19014-2, ISO/TS 15998-2, IFA Report 2/2017e and SP Report 2011:81."""

import json
import shutil

import pytest

from mkdocs_safety_case.evidence.snapshots.selftest import EXAMPLES, passes, run_examples, selftest_report

NAMES = [name for file in sorted(EXAMPLES.glob("*/expected.json")) for name in json.loads(file.read_text())]


def test_all_29_published_results_are_reproduced():
    comparisons = run_examples()
    assert [each for each in comparisons if not each.agrees] == []
    assert {each.example for each in comparisons} == set(NAMES)
    assert selftest_report(comparisons).endswith("29 passed, 0 failed\n")


@pytest.mark.parametrize(("published", "wrong"), [('"d"', '"e"'), ("63", "66"), ("S-SP1", "S-absent")])
def test_the_selftest_fails_on_a_wrong_result(tmp_path, published, wrong):
    expected = shutil.copytree(EXAMPLES / "sp-2011-81", tmp_path / "sp") / "expected.json"
    expected.write_text(expected.read_text().replace(published, wrong))
    assert not passes(run_examples(tmp_path))
    assert "0 passed, 1 failed" in selftest_report(run_examples(tmp_path))


def test_the_selftest_fails_without_examples(tmp_path):
    assert not passes(run_examples(tmp_path))
