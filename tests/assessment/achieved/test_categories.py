from fractions import Fraction

import pytest

from cases import CCF_65, design, part, steps_of

LOW, MEDIUM, HIGH = 3, 10, 30
# ISO/TS 15998-2, G.5: the levels at low, medium and high MTTFd. Category B is capped at 27 years.
RATING = {
    ("B", 0): ("a", "b", "b"),
    ("1", 0): (None, None, "c"),
    ("2", 60): ("a", "b", "c"),
    ("2", 90): ("b", "c", "d"),
    ("2", 99): ("b", "c", "d"),
    ("3", 60): ("b", "c", "d"),
    ("3", 90): ("c", "d", "d"),
    ("3", 99): ("c", "d", "d"),
    ("4", 99): (None, None, "e"),
}


@pytest.mark.parametrize(("column", "levels"), RATING.items())
@pytest.mark.parametrize(("band", "border"), list(enumerate((LOW, MEDIUM, HIGH))))
def test_every_cell_of_the_rating_table_on_both_sides_of_its_mttfd_border(
    project, column, levels, band, border
):
    category, dc = column
    assert project.one(design(category, border, dc)).level == levels[band]
    assert project.one(design(category, border - 0.0001, dc)).level == (levels[band - 1] if band else None)


@pytest.mark.parametrize(
    ("category", "border", "below", "at"),
    [(2, 60, None, "b"), (2, 90, "b", "c"), (3, 60, None, "c"), (3, 90, "c", "d")],
)
def test_both_sides_of_the_dc_borders(project, category, border, below, at):
    assert project.one(design(category, MEDIUM, border)).level == at
    assert project.one(design(category, MEDIUM, border - 0.001)).level == below


def test_category_4_needs_dc_99(project):
    outcome = project.one(design(4, 100, 98.999))
    assert outcome.level is None
    assert "DCavg is 98.99 %, and 99 % is needed" in outcome.finding("category-not-met").message


def test_borders_are_compared_exactly(project):
    three = [part(f"P{n}", mttfd=90, well_tried="Proven") for n in range(3)]
    assert project.one(design(1, channel=three)).subsystem.mttfd == 30
    uneven = [part(f"P{years}", mttfd=years, dc=90) for years in (170, 310, 730, 1110)]
    assert project.one(design(2, channel=uneven)).subsystem.dcavg == 90


def test_the_working_of_category_2(project):
    channel = [part("Sensor", mttfd=200, dc=90, qty=2), part("Logic", mttfd=100, dc=60)]
    subsystem = project.one(design(2, channel=channel, test_channel=[part(mttfd=10, dc=99)])).subsystem
    # 2/200 + 1/100 = 0.02; (0.01 × 90 + 0.01 × 60) / 0.02 = 75; the test channel allows 2 × 10 years.
    assert steps_of(subsystem) == [
        ("MTTFd, functional channel", "1 / Σ(qty / MTTFd) = 1 / 0.02", "50 years"),
        ("MTTFd, test channel", "1 / Σ(qty / MTTFd) = 1 / 0.1", "10 years"),
        ("MTTFd rated", "The lower of 50 and twice the test channel, 2 × 10", "20 years"),
        ("DCavg", "Σ(qty × DC / MTTFd) / Σ(qty / MTTFd) = 1.5 / 0.02", "75 %"),
        ("PFHd", "Column 2-low, row 20 years (3.26e-6)", "3.26e-6"),
        ("Level by table", "Category 2, MTTFd medium, DCavg low", "b"),
    ]
    assert (subsystem.mttfd, subsystem.dcavg, subsystem.ccf.total, subsystem.hsr) == (20, 75, 65, None)
    assert [(c.key, c.failure_rate, c.uncapped) for c in subsystem.channels] == [
        ("channel", Fraction(1, 50), 50),
        ("test_channel", Fraction(1, 10), 10),
    ]
    assert [(str(condition.text), condition.holds) for condition in subsystem.conditions] == [
        ("MTTFd of each channel at least 3 years", True),
        ("DCavg at least 60 %", True),
        ("CCF at least 65", True),
        ("Tested on demand, continuously, or at least 25 times per demand", True),
    ]


def test_each_channel_is_capped_before_they_are_combined(project):
    subsystem = project.one(
        design(3, channel=[part("A", mttfd=400, dc=60)], second_channel=[part("B", mttfd=25, dc=94)])
    ).subsystem
    # 2/3 × (100 + 25 − 20) = 70. DCavg uses the uncapped lives: (60/400 + 94/25) / (1/400 + 1/25) = 92.
    assert (subsystem.mttfd, subsystem.dcavg) == (70, 92)
    assert steps_of(subsystem)[:3] == [
        ("MTTFd, channel 1", "1 / Σ(qty / MTTFd) = 1 / 0.0025 = 400, capped", "100 years"),
        ("MTTFd, channel 2", "1 / Σ(qty / MTTFd) = 1 / 0.04", "25 years"),
        ("MTTFd rated", "2/3 × (100 + 25 − 1 / (1/100 + 1/25))", "70 years"),
    ]


@pytest.mark.parametrize(
    ("category", "cap"), [("B", 27), (1, 100), (2, 100), ("2M", 100), (3, 100), (4, 2500)]
)
def test_caps(project, category, cap):
    assert project.one(design(category, 9000)).subsystem.mttfd == cap


def test_the_working_of_category_b(project):
    subsystem = project.one(design("B", 100)).subsystem
    assert steps_of(subsystem) == [
        ("MTTFd, functional channel", "1 / Σ(qty / MTTFd) = 1 / 0.01", "100 years"),
        ("MTTFd rated", "The lower of 100 and category B's cap of 27", "27 years"),
        ("PFHd", "1 / (27 × 8760)", "4.23e-6"),
        ("Level by table", "Category B, MTTFd medium", "b"),
    ]
    assert (subsystem.ccf, subsystem.pfhd) == (None, Fraction(1, 27 * 8760))


def test_a_channel_of_excluded_parts_has_the_cap_and_no_dc(project):
    excluded = [part(fault_exclusion="Solid")]
    assert steps_of(project.one(design(1, channel=excluded)).subsystem)[0][1:] == (
        "Every part is excluded, so the cap applies",
        "100 years",
    )
    outcome = project.one(design(2, channel=excluded))
    assert (outcome.subsystem.dcavg, outcome.level) == (0, None)
    assert ("DCavg", "Every part is excluded", "0 %") in steps_of(outcome.subsystem)


OIL = {"technology": "hydraulic", "well_tried": "Proven", "dc": 99}


@pytest.mark.parametrize(
    ("subsystem", "words"),
    [
        (design("B", channel=None), "it has no channel"),
        (
            design(1, channel=[part("Relay"), part("Lever", well_tried="no")]),
            "not stated as well-tried: Relay, Lever",
        ),
        (design(1, channel=[part("ECU", well_tried="Proven", complex=True)]), "complex or electronic: ECU"),
        (
            design(1, channel=[part("Diode", well_tried="Proven", technology="electronic")]),
            "electronic: Diode",
        ),
        (design(1, channel=[part("ECU", fault_exclusion="Never fails", complex=True)]), "electronic: ECU"),
        (design(1, 29), "an MTTFd is 29 years, and 30 are needed"),
        (design(2, test_channel=None), "it has no test_channel"),
        (design(2, test_channel=[part(mttfd=1.4)]), "an MTTFd is 2.8 years, and 3 are needed"),
        (design(2, test_rate=None), "test_rate"),
        (design(2, test_rate=24.9), "at least 25"),
        (design(2, ccf=None), "CCF scores 0, and 65 are needed"),
        (design("2M", ccf=None, test_rate=None), "justify more measures; the test_rate"),
        (
            design("2M", channel=[part(dc=99)], test_channel=[part(**OIL)]),
            "no part of the functional channel",
        ),
        (
            design("2M", channel=[part("Valve", **OIL | {"well_tried": None})]),
            "not stated as well-tried: Valve",
        ),
        (
            design("2M", test_channel=[part("Shuttle", technology="hydraulic")]),
            "not stated as well-tried: Shuttle",
        ),
        (design("2M", channel=[part(mttfd=58, qty=2, **OIL)]), "last 29 years, and 30 are needed"),
        (design("2M", test_channel=[part(mttfd=29, **OIL)]), "last 29 years"),
        (design(3, second_channel=None), "it has no second_channel"),
        (design(3, second_channel=[part(mttfd=2.9, dc=99)]), "an MTTFd is 2.9 years"),
        (design(3, ccf=CCF_65 | {"environment": None, "fmea": "Done"}), "CCF scores 60"),
        (design(4, second_channel=[part(mttfd=29, dc=99)]), "an MTTFd is 29 years, and 30"),
        (design(4, ccf=None), "CCF scores 0"),
    ],
)
def test_a_failed_condition_leaves_no_level(project, subsystem, words):
    outcome = project.one(subsystem)
    assert (outcome.level, outcome.subsystem.pfhd, outcome.subsystem.other_level, outcome.function.met) == (
        None,
        None,
        None,
        False,
    )
    assert words in outcome.finding("category-not-met").message
    assert outcome.key_at("category-not-met") == "category"


def test_category_2m_asks_30_years_only_of_the_hydraulic_parts(project):
    outcome = project.one(design("2M", channel=[part(mttfd=30, **OIL), part("Switch", mttfd=15, dc=99)]))
    assert (outcome.subsystem.mttfd, outcome.level) == (10, "c")
    assert [str(condition.text) for condition in outcome.subsystem.conditions[-3:]] == [
        "Hydraulic parts in the functional channel",
        "Every counted hydraulic part well-tried",
        "The hydraulic parts of each channel together at least 30 years",
    ]


def test_the_conditions_of_category_1_are_listed(project):
    assert [str(condition.text) for condition in project.one(design(1)).subsystem.conditions] == [
        "MTTFd of each channel at least 30 years",
        "Every counted part well-tried",
        "No complex or electronic part",
    ]


@pytest.mark.parametrize(
    ("category", "key"),
    [("B", "second_channel"), (1, "test_channel"), (2, "second_channel"), (3, "test_channel")],
)
def test_a_channel_that_the_category_lacks_is_not_counted(project, category, key):
    outcome = project.one(design(category, **{key: [part("Extra", mttfd=4)]}))
    assert outcome.key_at("ignored-value") == key
    assert "Extra" not in [each.part.label for each in outcome.subsystem.parts]
