from fractions import Fraction

import pytest

from cases import CCF_65, bought, design, mechanical, parallel, part, single, steps_of
from vendor import LIBRARY


def series_of(levels, **declared):
    return [bought(level, f"S{number}", **declared) for number, level in enumerate(levels)]


@pytest.mark.parametrize(
    ("level", "most", "lower"), [("a", 3, None), ("b", 2, "a"), ("c", 2, "b"), ("d", 3, "c"), ("e", 3, "d")]
)
def test_every_cell_of_the_series_table(project, level, most, lower):
    """SP Report 2011:81, 9.3."""
    assert project.one(*series_of(level * most)).level == level
    assert project.one(*series_of(level * (most + 1))).level == lower


def test_only_the_lowest_level_is_counted(project):
    outcome = project.one(*series_of("eddddc"))
    assert steps_of(outcome.function.chain) == [
        ("Series", "The lowest of e, d, d, d, d, c; 1 at c, where more than 2 cost one level", "c")
    ]
    assert steps_of(project.one(bought("c", pfhd="2e-6")).function.chain) == [
        ("Series", "One subsystem counts", "c")
    ]


def test_a_series_inside_a_series_is_flattened(project):
    outcome = project.one({"id": "IN", "series": series_of("cc")}, bought("c", "S9"))
    assert (outcome.level, outcome.subsystem.level) == ("b", "c")
    assert [each.id for each in outcome.function.subsystems] == ["IN", "S0", "S1", "S9"]


def test_a_faulty_series_is_not_flattened_away(project):
    assert project.one({"id": "IN", "series": series_of("c"), "channel": [part()]}).level is None


def test_by_pfhd_the_sum_is_rated(project):
    project.machine(rating="pfhd")
    outcome = project.one(*series_of("dddd", pfhd="2e-7"))
    assert (outcome.level, outcome.function.pfhd, outcome.function.chain.other_level) == (
        "d",
        Fraction("8e-7"),
        "c",
    )
    outcome = project.one(*series_of("dd", pfhd="5e-7"))
    assert steps_of(outcome.function.chain) == [
        ("PFHd", "5.00e-7 + 5.00e-7", "1.00e-6"),
        ("Series", "The lowest of d, d; the PFHd lies in band c", "c"),
    ]
    assert project.one(*series_of("ce", pfhd="1e-9")).level == "c"


def test_by_pfhd_with_one_rate_missing_both_rules_apply(project):
    project.machine(rating="pfhd")
    outcome = project.one(*series_of("dd", pfhd="6e-7"), bought("e", "S9"))
    assert (outcome.level, outcome.function.pfhd) == ("c", None)
    assert steps_of(outcome.function.chain)[0] == (
        "PFHd of those that have one",
        "6.00e-7 + 6.00e-7",
        "1.20e-6",
    )
    assert project.one(*series_of("ddd", pfhd="1e-8"), bought("d", "S9")).level == "c"
    assert steps_of(project.one(*series_of("dd")).function.chain)[0][::2] == ("Series", "d")


def test_by_table_the_sum_is_shown_and_only_warns(project):
    outcome = project.one(*series_of("dd", pfhd="6e-7"), mplr="d")
    assert (outcome.level, outcome.function.pfhd, outcome.codes) == (
        "d",
        Fraction("1.2e-6"),
        {"other-rating-misses"},
    )
    assert [step[0] for step in steps_of(outcome.function.chain)] == ["PFHd", "Series"]
    assert len(project.one(bought("d", pfhd="6e-7"), bought("d", "S9")).function.chain.steps) == 1


def test_a_subsystem_with_no_level_leaves_the_function_with_none(project):
    outcome = project.one(bought("e", "S0"), design(1, 5), mplr="QM")
    assert (outcome.level, outcome.function.met, outcome.function.pfhd) == (None, False, None)
    assert steps_of(outcome.function.chain) == [("Series", "A subsystem has no level", "no level")]
    assert project.one(parallel(bought("e", "S0"), bought("e", "S1"), design(1, 5))).level is None


@pytest.mark.parametrize("first", "abcde")
@pytest.mark.parametrize("second", "abcde")
def test_every_pair_in_parallel(project, first, second):
    expected = max(first, second, "d") if min(first, second) >= "c" else max(first, second)
    outcome = project.one(parallel(*series_of(first + second, pfhd="1e-9")))
    assert (outcome.level, outcome.subsystem.other_level, outcome.function.pfhd, outcome.codes) == (
        expected,
        expected,
        None,
        set(),
    )
    statuses = {cell.status for cell in outcome.function.basis if cell.table == "parallel"}
    assert statuses == {"sourced" if first == second == "c" else "conservative"}


def test_of_three_branches_the_best_two_count(project):
    outcome = project.one(parallel(*series_of("cac")))
    assert steps_of(outcome.subsystem) == [("Parallel", "Branches of c, a, c", "d")]
    assert (outcome.subsystem.kind, outcome.subsystem.ccf.total) == ("parallel", 65)


@pytest.mark.parametrize("statement", [None, "TODO", "no"])
def test_parallel_branches_need_a_statement_of_independence(project, statement):
    outcome = project.one(parallel(*series_of("cc"), independence=statement))
    assert (outcome.level, outcome.key_at("independence-missing"), outcome.subsystem.steps) == (
        None,
        "parallel",
        (),
    )


def test_warnings_on_parallel_branches(project):
    outcome = project.one(
        parallel(*series_of("cc"), independence=True, ccf=CCF_65 | {"emc": None, "diversity": "Unlike"})
    )
    assert (outcome.level, outcome.key_at("unjustified-claim"), outcome.key_at("parallel-ccf")) == (
        "d",
        "independence",
        "ccf",
    )
    assert "score 60." in outcome.finding("parallel-ccf").message
    assert project.one(parallel(*series_of("cc"), ccf=None)).key_at("parallel-ccf") == "parallel"


def test_one_branch_is_not_parallel(project):
    outcome = project.one(parallel(bought("c")))
    assert (outcome.level, outcome.key_at("invalid-subsystem")) == (None, "parallel")


def branch(name, **keys):
    return design(1, id=name, channel=[part(**{"name": f"{name} valve", "well_tried": "Proven", **keys})])


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (branch("A", tag="V1"), branch("B", tag="v1"), "share the part tagged V1."),
        (branch("A", tag="V1"), bought("c", "B") | {"tag": "V1"}, "share the part tagged V1."),
        (branch("A", component="CP"), branch("B", component="CP"), "share the component CP"),
        (branch("A", component="CP", tag="V1"), branch("B", component="CP"), "share the component CP"),
        (branch("A", component="CP"), branch("B", component="CP", tag="V1"), "share the component CP"),
        (branch("A"), {"id": "B", "series": ["A", bought("e", "C")]}, "share the subsystem A."),
    ],
)
def test_what_two_branches_share_is_a_common_cause(project, first, second, words):
    project.record("components/c.md", id="CP", mttfd=100)
    outcome = project.one(parallel(first, second))
    assert (outcome.level, outcome.key_at("common-cause")) == (None, "parallel")
    assert words in outcome.finding("common-cause").message


def test_tags_tell_two_parts_of_one_kind_apart(project):
    project.record("components/c.md", id="CP", mttfd=100)
    outcome = project.one(
        parallel(branch("A", component="CP", tag="V1"), branch("B", component="CP", tag="V2"))
    )
    assert (outcome.level, outcome.codes) == ("d", set())


def test_untagged_parts_of_one_name_get_a_warning(project):
    first, second = (design(1, id=name, channel=[part("Relay", well_tried="Proven")]) for name in "AB")
    outcome = project.one(parallel(first, second))
    assert (outcome.level, outcome.key_at("possibly-shared-part")) == ("d", "parallel")
    assert "each have Relay." in outcome.finding("possibly-shared-part").message
    project.record("components/c.md", id="CP", declared=bought("c")["declared"])
    assert project.one(parallel({"id": "A", "component": "CP"}, {"id": "B", "component": "CP"})).errors == {
        "common-cause",
        "level-not-met",
    }
    tagged = [{"id": name, "component": "CP", "tag": name} for name in "AB"]
    assert project.one(parallel(*tagged)).codes == set()


def test_an_excluded_subsystem_is_left_out(project):
    assert project.one(mechanical(), *series_of("cc")).level == "c"
    outcome = project.one(parallel(mechanical(), bought("c")))
    assert (outcome.level, outcome.subsystem.excluded) == ("c", False)


@pytest.mark.parametrize(
    "subsystem",
    [mechanical(), {"id": "IN", "series": [mechanical()]}, parallel(mechanical("A"), mechanical("B"))],
)
def test_a_function_of_excluded_subsystems_is_met_with_no_level(project, subsystem):
    outcome = project.one(subsystem, mplr="e")
    assert (outcome.level, outcome.function.met, outcome.codes) == (None, True, set())
    assert steps_of(outcome.function.chain) == [("Series", "Every subsystem is excluded", "fault exclusion")]


def test_the_parts_of_an_excluded_subsystem_may_show_that_it_is_mechanical(project):
    project.record(
        "components/c.md", id="CP", technology="mechanical", tasks=[{"task": "Grease", "interval": "Weekly"}]
    )
    outcome = project.one(
        mechanical(technology=None, tasks=None, safety_factor=1.5, channel=[{"component": "CP"}])
    )
    assert (
        outcome.function.met,
        outcome.subsystem.kind,
        outcome.part.excluded,
        outcome.part.component.id,
    ) == (True, "excluded", True, "CP")
    assert (outcome.part.channel, outcome.part.position, outcome.part.failure_rate, outcome.part.dc) == (
        "channel",
        0,
        0,
        0,
    )
    assert steps_of(outcome.subsystem) == [
        ("Fault exclusion", "Purely mechanical, safety factor 1.5, maintained as the manual says", "left out")
    ]
    assert project.one(mechanical(channel=[{"name": "Rod"}])).function.met


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fault_exclusion": True}, "needs a justification."),
        ({"technology": None}, "mechanical"),
        ({"technology": "hydraulic", "channel": [{"name": "Rod", "technology": "mechanical"}]}, "mechanical"),
        ({"channel": [{"name": "Hose", "technology": "hydraulic"}]}, "mechanical"),
        ({"channel": [{"name": "ECU", "complex": True}]}, "mechanical"),
        ({"safety_factor": None}, "safety_factor"),
        ({"safety_factor": 1}, "safety_factor"),
        ({"tasks": None}, "maintenance task"),
        ({"tasks": [{"task": "Look", "interval": "TBD"}]}, "maintenance task"),
    ],
)
def test_an_exclusion_that_lacks_a_condition_has_no_level(project, change, words):
    outcome = project.one(mechanical(**change), bought("e"))
    assert (outcome.level, outcome.function.met, outcome.key_at("invalid-fault-exclusion")) == (
        None,
        False,
        "fault_exclusion",
    )
    assert words in outcome.finding("invalid-fault-exclusion").message
    assert not project.one(mechanical(**change)).function.met


@pytest.mark.parametrize(
    ("subsystem", "key"),
    [
        ({"id": "SS"}, "id"),
        ({"id": "SS", "fault_exclusion": "TODO"}, "id"),
        (design(1) | bought("e"), "id"),
        (bought("e") | {"channel": [part()]}, "channel"),
        (design(1, technology="electronic"), "technology"),
        (bought("e") | {"ote": "warning"}, "ote"),
        (mechanical(test_rate=50), "test_rate"),
    ],
)
def test_a_subsystem_must_be_of_one_kind(project, subsystem, key):
    outcome = project.one(subsystem)
    assert (outcome.level, outcome.function.met, outcome.key_at("invalid-subsystem")) == (None, False, key)


def test_a_function_without_subsystems_is_not_met(project):
    outcome = project.one(mplr="a")
    assert (outcome.function.met, outcome.function.advice, outcome.function.chain.steps) == (False, None, ())
    assert "has no subsystems" in outcome.finding("level-not-met").message


@pytest.mark.parametrize(("level", "met"), [("b", False), ("c", True), ("d", True)])
def test_the_verdict(project, level, met):
    outcome = project.one(bought(level), mplr="c")
    assert (outcome.function.met, outcome.assessment.has_errors) == (met, not met)
    if not met:
        assert "SF needs c and achieves b." in outcome.finding("level-not-met").message
        assert (outcome.finding("level-not-met").record, outcome.key_at("level-not-met")) == (
            "SF",
            "subsystems",
        )


def test_untagged_parts_of_different_names_get_no_warning(project):
    assert project.one(parallel(design(1, id="A"), design(1, id="B"))).codes == set()


def test_an_excluded_subsystems_part_cannot_contradict_its_component(project):
    project.record("components/c.md", id="CP", technology="hydraulic")
    outcome = project.one(mechanical(channel=[{"component": "CP", "technology": "mechanical"}]))
    assert (outcome.function.met, outcome.key_at("invalid-part")) == (False, "technology")
    (channel,) = outcome.subsystem.channels
    assert (channel.key, str(channel.title), channel.failure_rate) == ("channel", "Parts", 0)
    assert (str(outcome.part.mttfd_working), str(outcome.part.dc_working)) == ("Fault exclusion", "")


def test_a_machine_that_cannot_be_read_earns_nothing(project):
    outcome = project.one(bought("e"), "ABSENT")
    function = outcome.function
    assert (
        function.id,
        function.chain.id,
        function.chain.kind,
        function.mplr,
        function.mpla,
        function.met,
    ) == ("SF", "SF", "invalid", None, None, False)
    assert (outcome.machine.id, outcome.machine.tables.own, outcome.errors) == (
        "m",
        {},
        {"unknown-reference"},
    )


def test_by_table_the_other_rating_sums_without_counting(project):
    chain = project.one(*series_of("dddd", pfhd="2e-7")).function.chain
    assert (chain.level, chain.other_level) == ("c", "d")
    assert "2 at d, where more than 3" in steps_of(project.one(*series_of("dd")).function.chain)[0][1]


@pytest.mark.parametrize(
    ("subsystem", "words"),
    [({"id": "SS"}, "says nothing"), (design(1) | bought("e"), "has category and declared")],
)
def test_a_subsystem_of_no_kind_or_two_says_which(project, subsystem, words):
    outcome = project.one(subsystem)
    assert (outcome.subsystem.kind, words in outcome.finding("invalid-subsystem").message) == (
        "invalid",
        True,
    )


@pytest.mark.parametrize(
    ("second", "shared"),
    [({"component": "works/200", "use_case": 2}, True), ({"component": "works/400"}, False)],
)
def test_two_use_cases_of_one_untagged_device_are_a_common_cause(project, second, shared):
    project.write("components/works.xml", LIBRARY)
    first = {"id": "A", "component": "works/200", "use_case": 1}
    outcome = project.one(parallel(first, {"id": "B", **second}))
    assert any("the component works/200 (" in f.message for f in outcome.findings) == shared
    assert (outcome.level is None) == shared


def test_two_untagged_devices_of_one_library_are_no_common_cause(project):
    project.write("components/works.xml", LIBRARY)
    first, second = (single({"component": f"works/{device}"}, id=f"S{device}") for device in (300, 500))
    assert project.one(parallel(first, second)).errors == set()
