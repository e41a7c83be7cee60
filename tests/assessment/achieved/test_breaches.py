"""What a case says against its level counts, and what the standard allows is not refused."""

from fractions import Fraction

import pytest

from cases import bought, design, parallel, part, single, steps_of


def ecu(level=None, tag=None):
    software = level and {"level": level, "source": "Assessment"}
    return part("ECU", tag=tag, dc=99, software=software, complex=None if level else True)


WIRED = part("Relay", dc=99)


class TestSoftware:
    @pytest.mark.parametrize(
        ("subsystem", "level"),
        [
            (design(2, channel=[ecu("b")]), "b"),
            (design(2, channel=[ecu("e")]), "d"),
            (design(2, channel=[ecu("QM")]), None),
            (design(2, channel=[ecu("c"), ecu("a")]), "a"),
            (design(2, test_channel=[ecu("b")]), "b"),
            (design(2, channel=[ecu()]), "d"),
            (design(4, channel=[ecu("b")], second_channel=[ecu("c")]), "c"),
            (design(4, channel=[ecu("c")], second_channel=[ecu("QM")]), "c"),
            (design(4, channel=[ecu("QM")], second_channel=[WIRED]), "e"),
            (design(4, channel=[ecu("b")], second_channel=[ecu()]), "b"),
            (design(4, channel=[ecu("b"), ecu()], second_channel=[ecu("c"), ecu()]), "b"),
            (design(4, channel=[ecu()], second_channel=[ecu()]), "e"),
            (design(4, channel=[ecu("c"), WIRED], second_channel=[ecu("b")]), "c"),
        ],
    )
    @pytest.mark.parametrize("rating", ["table", "pfhd"])
    def test_a_stated_software_level_caps_the_subsystem(self, project, subsystem, level, rating):
        project.machine(rating=rating)
        outcome = project.one(subsystem, mplr="QM")
        assert (outcome.level, outcome.subsystem.other_level, outcome.function.met, outcome.codes) == (
            level,
            level,
            True,
            set(),
        )

    def test_the_cap_is_a_step_only_where_it_bites(self, project):
        assert steps_of(project.one(design(2, channel=[ecu("b")])).subsystem)[-1] == (
            "Cap by software",
            "The software has level b",
            "b",
        )
        assert steps_of(project.one(design(2, channel=[ecu("d")])).subsystem)[-1][0] == "Level by table"

    def test_the_worse_channel_is_a_warning(self, project):
        outcome = project.one(design(3, channel=[ecu("b")], second_channel=[WIRED]), mplr="d")
        assert (outcome.function.met, outcome.codes) == (True, {"software-evidence"})
        assert outcome.finding("software-evidence").message.endswith("It has b.")

    @pytest.mark.parametrize(
        ("ours", "level", "codes"), [("d", "b", {"ignored-value"}), ("b", "b", set()), ("a", "a", set())]
    )
    def test_a_use_cannot_raise_its_components_level(self, project, ours, level, codes):
        project.record("components/c.md", id="CP", mttfd=100, software={"level": "b", "source": "Report"})
        outcome = project.one(design(2, channel=[ecu(ours) | {"component": "CP"}]))
        assert (outcome.level, outcome.codes) == (level, codes)
        assert not codes or outcome.key_at("ignored-value") == "software"

    def test_a_level_stated_in_one_use_caps_those_that_state_none(self, project):
        project.function(single(ecu("b", "A1"), ecu("c", "A1"), id="S1"), id="OTHER")
        assert project.one(design(2, channel=[ecu(None, "A1")])).level == "b"
        assert project.one(design(2, channel=[ecu("d", "A1")])).level == "d"

    def test_it_caps_a_bought_in_unit_too(self, project):
        project.record("components/c.md", id="CP", declared=bought("d")["declared"], software={"level": "b"})
        assert project.one({"id": "SS", "component": "CP"}).level == "b"

    def test_the_advice_names_the_software(self, project):
        advice = project.one(design(2, channel=[ecu("b")]), mplr="d").function.advice
        assert [(str(change.text), change.part) for change in advice.changes] == [
            ("Software of ECU from level b to d gives d", ("channel", 0))
        ]


class TestTiming:
    @pytest.mark.parametrize("mplr", ["QM", "c"])
    def test_a_response_that_is_too_slow_removes_the_level(self, project, mplr):
        outcome = project.one(design(1), mplr=mplr, response_time="1 s", process_safety_time="1 s")
        assert (outcome.level, outcome.function.met, outcome.errors) == (
            None,
            False,
            {"response-time", "level-not-met"},
        )
        assert (outcome.key_at("response-time"), outcome.subsystem.level) == ("response_time", "c")
        assert steps_of(outcome.function.chain)[-1] == (
            "Response time",
            "1 s is not under the process safety time, 1 s",
            "no level",
        )
        advice = outcome.function.advice
        assert (advice.limiting, advice.changes, "too slowly" in str(advice.remark)) == (("SF",), (), True)

    def test_no_waiver_sets_that_aside(self, project):
        waiver = {"code": "response-time", "justification": "It is slow on purpose"}
        assert not project.one(
            design(1), response_time="2 s", process_safety_time="1 s", waivers=[waiver]
        ).function.met

    @pytest.mark.parametrize(
        ("rate", "interval", "reaction", "level", "codes"),
        [
            (100, "10 s", "100 ms", "d", set()),
            (100, "10 s", None, "d", set()),
            (100, "100 ms", None, "d", set()),
            (100, "10 s", "1 s", "d", {"response-time"}),
            (99, "10 s", "100 ms", None, {"diagnostics-too-slow"}),
            ("continuous", "10 s", "100 ms", None, {"diagnostics-too-slow"}),
            (10, "800 ms", "100 ms", "d", set()),
            (None, "800 ms", "100 ms", "d", set()),
            (10, "900 ms", "100 ms", None, {"category-not-met", "diagnostics-too-slow"}),
            (10, None, "100 ms", None, {"category-not-met"}),
            (10, "100 ms", None, None, {"category-not-met", "timing-not-given"}),
        ],
    )
    def test_100_tests_per_demand_or_the_timing(self, project, rate, interval, reaction, level, codes):
        subsystem = design(2, test_rate=rate, diagnostic_interval=interval, fault_reaction_time=reaction)
        outcome = project.one(subsystem, process_safety_time="1 s")
        assert (outcome.level, outcome.codes - {"level-not-met"}) == (level, codes)
        assert all(f.function == "SF" for f in outcome.findings if f.code in codes - {"category-not-met"})

    def test_the_working_says_which_of_the_two_holds(self, project):
        timed = {"diagnostic_interval": "2 s", "fault_reaction_time": "1 s"}
        by_rate = project.one(design(2, test_rate=100, **timed), process_safety_time="2 s").subsystem
        assert (
            "Time to find a fault and react",
            "3 s is not under the process safety time, but the test rate is enough",
            "by test rate",
        ) in steps_of(by_rate)
        for rate, words in ((2, "within the process safety time"), (25, "25 times per demand")):
            outcome = project.one(design(2, test_rate=rate, **timed), process_safety_time="4 s")
            assert str(outcome.subsystem.conditions[-1].text).endswith(words)

    def test_timing_that_serves_one_function_does_not_serve_another(self, project):
        project.record(
            "subsystems/s.md", **design(2, test_rate=2, diagnostic_interval="1 s", fault_reaction_time="1 s")
        )
        project.function("SS", id="OTHER")
        outcome = project.one("SS", process_safety_time="3 s")
        assert (
            outcome.level,
            outcome.machine.functions["OTHER"].mpla,
            outcome.finding("category-not-met").function,
        ) == ("d", None, "OTHER")

    def test_a_standby_channel_may_be_tested_daily(self, project):
        project.record("subsystems/s.md", **design(3, diagnostic_interval="24 h"))
        project.function("SS", id="OTHER")
        outcome = project.one("SS", fail_operational=True)
        assert (outcome.level, outcome.key_at("standby-test"), outcome.finding("standby-test").function) == (
            "d",
            "diagnostic_interval",
            "SF",
        )
        assert (
            outcome.machine.functions["OTHER"].mpla,
            outcome.finding("diagnostics-too-slow").function,
        ) == (None, "OTHER")


@pytest.mark.parametrize(
    ("subsystems", "lone"),
    [
        ([design("B")], "SS"),
        ([design(3), {"id": "IN", "series": [design(1, id="A")]}, design("B", id="B")], "A, B"),
        ([design(3), bought("d", "UNIT")], None),
        ([parallel(design(1, id="A"), design(1, id="B"))], None),
    ],
)
def test_fail_operational_through_one_untested_channel(project, subsystems, lone):
    outcome = project.one(*subsystems, fail_operational=True)
    assert (outcome.function.met, outcome.codes) == (True, {"not-fault-tolerant"} if lone else set())
    if lone:
        assert (
            outcome.key_at("not-fault-tolerant"),
            f"in {lone} loses" in outcome.finding("not-fault-tolerant").message,
        ) == ("fail_operational", True)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"operator_switched": True, "ability_to_react": "AR3"}, None),
        ({"ability_to_react": "AR3"}, None),
        ({"operator_switched": False, "ability_to_react": "AR0"}, None),
        ({"operator_switched": True}, "operator_switched"),
        ({"operator_switched": True, "ability_to_react": "AR2"}, "operator_switched"),
        ({"ability_to_react": "AR2"}, "ability_to_react"),
    ],
)
def test_channels_or_branches_that_the_operator_switches(project, keys, key):
    for subsystem in (design(3, **keys), parallel(design(1, id="A"), design(1, id="B"), **keys)):
        outcome = project.one(subsystem)
        assert (outcome.level, outcome.key_at("operator-switching") if outcome.codes else None) == (
            None if key else "d",
            key,
        )


def test_only_two_channels_can_be_switched(project):
    assert project.one(design(1, operator_switched=True, ability_to_react="AR3")).level is None
    assert project.one(bought("d") | {"operator_switched": True}).level is None


@pytest.mark.parametrize(("ability", "level"), [("AR0", None), ("AR1", "d")])
def test_a_warning_does_not_serve_an_operator_who_cannot_react(project, ability, level):
    subsystem = design(2, ote="warning", operator_reaction="Ten seconds", ability_to_react=ability)
    assert project.one(subsystem, mplr="d").level == level


@pytest.mark.parametrize(
    ("declared", "level", "tables"),
    [
        ({"sil": 4}, "e", set()),
        ({"sil": "SIL 4", "pl": "d"}, "d", set()),
        ({"sil": 4, "asil": "B"}, "c", {"declared"}),
    ],
)
def test_sil_4_gives_e(project, declared, level, tables):
    outcome = project.one(bought(None, **declared))
    assert (outcome.level, outcome.codes, {cell.table for cell in outcome.subsystem.basis}) == (
        level,
        set(),
        tables,
    )
    assert "SIL 4" in str(outcome.subsystem.steps[0].working)


def test_qm_is_met_with_no_subsystem_but_not_with_a_faulty_one(project):
    outcome = project.one(mplr="QM")
    assert (outcome.function.met, outcome.level, outcome.codes) == (True, None, set())
    assert not project.one(parallel(bought("c", "A"), design(1, 5, id="B")), mplr="QM").function.met


class TestHsr:
    def hydraulic(self, met, aside="", category="2M", **keys):
        hsr = {"met": dict.fromkeys(met, "So"), "not_applicable": dict.fromkeys(aside, "No bearing")}
        return design(category, hsr=hsr, **keys)

    @pytest.mark.parametrize(("aside", "warned"), [("ABCE", False), ("ABCD", False), ("ABCDE", True)])
    def test_over_half_the_points_set_aside(self, project, aside, warned):
        outcome = project.one(self.hydraulic("FGHI", aside, dc=None))
        assert outcome.codes == ({"hsr-in-doubt"} if warned else set())
        assert not warned or (
            outcome.key_at("hsr-in-doubt"),
            "sets 60 of" in outcome.finding("hsr-in-doubt").message,
        ) == ("hsr", True)

    @pytest.mark.parametrize(
        ("met", "category", "warned"), [("ABCE", "2M", True), ("ABCD", "2M", False), ("A", 2, False)]
    )
    def test_a_parts_own_dc_beside_a_score_under_50(self, project, met, category, warned):
        channel = [part("Valve", dc=99, technology="hydraulic", well_tried="So"), part("ECU", dc=99)]
        channel.append(part("Hose", mttfd=9000, technology="hydraulic", well_tried="So"))
        outcome = project.one(self.hydraulic(met, category=category, channel=channel))
        assert outcome.codes == ({"hsr-in-doubt"} if warned else set())
        assert not warned or outcome.finding("hsr-in-doubt").message.endswith("claimed for: Valve.")

    @pytest.mark.parametrize(
        ("reason", "score", "warned"),
        [
            ("Not applicable: spring-applied", 100, False),
            ("n/a", 80, False),
            ("Not met: there is no room", 80, True),
            ("to be confirmed", 80, True),
        ],
    )
    def test_what_sets_a_criterion_aside(self, project, reason, score, warned):
        subsystem = self.hydraulic("ABCEFGHI", dc=None)
        subsystem["hsr"]["not_applicable"] = {"D": reason}
        outcome = project.one(subsystem)
        assert (outcome.subsystem.hsr.total, outcome.codes) == (
            score,
            {"claim-not-counted"} if warned else set(),
        )
        assert not warned or outcome.key_at("claim-not-counted") == "D"


@pytest.mark.parametrize(
    ("text", "dc"),
    [
        ("Not monitored", 0),
        ("Not implemented yet", 0),
        ("to be confirmed", 90),
        ("n/a", 90),
        ("Feedback", 90),
    ],
)
def test_a_dc_whose_justification_denies_it(project, text, dc):
    outcome = project.one_part(dc=90, dc_justification=text)
    assert (outcome.part.dc, "claim-not-counted" in outcome.codes) == (dc, dc == 0)
    assert dc or outcome.key_at("claim-not-counted") == "dc_justification"
    assert project.one_part(dc_justification=text).codes == set()


class TestBorderTolerance:
    @pytest.mark.parametrize(
        ("subsystem", "exact", "tolerant", "working"),
        [
            (design(1, 28.5), None, "c", "MTTFd 28.5 years is within 5 % under 30 years"),
            (design(1, 28.49), None, None, None),
            (design(1, 30), "c", "c", None),
            (design("B", 9.5), "a", "b", "MTTFd 9.5 years is within 5 % under 10 years"),
            (design("B", 2.85), None, "a", "MTTFd 2.85 years is within 5 % under 3 years"),
            (design("B", dc=58), "b", "b", None),
            (design(2, dc=57), None, "c", "DCavg 57 % is within 5 % under 60 %"),
            (design(2, dc=85.5), "c", "d", "DCavg 85.5 % is within 5 % under 90 %"),
            (design(2, 29, 90), "c", "d", "MTTFd 29 years is within 5 % under 30 years"),
            (design(3, dc=98), "d", "d", None),
            (design(4, dc=94.05), None, "e", "DCavg 94.05 % is within 5 % under 99 %"),
            (design(4, dc=94), None, None, None),
            (design(4, dc=88), None, None, None),
            (
                design(4, second_channel=[part(mttfd=29, dc=99)]),
                None,
                "e",
                "MTTFd 29 years is within 5 % under 30 years",
            ),
            (
                design("2M", test_channel=[part(mttfd=29, technology="hydraulic", well_tried="So")]),
                None,
                "d",
                "The hydraulic parts' MTTFd 29 years is within 5 % under 30 years",
            ),
        ],
    )
    def test_each_use_is_a_warning_and_a_step(self, project, subsystem, exact, tolerant, working):
        assert (project.one(subsystem).level, "border-tolerance" in project.assess().codes) == (exact, False)
        project.machine(border_tolerance=True)
        outcome = project.assess()
        shown = [
            str(step.working) for step in outcome.subsystem.steps if str(step.label) == "Border tolerance"
        ]
        assert (outcome.level, shown) == (tolerant, [working] if working else [])
        if working:
            assert (
                outcome.key_at("border-tolerance"),
                working in outcome.finding("border-tolerance").message,
            ) == ("category", True)

    def test_the_pfhd_is_that_of_the_real_figures(self, project):
        def pfhd(category, mttfd, dc):
            return project.one(design(category, mttfd, dc)).subsystem.pfhd

        project.machine(border_tolerance=True)
        low, medium, high = pfhd(3, 100, 60), pfhd(3, 100, 90), pfhd(4, 100, 99)
        assert pfhd(3, 100, 87) == low + (medium - low) * Fraction(27, 30)
        assert pfhd(4, 100, 96) == medium + (high - medium) * Fraction(6, 9)
        assert (pfhd(3, 100, 58), pfhd(3, 100, 96)) == (low, medium)
        assert pfhd(4, 29, 99) == pfhd(4, 30, 99) * Fraction(30, 29)

    def test_the_working_names_the_bands_that_were_counted(self, project):
        project.machine(border_tolerance=True)
        assert (
            str(project.one(design(2, 29, 86)).subsystem.steps[-1].working)
            == "Category 2, MTTFd high, DCavg medium"
        )
        assert any(
            str(step.working).endswith(" × 30 / 29") for step in project.one(design(4, 29)).subsystem.steps
        )


def test_the_working_says_where_there_is_no_column_to_interpolate_to(project):
    project.machine(interpolate_dc=True)
    first, second = [
        step for step in steps_of(project.one(design(3, 20, 95)).subsystem) if step[0].startswith("PFHd")
    ]
    assert second == ("PFHd not interpolated", "The next column, 4, has no value at 20 years", first[2])
