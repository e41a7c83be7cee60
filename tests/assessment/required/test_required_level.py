import itertools

import pytest

from cases import bought, graph, hazard, mechanical, stated, steps_of

COLUMNS = list(itertools.product(("F1", "F2"), ("P1", "P2")))
GRAPHS = {"iso-15998-2": ("abac", "bcce", "eeee"), "iso-13849-1": ("abbc", "cdde")}
# Rows S1 to S3 by E0 to E2, columns C0 to C3; a dash is QM. Unconfirmed, like the table itself.
ISO_19014_1 = ("---a", "--ab", "-abc", "--ab", "-abc", "abcd", "aabc", "abcd", "bcde")


def levels_of(outcome):
    return [str(result.level) for result in outcome.machine.hazards["HZ"].scenarios]


def scenario(method, **values):
    return {"method": method, "rationale": "Reasoned", **values}


def earth(exposure="E2", controllability="C3", severity="S3"):
    return scenario("iso-19014-1", severity=severity, exposure=exposure, controllability=controllability)


@pytest.mark.parametrize(("method", "rows"), GRAPHS.items())
def test_every_cell_of_the_s_f_p_graphs(project, method, rows):
    scenarios = [
        graph(f"S{row + 1}", *column, method=method) for row in range(len(rows)) for column in COLUMNS
    ]
    outcome = project.required(*scenarios)
    assert (levels_of(outcome), outcome.codes) == (list("".join(rows)), set())


def test_every_cell_of_the_iso_19014_1_graph(project):
    outcome = project.required(
        *(earth(f"E{e}", f"C{c}", f"S{s}") for s in range(4) for e in range(3) for c in range(4))
    )
    assert levels_of(outcome) == ["QM"] * 12 + [cell.replace("-", "QM") for cell in "".join(ISO_19014_1)]
    assert "The MPLr of SF rests on the table iso-19014-1," in outcome.finding("unconfirmed-table").message
    assert (outcome.key_at("unconfirmed-table"), outcome.finding("unconfirmed-table").record) == (
        "hazards",
        "SF",
    )


@pytest.mark.parametrize(
    ("se", "levels"), [(4, "d d d e e"), (3, "QM QM c d e"), (2, "QM QM QM c d"), (1, "QM QM QM QM c")]
)
def test_both_ends_of_every_class_of_iec_62061(project, se, levels):
    """SP Report 2011:81, figure 4. The sums are 4, 4; 5, 7; 8, 10; 11, 13; 14, 15."""
    points = [
        (2, 1, 1),
        (2, 1, 1),
        (3, 1, 1),
        (2, 2, 3),
        (4, 3, 1),
        (5, 4, 1),
        (3, 3, 5),
        (5, 5, 3),
        (4, 5, 5),
        (5, 5, 5),
    ]
    outcome = project.required(*(scenario("iec-62061", se=se, fr=fr, pr=pr, av=av) for fr, pr, av in points))
    assert levels_of(outcome) == [level for level in levels.split() for _ in range(2)]


USES = [
    {"use_case": 60, "hazard_time": 50, "presence": 30},
    {"use_case": 40, "hazard_time": 25, "presence": 10},
]


@pytest.mark.parametrize(
    ("given", "level", "working"),
    [
        (stated("c"), "c", "Stated"),
        (graph("S2", "F1", "P2"), "c", "S2 F1 P2"),
        (graph("S2", "9.99 %", "P2"), "c", "S2 F1 P2 (exposed 9.99 % of the time)"),
        (graph("S2", 10, "P2"), "e", "S2 F2 P2 (exposed 10 % of the time; conservative cell)"),
        (graph("n/a", "F2", "P2"), "QM", "Severity n/a"),
        (graph("S3", "NA", None), "QM", "Frequency n/a"),
        (earth("0.99 %"), "c", "S3 E0 C3 (exposure 0.99 %)"),
        (earth("1 %"), "d", "S3 E1 C3 (exposure 1 %)"),
        (earth("9.99 %"), "d", "S3 E1 C3 (exposure 9.99 %)"),
        (earth(USES), "e", "S3 E2 C3 (exposure 60 % × 50 % × 30 % + 40 % × 25 % × 10 % = 10 %)"),
        (earth(controllability={"ac": "AC0", "aw": "AW3", "ar": "AR3"}), "e", "S3 E2 C3 (AC0)"),
        (earth(controllability={"ac": "AC1", "aw": "aw3", "ar": "AR3"}), "b", "S3 E2 C0 (AC1 AW3 AR3)"),
        (
            scenario("iec-62061", se=3, fr=3, pr=2, av=1),
            "QM",
            "se 3 class 5-7 (Fr 3 + Pr 2 + Av 1 = 6; other measures recommended)",
        ),
    ],
)
def test_the_working_of_a_scenario(project, given, level, working):
    outcome = project.required(given)
    (result,) = outcome.function.hazards[0].scenarios
    assert (outcome.function.mplr, str(result.working), result.method) == (
        level,
        working,
        given.get("method", "stated"),
    )
    assert outcome.codes <= {"unconfirmed-table"}


@pytest.mark.parametrize(
    ("aw", "classes"), [("AW3", "3210"), ("AW2", "3321"), ("AW1", "3332"), ("AW0", "3333")]
)
def test_every_cell_of_the_controllability_table(project, aw, classes):
    outcome = project.required(
        *(earth(controllability={"ac": "AC1", "aw": aw, "ar": f"AR{ar}"}) for ar in range(4))
    )
    assert [result.path for result in outcome.function.hazards[0].scenarios] == [
        ("S3", "E2", f"C{each}") for each in classes
    ]
    assert "iso-19014-1-controllability" in outcome.machine.tables_used


@pytest.mark.parametrize(
    ("given", "key", "words"),
    [
        (graph("S2", "F1", None), "method", "avoidance is missing. Give one of: P1, P2."),
        (graph("S4", "F1", "P1"), "severity", "severity: 'S4' is not one of: S1, S2, S3."),
        (graph("S3", "F1", "P1", method="iso-13849-1"), "severity", "not one of"),
        (graph("n/a", "F1", "P1", method="iso-13849-1"), "severity", "not one of"),
        (graph("S2", "F1", "P1", method="mine"), "method", "method: 'mine' is not one of"),
        (graph("S2", "F1", "P1", method=None), "severity", "no method is chosen"),
        (graph("n/a", "F1", "P1", rationale="TODO"), "severity", "severity n/a removes the requirement"),
        (graph("S2", "0.5", "P1"), "frequency", "ambiguous"),
        (graph("S2", "F1", "P1", exposure="E1"), "exposure", "iso-15998-2 does not use exposure"),
        (
            graph("S2", "F1", "P1", mplr="a"),
            "severity",
            "A stated mplr does not use severity, frequency, avoidance.",
        ),
        (graph("S2", "F1", "P1", parameters={"severity": "S1"}), "parameters", "severity is given twice"),
        (earth([*USES, {"use_case": "1 %", "hazard_time": 0, "presence": 0}]), "exposure", "more than 100 %"),
        (earth([]), "exposure", "exposure must be one of: E0, E1, E2."),
        (earth(controllability={"ac": "AC1", "aw": "AW3"}), "method", "ar is missing"),
        (earth(controllability={"ac": "AC1", "ar": "AR3"}), "method", "aw is missing"),
        (scenario("iec-62061", se=3, fr=1, pr=2, av=1), "fr", "not one of: 2, 3, 4, 5"),
        (scenario("iec-62061", se=3, fr=2, pr=2, av=2), "av", "not one of: 1, 3, 5"),
        (scenario("iec-62061", se=3, fr=2, av=1), "method", "pr is missing"),
        (scenario("generic"), "method", "needs a form"),
        (scenario("generic", severity="S1"), "severity", "generic does not use severity"),
    ],
)
def test_a_scenario_that_cannot_be_assessed_leaves_the_mplr_unknown(project, given, key, words):
    outcome = project.required(stated("a"), given)
    assert (outcome.function.mplr, outcome.function.met, outcome.key_at("invalid-scenario")) == (
        None,
        False,
        key,
    )
    assert words in outcome.finding("invalid-scenario").message
    assert "has no MPLr" in outcome.finding("level-not-met").message
    assert (
        outcome.finding("invalid-scenario").record,
        str(outcome.function.hazards[0].scenarios[1].working),
    ) == (
        "HZ",
        "Cannot be assessed",
    )


def test_the_mplr_is_the_highest_of_all_scenarios_of_all_hazards(project):
    project.record("hazards/h.md", **hazard(stated("b"), stated("d"), stated("a"), id="H2"))
    requirement = project.one(bought("e"), hazards=[hazard(stated("c")), "H2"]).function.requirement
    assert (requirement.level, requirement.overall) == ("d", "d")
    assert steps_of(requirement) == [("Highest of the hazards", "HZ: c, H2: d", "d")]


@pytest.mark.parametrize(
    ("hazards", "key", "working"),
    [([], "hazards", "No hazard"), ([hazard(stated("a")), hazard(id="H2")], "id", "HZ: a, H2: unknown")],
)
@pytest.mark.parametrize("subsystem", [bought("e"), mechanical()])
def test_a_function_with_no_scenario_is_an_error(project, hazards, key, working, subsystem):
    outcome = project.one(subsystem, hazards=hazards)
    assert (outcome.function.mplr, outcome.function.met, outcome.key_at("no-scenario")) == (None, False, key)
    assert steps_of(outcome.function.requirement) == [("Highest of the hazards", working, "unknown")]
    assert outcome.finding("no-scenario").record == "SF"


def test_a_scenario_needs_its_rationale_or_source(project):
    assert project.required({"mplr": "c"}).key_at("missing-source") == "mplr"
    assert project.required(graph("S1", "F1", "P1", rationale=None)).codes == {"missing-description"}


def test_mixing_risk_graphs_is_a_warning(project):
    project.machine(risk_method="ISO 13849-1", form="wheel-loader")
    outcome = project.required(graph("S2", "F1", "P2", method=None), graph("S2", "F1", "P2"))
    assert (levels_of(outcome), outcome.key_at("mixed-risk-methods")) == (["d", "c"], "risk_method")
    assert "iso-13849-1 and iso-15998-2" in outcome.finding("mixed-risk-methods").message
    assert outcome.finding("mixed-risk-methods").record == "m"
    alike = project.required(
        graph("S2", "F1", "P2"), stated("a"), scenario("generic"), failure_mode="engine-start"
    )
    assert "mixed-risk-methods" not in alike.codes
