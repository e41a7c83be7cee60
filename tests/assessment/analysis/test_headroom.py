"""Expected limits are worked by hand, or found by writing values into the case and assessing it anew."""

import logging
import random
import re
from fractions import Fraction

import pytest

from cases import CCF_65, bought, design, graph, hazard, mechanical, parallel, part, single, use
from mkdocs_safety_case.assessment.analysis import headroom
from mkdocs_safety_case.assessment.analysis.headroom import Headrooms
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.reports.explanations import explanation, part_headroom
from models import model, platform, valve


def limits(outcome, tag="y1"):
    (found,) = (each for each in Headrooms().of(outcome.function, outcome.machine) if each.tag == tag)
    return {limit.kind: limit for limit in found.limits}


def explained(outcome):
    return "\n".join(explanation(outcome.function, outcome.machine, Headrooms())).partition("\nHeadroom")[2]


def across(outcome, tag="y1"):
    lines = list(part_headroom(outcome.machine.parts[tag], outcome.machine, Headrooms()))
    return [line.strip() for line in lines[3:]]


def tried(**keys):
    return part(tag="Y1", well_tried="Proven", **keys)


def test_one_channel_by_hand(project):
    # 1 / (1/30 - 1/150) = 37.5 years for both pieces, so 75 each; 10 x 3e6 / 75 = 400000; 3e6 / 20 = 150000.
    parts = [tried(b10d=3_000_000, nop=100_000, qty=2), part(mttfd=150, well_tried="Proven")]
    text = explained(project.one(design(1, channel=parts), mplr="c"))
    assert "Y1 Part, each of 2\n    MTTFd down to 75 years (today 300)\n    DC not needed\n" in text
    assert "up to 400000 a year (today 100000); above 150000 a replacement becomes due" in text
    # 1 / (1/30 - 2/300) = 37.5
    assert "Part (SS, channel, part 2)\n    MTTFd down to 37.5 years" in text


def test_limits_are_rounded_to_the_safe_side(project):
    # 1 / (1/10 - 1/70) = 11.67 years, at 1e7 / 11.67 = 857143 operations.
    found = limits(project.one(single(tried(b10d=1_000_000, nop=1000), part(mttfd=70)), mplr="b"))
    assert (found["mttfd"].worst, found["nop"].worst) == (Fraction("11.7"), 857_000)


def test_a_pfhd_on_its_border_is_not_met(project):
    # 1 / (3e-6 x 8760) = 38.05 years
    project.machine(rating="pfhd")
    assert limits(project.one(design(1, channel=[tried()]), mplr="c"))["mttfd"].worst == Fraction("38.1")


def test_the_limit_is_the_first_loss_though_the_level_comes_back(project):
    def case(mttfd):
        return design(3, channel=[tried(mttfd=mttfd, dc=99)], second_channel=[part(mttfd=36, dc=60)])

    # With 36 years beside it, 24 rates as 2/3 x (60 - 14.4) = 30.4, 23.2 as 30.06 and 23.0 as 29.98.
    # DCavg reaches 90 % at 36 x 9 / 30 = 10.8 years, where a medium MTTFd gives d again.
    assert [project.one(case(years), mplr="d").function.met for years in (23, 10)] == [False, True]
    assert limits(project.one(case(100), mplr="d"))["mttfd"].worst == Fraction("23.1")


def test_a_longer_life_that_loses_the_level_is_named(project):
    # (90 / x + 0 / 100) / (1 / x + 1 / 100) is 60 % at x = 50.
    case = design(3, channel=[tried(mttfd=40, dc=90)], second_channel=[part()])
    assert "MTTFd not over 50 years: a better value can lose" in explained(project.one(case, mplr="d"))


def test_dc_of_a_measure_of_failure_modes_and_of_a_test_channel(project):
    # (x + 90) / 2 is 60 % at x = 30. The test channel needs half of 30 years.
    modes = [{"name": "Sticks", "share": 100, "dangerous": "yes", "detected": 80}]
    for dc in ({"dc": 80}, {"dc": 80, "dc_measure": "process"}, {"failure_modes": modes}):
        case = design(2, channel=[tried(**dc), part(dc=90)], test_channel=[part(tag="T1", dc=90)])
        outcome = project.one(case, mplr="c")
        assert (limits(outcome)["dc"].today, limits(outcome)["dc"].worst) == (80, 30)
    assert limits(outcome, "t1")["mttfd"].worst == 15
    assert limits(outcome, "t1")["dc"].endless


def test_no_room_is_given_no_rounded_figure(project):
    # 1 / (1/30 - 1/100) = 42.857 years
    parts = [tried(mttfd=42.86), part(well_tried="Proven")]
    assert "MTTFd no lower than today" in explained(project.one(design(1, channel=parts), mplr="c"))


def test_typical_hydraulic_parts_step_with_their_operations(project):
    # 300 years under a million operations, and 150 from there; beside 35 years, 30 need 210.
    valve = tried(typical="hydraulic", nop=1000)
    for years, text in ((35, "Operations up to 999000 a year"), (40, "Operations: no upper limit")):
        case = design(1, channel=[valve, part(mttfd=years, well_tried="Proven")])
        assert text in explained(project.one(case, mplr="c"))


def test_series_counts_parallel_branches_and_qm(project):
    # A third subsystem at c would cost a level, so this one must stay d: 10 years at a medium DC.
    # 2/3 x (x + 10 - 10x / (x + 10)) is 10 at x = 10.
    third = design(3, channel=[tried(dc=90)], second_channel=[part(mttfd=10, dc=90)])
    assert limits(project.one(third, bought("c", "A"), bought("c", "B"), mplr="c"))["mttfd"].worst == 10
    assert limits(project.one(parallel(single(tried()), bought("c", "A")), mplr="c"))["mttfd"].worst == 3
    assert limits(project.one(single(tried()), mplr="QM"))["mttfd"].worst == 3


def test_a_tag_changes_in_all_its_uses(project):
    # Twice in one channel: 2 / x = 1 / 10.
    assert limits(project.one(single(tried(), tried()), mplr="b"))["mttfd"].worst == 20


def test_a_redundant_control_keeps_what_it_owes(project):
    reduction = {"hazard": "HZ", "kind": "redundant-control", "function": "SF", "independence": "yes, apart"}
    hazards = [hazard(graph("S2", "F1", "P2"))]
    project.function(bought("d", "MAIN"), id="SF-2", hazards=hazards, reductions=[reduction])
    # Its own a needs 3 years, and the lowered b needs 10.
    assert limits(project.one(single(tried()), mplr="a"))["mttfd"].worst == 10


def test_what_has_no_headroom_says_why(project):
    text = explained(project.one(bought("c", "A"), mechanical(), single(part(fault_exclusion="Solid"))))
    assert (text.count("No figure: bought in"), text.count("No figure: excluded")) == (1, 2)
    assert explained(project.one(single(tried()), mplr="d")).startswith(": none, since SF is not met.")


def two_functions(project, mplr="c"):
    project.machine(fitted=[tried(b10d=3_000_000, nop=200_000)])
    project.function(design(1, id="SS-2", channel=[use("Y1")]), id="SF-2", mplr=mplr)
    return project.one(single(use("Y1")), mplr="b")


def test_the_tightest_function_sets_the_limit_of_a_part(project):
    assert across(two_functions(project)) == [
        "MTTFd down to 30 years (SF-2)",
        "DC not needed",
        "Operations up to 1000000 a year (SF-2); more bring its replacement forward",
    ]
    assert across(two_functions(project, "d")) == ["No figure: SF-2 is not met"]


def fitted_page(project, options=""):
    site = project.configure(options=options).build(strict=False)
    return (site / "safety/m/technical-file/fitted/index.html").read_text("utf-8")


def test_the_page_gives_headroom_up_to_its_size(project, caplog):
    caplog.set_level(logging.INFO)
    two_functions(project)
    untagged = [part(mttfd=9000)] * 149
    project.function(single(*untagged, id="LONG"), id="SF-3", mplr="a")
    assert "MTTFd down to 30 years (SF-2)" in fitted_page(project)
    assert "Headroom is left out" not in caplog.text
    project.function(single(*untagged, part(tag="Y9", mttfd=9000), id="LONG"), id="SF-3", mplr="a")
    page = fitted_page(project)
    assert "safety-case explain MARK" in page
    assert "MTTFd down to" not in page
    assert caplog.text.count("Headroom is left out") == 1


@pytest.mark.parametrize(("mode", "most_uses", "is_given"), [("always", 0, True), ("never", 150, False)])
def test_the_option_overrides_the_size(project, monkeypatch, caplog, mode, most_uses, is_given):
    caplog.set_level(logging.INFO)
    monkeypatch.setattr(headroom, "_MOST_USES", most_uses)
    two_functions(project)
    assert ("MTTFd down to 30 years (SF-2)" in fitted_page(project, f"headroom: {mode}")) == is_given
    assert "Headroom is left out" not in caplog.text


def test_a_function_that_models_share_counts_once(project, monkeypatch):
    platform(project, rule_set=1)
    model(project, "same")
    model(project, "other", fitted=valve("BETTER"))
    # The base's two functions of one part each, and the one that has the other valve.
    machines = project.assess().assessment.machines
    for most, left_out in ((2, True), (3, False)):
        monkeypatch.setattr(headroom, "_MOST_USES", most)
        assert Headrooms(machines=machines).left_out == left_out


def test_the_cache_saves_the_work_and_never_gives_a_stale_limit(project, tmp_path, monkeypatch):
    def cached(outcome):
        return Headrooms(Cache(tmp_path / "cache")).of(outcome.function, outcome.machine)

    case, seen = design(1, channel=[tried(b10d=3_000_000, nop=70_000)]), []
    for settings in ({}, {"rating": "pfhd"}, {"border_tolerance": True}, {"mission_time": "15 years"}):
        project.machine(**settings)
        outcome = project.one(case, mplr="c")
        seen.append(cached(outcome))
        assert seen[-1] == Headrooms().of(outcome.function, outcome.machine)
    assert len(set(seen)) == len(seen)
    monkeypatch.delattr(headroom, "headroom_of")
    assert cached(project.assess()) == seen[-1]


def random_design(chance):
    """Returns the subsystems for given data of Y1, which is the first part of the first."""

    def other(tag, **keys):
        life, dc = chance.choice((20, 36, 50, 80, 150, 400)), chance.choice((0, 60, 60, 90, 99))
        return part(tag=tag, mttfd=life, dc=dc, **keys)

    category, in_block = chance.choice("2333"), chance.random() < 0.4
    block = {"block": "pair"} if in_block else {}
    beside = [other("B1", **block)] if in_block or chance.random() < 0.5 else []
    keys = {"second_channel" if category == "3" else "test_channel": [other("B2")], "ccf": CCF_65}
    keys |= {"blocks": {"pair": "yes, either is enough"}} if in_block else {}
    second = [other("B3"), other("B4")] if chance.random() < 0.3 else None

    def subsystems(**data):
        first = design(category, channel=[part(tag="Y1", **data, **block), *beside], **keys)
        if second is None:
            return [first]
        channel = [part(tag="Y1", **data), second[0]]
        return [first, design(3, id="SS-2", channel=channel, second_channel=second[1:])]

    return subsystems


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=pytest.mark.sweep) for n in range(2, 24))])
def test_limits_agree_with_a_scan_of_the_written_case(project, seed):
    chance, level = random.Random(seed), None
    while level is None:
        project.machine(
            rating=chance.choice(("table", "pfhd")),
            interpolate_dc=chance.random() < 0.4,
            border_tolerance=chance.random() < 0.3,
        )
        subsystems = random_design(chance)
        today = {"mttfd": chance.choice((40, 100, 300)), "dc": chance.choice((60, 90, 99, 99))}
        level = project.one(*subsystems(**today)).level

    def is_met(kind, value):
        return project.one(*subsystems(**today | {kind: f"{value:.7f}"}), mplr=str(level)).function.met

    outcome = project.one(*subsystems(**today), mplr=str(level))
    found = limits(outcome)
    for kind in today:
        limit = found[kind]
        worst, best = float(limit.worst), float(limit.best or (99 if kind == "dc" else 10_000))
        if kind == "mttfd":
            assert float(re.search(r"Y1 Part\n +MTTFd down to (\S+)", explained(outcome))[1]) == worst
            scan = [worst * (best / worst) ** (step / 60) for step in range(61)]
            step_down = 0.01 if worst <= 10 else 0.1 if worst <= 100 else 1
        else:
            scan, step_down = [worst + (best - worst) * step / 15 for step in range(16)], 0.1
        assert [value for value in scan if not is_met(kind, value)] == []
        assert limit.endless or not is_met(kind, worst - step_down)
