"""A project's own tables, and confirmations."""

import re

import pytest

from cases import bought, design, graph, part
from mkdocs_safety_case.standards.built_in_tables import built_in, built_in_ids, built_in_text

OWN = """---
id: ours
source: Company rule 7
parameters:
  - {name: harm, values: [slight, grave]}
  - {name: Speed class, values: [slow, fast]}
rows:
  - [slight, QM, b]
  - [grave, c, e]
---
"""
RECALLED = {
    "method": "iso-19014-1",
    "severity": "S2",
    "exposure": "E1",
    "controllability": "C3",
    "rationale": "So",
}


@pytest.mark.parametrize("name", built_in_ids())
def test_every_built_in_table_is_complete_and_has_a_source(project, name):
    project.write("tables/t.md", built_in_text(name))
    outcome = project.one(design(3))
    own = outcome.machine.tables[name]
    assert (outcome.codes, own.own, built_in(name).own) == (set(), True, False)
    fields = ("id", "title", "source", "status", "note", "parameters", "cells", "digest")
    assert [getattr(own, field) for field in fields] == [getattr(built_in(name), field) for field in fields]


def test_which_tables_are_not_simply_sourced():
    assert {
        name: set(built_in(name).statuses)
        for name in built_in_ids()
        if built_in(name).statuses != ["sourced"]
    } == {
        "iso-19014-1": {"unconfirmed"},
        "iso-19014-1-exposure": {"unconfirmed"},
        "iso-19014-1-controllability": {"unconfirmed"},
        "iso-15998-2": {"sourced", "conservative"},
        "parallel": {"sourced", "conservative"},
        "declared": {"sourced", "unconfirmed"},
        "pfhd": {"cross-checked", "unconfirmed"},
    }


def test_an_own_risk_graph(project):
    project.write("../library/tables/t.md", OWN)
    project.machine(risk_method="ours")
    outcome = project.required({"parameters": {"harm": "Grave", "speed class": "slow"}, "rationale": "So"})
    assert (outcome.function.mplr, outcome.codes) == ("c", set())
    assert str(outcome.function.hazards[0].scenarios[0].working) == "harm grave speed_class slow"


def test_a_replaced_table_changes_the_result(project):
    project.write("tables/t.md", built_in_text("iso-15998-2").replace("[S1, F1, a, b]", "[S1, F1, QM, b]"))
    assert project.required(graph("S1", "F1", "P1")).function.mplr == "QM"


def test_a_gap_in_an_own_pfhd_table_earns_no_level(project):
    project.machine(rating="pfhd")
    project.write("tables/t.md", built_in_text("pfhd").replace("[100, 5.28e-07", '[100, "-"'))
    outcome = project.one(design(2, 100, 60, test_rate=50))
    assert (outcome.level, outcome.subsystem.other_level, str(outcome.subsystem.steps[-2].result)) == (
        None,
        None,
        "none",
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OWN.replace("  - [grave, c, e]\n", ""), "has a hole. Add the rows for: grave"),
        (OWN.replace("c, e]", "c]"), "one cell for each of slow, fast"),
        (OWN.replace("c, e]", 'c, "-"]'), "has a hole"),
        (OWN.replace("c, e]", "c, f]"), "'f' is not one of"),
        (OWN.replace("[grave, c", "[slight, c"), "stand once"),
        (OWN.replace("Company rule 7", "TODO"), "where the table's values come from"),
        (OWN.replace("id: ours", "id: rating"), "keep its parameters"),
        (built_in_text("ccf").replace("[emc, 25]", "[emc, 35]"), "add up to 100"),
        (built_in_text("dc-bands").replace("[high, 99]", "[high, 9]"), "order of the bands"),
        (
            built_in_text("typical").replace("[mechanical, 150", '[mechanical, "-"'),
            "one of the row's two cells",
        ),
        (built_in_text("series").replace("[a, 3]", "[a, many]"), "not a number"),
        (built_in_text("rating").replace("[low, a", '[low, "-"'), "has a hole"),
    ],
)
def test_a_faulty_own_table_is_an_error(project, text, words):
    project.write("tables/t.md", text)
    outcome = project.one(bought("e"))
    assert (outcome.errors, outcome.function.met) == ({"invalid-table"}, False)
    assert any(words in finding.message for finding in outcome.findings)


def test_a_worse_parameter_with_a_lower_level_is_a_warning(project):
    project.write("tables/t.md", OWN.replace("[grave, c, e]", "[grave, a, a]"))
    finding = project.one(bought("e")).finding("table-not-monotonic")
    assert (finding.message[:51], finding.location.line) == (
        "grave fast gives a, but the milder slight fast give",
        9,
    )


def confirmation(**keys):
    return {
        "table": "ISO 19014-1",
        "by": "Checker",
        "date": "2026-01-02",
        "edition": "2018",
        "hash": built_in("iso-19014-1").digest,
        **keys,
    }


def test_a_confirmation_clears_the_warning_until_the_table_changes(project):
    project.machine(confirmed_tables=[confirmation()])
    outcome = project.required(RECALLED)
    assert (outcome.codes, outcome.machine.confirmations["iso-19014-1"].edition.text) == (set(), "2018")
    project.write("tables/t.md", built_in_text("iso-19014-1").replace("[S3, E2, b,", "[S3, E2, c,"))
    outcome = project.assess()
    assert (outcome.codes, outcome.finding("confirmation-lapsed").record) == (
        {"unconfirmed-table", "confirmation-lapsed"},
        "m",
    )


@pytest.mark.parametrize("change", [{"by": "TODO"}, {"edition": "?"}, {"hash": "0"}, {"table": "pfhd"}])
def test_an_incomplete_confirmation_clears_nothing(project, change):
    project.machine(confirmed_tables=[confirmation(**change)])
    assert project.required(RECALLED).codes == {"unconfirmed-table", "confirmation-lapsed"}


def test_an_own_table_clears_the_warning(project):
    copy = built_in_text("iso-19014-1").replace("status: unconfirmed", "status: sourced")
    project.write("tables/t.md", copy)
    assert project.required(RECALLED).codes == {"unconfirmed-table"}
    project.write("tables/t.md", re.sub("(?i)model-recalled", "read from our copy", copy))
    assert project.required(RECALLED).codes == set()


@pytest.mark.parametrize("rating", ["table", "pfhd"])
@pytest.mark.parametrize("table", ["typical", "ccf", "dc-measures", "mttfd-bands", "series"])
def test_a_level_rests_on_every_table_on_its_way(project, rating, table):
    project.machine(rating=rating)
    project.write("tables/t.md", built_in_text(table).replace("status: sourced", "status: unconfirmed"))
    subsystem = design(2, channel=[part(typical="mechanical", dc_measure="direct-monitoring")])
    assert (
        f"rests on the table {table},"
        in project.one(subsystem, bought("e", "S2")).finding("unconfirmed-table").message
    )


def test_values_that_differ_only_in_a_point_are_told_apart(project):
    project.write("tables/t.md", OWN.replace("[slow, fast]", "[1.5, 15]"))
    scenario = {"method": "ours", "parameters": {"harm": "grave", "speed class": "15"}}
    assert project.required(scenario).function.mplr == "e"
