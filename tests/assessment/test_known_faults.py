"""The cases on which release 0.1 gave a wrong result."""

import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from cases import Outcome
from mkdocs_safety_case import load_case
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.evidence.snapshots.selftest import run_examples

FAULTS = Path(__file__).with_name("faults")


def assessed(name):
    return Outcome(load_case(FAULTS / name, project=FAULTS / name))


def replacements(name):
    return [
        (str(task.task), task.years, task.functions)
        for task in manual_of(assessed(name).machine).tasks
        if task.years
    ]


@pytest.mark.parametrize("name", sorted(file.parent.name for file in FAULTS.glob("*/expected.json")))
def test_the_expected_verdicts(name, tmp_path):
    shutil.copytree(FAULTS / name, tmp_path / name)
    comparisons = run_examples(tmp_path)
    assert comparisons
    assert [each for each in comparisons if not each.agrees] == []


@pytest.mark.parametrize(
    ("name", "code", "records"),
    [
        ("border-tolerance", "border-tolerance", {"S-CH6"}),
        ("dangerous-share-borrowed-source", "invalid-part", {"SS-1"}),
        ("denials-earn-credit", "claim-not-counted", {"SS-1", "SS-2", "SS-3", "SS-5", "SF-mute"}),
        ("denials-earn-credit", "claim-read-as-no", {"SS-1"}),
        ("denials-earn-credit", "invalid-scenario", {"HZ-q"}),
        ("ecu-fault-excluded", "invalid-fault-exclusion", {"SS-1"}),
        ("hsr-not-applicable", "hsr-in-doubt", {"SS-2", "SS-3"}),
        ("known-breach-still-met", "not-fault-tolerant", {"SF-failop"}),
        ("known-breach-still-met", "response-time", {"SF-slow"}),
        ("mtbf-hours-as-years", "probably-hours", {"SS-1"}),
        ("one-part-both-channels", "common-cause", {"SS-2", "SS-3"}),
        ("one-tag-two-truths", "operations-summed", {"SS-1", "SS-2"}),
        ("operator-switched", "operator-switching", {"SS-2b"}),
        ("output-is-its-own-ote", "common-cause", {"SS-1"}),
        ("redundant-control-same-ecu", "invalid-reduction", {"SF-1", "SF-2"}),
        ("redundant-control-unrelated", "invalid-reduction", {"SF-brake"}),
        ("refuse-standby-test", "standby-test", {"SS-1"}),
        ("shared-valve-operations", "operations-summed", {"SS-1", "SS-2"}),
        ("verified-while-open", "not-verified", {"SF-1"}),
    ],
)
def test_the_finding_that_says_why(name, code, records):
    assert {finding.record for finding in assessed(name).findings if finding.code == code} == records


@pytest.mark.parametrize(
    ("name", "tasks"),
    [
        # B10d 300000 / (60000 + 50000), and / (600000 + 20000).
        ("shared-valve-operations", [("Replace: Dump valve (Y1)", Fraction(30, 11), ["SF-1", "SF-2"])]),
        ("one-tag-two-truths", [("Replace: Lock valve (Y1)", Fraction(30, 62), ["SF-1", "SF-2"])]),
        # 100000 / 50000
        (
            "wear-dropped",
            [("Replace: Safety relay (K1)", 2, ["SF-bought"]), ("Replace: Cable (W1)", 2, ["SF-excluded"])],
        ),
        ("long-mission-bought-in", [("Replace: SS-1", 20, ["SF-1"])]),
        # B10 100000 / 100 % / 20000
        ("fmeda-all-dangerous", [("Replace: Relay", 5, ["SF-wear"])]),
    ],
)
def test_the_replacement_tasks(name, tasks):
    assert replacements(name) == tasks


def test_a_postponed_reason_closes_nothing_and_an_open_test_is_an_error():
    outcome = assessed("verified-while-open")
    assert ({line.state for line in outcome.machine.checklists["SF-1"]}, outcome.errors) == (
        {"open"},
        {"not-verified"},
    )


def test_the_error_on_a_dual_core_names_the_key():
    assert "'internal_redundancy'" in assessed("refuse-dual-core-ecu").finding("common-cause").message
