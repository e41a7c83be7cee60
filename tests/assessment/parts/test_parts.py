from fractions import Fraction

import pytest

from cases import bought, design, part

NO_LEVEL = {"invalid-part", "level-not-met"}


@pytest.mark.parametrize(
    ("data", "years", "working"),
    [
        ({"mttfd": 150}, 150, "As given"),
        ({"mttf": 50}, 100, "MTTF 50 years / 50 % dangerous"),
        ({"mtbf": 60, "dangerous": 75}, 80, "MTBF 60 years / 75 % dangerous"),
        ({"mttf": 50, "dangerous": 20}, 250, "MTTF 50 years / 20 % dangerous"),
        ({"mttf": 50, "dangerous": 50, "source": None}, 100, "MTTF 50 years / 50 % dangerous"),
        ({"mttf": 50, "dangerous": "1 %"}, 5000, "MTTF 50 years / 1 % dangerous"),
        ({"lambda_d": "1000 FIT"}, Fraction(10**6, 8760), "1 / (λd 1.00e-6 × 8760)"),
        ({"b10d": 400000, "nop": 8000}, 500, "B10d 400000 / (0.1 × nop 8000)"),
        ({"b10": 100000, "nop": 8000}, 250, "B10 100000 / 50 % dangerous / (0.1 × nop 8000)"),
        (
            {"b10": 100000, "dangerous": 100, "nop": 8000},
            125,
            "B10 100000 / 100 % dangerous / (0.1 × nop 8000)",
        ),
        ({"typical": "Mechanical", "nop": 10}, 150, "Typical (mechanical)"),
        ({"typical": "hydraulic"}, 150, "Typical (hydraulic)"),
        ({"typical": "hydraulic", "nop": 10}, 1200, "Typical (hydraulic) at nop 10"),
        ({"typical": "no data"}, 10, "Typical (no data)"),
        (
            {"typical": "emergency-stop", "nop": 100},
            10000,
            "Typical (emergency stop) B10d 100000 / (0.1 × nop 100)",
        ),
    ],
)
def test_each_way_to_give_a_lifetime(project, data, years, working):
    outcome = project.one_part(**data)
    assert (outcome.part.mttfd, str(outcome.part.mttfd_working)) == (years, working)
    assert outcome.codes <= {"missing-source"}


@pytest.mark.parametrize(
    ("nop", "years"),
    [(1000000, 150), (999999, 300), (500000, 300), (499999, 600), (250000, 600), (249999, 1200)],
)
def test_typical_hydraulic_borders(project, nop, years):
    assert project.one_part(typical="hydraulic", nop=nop).part.mttfd == years


@pytest.mark.parametrize(
    ("kind", "b10d"),
    [
        ("pneumatic", 20e6),
        ("relay-small-load", 20e6),
        ("relay-nominal-load", 4e5),
        ("proximity-switch-small-load", 20e6),
        ("proximity-switch-nominal-load", 4e5),
        ("contactor-small-load", 20e6),
        ("contactor-nominal-load", 1.3e6),
        ("position-switch", 20e6),
        ("switch-with-separate-actuator", 2e6),
        ("emergency-stop", 1e5),
    ],
)
def test_typical_b10d(project, kind, b10d):
    result = project.one_part(typical=kind, nop=1000).part
    assert (result.mttfd, result.t10d) == (b10d / 100, b10d / 1000)


def test_cycle_time_gives_the_operations(project):
    project.machine(days_per_year=200, hours_per_day=10)
    result = project.one_part(b10d="2e6", cycle_time="1 min").part
    nop = 200 * 10 * 60
    assert (result.mttfd, result.t10d) == (Fraction(2_000_000 * 10, nop), Fraction(2_000_000, nop))
    assert str(result.mttfd_working) == "B10d 2000000 / (0.1 × nop 120000 [2000 h × 3600 / 60 s])"


@pytest.mark.parametrize(
    ("data", "key", "words"),
    [
        ({"mttfd": None}, "name", "Part has no lifetime. Give one of mttfd, mttf, mtbf"),
        ({"fault_exclusion": "TODO"}, "name", "has no lifetime"),
        ({"mttfd": 100, "mttf": 50}, "name", "has mttfd and mttf."),
        ({"mttfd": 100, "fault_exclusion": "Solid"}, "name", "has mttfd and fault_exclusion."),
        ({"b10d": 1000}, "name", "needs nop or cycle_time"),
        ({"b10d": 1000, "cycle_time": 5}, "cycle_time", "needs days_per_year"),
        ({"b10d": 1000, "cycle_time": 5, "nop": 10}, "cycle_time", "both given"),
        ({"mttf": 50, "dangerous": 49, "source": None}, "dangerous", "needs a source"),
        ({"b10": 50, "nop": 2, "dangerous": 49, "source": "yes"}, "dangerous", "needs a source"),
        ({"mttf": 50, "dangerous": 0}, "dangerous", "fault_exclusion"),
        ({"typical": "hydralic"}, "typical", "Did you mean 'hydraulic'"),
        ({"dc_measure": "guessing"}, "dc_measure", "'guessing' is not one of: cyclic-test-stimulus"),
        ({"dc_measure": "indirect-monitoring"}, "dc_measure", "earns 90 to 99 %"),
        ({"dc_measure": "indirect-monitoring", "dc": 89}, "dc_measure", "earns 90 to 99 %"),
        ({"dc_measure": "sequence-temporal", "dc": 61}, "dc_measure", "earns at most 60 %"),
        ({"dc_measure": "manual-inspection", "dc": 60}, "dc_measure", "earns at most 0 %"),
        ({"failure_modes": [{"name": "A", "share": 100}], "dc": 0}, "failure_modes", "Keep one"),
        (
            {"failure_modes": [{"name": "A", "share": 100}], "dc_measure": "process"},
            "failure_modes",
            "Keep one",
        ),
        (
            {"failure_modes": [{"name": "A", "share": 60}, {"name": "B", "share": 41}]},
            "failure_modes",
            "add up to 101 %",
        ),
    ],
)
def test_unusable_part_data_earn_no_level(project, data, key, words):
    outcome = project.one_part(**data)
    assert (outcome.level, outcome.errors, outcome.key_at("invalid-part")) == (None, NO_LEVEL, key)
    assert words in outcome.finding("invalid-part").message
    assert outcome.finding("invalid-part").record == "SS"
    assert outcome.part.dc == 0


def test_one_part_without_data_leaves_the_channel_without_a_figure(project):
    outcome = project.one(design("B", channel=[part("Good"), part("Bad", mttfd=None)]))
    assert (outcome.subsystem.mttfd, outcome.subsystem.channels[0].mttfd, outcome.level) == (None, None, None)
    assert [each.failure_rate for each in outcome.subsystem.parts] == [Fraction(1, 100), 0]
    assert (outcome.subsystem.category, outcome.subsystem.channels[0].failure_rate) == ("B", Fraction(1, 100))


def test_a_dangerous_share_is_not_applied_twice(project):
    outcome = project.one_part(b10d=400000, nop=8000, dangerous=20)
    assert (outcome.part.mttfd, outcome.key_at("ignored-value")) == (500, "dangerous")


def test_an_excluded_part_counts_in_no_sum(project):
    outcome = project.one(
        design(1, channel=[part(mttfd=50, well_tried="Proven"), part("Hose", fault_exclusion="Sleeved")])
    )
    hose = outcome.subsystem.parts[1]
    assert (outcome.subsystem.mttfd, outcome.level, outcome.codes) == (50, "c", set())
    assert (hose.excluded, hose.mttfd, hose.dc, hose.failure_rate, hose.t10d) == (True, None, 0, 0, None)
    assert (hose.channel, hose.position, str(hose.mttfd_working), str(hose.dc_working)) == (
        "channel",
        1,
        "Fault exclusion",
        "",
    )


def test_a_fault_exclusion_needs_a_justification(project):
    outcome = project.one_part(fault_exclusion=True)
    assert (outcome.level, outcome.key_at("invalid-fault-exclusion")) == (None, "fault_exclusion")


MODES = [
    {"name": "Open", "share": 40, "detected": True},
    {"name": "Drift", "share": 20, "detected": "50 %"},
    {"name": "Stuck", "share": 20},
    {"name": "Low", "share": 10, "dangerous": False, "detected": True},
    {"name": "Burst", "share": 10, "fault_exclusion": "Proof-tested", "detected": True},
]


@pytest.mark.parametrize(
    ("data", "dc", "working"),
    [
        ({}, 0, "None claimed"),
        ({"dc": 75}, 75, "As given"),
        ({"dc": 99}, 99, "As given"),
        ({"dc": 99.5}, 99, "As given; counted as 99 %"),
        ({"dc_measure": "Direct monitoring"}, 99, "By direct monitoring"),
        ({"dc_measure": "direct-monitoring", "dc": 100}, 99, "By direct monitoring; counted as 99 %"),
        ({"dc_measure": "direct-monitoring", "dc": 70}, 70, "By direct monitoring"),
        ({"dc_measure": "indirect-monitoring", "dc": 90}, 90, "By indirect monitoring (90 to 99 %)"),
        ({"dc_measure": "indirect-monitoring", "dc": 99}, 99, "By indirect monitoring (90 to 99 %)"),
        ({"failure_modes": MODES}, Fraction(50, 80) * 100, "Detected 50 % / dangerous 80 %"),
        (
            {"failure_modes": [{"name": "Low", "share": 100, "dangerous": False}]},
            0,
            "No dangerous failure mode remains to be detected",
        ),
    ],
)
def test_each_way_to_give_a_dc(project, data, dc, working):
    outcome = project.one_part(**data)
    assert (outcome.part.dc, str(outcome.part.dc_working), outcome.codes) == (dc, working, set())


@pytest.mark.parametrize(
    ("measure", "dc"),
    [
        ("cyclic-test-stimulus", 90),
        ("cross-monitoring-dynamic", 90),
        ("cross-monitoring-high-quality", 99),
        ("some-characteristics", 60),
        ("sequence-temporal", 60),
        ("sequence-temporal-logical", 90),
        ("start-up-self-test", 90),
        ("dynamic-principle", 99),
        ("redundant-shut-off", 99),
        ("shuttle-valve", 99),
        ("mechanical-linkage", 99),
        ("manual-inspection", 0),
    ],
)
def test_named_measures(project, measure, dc):
    assert project.one_part(dc_measure=measure).part.dc == dc


def test_failures_that_no_mode_accounts_for_are_undetected(project):
    outcome = project.one_part(failure_modes=[{"name": "Open", "share": 30, "detected": True}])
    assert (outcome.part.dc, outcome.key_at("failure-modes-incomplete")) == (30, "failure_modes")
    assert "add up to 30 %" in outcome.finding("failure-modes-incomplete").message


def test_an_excluded_failure_mode_needs_a_justification(project):
    outcome = project.one_part(failure_modes=[{"name": "Burst", "share": 100, "fault_exclusion": "yes"}])
    assert (outcome.level, outcome.key_at("invalid-fault-exclusion")) == (None, "fault_exclusion")


class TestComponents:
    def use(self, project, component, **use):
        project.record("components/c.md", id="CP", title="Valve", **component)
        return project.one(design("B", channel=[{"component": "CP", **use}]))

    def test_the_part_adds_what_depends_on_the_use(self, project):
        component = {"b10d": 400000, "cycle_time": 5, "dc_measure": "direct-monitoring", "source": "Sheet"}
        result = self.use(project, component, nop=8000, dc=60, qty=2, source="Count").part
        assert (result.mttfd, result.dc, result.failure_rate) == (500, 60, Fraction(2, 500))
        assert (result.part.label, result.part.source.text, result.component.id) == (
            "Valve",
            "Sheet; Count",
            "CP",
        )
        assert (result.part.dc_measure, result.channel, result.position) == (None, "channel", 0)

    def test_a_justification_adds_to_the_components_dc(self, project):
        assert (
            self.use(project, {"mttfd": 20, "dc": 90}, dc_justification="Compared", name="Mine").part.dc == 90
        )

    def test_failure_modes_replace_the_components_dc(self, project):
        modes = [{"name": "Stuck", "share": 100}]
        outcome = self.use(project, {"mttfd": 20, "dc": 90}, failure_modes=modes)
        assert (outcome.part.dc, outcome.errors) == (0, set())

    @pytest.mark.parametrize(("theirs", "ours"), [("yes", "TODO"), ("TODO", "yes"), ("yes", "yes")])
    def test_two_empty_sources_do_not_make_one(self, project, theirs, ours):
        outcome = self.use(project, {"mttf": 20, "source": theirs}, dangerous=10, source=ours)
        assert outcome.level is None

    @pytest.mark.parametrize(
        ("component", "use", "key"),
        [
            ({"mttfd": 20}, {"mttfd": 200}, "mttfd"),
            ({"mttfd": 20, "technology": "electronic"}, {"technology": "electrical"}, "technology"),
            ({"mttfd": 20}, {"mttf": 200}, "component"),
            ({"fault_exclusion": "Solid"}, {"mttfd": 5}, "component"),
        ],
    )
    def test_a_part_cannot_contradict_its_component(self, project, component, use, key):
        outcome = self.use(project, component, **use)
        assert (outcome.level, outcome.key_at("invalid-part")) == (None, key)

    def test_a_part_may_repeat_or_complete_its_component(self, project):
        assert self.use(project, {"mttfd": 20}, mttfd=20, technology="hydraulic").level == "b"

    def test_a_part_cannot_deny_that_its_component_is_complex(self, project):
        assert self.use(project, {"mttfd": 20, "complex": True}, complex=False).part.part.complex
        assert self.use(project, {"mttfd": 20}, complex=True).part.part.complex

    @pytest.mark.parametrize(
        ("theirs", "ours", "years"), [(5, 10, 5), (10, 5, 5), (None, 7, 7), (7, None, 7)]
    )
    def test_the_shorter_mission_time_holds(self, project, theirs, ours, years):
        assert (
            self.use(project, {"mttfd": 20, "mission_time": theirs}, mission_time=ours).part.part.mission_time
            == years
        )

    def test_one_use_may_be_excluded_and_still_wears(self, project):
        outcome = self.use(project, {"b10d": 1000}, fault_exclusion="Guided contacts", nop=500)
        assert (outcome.part.excluded, outcome.part.t10d, outcome.part.component.id, outcome.errors) == (
            True,
            2,
            "CP",
            set(),
        )
        assert self.use(project, {"b10d": 1000}, fault_exclusion="Guided contacts").errors == set()

    def test_a_bought_in_subsystem_is_not_a_part(self, project):
        outcome = self.use(project, {"declared": bought("d")["declared"]}, mttfd=100, tag="A1")
        assert (outcome.level, outcome.key_at("invalid-part")) == (None, "component")


@pytest.mark.parametrize(
    ("typical", "years"), [("pneumatic", Fraction(20_000_000 * 10, 120_000)), ("hydraulic", 1200)]
)
def test_a_typical_value_with_a_cycle_time(project, typical, years):
    project.machine(days_per_year=200, hours_per_day=10)
    assert project.one_part(typical=typical, cycle_time=60).part.mttfd == years


def test_b10_with_a_cycle_time(project):
    project.machine(days_per_year=200, hours_per_day=10)
    assert project.one_part(b10=600000, cycle_time=60).part.t10d == Fraction(2 * 600000, 120000)


def test_an_excluded_use_of_a_typical_component_keeps_its_tasks(project):
    project.record("components/c.md", id="CP", typical="emergency-stop", tasks=[{"task": "Press"}])
    result = project.one_part(
        component="CP", fault_exclusion="Guided", nop=10000, tasks=[{"task": "Look"}]
    ).part
    assert (result.t10d, [task.task for task in result.part.tasks]) == (10, ["Press", "Look"])


def test_two_lifetimes_give_no_figure(project):
    outcome = project.one_part(mttfd=100, mttf=50)
    (channel,) = outcome.subsystem.channels
    assert (outcome.part.mttfd, str(outcome.part.mttfd_working), channel.key, str(channel.title)) == (
        None,
        "",
        "channel",
        "Functional channel",
    )
