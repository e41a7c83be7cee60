"""Past a limit the refusal is clear, and no input ends in a traceback."""

import contextlib
import io
import tempfile
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import REPOSITORY, Project, bought
from mkdocs_safety_case import assess, load_case
from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.publishing.reports.results_json import results_json
from mkdocs_safety_case.reading import limits

ALIASES = "".join(f"  a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
DEEP_ALIASES = "".join(f"  a{n + 1}: &a{n + 1} {'[' * 40}*a{n}{']' * 40}\n" for n in range(40))
ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><VDMA66413>&b;</VDMA66413>'


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.md", lambda: "---\nid: A\n---\n" + "x" * limits.RECORD_BYTES),
        ("a.md", lambda: "---\nid: A\nextra: " + "[" * 100_000 + "\n---\n"),
        ("a.md", lambda: f"---\nid: A\nextra:\n  a0: &a0 x\n{ALIASES}---\n"),
        ("a.md", lambda: f"---\nid: A\nextra:\n  a0: &a0 x\n{DEEP_ALIASES}---\n"),
        ("a.xml", lambda: ENTITIES),
        ("a.xml", lambda: "<a>" * 100_000),
        ("a.xlsx", lambda: zipped(b" " * (limits.UNPACKED_WORKBOOK_BYTES + 1))),
        ("a.xlsx", lambda: zipped(ENTITIES)),
        ("a.csv", lambda: "id,title\n" + "\n" * (limits.TABLE_ROWS + 1)),
    ],
)
def test_past_a_limit(project, name, make):
    project.write(f"components/{name}", make())
    assert "limit" in project.assess().finding("limit-exceeded").message


def test_aliases_within_the_limit_work(project):
    project.write("components/a.md", "---\nid: A\ntitle: &name Valve\nsource: *name\n---\n")
    assert project.assess().machine.case.records["A"].source.text == "Valve"


@pytest.mark.parametrize(("depth", "width"), [(30, 1), (15, 2)])
def test_subsystems_cannot_multiply_without_end(project, depth, width):
    for level in range(depth):
        project.record(f"subsystems/{level}.md", id=f"S{level}", series=[f"S{level + 1}"] * width)
    project.record("subsystems/last.md", **bought("e", f"S{depth}"))
    assert project.one("S0").errors == {"limit-exceeded"}


KINDS = [kind for kind in vars(quantities).values() if isinstance(kind, quantities.Kind)]


@pytest.mark.sweep
@settings(max_examples=1500)
@given(
    st.text("0123456789 .,'eE+-×x·^⁻⁷%ah/\u00a0٣", max_size=14) | st.text(max_size=8), st.sampled_from(KINDS)
)
def test_fuzzed_quantities_are_read_or_refused(text, kind):
    with contextlib.suppress(ValueError):
        assert 0 <= kind.read(text) <= kind.most


@settings(max_examples=300)
@given(st.integers(1, 10**11), st.sampled_from([(" ", ","), (",", "."), (".", ","), ("'", "."), ("", ",")]))
def test_any_grouping_gives_the_number_back(hundredths, marks):
    text = f"{hundredths // 100:_}".replace("_", marks[0]) + f"{marks[1]}{hundredths % 100:02}"
    assert quantities.LIFETIME.read(text) == Fraction(hundredths, 100)


SAMPLES = [
    path.read_bytes() for path in sorted((REPOSITORY / "plugins").rglob("examples/i*/functions/[abe]*.md"))
]
PIECES = [
    piece.encode()
    for piece in (*"\n\t:-[]{},'\"#&*!|>%?“0", "  ", "---\n", "- ", ": ", "&a ", "*a", "<<: ", "? ", "\u2028")
]


@pytest.mark.sweep
@settings(max_examples=500)
@given(
    st.sampled_from(SAMPLES),
    st.lists(
        st.tuples(st.integers(0, 1300), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=2)),
        min_size=1,
        max_size=3,
    ),
)
def test_fuzzed_front_matter_is_assessed_or_refused(sample, edits):
    for position, length, piece in edits:
        position %= len(sample) + 1
        sample = sample[:position] + piece + sample[position + length :]
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        project.write("functions/f.md", sample)
        assessment = assess(load_case(project.cases))
    functions = results_json(assessment)["machines"][0]["functions"]
    assert assessment.has_errors or [function["met"] for function in functions] == [True]
