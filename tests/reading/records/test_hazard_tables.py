"""Levels are those of the ISO 13849-1 graph: S1 F1 P1 is a, S2 adds two steps, and F2 and P2 one each."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.styles import Font

from cases import HOSTILE, bought, graph
from mkdocs_safety_case.model.spelling import is_safe_id
from mkdocs_safety_case.reading.records.spreadsheets.hazard_tables import generated_id
from sites import dead_links
from spreadsheets import book_of, bytes_of, errors_of, levels_of

HEADER = "function;title;severity;frequency;avoidance;rationale\n"
A, C, E = "S1;F1;P1;Why", "S2;F1;P1;Why", "S2;F2;P2;Why"
CSV, XLSX = "m/hazards/h.csv", "m/hazards/h.xlsx"


@pytest.fixture
def read(project):
    project.machine(risk_method="iso-13849-1")
    with_functions(project, "Brake", "Steer")

    def call(table, columns=None):
        is_text = isinstance(table, str)
        project.write("hazards/h.csv" if is_text else "hazards/h.xlsx", table if is_text else bytes_of(table))
        if columns:
            project.write("hazards/h.columns.yml", columns)
        return project.assess()

    return call


def with_functions(project, *names):
    for name in names:
        project.function(bought("e", f"SS-{name}"), id=name)


def table_levels(outcome):
    return {
        name: levels for name, levels in levels_of(outcome).items() if name not in ("HZ-Brake", "HZ-Steer")
    }


def test_rows_with_one_function_and_title_are_one_hazard_in_any_order(read):
    rows = [f"Brake;No effect;{A}", f"Steer;No effect;{C}", f"BRAKE;no  effect.;{E}"]
    for order in itertools.permutations(rows):
        levels = table_levels(read(HEADER + "\n".join(order)))
        assert {name: sorted(each) for name, each in levels.items()} == {
            "HZ-brake.no-effect": ["a", "e"],
            "HZ-steer.no-effect": ["c"],
        }


def test_rows_with_one_id_are_one_hazard_across_sheets(read):
    outcome = read(book_of(One=f"id;{HEADER}H1;Brake;Fails;{A}", Two=f"id;{HEADER}H1;Steer;;{E}"))
    hazard = outcome.machine.hazards["H1"].hazard
    assert (table_levels(outcome), hazard.title) == ({"H1": ["a", "e"]}, "Fails")
    assert [(each.id, each.location.sheet) for each in hazard.function] == [
        ("Brake", "One"),
        ("Steer", "Two"),
    ]


WORDS = st.text("ab -./_ä", min_size=1, max_size=4).filter(str.strip)
NAMES = st.tuples(
    st.lists(WORDS, max_size=2), st.builds("{}a{}".format, st.sampled_from(["", "x" * 70]), WORDS)
)


@given(st.lists(NAMES, min_size=20, max_size=40))
def test_generated_ids_are_safe_and_differ_as_the_texts_do(names):
    def plain(text):
        return " ".join(text.split()).rstrip(". ")

    def meaning(functions, title):
        return frozenset(map(plain, functions)), plain(title)

    ids = {generated_id(*name).casefold() for name in names}
    assert (all(map(is_safe_id, ids)), len(ids)) == (True, len({meaning(*name) for name in names}))


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ('"Brake; Steer"', ["Brake", "Steer"]),
        ('"Brake\nSteer"', ["Brake", "Steer"]),
        ("SF-1, SF-2", ["SF-1", "SF-2"]),
        ("Lift, lower", ["Lift, lower"]),
        ("-", []),
    ],
)
def test_several_functions_in_a_cell(project, read, cell, names):
    with_functions(project, "SF-1", "SF-2")
    project.function(bought("e"), id="SF-3", title="Lift, lower")
    hazard = read(f"id;{HEADER}H;{cell};Fails;{A}").machine.hazards["H"].hazard
    assert [each.id for each in hazard.function] == names


def test_merged_cells_ditto_marks_and_fill_down_agree(project, read):
    expected = {"HZ-brake.fails": ["a", "e"], "HZ-brake.drags": ["c"]}
    blanks = f"{HEADER}Brake;Fails;{A}\n;;{E}\n;Drags;{C}"
    assert table_levels(read(f"{HEADER}Brake;Fails;{A}\n〃;dito;{E}\n''; Drags;{C}")) == expected
    assert table_levels(read(blanks, "fill_down: [function, title]")) == expected
    for name in ("h.csv", "h.columns.yml"):
        (project.cases / "m/hazards" / name).unlink()
    book = book_of(S=blanks)
    book["S"].merge_cells("A2:A4")
    book["S"].merge_cells("B2:B3")
    assert table_levels(read(book)) == expected


@pytest.mark.parametrize(
    ("table", "columns", "code", "line"),
    [
        (f"{HEADER}Brake;Fails;{A}\n;;{E}", None, "missing-key", 3),
        (f"{HEADER}Brake;Fails;{A}\n;Fails;{E}", None, "blank-function", 3),
        (f"{HEADER};Fails;{E}\nBrake;Fails;{A}", None, "blank-function", 2),
        (f"{HEADER}Brake;Fails;{A}\nSteer;;{E}", "fill_down: title", "missing-key", 3),
        (f"{HEADER};Fails;{A}", "fill_down: function", "invalid-value", 2),
        (f"{HEADER}dito;Fails;{A}", None, "invalid-value", 2),
        (f"id;{HEADER}H;Brake;Fails;{A}\nH;Brake;Drags;{E}", None, "invalid-value", 3),
        (f"id;{HEADER}H;Brake;Fails;{A}\n;Brake;Drags;{E}", None, "missing-key", 3),
        (f"{HEADER}Brake;Fails;S2;2;P2;Why", None, "invalid-value", 2),
        (f"Brake;Fails;{E}\n{HEADER}Brake;Fails;{A}", None, "invalid-value", 1),
        (f"Nr;{HEADER}1;Brake;Fails;{A}\n2,Brake,Fails,S2,F2,P2", None, "missing-key", 3),
        ("title;controllability;ac\nFails;C1;AC0", None, "duplicate-key", 2),
        ("function;title\nBrake;Fails", None, "unreadable-file", 1),
    ],
)
def test_what_could_lose_a_scenario_is_an_error_at_its_row(read, table, columns, code, line):
    assert errors_of(read(table, columns)) == [(code, f"{CSV}:{line}")]


def test_a_blank_function_under_another_title_is_none_with_a_note(read):
    outcome = read(f"{HEADER}Brake;Fails;{A}\n;Drags;{C}")
    assert (outcome.finding("blank-function").severity, "HZ-drags" in table_levels(outcome)) == ("note", True)


def test_a_hazard_with_a_bad_row_is_not_read_at_all(project, read):
    project.function(bought("a"), hazards=["H"])
    outcome = read("id;person;mplr\nH;operator;a\nH;nobody;e")
    assert (errors_of(outcome), outcome.function.mplr) == ([("invalid-value", f"{CSV}:3")], None)


@pytest.mark.parametrize("cells", ["S2;F2;;Why", "S9;F2;P2;Why", ";;;"])
def test_a_row_that_cannot_be_assessed_leaves_the_level_unknown(read, cells):
    outcome = read(book_of(Risks=f"{HEADER}Brake;Fails;{A}\nBrake;Fails;{cells}"))
    assert str(outcome.finding("invalid-scenario").location) == f"{XLSX}, sheet Risks, row 3"
    assert outcome.machine.hazards["HZ-brake.fails"].level is None


def test_headings_footers_and_a_hazard_not_assessed_yet(read):
    outcome = read(f"Title;MCSSA\nNr;{HEADER};Brake\n1;Brake;Total;{A}\n2;-;Drags\n3\nMade in May")
    assert table_levels(outcome) == {"HZ-brake.total": ["a"], "HZ-drags": []}
    assert [f.location.line for f in outcome.findings if f.code == "left-out"] == [3, 6, 7]


@pytest.mark.parametrize(
    ("own", "level", "warned"), [("a", "c", True), ("PL c", "c", False), ("e", "e", True)]
)
def test_the_authors_own_level_never_lowers_ours(read, own, level, warned):
    outcome = read(f"MPLr;{HEADER}{own};Brake;Fails;{C}")
    assert (table_levels(outcome), "level-differs" in outcome.codes) == ({"HZ-brake.fails": [level]}, warned)


def test_shares_of_time_and_the_parts_of_controllability(project, read):
    project.machine(risk_method="iso-19014-1")
    # All of the time is the highest exposure, E2; AC0 is C3; S3 E2 C3 is the graph's last cell.
    assert table_levels(read("id;severity;Exposure (%);AC\nH;S3;100;AC0")) == {"H": ["e"]}


def test_the_parameters_of_an_own_risk_graph(project, read):
    axes = [{"name": "harm", "values": ["low", "high"]}, {"name": "speed", "values": ["slow", "fast"]}]
    rows = [["low", "a", "b"], ["high", "c", "d"]]
    project.record("tables/own.md", id="own", source="Works standard", parameters=axes, rows=rows)
    project.machine(risk_method="own")
    columns = "columns: {Schaden: parameters_harm}\nvalues: {parameters_harm: {hoch: high}}"
    assert table_levels(read("id;Schaden;parameters.speed\nH;hoch;slow", columns)) == {"H": ["c"]}


def strike(book, cells):
    for cell in book.active[cells][0]:
        cell.font = Font(strike=True)
    return book


@pytest.mark.parametrize("cells", ["A3:F3", "C3:F3"])
def test_a_struck_scenario_is_left_out_with_a_note(read, cells):
    outcome = read(strike(book_of(S=f"{HEADER}Brake;Fails;{A}\nBrake;Fails;{E}"), cells))
    assert (table_levels(outcome), outcome.finding("left-out").location.line) == (
        {"HZ-brake.fails": ["a"]},
        3,
    )


@pytest.mark.parametrize("cells", ["B3:B3", "C3:C3"])
def test_a_partly_struck_scenario_is_an_error(read, cells):
    outcome = read(strike(book_of(S=f"{HEADER}Brake;Fails;{A}\nBrake;Fails;{E}"), cells))
    assert ("invalid-value", f"{XLSX}, sheet S, row 3") in errors_of(outcome)


def test_nothing_is_filled_down_past_a_struck_hazard(read):
    book = strike(book_of(S=f"{HEADER}Brake;Fails;{A}\nSteer;Pulls;{C}\n;;{E}"), "A3:F3")
    assert {place for _, place in errors_of(read(book, "fill_down: [function, title]"))} == {
        f"{XLSX}, sheet S, row 4"
    }


def test_a_hidden_row_counts_with_a_warning(read):
    book = book_of(S=f"{HEADER}Brake;Fails;{A}\nBrake;Fails;{E}")
    book["S"].row_dimensions[3].hidden = True
    outcome = read(book)
    assert (table_levels(outcome), outcome.finding("cell-not-seen").location.line) == (
        {"HZ-brake.fails": ["a", "e"]},
        3,
    )


def test_a_sheet_of_scenarios_is_not_passed_over_unless_the_columns_file_says_so(read):
    book = book_of(S=f"{HEADER}Brake;Fails;{A}", More=f"Fn;Fehler;S;F;P\nBrake;Fails;{E}", Notes="Read me")
    assert errors_of(read(book)) == [("sheet-not-read", f"{XLSX}, sheet More, row 1")]
    outcome = read(book, "sheets: {More: ignore}")
    assert (outcome.errors, outcome.finding("sheet-not-read").location.sheet) == (set(), "Notes")


def test_headings_merged_over_two_rows(read):
    book = book_of(S=f"title;person;Risk\n;;severity;frequency;avoidance;rationale\nFails;operator;{C}")
    for area in ("A1:A2", "B1:B2", "C1:E1"):
        book["S"].merge_cells(area)
    assert table_levels(read(book)) == {"HZ-fails": ["c"]}


def test_pages_show_use_cases_and_other_columns_as_text(project, read):
    read(book_of(S=f"use_case;Note;{HEADER}Loading;<b>seen</b>;Brake;Fällt aus;{A}"))
    scenario = graph("S1", "F1", "P1", method=None, use_case="Towing", extra={"Seen": [HOSTILE]})
    project.record("hazards/own.md", id="OWN", scenarios=[scenario])
    site = project.build()
    table, own = (
        (site / f"safety/m/technical-file/hazards/{name}/index.html").read_text()
        for name in ("HZ-brake.fällt-aus", "OWN")
    )
    shown = ["<td>Loading</td>", "Note: &lt;b&gt;seen&lt;/b&gt;", "sheet S, row 2"]
    assert [text for text in shown if text not in table] == []
    assert ("<td>Towing</td>" in own, "Seen: &lt;script&gt;" in own, dead_links(site)) == (True, True, [])


def test_ratings_in_a_column_that_nobody_decided_on_are_a_warning(read):
    table = HEADER.replace("\n", ";S bystander\n") + f"Brake;Fails;{A};S2\n"
    assert "holds ratings" in read(table).finding("ignored-value").message
    assert "ignored-value" not in read(table, "columns: {S bystander: extra}").codes


def test_a_sheet_with_its_ratings_as_numbers_is_not_passed_over(read):
    book = book_of(
        First=HEADER + f"Brake;Fails;{A}", Second="System;Wer;Schw.;Exp.;Kontr.\nBremse;Fahrer;3;2;3"
    )
    assert errors_of(read(book)) == [("sheet-not-read", f"{XLSX}, sheet Second, row 1")]


@pytest.mark.parametrize(
    ("heading", "cell", "warned"), [("Required PL", "e", 1), ("severity new", "3", 1), ("Crew", "3", 0)]
)
def test_a_bare_rating_is_known_by_its_heading(read, heading, cell, warned):
    table = HEADER.replace("\n", f";{heading}\n") + f"Brake;Fails;{A};{cell}\n"
    assert ("ignored-value" in read(table).codes) == warned
