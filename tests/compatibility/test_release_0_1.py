"""Later releases may add to what release 0.1 gave, and may reword its messages. Nothing else."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

import interfaces
from mkdocs_safety_case import assess, load_case
from sites import Html, dead_links

STORED = Path(__file__).with_name("release-0.1")
SF_09 = "safety/wheel-loader/technical-file/functions/SF-09/index.html"


def stored(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def lost(then, now, path=""):
    """Where `now` no longer holds what `then` did."""
    if isinstance(then, dict) and isinstance(now, dict):
        kept = {key: value for key, value in then.items() if key != "message"}
        return [
            each for key, value in kept.items() for each in lost(value, now.get(key, ...), f"{path}/{key}")
        ]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [
            each for n, pair in enumerate(zip(then, now, strict=True)) for each in lost(*pair, f"{path}/{n}")
        ]
    became_optional = path.endswith("/required") and (then, now) == (True, False)
    return [] if then == now or became_optional else [f"{path}: {then} is now {now}"]


@pytest.fixture
def old(project):
    shutil.rmtree(project.cases)
    shutil.copytree(STORED / "project", project.folder, dirs_exist_ok=True)
    return project


def test_the_comparison_sees_a_loss_and_allows_an_addition():
    assert lost({"a": [{"b": None}]}, {"a": [{"b": None, "c": 1}], "d": 2}) == []
    assert [len(lost({"a": [{"b": None}]}, now)) for now in ({"a": [{}]}, {"a": []}, {"a": [{"b": 1}]})] == [
        1
    ] * 3


def test_its_results_are_the_same_with_no_new_warning(old, cli):
    run = cli("check", "--format", "json")
    then, now = stored("check.json"), json.loads(run.out)
    for results in (then, now):
        results["findings"] = [finding for finding in results["findings"] if finding["severity"] != "note"]
    assert (run.status, lost(then, now)) == (0, [])


def test_every_stamp_and_the_confirmation_hold(old):
    machines = assess(load_case(old.cases)).machines
    stamped = [path for path in old.cases.rglob("*.md") if "\nreview:\n" in path.read_text(encoding="utf-8")]
    states = {key: review.state for machine in machines for key, review in machine.reviews.items()}
    assert (len(states), len(stamped)) == (18, 18)
    assert {review.state for machine in machines for review in machine.reviews.values()} == {"reviewed"}
    assert [list(machine.confirmations) for machine in machines] == [["iso-19014-1"], []]


def test_its_impact_analysis_is_the_same(old, cli):
    old.commit()
    old.edit("wheel-loader/components/brake-valve.md", "mttfd: 300 years", "mttfd: 20 years")
    assert lost(stored("diff.json"), json.loads(cli("diff", "HEAD", "--format", "json").out)) == []


def test_its_addresses_and_its_own_template_work(old):
    site = old.build()
    now = interfaces.addresses(site)
    assert [
        path
        for path, anchors in stored("addresses.json").items()
        if path not in now or set(anchors) - set(now[path])
    ] == []
    # B10d 40000 / (0.1 × 250) is 1600 years, capped at 100.
    own = (
        "Own: wheel-loader SF-09 Prevent starting during maintenance; needs b, has c, met True; "
        "SS-isolator category 1 level c MTTFd 100 DC 0; project P-1. Trigger The battery isolator"
    )
    assert own in Html(site / SF_09).text


@pytest.mark.parametrize("copied", ["all", "shared pieces", "pages"])
def test_copies_of_its_built_in_templates_work(old, copied):
    pieces = {"macros.html", "subsystem.html", "page.html"}
    with zipfile.ZipFile(STORED / "templates.zip") as archive:
        names = {
            "all": archive.namelist(),
            "shared pieces": pieces,
            "pages": set(archive.namelist()) - pieces,
        }
        archive.extractall(old.folder / "templates", names[copied])
    site = old.build()
    assert ("SS-isolator Battery isolation" in Html(site / SF_09).text, dead_links(site)) == (True, [])


def test_it_can_still_be_released(old, cli):
    old.commit()
    assert cli("snapshot", "--machine", "wheel-loader", "--output", "loader.zip").status == 0
    assert cli("verify", "loader.zip").status == 0


def test_every_command_keeps_its_arguments_and_flags():
    then, now = stored("commands.json"), interfaces.commands()
    for command, parameters in then.items():
        for name, parameter in parameters.items():
            assert set(parameter.pop("choices")) <= set(now[command][name]["choices"]), (command, name)
        assert [
            name for name, each in now[command].items() if each["required"] and name not in parameters
        ] == []
    assert lost(then, now) == []


def test_the_plugin_keeps_its_options_and_their_defaults():
    assert lost(stored("options.json"), interfaces.plugin_options()) == []
