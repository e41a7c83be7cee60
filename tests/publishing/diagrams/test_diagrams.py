import itertools
import os
import re
import shutil
from xml.etree import ElementTree

import pytest

from cases import HOSTILE, bought, design, mechanical, parallel, part
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.diagrams.svg import text_width, wrap
from mkdocs_safety_case.publishing.pages.views import MachineView

SVG = "{http://www.w3.org/2000/svg}"
ENGINES = [
    "embedded",
    pytest.param(
        "dot", marks=pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
    ),
]


def drawn(project, *subsystems, engine=None):
    outcome = project.one(*subsystems)
    return str(MachineView(outcome.machine, engine or Engine(), 250).logic_diagram(outcome.function))


def blocks(svg):
    """Left, top, right and bottom of each block, by its text."""
    found = {}
    for node in ElementTree.fromstring(svg).iter(f"{SVG}g"):
        if node.get("class") in ("node sc-block", "node sc-excluded"):
            points = [
                tuple(map(float, point.split(",")))
                for point in node.find(f".//{SVG}polygon").get("points").split()
            ]
            xs, ys = zip(*points, strict=True)
            found[" ".join(text.text for text in node.iter(f"{SVG}text"))] = (
                min(xs),
                min(ys),
                max(xs),
                max(ys),
            )
    return found


def place(svg, words):
    return next(box for text, box in blocks(svg).items() if words in text)


def roles(prefix):
    return [part(f"{prefix}-{role}", role=role, dc=99, mttfd=300) for role in ("output", "input", "logic")]


@pytest.mark.parametrize("engine", ENGINES)
def test_roles_run_left_to_right_and_channel_1_is_on_top(project, engine):
    svg = drawn(project, design(3, channel=roles("one"), second_channel=roles("two")), engine=Engine(engine))
    assert place(svg, "one-input")[0] < place(svg, "one-logic")[0] < place(svg, "one-output")[0]
    assert (place(svg, "one-logic")[0], place(svg, "one-logic")[3] < place(svg, "two-logic")[1]) == (
        place(svg, "two-logic")[0],
        True,
    )
    assert [
        words in svg
        for words in (
            "cross monitoring",
            "Category 3 · level d",
            "MTTFd 300 y · DC 99 %",
            "#part-SS-channel-1",
            "<desc>SS, Category 3",
        )
    ] == [True] * 5
    assert " id=" not in svg


def test_test_equipment_is_below_with_dashed_lines(project):
    svg = drawn(project, design(2, channel=roles("main"), test_channel=roles("test")))
    assert (place(svg, "main-logic")[3] < place(svg, "Test equipment")[1], "stroke-dasharray" in svg) == (
        True,
        True,
    )
    assert "stroke-dasharray" not in drawn(project, design(1))
    assert "cross monitoring" not in drawn(project, design(3, operator_switched=True, ability_to_react="AR3"))


def test_groups_and_exclusions_are_marked(project):
    svg = drawn(project, mechanical(), parallel(design(1, id="A"), design(1, 5, id="B")))
    assert [
        words in svg
        for words in ("In parallel · ✗ no level", "Category 1 · level c", "Fault excluded", "sc-failed")
    ] == [True] * 4


def test_twenty_long_cyrillic_names_and_a_long_series_fit_a_page_without_overlap(project):
    channel = [
        part(f"{n} Электрогидравлический распределитель {'Ш' * 30}", dc=99, mttfd=9000) for n in range(20)
    ]
    svg = drawn(project, *(bought("e", f"Bought{n}") for n in range(7)), design(3, channel=channel))
    boxes = blocks(svg).values()
    assert (len(boxes), float(re.search(r'width="(\d+)"', svg)[1]) < 760) == (28, True)
    assert not any(
        a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        for a, b in itertools.combinations(boxes, 2)
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "name", [HOSTILE[:90], "<b>x</b>", "ends with \\", '\\G \\l &lt; --> "', "<!-- a --> <title>b</title>"]
)
def test_a_label_stays_text(project, name, engine):
    (text,) = blocks(drawn(project, design("B", channel=[part(name)]), engine=Engine(engine)))
    assert "".join(name.split()) in "".join(text.split())


def test_a_missing_dot_is_a_clear_error(project, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SafetyCaseError, match="needs Graphviz on the PATH"):
        drawn(project, bought("e"), engine=Engine("dot"))


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_a_failure_of_dot_is_a_clear_error():
    with pytest.raises(SafetyCaseError, match=r"Graphviz failed.*syntax error"):
        Engine("dot").drawing("digraph {", "dot")


@pytest.mark.skipif(os.name == "nt", reason="The stand-in for dot is a shell script")
def test_what_a_broken_dot_says_is_passed_on(project, tmp_path, monkeypatch):
    (tmp_path / "dot").write_text("#!/bin/sh\necho 'Schrift ungültig' >&2\nexit 127\n", encoding="utf-8")
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SafetyCaseError, match="Graphviz failed: Schrift ungültig"):
        drawn(project, bought("e"), engine=Engine("dot"))


def test_a_stale_or_damaged_cache_changes_nothing(project, tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    fresh = drawn(project, bought("c"))
    drawn(project, bought("e"), engine=Engine(cache=Cache(cache)))
    (other,) = cache.glob("[0-9a-f]*")
    assert drawn(project, bought("c"), engine=Engine(cache=Cache(cache))) == fresh
    (entry,) = set(cache.glob("[0-9a-f]*")) - {other}
    for damage in (
        entry.read_bytes().replace(b"level c", b"level e"),
        entry.read_bytes()[:200],
        b"",
        other.read_bytes(),
    ):
        entry.write_bytes(damage)
        assert drawn(project, bought("c"), engine=Engine(cache=Cache(cache))) == fresh
    newer = Engine(cache=Cache(cache))
    newer.version = "another"
    drawn(project, bought("c"), engine=newer)
    assert len(list(cache.glob("[0-9a-f]*"))) == 3
    monkeypatch.delattr(Engine, "_render")
    assert drawn(project, bought("c"), engine=Engine(cache=Cache(cache))) == fresh


def test_a_long_id_is_broken_after_a_hyphen():
    assert wrap("SS-brake-release", text_width("SS-brake-releas")) == ("SS-brake-", "release")
    assert wrap("S-brakerelease", text_width("S-brakereleas")) == ("S-brakereleas", "e")
