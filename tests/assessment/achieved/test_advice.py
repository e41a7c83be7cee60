from fractions import Fraction

import pytest

from cases import CCF_65, bought, design, mechanical, parallel, part
from mkdocs_safety_case.assessment.achieved.margins import failure_shares, margins

VALVE = {"technology": "hydraulic", "well_tried": "Proven"}


def texts_of(outcome):
    return [str(change.text) for change in outcome.function.advice.changes]


@pytest.mark.parametrize(
    ("subsystem", "mplr", "texts"),
    [
        (design(2, channel=[part("ECU", dc=60)]), "d", ["DC of ECU from 60 % to 90 % gives d"]),
        (design("B", 8), "b", ["MTTFd of SS first from 8 to 10 years gives b"]),
        (
            design("B", channel=[part("Relay", b10=4000, nop=10000, dangerous=50)]),
            "b",
            ["MTTFd of Relay from 8 to 10 years (B10 5000) gives b"],
        ),
        (design("B", 100), "c", ["Claiming category 1 for SS gives c"]),
        (design(3, 100, 99), "e", ["Claiming category 4 for SS gives e"]),
        (design(1, channel=[part("Relay")]), "c", ["Showing Relay to be well-tried gives c"]),
        (design(2, test_rate=10), "d", ["Testing SS 25 times per demand gives d"]),
        (design(2, test_rate=None), "d", ["Testing SS 25 times per demand gives d"]),
        (
            design(2, 36, 90, test_rate=25),
            "d",
            ["Testing SS 100 times per demand gives d", "MTTFd of SS first from 36 to 40 years gives d"],
        ),
        (
            design(2, test_channel=[part("Monitor", mttfd=10)]),
            "d",
            ["MTTFd of Monitor from 10 to 15 years gives d"],
        ),
        (
            design(3, ccf=CCF_65 | {"environment": None}),
            "d",
            ["Claiming one more CCF measure for SS, of at least 10 points (such as environment), gives d"],
        ),
        (
            design("2M", channel=[part("Valve", **VALVE)], hsr={"met": dict.fromkeys("ABCEFGHI", "So")}),
            "d",
            ["Meeting HSR criterion D in SS gives d", "DC of Valve from 60 % to 90 % gives d"],
        ),
        (
            design(2, channel=[part("ECU", dc_measure="sequence-temporal")]),
            "d",
            ["DC of ECU from 60 % to 90 % gives d"],
        ),
        (
            design(2, channel=[part("ECU", failure_modes=[{"name": "Stuck", "share": 100}])]),
            "c",
            ["DC of ECU from 0 % to 60 % gives c"],
        ),
        (bought("b"), "d", ["Replacing SS with one of PL d gives d"]),
        (bought("c", pfhd="2e-6"), "d", ["Replacing SS with one of PL d and a PFHd of 1e-07 gives d"]),
        (bought("c", pfhd="5e-9"), "d", ["Replacing SS with one of PL d and a PFHd of 5e-09 gives d"]),
    ],
)
def test_the_smallest_single_changes(project, subsystem, mplr, texts):
    outcome = project.one(bought("e", "FINE"), subsystem, mplr=mplr)
    assert (texts_of(outcome), outcome.function.advice.limiting, str(outcome.function.advice.remark)) == (
        texts,
        ("SS",),
        "",
    )
    assert {(change.subsystem, change.level) for change in outcome.function.advice.changes} == {("SS", mplr)}


def test_parts_of_one_name_are_told_apart(project):
    channels = {"channel": [part("Valve", dc=58, tag="Y1")], "second_channel": [part("Valve", dc=58)]}
    assert texts_of(project.one(design(3, **channels), mplr="d")) == [
        "DC of Valve (Y1) from 58 % to 90 % gives d",
        "DC of Valve (second channel) from 58 % to 90 % gives d",
    ]


def test_a_change_to_a_part_with_a_component(project):
    project.record("components/c.md", id="CP", title="Relay", mttfd=8)
    (change,) = project.one(design("B", channel=[{"component": "CP"}]), mplr="b").function.advice.changes
    assert (change.part, change.values["mttfd"]) == (("channel", 0), 10)
    project.record("components/c.md", id="CP", declared={"pl": "b"})
    assert texts_of(project.one({"id": "SS", "component": "CP"}, mplr="c")) == [
        "Replacing SS with one of PL c gives c"
    ]


def test_the_weakest_parts_of_a_long_channel_are_tried(project):
    channel = [*(part(f"P{n}", mttfd=10000) for n in range(20)), part("Weak", mttfd=8)]
    assert texts_of(project.one(design("B", channel=channel), mplr="b")) == [
        "MTTFd of Weak from 8 to 15 years gives b"
    ]


def test_a_change_inside_a_parallel_group(project):
    outcome = project.one(parallel(design(1, id="A"), design("B", id="B")), mplr="d")
    assert (outcome.function.advice.limiting, texts_of(outcome)) == (
        ("PAR",),
        ["Claiming category 1 for B gives d"],
    )


def test_where_only_their_number_falls_short(project):
    outcome = project.one(*(bought("c", name) for name in "ABC"), bought("e", "D"), mplr="c")
    assert outcome.function.advice.limiting == ("A", "B", "C")
    assert texts_of(outcome)[0] == "Replacing A with one of PL d gives c"


@pytest.mark.parametrize(
    ("subsystems", "mplr", "remark"),
    [
        ([design(1)], "d", "No single change reaches d. For SS, category 2 is the lowest that can reach it."),
        ([design(2)], "e", "No single change reaches e. For SS, category 4 is the lowest that can reach it."),
        (
            [design(2, 12, 60)],
            "d",
            (
                "No single change reaches d. "
                "For SS, category 2 can reach it, but only with several changes together."
            ),
        ),
        (
            [bought("a", "A"), bought("b", "B")],
            "c",
            "No single change reaches c. For A and B, category 1 is the lowest that can reach it.",
        ),
        (
            [bought("e", name) for name in "ABCD"],
            "e",
            "No single change reaches e. Use fewer subsystems in series, or better ones throughout.",
        ),
        (
            [design(1, channel=[part(mttfd=None)])],
            "c",
            "No single change of data reaches c. Mend the errors in SS first.",
        ),
        (
            [design(1, 5)],
            "d",
            "No single change reaches d. For SS, category 2 is the lowest that can reach it.",
        ),
    ],
)
def test_when_no_single_change_is_enough(project, subsystems, mplr, remark):
    advice = project.one(*subsystems, mplr=mplr).function.advice
    assert (advice.changes, str(advice.remark)) == ((), remark)


def test_the_margin_of_a_function_that_passes(project):
    def margin(*subsystems, **keys):
        outcome = project.one(*subsystems, **keys)
        return list(map(str, margins(outcome.function, outcome.machine.tables)))

    # 2.29e-7 / 1e-5 = 2.29 %, rounded up.
    assert margin(design(2, 100, 95), mplr="b") == [
        "2 levels above the MPLr.",
        "The PFHd is 3 % of the limit for b, 1.00e-5 per hour.",
        "SS: MTTFd 100 years (high from 30); DCavg 95 % (medium from 90); CCF 65 (passes from 65).",
    ]
    assert margin(bought("c"), mplr="c") == ["At the MPLr, with no level to spare."]
    assert margin(design("B", 5, ccf=CCF_65), mplr="QM") == [
        "1 level above the MPLr.",
        "SS: MTTFd 5 years (low from 3).",
    ]
    assert margin(bought("b"), mplr="c") == []


def test_each_parts_share_of_the_failure_rate(project):
    channel = [
        part("Rare", mttfd=100, dc=90),
        part("Often", mttfd=100, qty=3, dc=90),
        part("Hose", fault_exclusion="Sleeved"),
    ]
    shares = failure_shares(project.one(design(2, channel=channel)).function)
    assert [(s.subsystem.id, s.part.part.label, s.percent, s.per_hour) for s in shares] == [
        ("SS", "Often", 75, Fraction(3, 876000)),
        ("SS", "Rare", 25, Fraction(1, 876000)),
    ]


@pytest.mark.parametrize(("mplr", "pfhd"), [("b", "5e-06"), ("c", "1e-06"), ("e", "1e-08")])
def test_a_better_purchase_has_a_pfhd_inside_its_band(project, mplr, pfhd):
    (change,) = project.one(bought("a", pfhd="5e-5"), mplr=mplr).function.advice.changes
    assert (str(change.text), change.values["declared"].pfhd) == (
        f"Replacing SS with one of PL {mplr} and a PFHd of {pfhd} gives {mplr}",
        Fraction(pfhd),
    )


def test_the_pfhd_of_a_better_purchase_counts_in_the_sum(project):
    project.machine(rating="pfhd")
    outcome = project.one(bought("c", pfhd="2e-6"), bought("d", "S2", pfhd="9.5e-7"), mplr="d")
    assert texts_of(outcome) == ["Replacing SS with one of PL e and a PFHd of 1e-08 gives d"]


def test_category_2m_counts_as_category_2_when_several_changes_are_needed(project):
    subsystem = design("2M", dc=60, ccf=None)
    assert "category 2 can reach it" in str(project.one(subsystem, mplr="d").function.advice.remark)


def test_the_share_of_the_pfhd_limit_and_no_margin_for_an_exclusion(project):
    outcome = project.one(bought("d", pfhd="5e-7"), mplr="d")
    assert list(map(str, margins(outcome.function, outcome.machine.tables)))[1].startswith(
        "The PFHd is 50 % "
    )
    assert list(margins(project.one(mechanical()).function, outcome.machine.tables)) == []
