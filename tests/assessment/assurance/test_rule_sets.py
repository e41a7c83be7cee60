"""Rule set 2 only adds checks."""

import pytest

from cases import CCF_65, YES_65, bought, design, graph, hazard, mechanical, parallel, part, single, use


def tagged(tag, **keys):
    lifetime = {} if keys.keys() & {"b10", "b10d", "mttf", "fault_exclusion"} else {"mttfd": "100 years"}
    return part(f"Part {tag or 0}", tag=tag, **lifetime | keys)


def checked(category=2, **keys):
    return design(
        category, **{"channel": [tagged("Y1", dc=90)], "test_channel": [tagged("Y2")], "ccf": YES_65} | keys
    )


def unit(level, name):
    return bought(level, name) | {"tag": name}


def reduced(**keys):
    reduction = {"hazard": "HZ", "kind": "countering", "measure": "The lever"}
    reduction |= {"independence": "yes, own supply", "positive_disable": "yes, park brake"} | keys
    return {"hazards": [hazard(graph("S3", "F2", "P2"))], "reductions": [reduction]}


# For each key that earns credit: a function that is met only with it.
CLAIMS = {
    "emc": lambda text: ([checked(ccf=YES_65 | {"emc": text})], {}),
    "well_tried": lambda text: ([design(1, channel=[tagged("Y1", well_tried=text)])], {}),
    "A": lambda text: (
        [
            checked(
                category="2M",
                channel=[tagged("Y1", technology="hydraulic", well_tried="yes, proven")],
                hsr={"met": {"A": text, **dict.fromkeys("BCD", "yes, so")}},
            )
        ],
        {},
    ),
    "part's fault_exclusion": lambda text: ([single(tagged("Y1", fault_exclusion=text))], {}),
    "mode's fault_exclusion": lambda text: (
        [
            checked(
                channel=[
                    tagged(
                        "Y1",
                        failure_modes=[
                            {"name": "Open", "share": 50, "detected": True, "detection": "Range check"},
                            {"name": "Short", "share": 50, "fault_exclusion": text},
                        ],
                    )
                ]
            )
        ],
        {},
    ),
    "subsystem's fault_exclusion": lambda text: ([mechanical(fault_exclusion=text)], {}),
    "independence": lambda text: (
        [parallel(unit("c", "A"), unit("c", "B"), independence=text, ccf=YES_65)],
        {},
    ),
    "internal_redundancy": lambda text: (
        [
            design(
                3,
                ccf=YES_65,
                channel=[tagged("A1", dc=90, internal_redundancy=text)],
                second_channel=[tagged("A1", dc=90)],
            )
        ],
        {},
    ),
    "operator_reaction": lambda text: ([checked(ote="warning", operator_reaction=text)], {"mplr": "d"}),
    "muting_assessment": lambda text: ([unit("a", "A")], {"mutes": ["MUTED"], "muting_assessment": text}),
    "reduction's independence": lambda text: ([unit("d", "A")], reduced(independence=text)),
    "positive_disable": lambda text: ([unit("d", "A")], reduced(positive_disable=text)),
}


@pytest.mark.parametrize("key", CLAIMS)
@pytest.mark.parametrize(
    ("rule_set", "text", "met", "code"),
    [
        (2, "yes, see report 7", True, None),
        (2, "See report 7", False, "claim-not-counted"),
        (1, "See report 7", True, None),
        (1, "Not tested yet", False, "claim-not-counted"),
    ],
)
def test_every_claim_needs_its_yes_under_rule_set_2(project, key, rule_set, text, met, code):
    project.machine(rule_set=rule_set)
    project.function(unit("e", "M"), id="MUTED", mplr="e")
    subsystems, function = CLAIMS[key](text)
    outcome = project.one(*subsystems, **function)
    assert outcome.function.met == met
    if code:
        finding = outcome.finding(code)
        assert (outcome.key_at(code), finding.message.startswith(f"{key.split()[-1]}: '{text}'")) == (
            key.split()[-1],
            True,
        )
        assert finding in outcome.machine.findings_on(outcome.function.function)
    else:
        assert outcome.codes - {"other-rating-misses"} == set()


@pytest.mark.parametrize(
    ("text", "points", "codes"),
    [
        ("yes, tested", (25, 25), (None, None)),
        ("Tested", (25, 0), (None, "claim-not-counted")),
        ("yes", (25, 25), ("unjustified-claim", "unjustified-claim")),
        ("x", (25, 0), ("unjustified-claim", "claim-not-counted")),
        ("yes, not tested", (25, 25), ("claim-in-doubt", "claim-in-doubt")),
        ("yes, TODO", (0, 0), ("claim-not-counted", "claim-not-counted")),
        ("partly", (0, 0), ("claim-not-counted", "claim-not-counted")),
        ("TODO", (0, 0), (None, "claim-not-counted")),
        ("no", (0, 0), (None, None)),
        ("no, one harness", (0, 0), (None, None)),
        ("non", (0, 0), ("claim-read-as-no", "claim-read-as-no")),
    ],
)
def test_each_kind_of_text_under_both_rule_sets(project, text, points, codes):
    for rule_set, earned, code in zip((1, 2), points, codes, strict=True):
        project.machine(rule_set=rule_set)
        outcome = project.one(single(tagged("Y1"), ccf={"emc": text}))
        assert (outcome.subsystem.ccf.total, outcome.codes) == (earned, {code} - {None})


@pytest.mark.parametrize(("text", "shown"), [("Tested", "'yes, Tested'."), ("x", "'yes, and the reason'.")])
def test_the_finding_shows_how_to_write_it(project, text, shown):
    project.machine(rule_set=2)
    assert (
        project.one(single(tagged("Y1"), ccf={"emc": text}))
        .finding("claim-not-counted")
        .message.endswith(shown)
    )


def test_a_claim_in_a_component_or_a_fitted_part_needs_its_yes_too(project):
    project.record(
        "../library/components/c.md", id="CP", mttfd="100 years", source="Sheet", well_tried="Proven"
    )
    project.function(design(1, channel=[use("Y1")]), folder="../library/functions")
    project.record("../n/machine.md", id="n", functions=["SF"], fitted=[{"tag": "Y1", "component": "CP"}])
    for own, record in (({}, "CP"), ({"well_tried": "Known"}, "m")):
        project.machine(rule_set=2, functions=["SF"], fitted=[{"tag": "Y1", "component": "CP", **own}])
        outcome = project.assess()
        assert [machine.functions["SF"].mpla for machine in outcome.assessment.machines] == [None, "c"]
        assert record in {
            finding.record for finding in outcome.findings if finding.code == "claim-not-counted"
        }


def test_a_machine_with_no_rule_set_is_on_set_1_with_a_note(project):
    project.machine(rule_set=None)
    outcome = project.one(design(3, ccf=CCF_65))
    note = outcome.finding("rule-set-1")
    assert (outcome.level, outcome.codes, note.severity, note.record) == ("d", {"rule-set-1"}, "note", "m")


@pytest.mark.parametrize(
    ("subsystem", "key"),
    [
        (single(tagged(None)), "name"),
        (single(tagged("TBD")), "tag"),
        *(
            (single(tagged(several)), "tag")
            for several in ("Y1, Y2", "Y1/Y2", "Y1 Y2", "Y1 and Y2", "Y1..Y3")
        ),
        (checked(test_channel=[tagged(None)]), "name"),
        (bought("d"), "id"),
        *((single(tagged(one)), None) for one in ("S1/13-14", "=A1+B2-K1", "1V4", "Y 1")),
        (single(tagged(None, fault_exclusion="yes, solid")), None),
        (mechanical(fault_exclusion="yes, solid"), None),
    ],
)
def test_every_counted_part_has_one_tag(project, subsystem, key):
    project.machine(rule_set=2)
    outcome = project.one(subsystem)
    assert (outcome.function.met, outcome.key_at("tag-missing") if outcome.codes else None) == (
        key is None,
        key,
    )


@pytest.mark.parametrize("key", ["mttfd", "mttf", "mtbf"])
@pytest.mark.parametrize(
    ("value", "level"), [("50", None), ("50000", None), ("50 a", "b"), ("500000 h", "b")]
)
def test_every_lifetime_has_a_unit(project, key, value, level):
    project.machine(rule_set=2)
    outcome = project.one(single(part(tag="Y1", **{key: value})))
    assert (outcome.level, outcome.codes) == (level, set() if level else {"unit-missing", "level-not-met"})
    assert level or outcome.key_at("unit-missing") == key


def test_advice_works_with_fitted_parts(project):
    project.machine(
        rule_set=2, fitted=[{"tag": "Y1", "name": "Valve", "b10d": 1e5, "nop": 1e5, "source": "Sheet"}]
    )
    function = project.one(design(1, channel=[use("Y1", well_tried="yes, proven")]), mplr="c").function
    assert [str(change.text) for change in function.advice.changes] == [
        # 30 years × 0.1 × 100000 operations a year.
        "MTTFd of Valve from 10 to 30 years (B10d 300000) gives c"
    ]
    assert "category 4 is the lowest" in str(project.one(single(use("Y1")), mplr="e").function.advice.remark)


@pytest.mark.parametrize(("rule_set", "codes"), [(1, set()), (2, {"operations-alike"})])
def test_operations_that_several_subsystems_give_alike(project, rule_set, codes):
    project.record("components/c.md", id="CP", b10d=1e6, nop=100, source="Sheet")
    project.machine(rule_set=rule_set)
    assert project.one(*(single(use("Y1", component="CP"), id=name) for name in "AB")).codes == set()
    assert (
        project.one(
            single(use("Y1", component="CP", nop=100), id="A"), single(use("Y1", component="CP"), id="B")
        ).codes
        == set()
    )
    assert project.one(*(single(use("Y1", component="CP", nop=100), id=name) for name in "AB")).codes == codes
    project.machine(rule_set=rule_set, fitted=[{"tag": "Y1", "nop": 200}])
    assert project.assess().codes == set()


@pytest.mark.parametrize(("rule_set", "state"), [(1, "not applicable"), (2, "open")])
@pytest.mark.parametrize("item", ["environment", "fault-analysis"])
def test_two_checklist_items_cannot_be_set_aside(project, rule_set, state, item):
    project.machine(rule_set=rule_set)
    reasons = [{"item": each, "reason": "It is too simple"} for each in (item, "fpga-asic")]
    outcome = project.one(unit("d", "A"), not_applicable=reasons)
    states = {line.item: line.state for line in outcome.machine.checklists["SF"]}
    assert (states[item], states["fpga-asic"]) == (state, "not applicable")
    assert outcome.codes == set() if rule_set == 1 else item in outcome.finding("always-applicable").message


def best(*more):
    return design(4, ccf=YES_65, channel=[tagged("Y1", dc=99), *more], second_channel=[tagged("Y2", dc=99)])


STEEL = mechanical(fault_exclusion="yes, solid")
ONE_EXCLUDED = [
    {"name": "Open", "share": 90, "detected": True, "detection": "Range check"},
    {"name": "Short", "share": 10, "fault_exclusion": "yes, sealed"},
]


@pytest.mark.parametrize(
    ("subsystems", "mplr", "words"),
    [
        ([checked(channel=[tagged("Y1", dc=99), tagged("Y3", dc=59)])], "a", "Part Y3 has under 60 % DC"),
        ([checked(channel=[tagged("Y1", dc=60), tagged("Y3", fault_exclusion="yes, solid")])], "a", None),
        ([single(tagged("Y1"))], "a", None),
        (
            [best(tagged("P1", fault_exclusion="yes, solid"))],
            "a",
            "Level e of SF rests on a fault exclusion in SS.",
        ),
        ([best(tagged("B1", failure_modes=ONE_EXCLUDED))], "a", "in SS."),
        ([best(), STEEL], "e", "in MECH."),
        ([STEEL], "e", "in MECH."),
        ([STEEL], "d", None),
        ([STEEL, unit("d", "A")], "e", None),
        (
            [
                best(
                    tagged(
                        "B1",
                        failure_modes=[ONE_EXCLUDED[0] | {"share": 100}],
                    )
                )
            ],
            "e",
            None,
        ),
        ([single(tagged("K1", b10=1e6, nop=10, dangerous=49))], "a", "lengthens the T10d of Part K1"),
        ([single(tagged("K1", b10=1e6, nop=10, dangerous=50))], "a", None),
        ([single(tagged("K1", mttf="50 a", dangerous=49))], "a", None),
    ],
)
def test_notes_where_the_edition_of_2023_is_reported_to_be_stricter(project, subsystems, mplr, words):
    project.machine(rule_set=2)
    outcome = project.one(*subsystems, mplr=mplr)
    notes = [
        f for f in outcome.machine.findings_on(outcome.function.function) if f.code == "stricter-in-2023"
    ]
    assert [(f.severity, words in f.message, "second-hand" in f.message) for f in notes] == (
        [("note", True, True)] if words else []
    )
    project.machine(rule_set=1)
    assert "stricter-in-2023" not in project.assess().codes


@pytest.mark.parametrize(
    ("reason", "holds"), [("Not needed: it has no coupler", True), ("to be done later", False)]
)
def test_a_reason_may_deny_but_not_postpone(project, reason, holds):
    project.machine(form="wheel-loader", dismissed=[{"failure_mode": "coupler-release", "reason": reason}])
    outcome = project.one(
        bought("e"),
        hazards=[hazard(graph("S3", "n/a", "P2", rationale=reason))],
        waivers=[{"code": "not-verified", "justification": reason}],
        not_applicable=[{"item": "fpga-asic", "reason": reason}],
    )
    machine = outcome.machine
    assert [
        outcome.function.mplr == "QM",
        bool(machine.waived_on(outcome.function.function)),
        any(line.state == "not applicable" for line in machine.checklists["SF"]),
        any(line.state == "dismissed" for line in machine.coverage),
    ] == [holds] * 4


def twin(first, second, **keys):
    channels = [
        [tagged(f"{name}{n}", dc=99, role=role) for n, role in enumerate(roles)]
        for name, roles in (("A", first), ("B", second))
    ]
    return design(3, ccf=YES_65, channel=channels[0], second_channel=channels[1], **keys)


SENSOR, SHARED_ECU = tagged("B1", role="input"), tagged("A1", dc=90, role="logic")
MONITORED = {"channel": [SHARED_ECU, tagged("Y1", dc=90, role="output")]}


@pytest.mark.parametrize(
    ("subsystem", "key"),
    [
        (twin(["input", "output"], ["input"]), "second_channel"),
        (twin(["logic", "output"], ["input", "output"]), "channel"),
        (twin(["input", "logic", "output"], ["input", "output"]), None),
        (twin(["input", "output"], ["input", None]), None),
        (
            twin(["output"], ["output"])
            | {"channel": [tagged("P1", role="input", fault_exclusion="yes, solid"), tagged("Y1", dc=99)]},
            None,
        ),
        (
            twin(["output"], ["output"])
            | {
                "channel": [
                    tagged("S1", dc=99, role="input", internal_redundancy="yes, two tracks"),
                    tagged("Y1", dc=99),
                ]
            },
            None,
        ),
        (twin([None], [None], test_rate=0.5), "test_rate"),
        (twin([None], [None], test_rate=1), None),
        (twin([None], [None], test_rate="continuous"), None),
        (checked(**MONITORED, test_channel=[SENSOR, SHARED_ECU]), "test_channel"),
        (checked(**MONITORED, test_channel=[SENSOR, SHARED_ECU], ote="warning"), None),
        (checked(**MONITORED, test_channel=[SENSOR, SHARED_ECU | {"role": "output"}]), None),
        (checked(**MONITORED, test_channel=[SENSOR, tagged("A2", role="logic")]), None),
        (single(SENSOR), None),
        (single(tagged("A1", technology="electronic", fault_exclusion="yes, proven")), "fault_exclusion"),
        (
            single(
                tagged("A1", technology="electronic"),
                tagged("W1", technology="electrical", fault_exclusion="yes, sleeved"),
            ),
            None,
        ),
        *((single(tagged("K1", b10d=1e6, cycle_time=cycle)), "cycle_time") for cycle in ("28801 s", "23 h")),
        *((single(tagged("K1", b10d=1e6, cycle_time=cycle)), None) for cycle in ("8 h", "24 h")),
    ],
)
def test_data_that_cast_doubt_on_a_design(project, subsystem, key):
    for rule_set, expected in ((1, None), (2, key)):
        project.machine(rule_set=rule_set, days_per_year=220, hours_per_day=8)
        outcome = project.one(subsystem)
        assert (outcome.function.met, outcome.key_at("design-in-doubt") if outcome.codes else None) == (
            True,
            expected,
        )


def test_a_shared_part_with_no_role_may_be_the_output(project):
    project.machine(rule_set=2)
    for nature, level in (({}, None), ({"technology": "electronic"}, "d"), ({"complex": True}, "d")):
        shared = tagged("B1", dc=90, **nature)
        assert (
            project.one(
                checked(channel=[shared, tagged("Y1", dc=90)], test_channel=[shared, tagged("Y2")])
            ).level
            == level
        )


@pytest.mark.parametrize(
    ("first", "second", "warned"),
    [
        *(("Y1", other, True) for other in ("Y01", "Y-1", "+Y1", "=A2-B3-Y1", "Y1 (shared)", "Y1:2")),
        *(("Y11", other, False) for other in ("Y101", "Y1.1", "Y110", "-y11", "K-Y11")),
        ("=A1-Y1", "=A2-Y1", False),
        ("+A1-Y1", "+A2-Y1", False),
    ],
)
def test_tags_that_look_like_one(project, first, second, warned):
    project.function(single(tagged(first), tagged(second)))
    assert project.assess().codes == set()
    project.machine(rule_set=2)
    outcome = project.assess()
    assert outcome.codes == ({"similar-tags"} if warned else set())
    if warned:
        finding = outcome.finding("similar-tags")
        assert (outcome.key_at("similar-tags"), finding.record, second in finding.message) == (
            "tag",
            "SS",
            True,
        )
