"""What is particular to release 0.2. The rest is in test_releases.py."""

import json
import lzma
import re
from collections import Counter

import pytest

import interfaces
from compatibility.releases import COPIES, RELEASE_0_2, lost, without_notes
from mkdocs_safety_case import assess, load_case
from sites import Html

TRIALS = RELEASE_0_2.stored("trials.json")
# Stored passages that a later release has reworded on purpose, each with its new words.
REWORDED = {"Interpolate dc: True → False": "Interpolate DC: True → False"}


@pytest.fixture
def release():
    return RELEASE_0_2


def lost_passages(then, site):
    """Each page must show its stored passages in their order. Others may come between."""
    missing = []
    for page, passages in then.items():
        now = interfaces.passages(site / page)
        for passage in (REWORDED.get(each, each) for each in passages):
            if passage in now:
                now = now[now.index(passage) + 1 :]
            else:
                missing.append(f"{page}: {passage}")
    return missing


def lapsed(cli):
    """The records whose review or test no longer holds on some machine."""
    findings = json.loads(cli("check", "--format", "json").out)["findings"]
    return {
        kind: {each["record"] for each in findings if each["code"] == f"{kind}-outdated"}
        for kind in ("review", "verification")
    }


def test_every_stamp_and_confirmation_holds(old):
    stamps = Counter(
        (kind, path.suffix)
        for path in (*old.cases.rglob("*.md"), *old.cases.rglob("*.yml"))
        for kind in re.findall("^(review|tested):", path.read_text(encoding="utf-8"), re.MULTILINE)
    )
    assert stamps == {
        ("review", ".md"): 4,
        ("review", ".yml"): 27,
        ("tested", ".md"): 2,
        ("tested", ".yml"): 6,
    }
    model, base = assess(load_case(old.cases)).machines
    # The model has 12 reviews of its own, and 8 of the base's hold for it.
    assert [Counter(review.state for review in each.reviews.values()) for each in (base, model)] == [
        {"reviewed": 19},
        {"reviewed": 20},
    ]
    for machine, carried_over in ((base, {"VR-01"}), (model, {"VR-01", "VR-03"})):
        passed = {name: each for name, each in machine.verifications.items() if each.outcome == "passed"}
        assert set(passed) == {"VR-01", "VR-02", "VR-03", "VR-04", "VR-06"}
        assert {name for name, each in passed.items() if each.carried_over} == carried_over
        assert set(machine.confirmations) == {"iso-19014-1", "iso-19014-1-exposure"}
        assert machine.functions["SF-11"].exempt


@pytest.mark.parametrize(
    ("file", "before", "after", "review", "test"),
    [
        ("wheel-loader/components/orbital-valve.md", "200 years", "201 years", "CP-orbital-valve", "VR-03"),
        ("library/components/controller.md", "90 years", "91 years", "CP-controller", "VR-04"),
        ("wheel-loader/faults/system-fmea.csv", "Ball sticks", "Ball jams", "SF-01", "VR-01"),
        ("wheel-loader/functions/11-neutral-start.md", "revision C", "revision D", "SF-11", "VR-06"),
        ("high-lift/machine.md", "nop: 50000", "nop: 50001", "SF-07", "VR-02"),
    ],
)
def test_a_change_outdates_its_stamps(old, cli, file, before, after, review, test):
    old.edit(file, before, after)
    now = lapsed(cli)
    assert (review in now["review"], test in now["verification"], "HZ-01" in now["review"]) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize("name", TRIALS)
def test_its_trials_give_the_same(old, cli, name):
    trial = TRIALS[name]
    run = cli(*trial["arguments"])
    then, now = without_notes(trial["output"]), without_notes(json.loads(run.out))
    assert (run.status, lost(then, now)) == (trial["status"], [])


def test_its_own_blocks_work_and_can_use_the_working_as_text(release, site_of):
    assert lost_passages(release.stored("own-text.json"), site_of(release)) == []


def test_the_comparison_of_passages_sees_a_loss_and_another_order(release, site_of):
    passages = ["Specification", "Never printed", "Logic diagram"]
    assert len(lost_passages({release.page: passages}, site_of(release))) == 2


@pytest.mark.parametrize("copied", COPIES)
def test_copies_of_its_built_in_templates_print_the_same(release, site_of, copied):
    assert lost_passages(release.stored("built-in-text.json"), site_of(release, copied)) == []


@pytest.mark.sweep
def test_copies_of_its_built_in_templates_make_the_pdfs(release, project, cli):
    release.copy_into(project, "all")
    run = cli("export", "--machine", "high-lift", "--format", "pdf", "--output", "out")
    assert run.status == 0, run.err
    for name in ("technical-file.pdf", "operator-manual.pdf", "operator-manual.de.pdf"):
        assert (project.folder / "out/high-lift" / name).read_bytes().startswith(b"%PDF")


def test_every_template_can_be_copied_and_keeps_its_blocks(release, project, cli):
    project.configure()
    then = release.stored("template-names.json")["blocks"]
    assert [name for name in then if cli("template", name).status] == []
    now = interfaces.blocks(project.folder / "templates")
    assert [
        (name, block) for name, blocks in then.items() for block in blocks if block not in now[name]
    ] == []


def test_templates_keep_their_filters_and_globals(release, project):
    names = release.stored("template-names.json")
    tests = {name: f"'{name}' is filter" for name in (*names["filters"], "no_such_filter")}
    tests |= {name: f"{name} is defined" for name in (*names["globals"], "no_such_global")}
    probes = "".join(f"{{{{ '' if {test} else '{name} ' }}}}" for name, test in tests.items())
    (project.folder / "templates").mkdir()
    (project.folder / "templates/overview.html").write_text(
        f'{{% extends "built-in/overview.html" %}}{{% block content %}}Lost: {probes}.{{% endblock %}}'
    )
    page = project.build(strict=False) / "safety/index.html"
    assert "Lost: no_such_filter no_such_global ." in Html(page).text


def test_the_schema_keeps_its_keys_and_requires_no_more(release, cli):
    now = interfaces.schema_keys(json.loads(cli("schema").out))
    stored = release.stored("schema.json")
    # Release 0.2 also printed two classes of its own, which no key of a record referred to.
    del stored["Claim"], stored["Reference"]
    for name, group in stored.items():
        assert set(now[name]["required"]) <= set(group["required"]), name
        for key, choices in group["keys"].items():
            assert set(choices) <= set(now[name]["keys"][key]), (name, key)


def test_its_snapshot_of_the_model_verifies(release, project, cli):
    snapshot = project.folder / "high-lift.zip"
    snapshot.write_bytes(lzma.decompress((release.folder / "high-lift.zip.xz").read_bytes()))
    run = cli("verify", snapshot)
    assert run.status == 0, run.out
