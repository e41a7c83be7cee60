"""Each ordinary way to type a value gives the right one; an ambiguous one is refused."""

import datetime
from fractions import Fraction

import pytest


def read(project, line, kind="components", head="id: X"):
    project.write(f"{kind}/x.md", f"---\n{head}\n{line}\n---\n")
    return project.assess()


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("mttfd: 37,5", "37.5"),
        ("mttfd: 37.5", "37.5"),
        ("mttfd: 150 years", "150"),
        ("mttfd: 150 a", "150"),
        ("mttfd: 150a", "150"),
        ("mttfd: 1 314 000 h", "150"),
        ("mttfd: 1\u00a0314\u202f000\u00a0h", "150"),
        ("mttfd: 1,142.5", "1142.5"),
        ("mttfd: 1.142,5", "1142.5"),
        ("mttfd: 1'142", "1142"),
        ("mttfd: 0.125", "0.125"),
        ("mttfd: 1.1420", "1.142"),
        ("mttfd: 010", "10"),
        ("mttfd: 150 лет", "150"),
        ("b10d: 2e6", "2e6"),
        ("b10d: 2,0E+6", "2e6"),
        ("b10d: 2 × 10^6", "2e6"),
        ("b10d: 2x10⁶ cycles", "2e6"),
        ("b10d: 10^6", "1e6"),
        ("b10d: 20,000,000", "2e7"),
        ("b10d: 1.000.000", "1e6"),
        ("b10d: 1.250e6", "1.25e6"),
        ("lambda_d: 3.0 · 10-7", "3e-7"),
        ("lambda_d: 3×10⁻⁷", "3e-7"),
        ("lambda_d: 3·10−7 h⁻¹", "3e-7"),
        ("lambda_d: 1e-7 1/h", "1e-7"),
        ("lambda_d: 1e-7 per hour", "1e-7"),
        ("lambda_d: 450 FIT", "4.5e-7"),
        ("dc: 90%", "90"),
        ("dc: 90\u00a0%", "90"),
        ("dc: 33.333", "33.333"),
        ("dc: 0", "0"),
        ("dangerous: 0.5 %", "0.5"),
        ("cycle_time: 200 ms", "0.2"),
        ("cycle_time: 30", "30"),
        ("cycle_time: 1,5 min", "90"),
        ("nop: 5840 per year", "5840"),
        ("nop: 5 840 cycles/year", "5840"),
    ],
)
def test_numbers(project, line, value):
    assert getattr(read(project, line).machine.case.records["X"], line.partition(":")[0]) == Fraction(value)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mttfd: 1,142 years", "Write 1142 or 1.1420"),
        ("nop: 5.840", "Write 5840 or 5.84."),
        ("dc: 0.9", "Write 90 % or 0.9 %"),
        ("dangerous: 1", "ambiguous"),
        ("declared: {sff: 99,5}", "splits '99,5' at the comma"),
        ("mttfd: 0", "above zero"),
        ("mttfd: -5", "above zero"),
        ("mttfd: .inf", "not a number"),
        ("mttfd: inf", "not a number"),
        ("mttfd: .nan", "not a number"),
        ("mttfd: 1e999", "out of range"),
        ("dc: 101", "too large"),
        ("dc: -1 %", "zero or more"),
        ("mttfd: 450 FIT", "not a unit of a lifetime"),
        ("b10d: 20 years", "not a unit"),
        ("dc: 90 h", "not a unit"),
        ("lambda_d: 450", "450 FIT"),
        ("mission_time: 20000 h", "not a unit of a mission time"),
        ("nop: 20 per day", "not a unit"),
        ("b10d: 2 × 106", "not a unit"),
        ("b10d: 2,00,000", "groups of three"),
        ("mttfd: 100 2000", "groups of three"),
        ("mttfd: 100-150", "not a unit"),
        ("mttfd: 1:30", "not a unit"),
        ("mttfd: 0x10", "not a unit"),
        ("mttfd: [1]", "One value"),
        ("declared: {hft: -1}", "not one of"),
        ("complex: maybe", "neither yes nor no"),
        ("technology: hydralic", "Did you mean 'hydraulic'"),
    ],
)
def test_refused_values(project, line, words):
    finding = read(project, line).finding("invalid-value")
    assert (str(finding.location), words in finding.message) == ("m/components/x.md:3", True), finding.message


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("channel: [{mttfd: 37,5}]", "splits '37,5' at the comma"),
        ("channel: [{name: Valve, spring-returned}]", "splits text at a comma"),
        ("channel: [{qty: 1.5}]", "whole number"),
        ("channel: [{qty: 0}]", "above zero"),
        ("diagnostic_interval: 200", "a unit is missing"),
        ("ccf: yes", "keys and values are expected"),
    ],
)
def test_refused_in_a_subsystem(project, line, words):
    assert words in read(project, line, "subsystems").finding("invalid-value").message


@pytest.mark.parametrize(
    ("text", "day"),
    [("2026-04-03", 3), ("03.04.2026", 3), ("23/04/2026", 23), ("04/23/2026", 23), ("04/04/2026", 4)],
)
def test_dates(project, text, day):
    outcome = read(project, f"date: {text}", "verifications", "id: X\nverifies: []")
    assert outcome.machine.case.records["X"].date == datetime.date(2026, 4, day)


@pytest.mark.parametrize(
    ("text", "words"), [("03/04/2026", "ambiguous"), ("2026-02-30", "calendar"), ("soon", "not a date")]
)
def test_refused_dates(project, text, words):
    assert (
        words
        in read(project, f"date: {text}", "verifications", "id: X\nverifies: []")
        .finding("invalid-value")
        .message
    )


@pytest.mark.parametrize(
    ("text", "category"),
    [("Cat. 3", "3"), ("2m", "2M"), ("2М", "2M"), ("В", "B"), ("category b", "B"), ("2 M", "2M")],
)
def test_categories(project, text, category):
    assert read(project, f"Category: {text}", "subsystems").machine.case.records["X"].category == category


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("pl", "PL d", "d"),
        ("pl", "PLс", "c"),
        ("sil", "SIL2", "2"),
        ("asil", "ASIL-B", "B"),
        ("agpl", "AgPL C", "c"),
    ],
)
def test_declared_levels(project, key, text, value):
    assert (
        getattr(read(project, f"declared: {{{key.upper()}: {text}}}").machine.case.records["X"].declared, key)
        == value
    )


def test_keys_in_any_spelling_and_text_as_typed(project):
    scenario = "{Method: ISO 19014-1, Severity: s2, exposure: Е1, Controllability: С2, person: Co worker}"
    project.write(
        "functions/a.md",
        (
            "---\nID: 1.10\nTitle: NO\nSafe state: Stopped\nresponse-time: "
            f"200 ms\nhazards: {{id: 007, scenarios: {scenario}}}\n---\n"
        ),
    )
    function = project.assess().machine.functions["1.10"]
    assert (function.function.title, function.function.safe_state.text, function.function.response_time) == (
        "NO",
        "Stopped",
        Fraction(1, 5),
    )
    assert (function.hazards[0].hazard.id, function.mplr) == ("007", "b")
