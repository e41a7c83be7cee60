import math
from fractions import Fraction

import pytest

from cases import design, part, steps_of
from mkdocs_safety_case.standards.bands import level_of_pfhd
from mkdocs_safety_case.standards.built_in_tables import Lookup, Tables
from mkdocs_safety_case.standards.formulas import pfhd_in_column


@pytest.fixture
def by_pfhd(project):
    project.machine(rating="pfhd")
    return project


@pytest.mark.parametrize(
    ("border", "under", "at"),
    [("1e-7", "e", "d"), ("1e-6", "d", "c"), ("3e-6", "c", "b"), ("1e-5", "b", "a"), ("1e-4", "a", None)],
)
def test_both_sides_of_the_pfhd_borders(border, under, at):
    assert level_of_pfhd(Lookup(Tables()), Fraction(border)) == at
    assert level_of_pfhd(Lookup(Tables()), Fraction(border) - Fraction(1, 10**20)) == under


@pytest.mark.parametrize(
    ("category", "years", "dc", "pfhd", "level"),
    [
        (2, 3, 60, "2.58e-5", "a"),
        (2, 100, 89, "5.28e-7", "d"),
        (2, 100, 99, "2.29e-7", "d"),
        (3, 100, 60, "1.01e-7", "d"),
        (3, 100, 99, "4.29e-8", "e"),
        (4, 30, 99, "9.54e-8", "e"),
        (4, 2500, 99, "9.06e-10", "e"),
        ("2M", 100, 60, "5.28e-7", "c"),
    ],
)
def test_rows_of_the_table(by_pfhd, category, years, dc, pfhd, level):
    outcome = by_pfhd.one(design(category, years, dc))
    assert (outcome.subsystem.pfhd, outcome.level) == (Fraction(pfhd), level)


@pytest.mark.parametrize(
    ("years", "low", "high"), [(3.1, (3, 2.58e-5), (3.3, 2.33e-5)), (95, (91, 5.88e-7), (100, 5.28e-7))]
)
def test_between_rows_the_interpolation_is_log_log(by_pfhd, years, low, high):
    slope = math.log(high[1] / low[1]) / math.log(high[0] / low[0])
    subsystem = by_pfhd.one(design(2, years, 60)).subsystem
    assert subsystem.pfhd == pytest.approx(low[1] * (years / low[0]) ** slope, rel=1e-9, abs=0)
    assert f"Column 2-low, log-log between {low[0]} years" in steps_of(subsystem)[-2][1]


@pytest.mark.parametrize(
    ("column", "years"), [("2-low", "2.9"), ("2-low", "105"), ("4", "29"), ("4", "2501")]
)
def test_nothing_is_extrapolated(column, years):
    assert pfhd_in_column(Lookup(Tables()), column, Fraction(years)) is None


@pytest.mark.parametrize(
    ("category", "years", "dc", "pfhd"),
    [
        (2, 100, 60, 5.28e-7),
        (2, 100, 70, 5.28e-7 + (2.29e-7 - 5.28e-7) / 3),
        (2, 100, 99, 2.29e-7),
        (3, 100, 75, (1.01e-7 + 4.29e-8) / 2),
        (3, 100, 93, 4.29e-8 + (2.47e-8 - 4.29e-8) / 3),
        (3, 30, 99, 9.54e-8),
        (3, 27, 99, 3.10e-7),
        (4, 100, 99, 2.47e-8),
    ],
)
def test_interpolation_in_dc(project, category, years, dc, pfhd):
    project.machine(rating="pfhd", interpolate_dc=True)
    assert project.one(design(category, years, dc)).subsystem.pfhd == pytest.approx(pfhd, rel=1e-9, abs=0)


def test_the_working_of_an_interpolated_and_raised_pfhd(project):
    project.machine(rating="pfhd", interpolate_dc=True, mission_time=25)
    assert steps_of(project.one(design(2, 100, 75, test_rate=50)).subsystem)[4:] == [
        ("PFHd", "Column 2-low, row 100 years (5.28e-7)", "5.28e-7"),
        ("PFHd at the next DC", "Column 2-medium, row 100 years (2.29e-7)", "2.29e-7"),
        ("PFHd interpolated", "Linear between DC 60 % and 90 %, at 75 %", "3.79e-7"),  # 3.785, rounded up
        ("PFHd raised", "Fewer than 100 tests per demand: 3.79e-7 × 1.1", "4.17e-7"),
        ("PFHd raised", "Mission time of 25 years: 4.17e-7 × 1.15", "4.79e-7"),
        ("Level by PFHd", "The PFHd lies in band d; category 2 allows d", "d"),
    ]
    assert "PFHd interpolated" not in [
        step[0] for step in steps_of(project.one(design(2, 100, 60)).subsystem)
    ]


@pytest.mark.parametrize(
    ("rate", "factor"), [(25, "1.1"), (99, "1.1"), (100, "1"), ("on-demand", "1"), ("continuous", "1")]
)
def test_a_slow_test_raises_the_pfhd(project, rate, factor):
    assert project.one(design(2, 100, 90, test_rate=rate)).subsystem.pfhd == Fraction("2.29e-7") * Fraction(
        factor
    )
    assert project.one(design(3, 100, 90, test_rate=rate)).subsystem.pfhd == Fraction("4.29e-8")


@pytest.mark.parametrize(
    ("years", "factor"), [(10, "1"), (20, "1"), (20.1, "1.15"), (25, "1.15"), (25.1, "1.3"), (40, "1.6")]
)
def test_a_long_mission_raises_the_pfhd(project, years, factor):
    project.machine(mission_time=years)
    assert project.one(design(3, 100, 90)).subsystem.pfhd == Fraction("4.29e-8") * Fraction(factor)
    assert project.one(design(1, 100)).subsystem.pfhd == Fraction(1, 100 * 8760)


def test_a_raised_pfhd_caps_the_table_rating(project):
    # 36 years give 9.39e-7, which is d; times 1.1 it is c.
    assert project.one(design(2, 36, 90, test_rate=100)).level == "d"
    assert steps_of(project.one(design(2, 36, 90, test_rate=99)).subsystem)[-1] == (
        "Level by table",
        "Category 2, MTTFd high, DCavg medium; at most c, the band of the raised PFHd",
        "c",
    )
    project.machine(mission_time=21)
    assert project.one(design(4, 30)).level == "d"
    assert project.one(design(3, 100, 99)).level == "d"


def test_a_warning_when_the_other_rating_would_miss(project):
    # Category 1 at 30 years is c by table; 1 / (30 × 8760) = 3.8e-6 is b.
    outcome = project.one(design(1, 30), mplr="c")
    assert "reaches c by table, but b by pfhd, and needs c" in outcome.finding("other-rating-misses").message
    assert (
        outcome.function.met,
        outcome.key_at("other-rating-misses"),
        outcome.finding("other-rating-misses").record,
    ) == (True, "subsystems", "SF")
    assert project.one(design(1, 39), mplr="c").codes == set()
    project.machine(rating="pfhd")
    assert project.one(design(1, 30), mplr="c").level == "b"
    assert (
        "reaches e by pfhd, but d by table"
        in project.one(design(3, 100, 99), mplr="e").finding("other-rating-misses").message
    )


def test_the_unconfirmed_column_is_flagged_only_where_the_level_rests_on_it(project):
    assert project.one(design(3, 29, 60)).codes == set()
    project.machine(mission_time=25)
    assert project.one(design(3, 29, 60)).codes == {"unconfirmed-table"}
    project.machine(rating="pfhd")
    outcome = project.one(design(3, 29, 60))
    assert "The MPLa of SF rests on the table pfhd" in outcome.finding("unconfirmed-table").message
    assert outcome.key_at("unconfirmed-table") == "subsystems"
    assert project.one(design(3, 30, 60)).codes == set()


def test_the_tables_behind_a_level_are_known(project):
    def tables(subsystem):
        return {cell.table for cell in project.one(subsystem).function.basis} & {"rating", "pfhd"}

    assert tables(design(2)) == {"rating"}
    assert tables(design(2, test_rate=50)) == {"rating", "pfhd"}
    assert "pfhd" in project.one(design(2)).machine.tables_used
    project.machine(rating="pfhd")
    assert (tables(design(2)), tables(design("2M"))) == ({"pfhd"}, {"rating", "pfhd"})


@pytest.mark.parametrize("rating", ["table", "pfhd"])
def test_detection_by_the_process_is_not_enough_for_e(project, rating):
    project.machine(rating=rating)
    outcome = project.one(design(4, second_channel=[part(dc=99, dc_measure="process")]))
    assert (outcome.level, outcome.subsystem.other_level, outcome.key_at("process-detection")) == (
        "d",
        "d",
        "dc_measure",
    )
    assert steps_of(outcome.subsystem)[-1] == (
        "Detection by the process",
        "Not enough for level e",
        "at most d",
    )
    assert project.one(design(4, second_channel=[part(dc_measure="direct-monitoring")])).level == "e"
    assert project.one(design(2, channel=[part(dc=99, dc_measure="process")])).codes == set()
