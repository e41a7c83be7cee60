"""One tag is one physical part, in the whole machine."""

from fractions import Fraction

import pytest

from cases import bought, design, mechanical, part, single, steps_of, use
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.model.spelling import tag_form

VALVE = {"b10d": 300000, "source": "Sheet"}


def two_uses(project, first, second, **machine):
    """The tag Y1 in the functions OTHER and SF."""
    project.machine(**machine)
    project.function(single(part("Valve", tag="Y1", **first), id="S1"), id="OTHER", mplr="QM")
    return project.one(single(part("Valve", tag="-y 1", **second)), mplr="QM")


def lifetimes(outcome):
    return [function.subsystems[0].parts[0].mttfd for function in outcome.machine.functions.values()]


def codes_at(outcome, code):
    lines = (outcome.assessment.case.source_line(f.location) for f in outcome.findings if f.code == code)
    return [line.strip(" -").partition(":")[0] for line in lines]


@pytest.mark.parametrize("tag", ["y1", "-Y1", "Y 1", "–Y1", "Ｙ１", "У1", "Y\u200b1", " - Y1"])
def test_the_spellings_of_one_tag(tag):
    assert (tag_form(tag), tag_form(tag) == tag_form("Y11")) == (tag_form("Y1"), False)


@pytest.mark.parametrize("tag", ["-", "?", "TBD", "n/a", "XX"])
def test_a_placeholder_is_no_tag(project, tag):
    outcome = project.one(single(part(tag=tag, mttfd=50), part(tag=tag, mttfd=60)))
    assert (outcome.machine.parts, outcome.codes) == ({}, set())


@pytest.mark.parametrize(
    ("first", "second", "fitted", "total", "summed"),
    [
        (60000, 50000, None, 110000, True),
        (60000, 60000, None, 60000, False),
        (60000, None, None, 60000, False),
        (None, None, 90000, 90000, False),
        (60000, 50000, 110000, 110000, False),
        (60000, None, 150000, 150000, False),
        (60000, 50000, 100000, 110000, True),
        (60000, None, 50000, 60000, True),
    ],
)
def test_the_total_of_operations(project, first, second, fitted, total, summed):
    entries = fitted and [{"tag": "Y1", "nop": fitted}]
    outcome = two_uses(project, VALVE | {"nop": first}, VALVE | {"nop": second}, fitted=entries)
    assert lifetimes(outcome) == [Fraction(300000 * 10, total)] * 2
    assert (outcome.codes, codes_at(outcome, "operations-summed")) == (
        ({"operations-summed"}, ["tag"] * 2) if summed else (set(), [])
    )
    (task,) = manual_of(outcome.machine).tasks
    assert (str(task.task), task.years, task.functions) == (
        "Replace: Valve (Y1)",
        Fraction(300000, total),
        ["OTHER", "SF"],
    )


def test_the_working_shows_the_sum(project):
    outcome = two_uses(
        project, VALVE | {"nop": 60000}, VALVE | {"cycle_time": "1 h"}, days_per_year=200, hours_per_day=10
    )
    assert str(outcome.part.mttfd_working) == "B10d 300000 / (0.1 × nop 62000 [all uses: 60000 + 2000])"
    assert any("The uses of Y1 come to 62000 operations" in f.message for f in outcome.findings)


@pytest.mark.parametrize(
    ("count", "terms"), [(10, "1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 + 9 + 10"), (11, "11 uses")]
)
def test_a_long_sum_is_not_spelt_out(project, count, terms):
    outcome = project.one(single(*(part(tag="Y1", nop=n + 1, **VALVE) for n in range(count))))
    assert str(outcome.part.mttfd_working).endswith(f"[all uses: {terms}])")


def test_a_use_that_gives_the_total_keeps_its_own_working(project):
    outcome = two_uses(
        project, VALVE | {"nop": 2000}, VALVE | {"cycle_time": "1 h"}, days_per_year=200, hours_per_day=10
    )
    assert str(outcome.part.mttfd_working) == "B10d 300000 / (0.1 × nop 2000 [2000 h × 3600 / 3600 s])"


def test_a_shared_subsystem_is_one_use_and_an_unused_one_is_none(project):
    project.record("subsystems/s.md", **single(part(tag="Y1", nop=1000, **VALVE)))
    project.record("subsystems/spare.md", **single(part(tag="Y1", nop=5, **VALVE), id="SPARE"))
    project.function("SS", id="OTHER")
    outcome = project.one("SS", single(part(tag="Y1", nop=500, **VALVE), id="S2"))
    assert outcome.machine.parts["y1"].operations.nop == 1500


@pytest.mark.parametrize("wearing", [{"b10": 100000}, {"typical": "pneumatic"}, {"typical": "hydraulic"}])
def test_every_lifetime_that_rests_on_operations_gets_the_sum(project, wearing):
    outcome = two_uses(project, wearing | {"nop": 200000}, wearing | {"nop": 100000})
    assert ("nop 300000" in str(outcome.part.mttfd_working), outcome.codes) == (True, {"operations-summed"})


def test_operations_of_a_part_that_does_not_wear_are_not_summed(project):
    assert two_uses(project, {"nop": 1}, {"nop": 2}).codes == set()
    assert two_uses(project, {"nop": 1}, {"cycle_time": "1 h"}).codes == set()


def test_another_uses_few_operations_earn_no_longer_typical_life(project):
    hydraulic = {"typical": "hydraulic"}
    assert lifetimes(two_uses(project, hydraulic | {"nop": 1000}, hydraulic)) == [1200, 150]
    assert lifetimes(two_uses(project, hydraulic, hydraulic, fitted=[{"tag": "Y1", "nop": 1000}])) == [
        1200,
        1200,
    ]


def test_operations_that_one_use_leaves_unclear_leave_the_total_unknown(project):
    outcome = two_uses(project, VALVE | {"cycle_time": "1 h"}, VALVE | {"nop": 10})
    assert (outcome.level, codes_at(outcome, "tag-conflict")) == (None, ["tag", "tag"])
    words = "its operations in S1 are not known (cycle_time needs days_per_year and hours_per_day)."
    assert any(words in finding.message for finding in outcome.findings)
    alone = project.one_part(tag="Y2", cycle_time="1 h", **VALVE).subsystem
    assert [finding.code for finding in alone.findings] == ["invalid-part"]


def test_unclear_operations_under_fitted_are_not_passed_over(project):
    project.machine(fitted=[{"tag": "Y1", "cycle_time": "1 s"}])
    outcome = project.one_part(tag="Y1", nop=10, **VALVE)
    assert (outcome.level, "under 'fitted' are not known" in outcome.finding("tag-conflict").message) == (
        None,
        True,
    )


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"component": "A"}, {"component": "B"}, "its component is A in S1 and B in SS."),
        (
            {"technology": "hydraulic"},
            {"technology": "electrical"},
            "its technology differs between S1 and SS.",
        ),
        ({"b10": 1e6, "nop": 5}, {"b10": 2e6, "nop": 5}, "its b10 differs between S1 and SS."),
        ({"mttf": 50}, {"mttf": 60}, "its mttf differs"),
        ({"mttf": 50}, {"mtbf": 60}, "its mttf differs"),
    ],
)
def test_two_truths_under_one_tag_leave_each_use_without_a_level(project, first, second, words):
    project.write("components/c.csv", "id,mttfd,source\nA,100,Sheet\nB,100,Sheet\n")
    outcome = two_uses(project, first, second)
    conflicts = [finding for finding in outcome.findings if finding.code == "tag-conflict"]
    assert [(f.record, words in f.message) for f in conflicts] == [("S1", True), ("SS", True)]
    assert [(f.mpla, f.met) for f in outcome.machine.functions.values()] == [(None, False)] * 2
    assert "part-data-differ" not in outcome.codes


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"mttfd": 50}, {"mttfd": 60}),
        ({"b10d": 1e6, "nop": 5}, {"b10d": 2e6}),
        ({"mttfd": 50}, {"typical": "mechanical"}),
        ({"typical": "hydraulic"}, {"typical": "mechanical"}),
    ],
)
def test_two_dangerous_lifetimes_are_a_warning(project, first, second):
    outcome = two_uses(project, first, second)
    assert (outcome.codes, codes_at(outcome, "part-data-differ"), outcome.level) == (
        {"part-data-differ"},
        ["tag"] * 2,
        "b",
    )
    assert "differs between S1 and SS." in next(
        f.message for f in outcome.findings if f.code == "part-data-differ"
    )


def test_uses_that_agree(project):
    assert (
        two_uses(project, {"typical": "Hydraulic", "technology": "hydraulic"}, {"typical": "hydraulic"}).codes
        == set()
    )
    outcome = project.one(single(part(tag="Y2", mttfd=50), part(tag="Y2", mttfd=60)))
    assert any("differs within SS." in finding.message for finding in outcome.findings)


@pytest.mark.parametrize(
    "nature", [{"complex": True}, {"technology": "electronic"}, {"software": {"level": "e"}}]
)
def test_what_one_use_says_a_part_is_bars_it_from_category_1_in_another(project, nature):
    project.function(single(part(tag="A1", **nature), id="S1"), id="OTHER", mplr="QM")
    outcome = project.one(design(1, channel=[part(tag="A1", well_tried="Proven")]))
    assert (outcome.level, "complex or electronic" in outcome.finding("category-not-met").message) == (
        None,
        True,
    )


def test_a_part_has_one_task_for_all_its_functions(project):
    project.function(single(part("Hose", tag="W1", mission_time=8), id="S1"), id="A")
    project.function(single(part("Line", tag="w1", mission_time=6), id="S2"), id="B")
    manual = manual_of(project.one_part(name="Pipe", tag="-W1").machine)
    assert [(str(task.task), task.years, task.functions) for task in manual.tasks] == [
        ("Replace: Hose (W1)", 6, ["A", "B", "SF"])
    ]
    assert [(each.name, each.tag) for each in manual.parts] == [("Hose", "W1")]


class TestWear:
    RELAY = {"id": "CP", "b10": 50000, "declared": bought("d")["declared"]}

    def test_a_bought_in_unit_wears_by_its_fitted_operations(self, project):
        project.record("components/c.md", **self.RELAY)
        project.machine(fitted=[{"tag": "K1", "component": "CP", "nop": 25000}])
        outcome = project.one({"id": "SS", "tag": "K1"})
        # B10 50000 / 50 % / 25000
        assert (outcome.level, outcome.codes, manual_of(outcome.machine).tasks[0].years) == ("d", set(), 4)

    @pytest.mark.parametrize("data", [{"b10d": 100000}, {"typical": "emergency-stop"}])
    def test_an_excluded_part_or_unit_wears(self, project, data):
        project.record("components/c.md", id="CP", nop=50000, technology="mechanical", **data)
        project.machine(fitted=[{"tag": "W1", "component": "CP"}])
        for subsystem in (
            mechanical(tag="W1"),
            mechanical(channel=[use("W1")]),
            single(use("W1", fault_exclusion="Solid")),
        ):
            outcome = project.one(subsystem)
            assert (outcome.codes, outcome.function.met, manual_of(outcome.machine).tasks[-1].years) == (
                set(),
                True,
                2,
            )
            assert "typical" not in outcome.machine.tables_used

    def test_wear_with_no_operations_is_a_warning(self, project):
        project.record("components/c.md", **self.RELAY)
        outcome = project.one({"id": "SS", "component": "CP"})
        assert (outcome.level, outcome.codes, outcome.key_at("wear-unknown")) == ("d", {"wear-unknown"}, "id")
        assert project.one(mechanical(channel=[part(typical="mechanical")])).codes == {"unused-record"}

    @pytest.mark.parametrize(
        ("life", "declared", "years"), [(20, None, []), (21, None, [20]), (30, 25, [25]), (30, 30, [])]
    )
    def test_a_declaration_holds_for_20_years_unless_it_says(self, project, life, declared, years):
        project.machine(mission_time=life)
        outcome = project.one(bought("d", mission_time=declared), design("B", id="S2"))
        assert [task.years for task in manual_of(outcome.machine).tasks] == years


@pytest.mark.parametrize(
    ("cycle", "nop"), [("1 day", 220), ("24 h", 220), ("5 days", 44), ("22 h", 80), ("1 h", 1760)]
)
def test_a_cycle_of_a_day_or_more_counts_working_days(project, cycle, nop):
    project.machine(days_per_year=220, hours_per_day=8)
    assert project.one_part(b10d=2000, cycle_time=cycle).part.t10d == Fraction(2000, nop)


def test_a_daily_cycle_needs_only_the_days(project):
    project.machine(days_per_year=220)
    assert (
        str(project.one_part(b10d=2000, cycle_time="2 d").part.mttfd_working)
        == "B10d 2000 / (0.1 × nop 110 [220 working days / 2])"
    )


class TestDangerousShare:
    def modes(self, dangerous):
        return [
            {"name": "Sticks", "share": dangerous},
            {"name": "Leaks", "share": 100 - dangerous, "dangerous": False},
        ]

    def used(self, project, component, fitted=None, **keys):
        project.record("components/c.md", **{"id": "CP", "mttf": 20, "source": "Sheet"} | component)
        project.machine(fitted=[{"tag": "K1", "component": "CP", **(fitted or {})}])
        return project.one(single(use("K1", **keys)), mplr="QM")

    @pytest.mark.parametrize("key", ["mttf", "mtbf"])
    @pytest.mark.parametrize(
        ("modes", "stated", "mttfd"),
        [(80, None, 25), (50, None, 40), (20, None, 40), (80, 100, 20), (20, 20, 100)],
    )
    def test_it_is_at_least_what_the_failure_modes_give(self, project, key, modes, stated, mttfd):
        outcome = project.one_part(**{key: 20}, dangerous=stated, failure_modes=self.modes(modes))
        raised = (
            [("Dangerous share of Part", "Its failure modes give more than 50 %", "80 %")]
            if mttfd == 25
            else []
        )
        assert (outcome.part.mttfd, outcome.codes) == (mttfd, set())
        assert [step for step in steps_of(outcome.subsystem) if step[0].startswith("Dangerous")] == raised

    def test_a_stated_share_under_it_is_a_warning(self, project):
        outcome = project.one_part(mttf=20, dangerous=60, failure_modes=self.modes(80))
        assert (outcome.part.mttfd, outcome.key_at("ignored-value")) == (25, "dangerous")

    def test_a_dangerous_lifetime_is_not_divided_again(self, project):
        outcome = project.one_part(mttfd=20, failure_modes=self.modes(80))
        assert (outcome.part.mttfd, outcome.codes) == (20, set())

    @pytest.mark.parametrize(
        ("ours", "mttfd"),
        [
            ({"dc": 90}, 25),
            ({"source": "FMEA 7"}, 25),
            ({"failure_modes": 20}, 25),
            ({"failure_modes": 20, "source": "FMEA 7"}, 40),
        ],
    )
    def test_a_use_does_not_shed_its_components_failure_modes(self, project, ours, mttfd):
        ours = ours | {"failure_modes": self.modes(20)} if "failure_modes" in ours else ours
        assert self.used(project, {"failure_modes": self.modes(80)}, **ours).part.mttfd == mttfd

    @pytest.mark.parametrize(
        ("theirs", "ours", "source", "mttfd"),
        [
            (100, 80, None, None),
            (100, 80, "sheet", None),
            (100, 80, "TBD", None),
            (100, 80, "FMEA 7", 25),
            (None, 40, None, None),
            (None, 40, "FMEA 7", 50),
            (None, 50, None, 40),
            (20, 40, None, 50),
            (80, 80, None, 25),
        ],
    )
    def test_a_lower_share_needs_a_source_of_its_own(self, project, theirs, ours, source, mttfd):
        keys = {"dangerous": ours} | ({"source": source} if source else {})
        for outcome in (
            self.used(project, {"dangerous": theirs}, **keys),
            self.used(project, {"dangerous": theirs}, keys),
        ):
            assert (outcome.part.mttfd if outcome.level else None) == mttfd
            assert mttfd or outcome.key_at("invalid-part") == "dangerous"

    @pytest.mark.parametrize("data", [{"mtbf": 20}, {"b10": 1e6, "nop": 10}])
    def test_of_any_lifetime_that_it_divides(self, project, data):
        assert self.used(project, {"mttf": None, **data}, dangerous=40).level is None

    def test_neither_source_below_serves(self, project):
        for source in ("Sheet", "Survey"):
            assert self.used(project, {}, {"source": "Survey"}, dangerous=40, source=source).level is None


@pytest.mark.parametrize(
    ("value", "warned"), [("9999", False), ("10000", True), ("50000 years", False), ("50000 h", False)]
)
@pytest.mark.parametrize("key", ["mttfd", "mttf", "mtbf"])
def test_a_long_bare_lifetime_is_probably_hours(project, key, value, warned):
    project.record("components/c.md", id="CP", source="Sheet", **{key: value})
    outcome = project.one(single({"component": "CP"}))
    assert [(f.code, f.location.file) for f in outcome.findings if f.code in outcome.codes] == (
        [("probably-hours", "m/components/c.md")] if warned else []
    )


@pytest.mark.parametrize(("kind", "level"), [("hydraulic", None), ("mechanical", None), ("no-data", "b")])
def test_a_complex_part_has_no_mechanical_parts_typical_life(project, kind, level):
    outcome = project.one_part(typical=kind, complex=True)
    assert (outcome.level, codes_at(outcome, "invalid-part")) == (level, [] if level else ["typical"])


@pytest.mark.parametrize("nature", [{"complex": True}, {"software": {"level": "e", "source": "Report"}}])
def test_a_complex_part_is_not_excluded_as_a_whole(project, nature):
    excluded = part(fault_exclusion="Proven", **nature)
    for subsystem in (single(excluded), mechanical(channel=[part(**nature)])):
        outcome = project.one(subsystem)
        assert (outcome.function.met, outcome.key_at("invalid-fault-exclusion")) == (False, "fault_exclusion")


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (
            single(part(tag="A1", software={"level": "b"})),
            single(part(tag="A1", software={"level": "d"})),
            "software level differs",
        ),
        (
            bought("b") | {"tag": "A1"},
            bought("d") | {"tag": "A1"},
            "its declaration differs between S1 and SS.",
        ),
        (bought("b") | {"tag": "A1"}, single(part(tag="A1")), "bought in as a whole in S1, and not in SS."),
        (bought("b") | {"tag": "A1"}, mechanical(id="SS", tag="A1"), "bought in as a whole in S1"),
        (
            {"component": "CP", "tag": "A1"},
            single(part(tag="A1", fault_exclusion="Solid")),
            "bought in as a whole in S1",
        ),
        ({"component": "CP", "tag": "A1"}, bought("b", source="Another") | {"tag": "A1"}, None),
    ],
)
def test_one_tag_with_two_levels_is_a_warning(project, first, second, words):
    project.record("components/c.md", id="CP", declared=bought("b")["declared"])
    project.function(first | {"id": "S1"}, id="OTHER", mplr="QM")
    findings = [f for f in project.one(second, mplr="QM").findings if f.code == "part-data-differ"]
    assert [words in finding.message for finding in findings] == ([True, True] if words else [])


@pytest.mark.parametrize(("kind", "met"), [("hydraulic", False), ("pneumatic", False), ("mechanical", True)])
def test_a_part_with_a_fluid_parts_typical_life_is_not_purely_mechanical(project, kind, met):
    assert project.one(mechanical(channel=[part(typical=kind)])).function.met == met


def test_a_use_that_takes_its_components_operations_adds_them_to_the_sum(project):
    project.record("components/c.md", id="CP", b10d=300000, nop=100000, source="Sheet")
    project.function(single(use("Y1", component="CP"), id="S2"), id="OTHER")
    # 300000 / (0.1 × (100000 + 50000))
    assert project.one(single(use("Y1", component="CP", nop=50000))).part.mttfd == 20


@pytest.mark.parametrize("dangerous", [{"mttfd": 100}, {"b10d": 1e6, "nop": 1000}])
def test_a_lower_share_needs_no_source_where_the_dangerous_figure_is_given(project, dangerous):
    project.record("components/c.md", id="CP", dangerous=80, source="Sheet", **dangerous)
    assert "invalid-part" not in project.one(single(use("Y1", component="CP", dangerous=60))).codes
