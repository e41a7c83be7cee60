"""ISO 19014-2, 7.4.2. Criterion D has 20 points, and each other 10."""

import pytest

from cases import design, part
from sites import Html

MET, NO = {"met": {"D": "yes, fails safe"}}, {"met": {"D": "no"}}
ASIDE = {"not_applicable": {"D": "It needs no energy"}}
# 70 of 100 points without D, 90 with it, and 70 / 80 with D set aside.
OTHERS = dict.fromkeys("ABCEFGH", "yes, by design")
LOST, SCORED, SET_ASIDE = 70, 90, 87.5


def spool(name, hsr=None, **keys):
    return part(name, **{"mttfd": 300, "technology": "hydraulic", "well_tried": "Proven", "hsr": hsr} | keys)


def steering(*parts, own=None, tester=None):
    own = own or {}
    tester = tester or part("Monitor", technology="electrical")
    hsr = own | {"met": OTHERS | own.get("met", {})}
    return design("2M", channel=list(parts), test_channel=[tester], hsr=hsr)


def line_d(outcome):
    return outcome.subsystem.hsr.lines[3]


def test_two_of_three_spools_score_nothing(project):
    """The example in the clause. Table 2 gives c for 70 %, and d for 90 %."""
    outcome = project.one(steering(spool("V1", MET), spool("V2", MET), spool("V3"), own=MET))
    assert (outcome.subsystem.hsr.total, outcome.level, line_d(outcome).lost_by) == (LOST, "c", ["V3"])
    assert (outcome.codes, outcome.key_at("hsr-lost-by-part")) == ({"hsr-lost-by-part"}, "hsr")
    outcome = project.one(steering(spool("V1", MET), spool("V2", MET), spool("V3", MET)))
    assert (outcome.subsystem.hsr.total, outcome.level, outcome.codes) == (SCORED, "d", set())


@pytest.mark.parametrize(
    ("first", "second", "own", "score"),
    [
        (None, None, MET, SCORED),
        (MET, ASIDE, None, SCORED),
        (ASIDE, ASIDE, MET, SET_ASIDE),
        (ASIDE, None, MET, LOST),
        (MET, NO, MET, LOST),
        (MET, MET, NO, LOST),
        (MET, None, ASIDE, SET_ASIDE),
        (NO, ASIDE, ASIDE, LOST),
        (MET, NO | ASIDE, None, LOST),
        (MET, {"not_applicable": {"D": "Not met"}}, ASIDE, LOST),
        (MET, {"not_applicable": {"D": "yes"}}, None, LOST),
        (MET, {"met": {"D": "TBD"}}, MET, LOST),
    ],
)
def test_who_decides_a_criterion(project, first, second, own, score):
    assert (
        project.one(steering(spool("V1", first), spool("V2", second), own=own)).subsystem.hsr.total == score
    )


@pytest.mark.parametrize(
    ("others", "tester", "lost_by"),
    [
        ([], spool("Shuttle"), ["Shuttle"]),
        ([spool("Ram", mttfd=None, fault_exclusion="Proof-tested")], None, ["Ram"]),
        ([spool("Unknown", technology=None)], None, ["Unknown"]),
        ([spool("Lever", technology="mechanical")], None, []),
        ([spool("Lever", NO, technology="mechanical")], None, ["Lever"]),
    ],
)
def test_which_parts_are_asked(project, others, tester, lost_by):
    assert line_d(project.one(steering(spool("V1", MET), *others, tester=tester))).lost_by == lost_by


def test_a_part_cannot_have_it_both_ways(project):
    outcome = project.one(steering(spool("V1", MET | ASIDE)))
    assert (outcome.level, "invalid-hsr" in outcome.errors) == (None, True)


def test_under_rule_set_2_a_part_needs_its_yes(project):
    project.machine(rule_set=2)
    assert line_d(project.one(steering(spool("V1", {"met": {"D": "Fails safe"}})))).lost_by == ["V1"]


@pytest.mark.parametrize(
    ("below", "above", "score"), [(MET, {"met": {"I": "Vented"}}, 100), (NO, ASIDE, LOST)]
)
def test_a_use_adds_to_its_component_and_cannot_overrule_its_no(project, below, above, score):
    project.record("components/c.md", id="CP", mttfd=300, hsr=below)
    assert project.one(steering(spool("V1", above, mttfd=None, component="CP"))).subsystem.hsr.total == score


def test_the_parts_alone_make_a_score_only_in_category_2m(project):
    channel = [spool("V1", {"met": OTHERS})]
    tester = [part("Monitor", technology="electrical")]
    assert project.one(design("2M", channel=channel, test_channel=tester)).subsystem.hsr.total == 70
    assert project.one(design(1, channel=channel)).subsystem.hsr is None


def test_the_advice_and_the_sheet_name_the_part(project, cli):
    project.record("components/c.md", id="CP", mttfd=300)
    ram = spool("Ram", mttfd=None, component="CP", fault_exclusion="Proof-tested")
    outcome = project.one(steering(spool("V1", MET), ram), mplr="d")
    advice = "Meeting HSR criterion D in SS, and stating it for Ram, gives d"
    assert advice in [str(change.text) for change in outcome.function.advice.changes]
    assert "HSR D is lost by Ram" in cli("explain", "SF").out
    page = Html(project.build(strict=False) / "safety/m/technical-file/functions/SF/index.html")
    assert "0 / 20 △ Lost by Ram V1: Fails safe" in page.text
    assert project.one(steering(spool("V1", MET), ram | {"hsr": MET}), mplr="d").level == "d"
