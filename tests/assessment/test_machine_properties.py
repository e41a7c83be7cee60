"""What must hold for any machine whose functions share parts."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import CCF_65, Project, without_none
from mkdocs_safety_case.assessment.parts.maintenance import manual_of

TAGS = ["Y1", "Y2", "Y3", "K1", "K2", "K3", "S1", "S2", "A1", "A2"]
KINDS = [
    {"b10d": 300000},
    {"b10d": 2000000},
    {"b10": 400000},
    {"typical": "hydraulic"},
    {"mttfd": "150 years"},
    {"mttf": "40 years"},
]
OPERATIONS = st.sampled_from([5000, 20000, 60000, 200000])
CHANNELS = {"B": [], "1": [], "2": ["test_channel"], "3": ["second_channel"], "4": ["second_channel"]}
RARELY = [None] * 12
TEXTS = st.sampled_from(["yes, shown"] * 24 + ["Shown", "yes", "yes, not shown", "Not tested yet", "no", "x"])
pytestmark = pytest.mark.parametrize("examples", [12, pytest.param(50, marks=pytest.mark.sweep)])


@st.composite
def uses(draw, kinds, tag):
    """Each gives its operations where they are needed: a use with none has no level until another does."""
    kind = draw(st.sampled_from([kinds[tag]] * 20 + KINDS))
    wears = "b10" in kind or "b10d" in kind
    return without_none(
        {
            "tag": draw(st.sampled_from([tag, f"-{tag.lower()}"])),
            **kind,
            "nop": draw(OPERATIONS if wears else st.none() | OPERATIONS),
            "dc": draw(st.sampled_from([60, 90, 99, 99])),
            "well_tried": draw(TEXTS),
            "mission_time": draw(st.sampled_from([*RARELY, 8])),
            "technology": draw(st.sampled_from([*RARELY, "hydraulic", "electronic"])),
            "software": draw(st.sampled_from([*RARELY, {"level": "b"}, {"level": "e"}])),
            "complex": draw(st.sampled_from([*RARELY, True])),
        }
    )


@st.composite
def subsystems(draw, kinds, name):
    category, tags = draw(st.sampled_from(list(CHANNELS))), draw(st.permutations(TAGS))
    subsystem = {
        "id": name,
        "category": category,
        "test_rate": "continuous",
        "ccf": {key: draw(TEXTS) for key in CCF_65},
    }
    for key in ("channel", *CHANNELS[category]):
        subsystem[key] = [draw(uses(kinds, tags.pop())) for _ in range(draw(st.integers(1, 2)))]
    return subsystem


@st.composite
def machines(draw):
    """Its settings, and the two subsystems of each of three functions."""
    kinds = {tag: draw(st.sampled_from(KINDS)) for tag in TAGS}
    setup = {
        "rating": draw(st.sampled_from(["table", "pfhd"])),
        "border_tolerance": draw(st.booleans()),
        "fitted": [
            {"tag": tag, "nop": draw(OPERATIONS)}
            for tag in draw(st.sets(st.sampled_from(TAGS), max_size=2).map(sorted))
        ],
    }
    return setup, {name: [draw(subsystems(kinds, f"{name}{n}")) for n in (1, 2)] for name in "ABC"}


def assessed(setup, functions):
    """The rank of each function and subsystem, and the years in use of each part."""
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        project.machine(**setup)
        for name, members in functions.items():
            project.function(*members, id=name, mplr="QM")
        machine = project.assess().machine
    assert machine.case.readable
    results = [result for function in machine.functions.values() for result in function.chain.walk()]
    tasks = manual_of(machine).replacements
    years = {tag: tasks[tag].years if tag in tasks else 20 for tag in machine.parts}
    return {result.id: result.level.rank if result.level else -1 for result in results} | years


def check_no_better(change, examples):
    """Gives how many levels were compared, and how many fell, to show that the check is not idle."""
    pairs = []

    @settings(max_examples=examples)
    @given(machines(), st.data())
    def check(machine, data):
        before, after = (assessed(*each) for each in change(*machine, data))
        common = before.keys() & after.keys()
        assert {name for name in common if after[name] > before[name]} == set()
        pairs.extend((name, before[name], after[name]) for name in common)

    check()
    levels = [(before, after) for name, before, after in pairs if name[0].isupper()]
    return sum(before > 0 for before, _ in levels), sum(after < before for before, after in levels)


def test_adding_a_function_improves_no_other(examples):
    def added(setup, functions, data):
        return (setup, {name: functions[name] for name in "AB"}), (setup, functions)

    with_a_level, worse = check_no_better(added, examples)
    assert (with_a_level > examples, worse > 0) == (True, True), (with_a_level, worse)


def test_splitting_a_function_improves_no_other(examples):
    def split(setup, functions, data):
        first, second = functions["C"]
        others = {name: functions[name] for name in "AB"}
        # Its subsystems go to two functions; or one of them is written again for the second.
        again = [first | {"id": "C3"}] if data.draw(st.booleans()) else []
        return (setup, functions), (setup, others | {"D": [first], "E": [second, *again]})

    with_a_level, _ = check_no_better(split, examples)
    assert with_a_level > examples


def test_rule_set_2_never_gives_more_than_rule_set_1(examples):
    def stricter(setup, functions, data):
        return (setup, functions), (setup | {"rule_set": 2}, functions)

    with_a_level, worse = check_no_better(stricter, examples)
    assert (with_a_level > examples, worse > 0) == (True, True), (with_a_level, worse)
