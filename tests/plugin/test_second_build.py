"""A second build uses the first one's cache, and still follows every change."""

import pytest

from cases import single, use
from mkdocs_safety_case import assess
from mkdocs_safety_case.plugin import events
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from models import verification


@pytest.fixture
def case(project, compiled_templates):
    project.machine(title="Loader", languages=["de"])
    project.write("fitted/f.csv", "tag,mttfd,location,source\nY1,50 years,Cab,Sheet\n")
    project.write("../translations/de.po", 'msgid "Loader"\nmsgstr "Lader"\n')
    project.write(
        "../../templates/basis.html",
        '{% extends "built-in/basis.html" %}{% block heading %}Ours{% endblock %}',
    )
    project.function(single(use("Y1")))
    verification(project, "VR", "SF", "m")
    project.commit()
    project.build()
    return project


def pages(site):
    return {path: path.read_bytes() for path in site.glob("safety/**/*.html")}


def test_an_unchanged_case_draws_nothing_and_keeps_its_cache(case, monkeypatch):
    first, entries = pages(case.folder / "site"), set(case.folder.glob(".cache/*/*"))
    monkeypatch.delattr(Engine, "_render")
    assert (pages(case.build()), set(case.folder.glob(".cache/*/*"))) == (first, entries)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("m/functions/SF.md", "Stopped", "Halted"),
        pytest.param("m/fitted/f.csv", "Cab", "Axle", marks=pytest.mark.sweep),
        pytest.param("m/evidence/VR.txt", "VR", "Another", marks=pytest.mark.sweep),
        pytest.param("translations/de.po", "Lader", "Radlader", marks=pytest.mark.sweep),
        ("../templates/basis.html", "Ours", "Mine"),
    ],
)
def test_any_change_gives_the_pages_of_a_build_with_no_cache(case, file, old, new):
    # The second edit is to a file that is already uncommitted, so the revision says the same.
    case.edit(file, old, f"{old} 1")
    before = pages(case.build())
    case.edit(file, old, new)
    after = pages(case.build())
    assert before != after == pages(case.configure(options='cache_dir: ""').build())


def test_a_commit_and_another_audience_are_changes_too(case):
    case.git("commit", "--allow-empty", "-m", "Later")
    assert case.git("rev-parse", "HEAD")[:10].encode() in (case.build() / "safety/index.html").read_bytes()
    assert (
        b"Levels met"
        not in (case.configure(options="audience: operator").build() / "safety/index.html").read_bytes()
    )


@pytest.mark.sweep
def test_a_file_that_is_saved_while_the_case_is_read_is_read_again(case, monkeypatch):
    def assess_then_save(loaded):
        case.edit("m/fitted/f.csv", "Cab", "Axle")
        return assess(loaded)

    with monkeypatch.context() as patch:
        patch.setattr(events, "assess", assess_then_save)
        case.build()
    assert b"Axle" in (case.build() / "safety/m/operator-manual/index.html").read_bytes()
