"""Parallel blocks within a channel (ISO 19014-2, 7.5.3.1 and 7.6)."""

from fractions import Fraction

import pytest

from cases import CCF_65, HOSTILE, YES_65, bought, design, part
from mkdocs_safety_case.publishing.diagrams.logic import draw_channels
from sites import Html

CLAIM = {"Two sensors": "yes, either one stops it"}


def sensor(tag, mttfd=40, **keys):
    return part(tag, **{"tag": tag, "mttfd": f"{mttfd} years", "dc": 90, "block": "Two sensors"} | keys)


def with_block(*parts, category=2, **keys):
    return design(category, **{"channel": list(parts), "blocks": CLAIM, "ccf": CCF_65} | keys)


def test_a_block_counts_as_category_3(project):
    # 2/3 × (40 + 40 − 20) = 40 years, and with the valve 1 / (1/40 + 1/200) = 33.3: high, so d.
    outcome = project.one(with_block(sensor("B1"), sensor("B2"), part("Valve", mttfd=200, dc=90)))
    assert (outcome.subsystem.mttfd, outcome.level, outcome.codes) == (Fraction(100, 3), "d", set())
    assert [each.block for each in outcome.subsystem.parts] == ["Two sensors", "Two sensors", "", ""]


@pytest.mark.parametrize(
    ("lifetimes", "years"),
    [
        # 2/3 × (20 + 100 − 1 / (1/20 + 1/100)), with the second capped.
        ((20, 500), Fraction(620, 9)),
        # In series 500 is better than the cap of 100.
        ((1000, 1000), 500),
        # The two shortest: 2/3 × (30 + 30 − 15).
        ((90, 30, 30), 30),
    ],
)
def test_the_mttfd_of_a_block(project, lifetimes, years):
    parts = [sensor(f"B{number}", each) for number, each in enumerate(lifetimes)]
    assert project.one(with_block(*parts)).subsystem.channels[0].uncapped == years


@pytest.mark.parametrize(
    ("second", "keys", "words"),
    [
        (sensor("B2"), {"blocks": None}, "say under 'blocks'"),
        (sensor("B2"), {"blocks": {"two sensors": "yes"}}, "say under 'blocks'"),
        (sensor("B2"), {"blocks": {"two sensors": "Not tested"}}, "say under 'blocks'"),
        (sensor("B2"), {"ccf": CCF_65 | {"emc": None}}, "CCF scores 40"),
        (sensor("B2"), {"diagnostic_interval": "24 h"}, "under 24 h"),
        (sensor("B2"), {"test_rate": 0.01}, "as often as it is demanded"),
        (sensor("B2", dc=29), {}, "DC is 59.5 %"),
        (sensor("b1"), {}, "a tag that no other"),
        (sensor("B2") | {"tag": None}, {}, "a tag that no other"),
        (sensor("B2", role="output"), {}, "the same role"),
        (sensor("B2", block=None), {}, "a second part"),
    ],
)
def test_a_block_that_fails_a_condition_counts_in_series(project, second, keys, words):
    outcome = project.one(with_block(sensor("B1", role="input"), second, category="B", **keys))
    assert (outcome.subsystem.mttfd, [each.block for each in outcome.subsystem.parts]) == (20, ["", ""])
    assert (words in outcome.finding("block-not-credited").message, outcome.key_at("block-not-credited")) == (
        True,
        "block",
    )


@pytest.mark.parametrize(
    "second", [sensor("B2", 2), part("B2", tag="B2", block="Two sensors", fault_exclusion="Solid")]
)
def test_a_short_lived_or_excluded_part_makes_no_block(project, second):
    assert "block-not-credited" in project.one(with_block(sensor("B1"), second)).codes


def test_an_hsr_score_is_no_dc_for_a_block(project):
    valves = [sensor(tag, 100, dc=None, technology="hydraulic", well_tried="Proven") for tag in ("V1", "V2")]
    outcome = project.one(with_block(*valves, category="2M", hsr={"met": dict.fromkeys("ABCDEFGHI", "So")}))
    assert (outcome.subsystem.mttfd, "own DC is 0 %" in outcome.finding("block-not-credited").message) == (
        50,
        True,
    )


def test_under_rule_set_2_the_claim_needs_its_yes(project):
    project.machine(rule_set=2)
    for claim, years in (("Either one stops it", 20), ("yes, either one stops it", 27)):
        subsystem = with_block(
            sensor("B1"), sensor("B2"), category="B", ccf=YES_65, blocks={"Two sensors": claim}
        )
        assert project.one(subsystem).subsystem.mttfd == years


@pytest.mark.parametrize("rating", ["table", "pfhd"])
@pytest.mark.parametrize(("category", "level"), [("B", "b"), (1, "c"), (2, "d")])
def test_it_never_lifts_a_subsystem_past_its_category(project, rating, category, level):
    project.machine(rating=rating)
    parts = [sensor(tag, 100, dc=99, well_tried="Proven") for tag in ("B1", "B2")]
    assert project.one(with_block(*parts, category=category)).level == level


def test_a_block_lends_no_dc_to_the_parts_beside_it(project):
    # Part by part (0.2 × 99) / 0.22 = 90 %. The block fails 0.1 times a year, so (0.1 × 99) / 0.12.
    outcome = project.one(
        with_block(sensor("B1", 10, dc=99), sensor("B2", 10, dc=99), part("Valve", mttfd=50))
    )
    assert outcome.subsystem.dcavg == Fraction("82.5")


def test_a_claim_with_no_block(project):
    assert project.one(design("B", blocks=CLAIM)).key_at("ignored-value") == "blocks"
    assert project.one(bought("d") | {"blocks": CLAIM}).key_at("invalid-subsystem") == "blocks"
    assert project.one(design("B", blocks=["yes"])).key_at("invalid-value") == "blocks"


def test_it_is_drawn_in_parallel_only_with_its_credit(project):
    def arrows_into_the_valve_and_from_the_start(**keys):
        parts = [sensor("B1", role="input"), sensor("B2", role="input"), part("Valve", role="output")]
        canvas = draw_channels(project.one(with_block(*parts, category="B", **keys)).subsystem, lambda _: "")
        ends = [(line.points[-1] == canvas.boxes[2].left, line.points[0][0] == 0) for line in canvas.lines]
        return [sum(each) for each in zip(*ends, strict=True)]

    assert arrows_into_the_valve_and_from_the_start() == [2, 2]
    assert arrows_into_the_valve_and_from_the_start(blocks=None) == [1, 1]


def test_the_working_is_shown_and_its_name_stays_text(project, cli):
    project.function(
        with_block(*(sensor(tag, block=HOSTILE) for tag in ("B1", "B2")), blocks={HOSTILE: "yes, either"})
    )
    page = Html(project.build() / "safety/m/technical-file/functions/SF/index.html")
    for text in (page.text, cli("explain", "SF").out):
        assert ("2/3 × (40 + 40 − 1 / (1/40 + 1/40)) = 40" in text, f"MTTFd, block {HOSTILE}" in text) == (
            True,
            True,
        )
    assert "<script>alert" not in page.source
