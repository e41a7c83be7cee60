"""A test belongs to the design that it was done on."""

import re

import pytest

from cases import UNVERIFIED, bought, hazard, part, single, stated, use
from mkdocs_safety_case.model.verifications import CHECKLIST

Y1 = {"tag": "Y1", "component": "CP", "nop": 1000}


@pytest.fixture
def case(project, cli):
    project.machine(rule_set=2, fitted=[Y1])
    project.write("evidence/report.txt", "First run")
    project.write("evidence/circuit.txt", "Circuit")
    project.write("components/c.csv", "id,title,b10d,source\nCP,Valve,1e6,Sheet\nSPARE,Other,2e6,Sheet\n")
    project.record("hazards/h.md", **hazard(stated("a"), title="It runs"))
    project.record(
        "subsystems/s.md", **single(use("Y1"), part("Relay", tag="K1", b10d=1e6, nop=10), title="Chain")
    )
    project.function("SS", hazards=["HZ"], title="Stop", response_time="1 s", body="See [it](circuit.txt).\n")
    project.function(bought("d", "S2") | {"tag": "A9"}, id="APART")
    verification(project)
    assert cli("tested", "VR", "--by", "Tester").out == "VR: tied to the design of m by Tester\n"
    return project


def verification(project, folder="verifications", **keys):
    data = {
        "id": "VR",
        "verifies": ["SF/*"],
        "covers": list(CHECKLIST),
        "result": "passed",
        "evidence": ["report.txt"],
    }
    project.record(f"{folder}/v.md", **data | keys)
    for stamp in project.cases.glob("*/stamps/tested-VR.yml"):
        stamp.unlink()


def result(project, machine=0):
    found = project.assess().assessment.machines[machine].verifications["VR"]
    return found.outcome, tuple(map(str, found.changed))


def codes_on(project):
    outcome = project.assess()
    return {finding.code for finding in outcome.machine.findings_on(outcome.function.function)}


def test_a_tied_pass_counts(case):
    assert (result(case), codes_on(case)) == (("passed", ()), set())


@pytest.mark.parametrize(("rule_set", "outcome"), [(1, "passed"), (2, "open")])
def test_an_untied_pass_counts_only_under_rule_set_1(case, rule_set, outcome):
    case.machine(rule_set=rule_set, fitted=[Y1], require_verifications=True)
    verification(case)
    assert result(case) == (outcome, ())
    if rule_set == 2:
        assert codes_on(case) == {"verification-untied", *UNVERIFIED}
        assert (
            case.assess().key_at("verification-untied"),
            case.assess().finding("verification-untied").is_error,
        ) == ("result", True)


@pytest.mark.parametrize(
    ("file", "old", "new", "causes"),
    [
        ("components/c.csv", "1e6", "3e6", ["component CP changed"]),
        ("components/c.csv", "Valve", "Other valve", ["component CP changed"]),
        ("subsystems/s.md", "nop: 10", "nop: 11", ["subsystem SS changed"]),
        ("functions/SF.md", "1 s", "2 s", ["function SF changed"]),
        ("functions/SF.md", "See", "Now see", ["function SF changed"]),
        ("evidence/circuit.txt", "Circuit", "Another", ["file circuit.txt of SF changed"]),
        ("machine.md", "nop: 1000", "nop: 2000", ["part Y1 changed"]),
        ("machine.md", "component: CP", "component: SPARE", ["component SPARE was added", "part Y1 changed"]),
        ("machine.md", "fitted:\n", "fitted:\n- {tag: K1, location: Cab}\n", ["part K1 changed"]),
        ("machine.md", "id: m", "id: m\nmission_time: 30", ["setting mission_time changed"]),
        ("machine.md", "id: m", "id: m\ndays_per_year: 300", ["setting days_per_year changed"]),
        ("machine.md", "id: m", "id: m\nhours_per_day: 20", ["setting hours_per_day changed"]),
        ("verifications/v.md", "- SF/*\n", "- SF/*\n- S2\n", ["part A9 was added", "subsystem S2 was added"]),
        ("stamps/tested-VR.yml", " part K1", " part K2", ["the stamp itself was edited"]),
        ("stamps/tested-VR.yml", "v1:", "v9:", ["the stamp is of a format that this release does not know"]),
    ],
)
def test_a_change_of_design_outdates_the_pass_and_is_named(case, file, old, new, causes):
    case.edit(f"m/{file}", old, new)
    outcome = case.assess()
    finding = outcome.finding("verification-outdated")
    assert (result(case), "; ".join(causes) in finding.message, finding.is_error) == (
        ("open", tuple(causes)),
        True,
        False,
    )
    assert (
        outcome.key_at("verification-outdated"),
        {line.state for line in outcome.machine.checklists["SF"]},
    ) == ("result", {"open"})
    assert "not-verified" in codes_on(case)


def test_another_function_that_wears_the_same_part_is_a_change(case):
    case.function(single(part(tag="K1", b10d=1e6, nop=5), id="S2"), id="APART")
    assert result(case) == ("open", ("part K1 changed",))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (
            "functions/SF.md",
            "title: Stop",
            "title: Halt\nauthor: Writer\ntasks: {task: Look, interval: Daily}",
        ),
        ("functions/SF.md", "It stops.", "It halts.\nwaivers: {code: missing-source, justification: So}"),
        (
            "functions/SF.md",
            "- HZ\n",
            "- HZ\n- HZ-APART\nnot_applicable: {item: fpga-asic, reason: It has none}\n",
        ),
        ("subsystems/s.md", "title: Chain", "title: Row\nauthor: Writer"),
        ("hazards/h.md", "mplr: a", "mplr: b"),
        ("components/c.csv", "2e6", "3e6"),
        ("functions/APART.md", "pl: d", "pl: c"),
        ("machine.md", "rule_set: 2", "rule_set: 1\nrating: pfhd"),
        ("verifications/v.md", "- report.txt\n", "- report.txt\n- circuit.txt\n"),
    ],
)
def test_paperwork_and_other_functions_are_no_change(case, file, old, new):
    case.edit(f"m/{file}", old, new)
    assert result(case) == ("passed", ())


@pytest.mark.parametrize(
    ("target", "file", "old", "new", "outcome"),
    [
        ("HZ", "subsystems/s.md", "nop: 10", "nop: 11", "open"),
        ("HZ", "hazards/h.md", "mplr: a", "mplr: b", "open"),
        ("HZ", "hazards/h.md", "It runs", "It rolls", "passed"),
        ("SS", "functions/SF.md", "1 s", "2 s", "passed"),
        ("SS", "machine.md", "id: m", "id: m\nmission_time: 30", "open"),
        ("CP", "machine.md", "id: m", "id: m\nmission_time: 30", "passed"),
        ("CP", "components/c.csv", "1e6", "3e6", "open"),
    ],
)
def test_the_design_is_what_it_verifies(case, cli, target, file, old, new, outcome):
    verification(case, verifies=[target])
    cli("tested", "VR", "--by", "Tester")
    case.edit(f"m/{file}", old, new)
    assert result(case)[0] == outcome


@pytest.fixture
def changed(case):
    case.edit("m/components/c.csv", "1e6", "3e6")
    return case


def test_neither_a_review_nor_a_waiver_nor_rule_set_1_mends_it(changed, cli):
    changed.edit(
        "m/verifications/v.md",
        "id: VR",
        "id: VR\nwaivers: {code: verification-outdated, justification: Fine}",
    )
    changed.machine(rule_set=1, fitted=[Y1], require_verifications=True)
    assert cli("review", "VR", "SF", "--by", "Checker").status == 0
    assert (result(changed)[0], {"verification-outdated", "waiver-refused"} <= changed.assess().errors) == (
        "open",
        True,
    )


def test_a_failure_stays_a_failure(changed):
    changed.edit("m/verifications/v.md", "passed", "failed")
    assert (result(changed)[0], "verification-outdated" in changed.assess().codes) == ("failed", False)


def test_the_old_report_is_no_new_test(changed, cli):
    changed.edit("m/verifications/v.md", "id: VR", "id: VR\ndate: 2030-01-01")
    run = cli("tested", "VR", "--by", "Tester")
    assert (run.status, "component CP changed" in run.err, result(changed)[0]) == (1, True, "open")
    changed.write("evidence/report.txt", "Second run")
    assert (cli("tested", "VR", "--by", "Tester").status, result(changed)[0]) == (0, "passed")
    changed.edit("m/components/c.csv", "3e6", "4e6")
    changed.write("evidence/report.txt", "First run")
    assert cli("tested", "VR", "--by", "Tester").status == 1


def evidence(project, *names):
    text = (project.cases / "m/verifications/v.md").read_text()
    project.write(
        "verifications/v.md", re.sub(r"evidence:.*\n(- .*\n)*", f"evidence: [{', '.join(names)}]\n", text)
    )
    for name in set(names) - {"report.txt"}:
        project.write(f"evidence/{name}", name)


@pytest.mark.parametrize("names", [["report.txt", "sheet.txt"], []])
def test_neither_one_more_file_nor_none_is_a_new_test(changed, cli, names):
    evidence(changed, *names)
    assert (cli("tested", "VR", "--by", "Tester").status, result(changed)[0]) == (1, "open")


def test_the_report_of_an_outdated_record_is_no_new_test_in_another(changed, cli):
    for name, target in (("COPY", "SS"), ("UNRELATED", "APART")):
        changed.record(
            f"verifications/{name}.md", id=name, verifies=[target], result="passed", evidence=["report.txt"]
        )
    assert [cli("tested", name, "--by", "Tester").status for name in ("COPY", "UNRELATED")] == [1, 0]


def test_a_pass_counts_only_with_the_reports_that_were_tied(changed, cli):
    evidence(changed, "new.txt")
    cli("tested", "VR", "--by", "Tester")
    evidence(changed, "new.txt", "report.txt")
    assert (result(changed), cli("tested", "VR", "--by", "Tester").status) == (
        ("open", ("its evidence is that of an earlier design",)),
        1,
    )
    evidence(changed, "corrected.txt")
    assert result(changed) == ("open", ("its evidence is no longer the one that was tied to the design",))
    assert (cli("tested", "VR", "--by", "Tester").status, result(changed)[0]) == (0, "passed")
    evidence(changed, "report.txt")
    cli("tested", "VR", "--by", "Lead", "--carry-over", "The first test covers both valves")
    assert result(changed) == ("passed", ())


def test_a_carry_over_stays_listed_as_long_as_its_report(changed, cli):
    cli("tested", "VR", "--by", "Lead", "--carry-over", "The same spool")
    for names, listed in ((["report.txt", "sheet.txt"], 1), (["new.txt"], 0)):
        evidence(changed, *names)
        assert cli("tested", "VR", "--by", "Tester").status == 0
        assert (result(changed)[0], len(changed.assess().machine.verifications["VR"].carried_over)) == (
            "passed",
            listed,
        )


def test_a_rig_may_write_its_report_anew(case, cli):
    def run(time):
        case.write("evidence/rig.xml", f'<testsuite timestamp="{time}"><testcase name="t"/></testsuite>')

    run(1)
    verification(case, evidence=None, junit={"file": "rig.xml"})
    cli("tested", "VR", "--by", "Tester")
    case.edit("m/components/c.csv", "1e6", "3e6")
    assert cli("tested", "VR", "--by", "Tester").status == 1
    run(2)
    assert (result(case)[0], cli("tested", "VR", "--by", "Tester").status) == ("open", 0)
    run(3)
    assert result(case)[0] == "passed"
    run(1)
    assert result(case)[0] == "open"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            {"software": {"level": "c", "source": "Firmware 1"}},
            {"software": {"level": "a", "source": "Firmware 1"}},
        ),
        (
            {"software": {"level": "c", "source": "Firmware 1"}},
            {"software": {"level": "c", "source": "Firmware 2"}},
        ),
        ({}, {"complex": True}),
    ],
)
def test_what_another_function_says_of_the_same_part_is_design(case, cli, before, after):
    case.function(single(part(tag="K1", b10d=1e6, **before), id="S2"), id="APART")
    verification(case)
    cli("tested", "VR", "--by", "Tester")
    cli("review", "SF", "APART", "--by", "Checker")
    case.function(single(part(tag="K1", b10d=1e6, **after), id="S2"), id="APART")
    assert (result(case), case.assess().machine.reviews["function", "SF"].state) == (
        ("open", ("part K1 changed",)),
        "outdated",
    )


def test_with_no_evidence_a_new_date_is_a_new_test(case, cli):
    verification(case, evidence=None, date="2026-01-01")
    cli("tested", "VR", "--by", "Tester")
    case.edit("m/components/c.csv", "1e6", "3e6")
    assert cli("tested", "VR", "--by", "Tester").status == 1
    case.edit("m/verifications/v.md", "2026-01-01", "2026-02-01")
    assert cli("tested", "VR", "--by", "Tester").status == 0


def test_a_carry_over_keeps_the_result_with_its_reason(changed, cli):
    def carried():
        return [
            (each.by, each.reason, each.changes)
            for each in changed.assess().machine.verifications["VR"].carried_over
        ]

    assert cli("tested", "VR", "--by", "Lead", "--carry-over", 'Same "valve":  #2').status == 0
    first = ("Lead", 'Same "valve": #2', ("component CP changed",))
    assert (result(changed), carried(), codes_on(changed)) == (("passed", ()), [first], set())
    assert (cli("tested", "VR", "--by", "Lead").out, carried()) == (
        "VR: tied to the design of m already\n",
        [first],
    )
    changed.edit("m/functions/SF.md", "1 s", "2 s")
    assert result(changed) == ("open", ("function SF changed",))
    cli("tested", "VR", "--by", "Lead", "--carry-over", "Slower is safe here")
    assert carried() == [first, ("Lead", "Slower is safe here", ("function SF changed",))]
    changed.edit("m/stamps/tested-VR.yml", "Slower is safe here", "Another reason")
    assert result(changed) == ("open", ("the stamp itself was edited",))
    changed.write("evidence/report.txt", "Second run")
    assert (cli("tested", "VR", "--by", "Tester").status, result(changed)[0], carried()) == (0, "passed", [])


def test_a_pass_from_before_any_stamp_can_be_carried_over(case, cli):
    verification(case)
    cli("tested", "VR", "--by", "Lead", "--carry-over", "Only the paint differs")
    (entry,) = case.assess().machine.verifications["VR"].carried_over
    assert (result(case), entry.changes) == (("passed", ()), ())


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["VR", "--by", "Lead", "--carry-over", "to be confirmed"], 2, "--carry-over needs real words"),
        (["VR", "--by", "Lead", "--carry-over", ""], 2, "--carry-over needs real words"),
        (["VR", "--by", "Lead", "--carry-over", "It holds"], 1, "nothing to carry over"),
        (["VR", "--by", "TODO"], 2, "--by needs real words"),
        (["SF", "--by", "Lead"], 2, "SF is not a verification"),
        (["FRESH", "OPEN", "--by", "Lead"], 1, "OPEN is open"),
    ],
)
def test_a_refusal_stamps_nothing(case, cli, arguments, status, words):
    case.record("verifications/fresh.md", id="FRESH", verifies=["SF"], result="passed")
    case.record("verifications/open.md", id="OPEN", verifies=["SF"])
    before = {path: path.read_bytes() for path in case.cases.rglob("*.*")}
    run = cli("tested", *arguments)
    assert (run.status, words in run.err, {path: path.read_bytes() for path in before} == before) == (
        status,
        True,
        True,
    )


def test_tying_outdates_no_review(case, cli):
    verification(case)
    cli("review", "SF", "VR", "--by", "Checker")
    cli("tested", "VR", "--by", "Tester")
    assert {review.state for review in case.assess().machine.reviews.values()} == {"reviewed"}


class TestLibrary:
    @pytest.fixture
    def shared(self, project, cli):
        project.write("../library/evidence/report.txt", "Run")
        project.write("../library/components/c.csv", "id,b10d,source\nCP,1e6,Sheet\n")
        project.function(single(use("Y1")), folder="../library/functions")
        verification(project, "../library/verifications")
        for name in "mn":
            self.machine(project, name)
        cli("tested", "VR", "--by", "Tester")
        return project

    def machine(self, project, name, nop=1000):
        project.record(
            f"../{name}/machine.md", id=name, rule_set=2, functions=["SF"], fitted=[Y1 | {"nop": nop}]
        )

    def test_a_pass_holds_for_the_machines_that_it_was_tied_to(self, shared, cli):
        self.machine(shared, "n", 2000)
        self.machine(shared, "o")
        assert [result(shared, number)[0] for number in range(3)] == ["passed", "open", "open"]
        assert result(shared, 1)[1] == ("part Y1 changed",)
        cli("tested", "n/VR", "--by", "Lead", "--carry-over", "Duty has no bearing on it")
        assert [result(shared, number)[0] for number in range(3)] == ["passed", "passed", "open"]
        machines = shared.assess().assessment.machines
        assert [len(machine.verifications["VR"].carried_over) for machine in machines] == [0, 1, 0]
        assert "verification-untied" in {finding.code for finding in machines[2].findings}

    def test_under_rule_set_1_a_stamp_in_the_record_unties_the_other_machines(self, shared, cli):
        verification(shared, "../library/verifications")
        for name in "mn":
            shared.edit(f"{name}/machine.md", "rule_set: 2", "rule_set: 1")
        cli("tested", "m/VR", "--by", "Tester")
        assert [result(shared, number) for number in range(2)] == [("passed", ()), ("open", ())]

    def test_a_carry_over_for_one_machine_revives_no_other(self, shared, cli):
        shared.edit("library/components/c.csv", "1e6", "2e6")
        cli("tested", "n/VR", "--by", "Lead", "--carry-over", "Here it is seldom used")
        assert [result(shared, number)[0] for number in range(2)] == ["open", "passed"]

    def test_a_components_test_holds_on_every_machine(self, shared, cli):
        verification(shared, "../library/verifications", verifies=["CP"])
        cli("tested", "m/VR", "--by", "Tester")
        assert result(shared, 1) == ("passed", ())


@pytest.mark.parametrize("target", ["SF", "SS", "CP"])
def test_a_function_with_an_open_verification_is_not_verified(case, target):
    case.record("verifications/open.md", id="OPEN", verifies=[target], covers=["environment"])
    outcome = case.assess()
    (finding,) = (f for f in outcome.findings if (f.code, f.record) == ("not-verified", "SF"))
    assert finding.message.endswith("counts: OPEN.")
    assert [line.item for line in outcome.machine.checklists["SF"] if line.state == "open"] == (
        ["environment"] if target == "SF" else []
    )


def test_one_sum_of_operations_differs_from_another(case, cli):
    case.function(single(part(tag="K1", b10d=1e6, nop=5), id="S2"), id="APART")
    verification(case)
    cli("tested", "VR", "--by", "Tester")
    case.edit("m/functions/APART.md", "nop: 5", "nop: 6")
    assert result(case) == ("open", ("part K1 changed",))
    assert "verification-outdated" in codes_on(case)


@pytest.mark.parametrize("changed", ["SF", "APART"])
def test_each_of_several_targets_is_design(case, cli, changed):
    case.record("hazards/loose.md", **hazard(stated("QM"), id="UNGUARDED"))
    verification(case, verifies=["SF", "UNGUARDED", "APART"])
    cli("tested", "VR", "--by", "Tester")
    case.edit(f"m/functions/{changed}.md", "Stopped", "Held")
    assert result(case) == ("open", (f"function {changed} changed",))


def test_an_old_junit_report_is_no_new_test_when_listed_as_evidence(case, cli):
    case.write("evidence/rig.xml", '<testsuite><testcase name="t"/></testsuite>')
    verification(case, evidence=None, junit={"file": "rig.xml"})
    cli("tested", "VR", "--by", "Tester")
    case.edit("m/components/c.csv", "1e6", "3e6")
    case.edit("m/verifications/v.md", "junit:\n  file: rig.xml", "evidence: [rig.xml]")
    assert cli("tested", "VR", "--by", "Tester").status == 1
