"""LibreOffice, as a second engine, must find the levels that we do."""

from collections import Counter

import pytest

from cases import REPOSITORY, Project, bought, design, graph, hazard, part, single, use
from mkdocs_safety_case import assess, load_case
from mkdocs_safety_case.evidence.snapshots.selftest import EXAMPLES
from mkdocs_safety_case.publishing.verdicts import achieved_text
from mkdocs_safety_case.standards.built_in_tables import built_in_text
from random_machines import RandomMachine
from recalculation import Draft, recalculated

SEEDS, FUNCTIONS_EACH = range(4), 64
LEVEL_SHEETS = ("Levels", "Bought-in", "Exclusions", "Combining")
BAD_INPUTS = {
    ("Component CP-valve", "b10d"): None,
    ("Fitted part Y1", "nop"): -5,
    ("Part SS first in SS", "dc"): 101,
    ("Part SS second in SS", "dc"): 0.99,
    ("Part SS first in SS", "mttfd"): "100 years",
    ("Part SS second in SS", "mttfd"): 29.9999999999999,
    ("Part R1", "dangerous"): 10,
    ("Part UNIT in UNIT", "pl"): "f",
    ("Part UNIT in UNIT", "pfhd"): 0,
    ("Machine m", "rating"): None,
}


def machines_in(folder):
    return assess(load_case(folder, project=folder)).machines


def small_machine(project):
    project.machine(fitted=[{"tag": "Y1", "component": "CP-valve", "nop": 100000}])
    project.record("components/CP-valve.md", id="CP-valve", b10d=2000000, source="Data sheet")
    project.function(design(3), id="SF-3", mplr="d")
    project.function(single(use("Y1"), id="ONE"), id="SF-one", mplr="b")
    project.function(single(use("Y1"), part(tag="R1", mttf=900), id="TWO"), id="SF-two", mplr="b")
    project.function(bought("c", id="UNIT", pfhd="2e-6") | {"title": "UNIT"}, id="SF-unit", mplr="b")
    project.function(id="SF-qm", mplr="QM")
    reduction = {"hazard": "HZ", "kind": "redundant-control", "function": "SF-one", "independence": "Apart"}
    hazards = [hazard(graph("S2", "F1", "P2"))]
    project.function(bought("b", id="LOW"), id="SF-lowered", hazards=hazards, reductions=[reduction])
    project.function(bought("b", id="MUTE"), id="SF-muting", hazards=[], mutes=["SF-lowered"])
    project.record("components/CP-relay.md", id="CP-relay", mttf=9, dangerous=100, source="Data sheet")
    project.function(single({"tag": "K1", "component": "CP-relay", "dangerous": 100}, id="K"), id="SF-relay")
    # As a float this is 30.
    project.function(design(1, id="NEAR", mttfd="29.99999999999999999"), id="SF-near")
    project.function(design(3, id="SLOW", diagnostic_interval="2 days"), id="SF-slow")
    return project.assess().machine


def small_drafts(project):
    machine = small_machine(project)
    drafts = {"small": Draft(machine), "worn": Draft(machine).set("Fitted part Y1", "nop", 4000000)}
    drafts["less dangerous"] = Draft(machine).set("Part K1", "dangerous", 50)
    drafts["emptied"] = Draft(machine).set("Fitted part Y1", "nop", None)
    for name in ("invalid", "unanswered", "wrong formula", "wrong table"):
        drafts[name] = Draft(machine)
    for (owner, key), value in BAD_INPUTS.items():
        drafts["invalid"].set(owner, key, value)
    drafts["unanswered"].cell("CCF", "SS", "fmea").value = None
    cell = drafts["wrong formula"].cell("Categories", "SS", "MTTFd (years)")
    cell.value = cell.value.replace("2/3", "3/4")
    drafts["wrong table"].cell("Table rating", "high", "3-medium").value = "e"
    own = built_in_text("rating").replace('[high, "-", c, c, d, d, d, e]', '[high, "-", c, c, d, c, c, e]')
    project.write("tables/rating.md", own.replace("status: sourced", "status: unconfirmed"))
    return drafts | {"own table": Draft(project.assess().machine)}


@pytest.fixture(scope="module", autouse=True)
def without_advice():
    """Advice on each shortfall changes no level, and would take most of the time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mkdocs_safety_case.assessment.assessor.advise", lambda *_: None)
        yield


def random_drafts(folder, seeds, functions):
    """Our results and the workbooks of random machines, each before and after a change."""
    ours, drafts = {}, {}
    for seed in seeds:
        drawn, project = RandomMachine(seed, functions), Project(folder / f"seed-{seed}")
        machine = ours["random", seed] = drawn.write(project)
        drafts["random", seed], drafts["changed", seed] = Draft(machine), drawn.change(Draft(machine))
        ours["changed", seed] = drawn.write(project)
    return ours, drafts


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Our results, and LibreOffice's, by the kind of case and its name."""
    folder = tmp_path_factory.mktemp("recalculation")
    ours, drafts = random_drafts(folder, SEEDS[-1:], 32)
    return ours, recalculated(drafts | small_drafts(Project(folder / "small")), folder)


@pytest.fixture(scope="module")
def long_run(tmp_path_factory):
    """The same for the published examples, the samples, and many more random functions."""
    folder = tmp_path_factory.mktemp("long-recalculation")
    ours, drafts = random_drafts(folder, SEEDS, FUNCTIONS_EACH)
    given = {("published", each.name): machines_in(each)[0] for each in sorted(EXAMPLES.iterdir())}
    samples = assess(load_case(REPOSITORY / "safety_cases")).machines
    given |= {("sample", machine.id): machine for machine in samples}
    drafts |= {name: Draft(machine) for name, machine in given.items()}
    return ours | given, recalculated(drafts, folder)


def compared(run, kind):
    """The functions with formulas, once every level, PFHd and verdict is shown to be ours."""
    ours, theirs = run
    covered = []
    for name in (name for name in ours if name[0] == kind):
        book, functions = theirs[name], ours[name].functions
        assert (book.about["Recalculated (1 is yes)"], book.about["Rows of invalid inputs"]) == (1, 0), name
        assert list(book.functions) == list(functions)
        levels = {
            (next(iter(row.values())), row["Level"])
            for sheet in LEVEL_SHEETS
            for row in book.sheets.get(sheet, ())
        }
        for function in functions.values():
            row = book.functions[function.id]
            if row["MPLa"] != "not covered":
                covered.append(function)
                pfhd = pytest.approx(float(function.pfhd), rel=1e-9, abs=0) if function.pfhd else "none"
                expected = str(achieved_text(function.chain)), pfhd, "yes" if function.met else "no"
                assert (row["MPLa"], row["PFHd (per hour)"], row["MPLr reached"]) == expected, (name, row)
                assert {(each.id, str(achieved_text(each))) for each in function.subsystems} <= levels, name
        if kind == "changed":
            assert book.about["State"].startswith("TRIAL")
        else:
            assert book.rows_with(lambda value: value == "DIFFERS" or str(value).startswith("#")) == [], name
            assert book.about["State"].endswith("agrees with the tool.")
    return covered


@pytest.mark.parametrize("kind", ["random", "changed"])
def test_libreoffice_finds_the_levels_of_a_random_machine(run, kind):
    subsystems = [each for function in compared(run, kind) for each in function.subsystems]
    assert {str(each.category) for each in subsystems} >= {"B", "1", "2", "2M", "3", "4"}


@pytest.mark.sweep
def test_libreoffice_finds_the_levels_of_the_published_examples(long_run):
    assert len(compared(long_run, "published")) == 29


@pytest.mark.sweep
def test_libreoffice_finds_the_levels_of_the_samples(long_run):
    functions = [
        f
        for (kind, _), machine in long_run[0].items()
        if kind == "sample"
        for f in machine.functions.values()
    ]
    assert len(compared(long_run, "sample")) == sum(not function.exempt for function in functions) > 20


@pytest.mark.sweep
def test_libreoffice_finds_the_levels_of_200_random_functions(long_run):
    functions = compared(long_run, "random")
    assert len(functions) >= 200
    subsystems = [each for function in functions for each in function.subsystems]
    levels = Counter(str(achieved_text(each)) for each in subsystems)
    assert min(levels[level] for level in ("none", "excluded", *"abcde")) >= 5, levels
    rated = [each for each in subsystems if each.category and each.level]
    categories = Counter(str(each.category) for each in rated)
    assert min(categories[name] for name in ("B", "1", "2", "2M", "3", "4")) >= 5, categories
    assert sum(each.mttfd in (3, 10, 30) for each in rated) >= 5
    assert sum(each.dcavg in (60, 90, 99) for each in rated) >= 20
    steps = {str(step.label) for each in rated for step in each.steps}
    wanted = {"Border tolerance", "PFHd interpolated", "PFHd raised", "Cap by software", "DCavg rated", "HSR"}
    assert wanted <= steps


@pytest.mark.sweep
def test_a_changed_input_moves_the_level_as_it_does_in_the_case(long_run):
    assert len(compared(long_run, "changed")) >= 200
    rows = [row for seed in SEEDS for row in long_run[1]["changed", seed].functions.values()]
    moved = [row for row in rows if row["MPLa"] not in ("not covered", row["Tool's MPLa"])]
    assert len(moved) >= 30
    assert {row["Agreement"] for row in moved} == {"DIFFERS"}


def levels_in(book):
    return {name: row["MPLa"] for name, row in book.functions.items() if row["MPLa"] != "not covered"}


def test_a_shared_part_is_one_cell(run):
    before, after = levels_in(run[1]["small"]), levels_in(run[1]["worn"])
    assert (before["SF-one"], before["SF-two"]) == ("b", "b")
    assert after == before | {"SF-one": "a", "SF-two": "a"}


def test_a_use_cannot_lower_the_dangerous_share_of_its_component(run):
    # MTTFd stays 9 years / 100 %, level a. At 50 % it would be 18 years, level b.
    assert levels_in(run[1]["less dangerous"])["SF-relay"] == "a"


@pytest.mark.parametrize("function", ["SF-lowered", "SF-muting"])
def test_a_reduction_lapses_with_the_level_of_the_other_function(run, function):
    rows = [run[1][name].functions[function] for name in ("small", "worn")]
    assert [(row["MPLr"], row["MPLr reached"]) for row in rows] == [("b", "yes"), ("c", "no")]


@pytest.mark.parametrize(("name", "count"), [("emptied", 1), ("unanswered", 1), ("invalid", len(BAD_INPUTS))])
def test_an_invalid_input_leaves_no_level(run, name, count):
    book = run[1][name]
    assert len(book.rows_with(lambda value: value == "INVALID")) == count
    assert set(levels_in(book).values()) == {"none"}
    assert {row["MPLr reached"] for row in book.functions.values()} == {"no", "not covered"}
    assert book.about["State"].startswith("AN INPUT IS INVALID")


@pytest.mark.parametrize("name", ["wrong formula", "wrong table"])
def test_a_wrong_formula_or_table_cell_is_caught(run, name):
    assert run[1]["small"].about["Rows that differ"] == 0
    book = run[1][name]
    assert [name for name, row in book.functions.items() if row["Agreement"] == "DIFFERS"] == ["SF-3"]
    assert book.about["State"].startswith("THE FORMULAS AND THE TOOL DISAGREE")


def test_the_machines_own_table_is_looked_up(run):
    book = run[1]["own table"]
    assert (book.functions["SF-3"]["MPLa"], book.about["Rows that differ"]) == ("c", 0)
    assert {row["Status"] for row in book.sheets["Table rating"]} == {"unconfirmed"}
    assert "unconfirmed table" in book.functions["SF-3"]["Remarks"]


@pytest.mark.parametrize(("name", "reason"), [("near", "cannot tell"), ("slow", "diagnostics-too-slow")])
def test_what_has_no_formulas_never_agrees(run, name, reason):
    book = run[1]["small"]
    row = book.functions[f"SF-{name}"]
    assert {row["MPLa"], row["MPLr reached"], row["Agreement"]} == {"not covered"}
    reasons = {
        row["Subsystem or function"]: row["What is not recalculated"] for row in book.sheets["Not covered"]
    }
    assert reason in reasons[name.upper()]
