"""Later releases may add to what each release gave, and may reword its messages. Nothing else."""

import json

import pytest

import interfaces
from compatibility.releases import COPIES, RELEASE_0_1, RELEASE_0_2, RELEASES, lost, without_notes
from sites import Html, dead_links, sweep


@pytest.fixture(params=RELEASES, ids=lambda release: release.version)
def release(request):
    return request.param


def test_the_comparison_sees_a_loss_and_allows_an_addition():
    assert lost({"a": [{"b": None}]}, {"a": [{"b": None, "c": 1}], "d": 2}) == []
    assert [len(lost({"a": [{"b": None}]}, now)) for now in ({"a": [{}]}, {"a": []}, {"a": [{"b": 1}]})] == [
        1
    ] * 3


def test_its_results_are_the_same_with_no_new_warning(release, old, cli):
    run = cli("check", "--format", "json")
    then, now = without_notes(release.stored("check.json")), without_notes(json.loads(run.out))
    assert (run.status, lost(then, now)) == (0, [])


def test_its_impact_analysis_is_the_same(release, old, cli):
    old.commit()
    old.edit("wheel-loader/components/brake-valve.md", "mttfd: 300 years", "mttfd: 20 years")
    assert lost(release.stored("diff.json"), json.loads(cli("diff", "HEAD", "--format", "json").out)) == []


def test_its_addresses_work(release, site_of):
    now = interfaces.addresses(site_of(release))
    assert [
        path
        for path, anchors in release.stored("addresses.json").items()
        if path not in now or set(anchors) - set(now[path])
    ] == []


@pytest.mark.parametrize("copied", COPIES)
def test_copies_of_its_built_in_templates_work(release, site_of, copied):
    site = site_of(release, copied)
    assert (release.words in Html(site / release.page).text, dead_links(site)) == (True, [])


@pytest.mark.parametrize("release", [sweep(RELEASE_0_1), RELEASE_0_2], ids=["0.1", "0.2"])
def test_it_can_still_be_released(release, old, cli):
    old.commit()
    assert cli("snapshot", "--machine", release.machine, "--output", "loader.zip").status == 0
    assert cli("verify", "loader.zip").status == 0


def test_every_command_keeps_its_arguments_and_flags(release):
    then, now = release.stored("commands.json"), interfaces.commands()
    for command, parameters in then.items():
        for name, parameter in parameters.items():
            assert set(parameter.pop("choices")) <= set(now[command][name]["choices"]), (command, name)
        assert [
            name for name, each in now[command].items() if each["required"] and name not in parameters
        ] == []
    assert lost(then, now) == []


def test_the_plugin_keeps_its_options_and_their_defaults(release):
    assert lost(release.stored("options.json"), interfaces.plugin_options()) == []
