import pytest

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import TECHNOLOGIES, Component, Declared
from mkdocs_safety_case.model.hazards import Scenario
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.standards.built_in_tables import Tables, built_in_ids

KEYS = [*Component.known_keys(), *Declared.known_keys(), *Scenario.known_keys()]
AXES = [choices for name in built_in_ids() for choices in Tables()[name].parameters.values()]


@pytest.mark.parametrize("words", [KEYS, TECHNOLOGIES, built_in_ids(), [code.text for code in Code], *AXES])
def test_no_word_of_ours_prompts_another(words):
    assert [word for word in words if suggestion(word, set(words) - {word})] == []


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        *((word, TECHNOLOGIES) for word in ("elektrisch", "electric", "electromechanical", "non-hydraulic")),
        *((word, KEYS) for word in ("mttr", "mttd", "mtbfd", "b50d", "pfd", "lambda", "lambda_s", "mpla")),
        ("S4", ["S1", "S2", "S3"]),
        ("f", ["QM", "a", "b", "c", "d", "e"]),
        ("-1", ["1", "2"]),
        *((word, ["passed", "failed", "open"]) for word in ("not passed", "unpassed", "paused")),
        ("relay-full-load", ["relay-small-load"]),
        ("1000 234 513", ["1000 234 503"]),
        ("Y11", ["Y1"]),
        ("CP-valve-left", ["CP-valve-right", "CP-valve-lift"]),
    ],
)
def test_a_likeness_prompts_nothing(typed, known):
    assert str(suggestion(typed, known)) == ""


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("mtfd", "mttfd"),
        ("titel", "title"),
        ("sevrity", "severity"),
        ("elektrical", "electrical"),
        ("failure_mode", "failure_modes"),
        ("welltried", "well_tried"),
        ("sf2", "SF-02"),
    ],
)
def test_a_slip_of_the_pen_prompts_its_word(typed, meant):
    assert str(suggestion(typed, [*KEYS, *TECHNOLOGIES, "SF-02", "SF-03"])) == f"Did you mean '{meant}'?"
