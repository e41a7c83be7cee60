"""`fitted` states each physical part once."""

import json

import pytest
from openpyxl import Workbook

from cases import bought, design, mechanical, part, single, use
from mkdocs_safety_case.assessment.parts.maintenance import manual_of

Y1 = {"tag": "Y1", "component": "CP", "nop": 100000, "location": "Rear frame"}


@pytest.fixture
def valve(project):
    project.record("components/c.md", id="CP", title="Valve", b10d=300000, nop=5, source="Sheet")
    project.machine(fitted=[Y1])
    return project


def test_a_use_takes_its_component_and_operations(valve):
    outcome = valve.one(single(use("-y1", dc_measure="direct-monitoring")))
    # 300000 / (0.1 × 100000)
    assert (outcome.part.mttfd, outcome.part.dc, outcome.part.part.label, outcome.codes) == (
        30,
        99,
        "Valve",
        set(),
    )
    assert (outcome.part.component.id, outcome.machine.trace.functions["CP"]) == ("CP", ["SF"])


def test_a_fitted_part_may_hold_its_own_data(project):
    task = {"task": "Wipe it", "interval": "Daily"}
    project.machine(fitted=[{"tag": "B1", "name": "Sensor", "mttfd": 40, "source": "Sheet", "tasks": [task]}])
    outcome = project.one(single(use("b1"), use("B1", name="Its other end")))
    assert ([(each.part.label, each.mttfd) for each in outcome.subsystem.parts], outcome.codes) == (
        [("Sensor", 40), ("Its other end", 40)],
        set(),
    )
    manual = manual_of(outcome.machine)
    assert ([(each.name, each.tag) for each in manual.parts], str(manual.tasks[0].task)) == (
        [("Sensor", "B1")],
        "Wipe it",
    )


def test_a_fitted_part_may_be_excluded_though_its_component_has_data(valve):
    valve.machine(fitted=[Y1 | {"fault_exclusion": "Solid"}])
    assert (valve.one(single(use("Y1"))).part.excluded, valve.assess().codes) == (True, set())
    assert valve.one(single(use("Y1", b10d=300000))).level is None


@pytest.mark.parametrize(
    ("entry", "keys", "code", "words"),
    [
        (Y1, {"component": "OTHER"}, "tag-conflict", "its component is OTHER in SS and CP under 'fitted'"),
        (
            Y1,
            {"b10d": 9e6},
            "invalid-part",
            "b10d differs from that of the fitted part Y1 or the component CP.",
        ),
        (Y1 | {"b10d": 9e6}, {}, "invalid-part", "b10d differs from that of the component CP."),
        (Y1, {"tag": "Y01"}, "invalid-part", "No part is fitted as Y01. Did you mean 'Y1'?"),
    ],
)
def test_a_use_cannot_contradict_what_is_fitted(valve, entry, keys, code, words):
    valve.record("components/other.md", id="OTHER", b10d=300000, source="Sheet")
    valve.machine(fitted=[entry])
    outcome = valve.one(single({"tag": "Y1", **keys}))
    assert (outcome.level, words in outcome.finding(code).message) == (None, True)


def test_a_part_that_is_fitted_without_data_is_not_said_to_be_missing(project):
    project.machine(fitted=[{"tag": "Y1"}])
    for written in (use("Y1"), {"name": "Rod"}):
        assert "fitted as" not in project.one(single(written)).finding("invalid-part").message


def test_a_bought_in_subsystem_is_named_by_its_tag(project):
    project.record("components/c.md", id="CP", title="Joystick", declared=bought("d")["declared"])
    project.machine(fitted=[{"tag": "S1", "component": "CP"}])
    outcome = project.one({"id": "SS", "tag": "S1"})
    assert (outcome.level, outcome.subsystem.name, outcome.subsystem.kind, outcome.codes) == (
        "d",
        "Joystick",
        "bought-in",
        set(),
    )
    assert project.one(bought("e") | {"tag": "S1"}).level is None
    assert "one declared in place in SS" in project.assess().finding("tag-conflict").message
    for wrong in (single(use("S1")), mechanical(tag="S1")):
        outcome = project.one(wrong)
        assert (
            outcome.function.met,
            any("is a bought-in subsystem" in f.message for f in outcome.findings),
        ) == (False, True)
    assert (
        project.one({"id": "SS", "tag": "S2"}).finding("invalid-subsystem").message.endswith("fitted as S2.")
    )


def test_a_fitted_part_is_no_bought_in_subsystem(valve):
    outcome = valve.one({"id": "SS", "tag": "Y1"})
    assert (outcome.level, outcome.key_at("invalid-subsystem")) == (None, "tag")
    assert valve.one(design("B", tag="Y1")).codes == {"unused-record"}


def test_a_librarys_function_fits_each_machine_that_has_its_tags(project):
    project.write("../library/components/c.csv", "id,b10d,source\nGOOD,3e6,Sheet\nPOOR,3e5,Sheet\n")
    project.function(
        design(1, channel=[use("Y1", well_tried="Proven")]), folder="../library/functions", mplr="c"
    )
    project.machine(functions=["SF"], fitted=[{"tag": "Y1", "component": "GOOD", "nop": 200000}])
    project.record(
        "../n/machine.md",
        id="n",
        functions=["SF"],
        fitted=[{"tag": "Y1", "component": "POOR", "nop": 200000}],
    )
    machines = project.assess().assessment.machines
    assert [(m.functions["SF"].subsystems[0].parts[0].mttfd, m.functions["SF"].met) for m in machines] == [
        (150, True),
        (15, False),
    ]
    assert [sorted(set(m.case.records) & {"GOOD", "POOR"}) for m in machines] == [["GOOD"], ["POOR"]]


def test_parts_that_no_function_uses_get_one_warning(valve):
    valve.machine(
        fitted=[Y1, {"tag": "Y2", "tasks": [{"task": "Look"}]}, {"tag": "Y3", "mttfd": 50, "source": "Sheet"}]
    )
    outcome = valve.one(single(use("Y3")))
    finding = outcome.finding("unused-record")
    assert (finding.record, outcome.key_at("unused-record"), "parts: Y1, Y2." in finding.message) == (
        "m",
        "tag",
        True,
    )
    assert outcome.finding("missing-description").record == "m"


@pytest.mark.parametrize(("keys", "key"), [({"tag": "Y01"}, "tag"), ({}, "component"), ({"tag": "Y1"}, None)])
def test_a_use_of_a_fitted_component_under_no_fitted_tag(valve, keys, key):
    valve.record("components/other.md", id="OTHER", mttfd=100, source="Sheet")
    valve.machine(fitted=[Y1, {"tag": "Y2", "mttfd": 100, "source": "Sheet"}])
    outcome = valve.one(
        single(use("Y1"), use("Y2"), {"component": "OTHER"}, {"name": "Valve", "component": "CP", **keys})
    )
    assert (outcome.key_at("not-fitted") if outcome.codes else None) == key
    assert not key or "CP is fitted as Y1," in outcome.finding("not-fitted").message


MODES = {"failure_modes": [{"name": "Sticks", "share": 100}]}


@pytest.mark.parametrize(
    ("lower", "upper", "key"),
    [
        ({"well_tried": "no, a prototype"}, {"well_tried": "yes, proven"}, "well_tried"),
        ({"well_tried": "non"}, {"well_tried": "yes, proven"}, "well_tried"),
        ({"fault_exclusion": "not possible"}, {"fault_exclusion": "yes, solid"}, "fault_exclusion"),
        (MODES, {"dc": 99}, "dc"),
        (MODES, {"dc_measure": "direct-monitoring"}, "dc_measure"),
        (MODES, MODES, None),
        ({"well_tried": "no"}, {"well_tried": "no"}, None),
        ({"well_tried": "TODO"}, {"well_tried": "yes, proven"}, None),
        ({"dc": 60}, {"dc": 99}, None),
    ],
)
def test_to_overrule_what_is_said_against_a_part_is_a_warning(project, lower, upper, key):
    def warned(component, fitted, written, rule_set=1):
        project.record("components/c.md", id="CP", mttfd="100 a", **component)
        project.machine(rule_set=rule_set, fitted=None if fitted is None else [use("Y1", **fitted)])
        outcome = project.one(single(use("Y1", component="CP", **written)))
        return outcome.key_at("overruled") if "overruled" in outcome.codes else None

    assert [warned({}, lower, upper), warned(lower, upper, {}), warned(lower, None, upper, 2)] == [key] * 3
    assert warned(lower, None, upper) is None


@pytest.mark.parametrize(
    "subsystem", [{"id": "SS", "tag": "A7"}, design("B", second_channel=[part(tag="A7")])]
)
def test_a_tag_that_no_calculation_reaches_still_has_its_entry(project, cli, subsystem):
    project.function(subsystem)
    (machine,) = json.loads(cli("check", "--format", "json").out)["machines"]
    assert [(each["id"], each["functions"]) for each in machine["parts"]] == [("A7", ["SF"])]


class TestSpreadsheets:
    @pytest.mark.parametrize("column", ["qty", "PL"])
    def test_a_key_that_belongs_elsewhere_is_a_warning(self, valve, column):
        valve.machine()
        valve.write("fitted/parts.csv", f"tag,component,{column}\nY1,CP,4\n")
        assert valve.one(single(use("Y1"))).codes == {"ignored-value"}

    def test_a_csv_file(self, valve):
        valve.machine()
        valve.write(
            "fitted/parts.csv",
            "Fitted parts\nTag;Component;nop (1/a);Location;Drawing\n-Y1;CP;100 000;Rear;D-7\n",
        )
        outcome = valve.one(single(use("Y1")))
        entry = outcome.machine.parts["y1"].fitted
        assert (outcome.part.mttfd, entry.location, entry.extra, outcome.codes) == (
            30,
            "Rear",
            {"Drawing": "D-7"},
            {"extra-column"},
        )

    def test_a_workbook(self, project):
        book = Workbook()
        for row in (["tag", "name", "MTTFd (years)", "source"], ["B1", "Sensor", 40, "Sheet"]):
            book.active.append(row)
        book.save(project.write("fitted/parts.xlsx", b""))
        assert project.one_part(tag="B1", mttfd=None, name=None).part.mttfd == 40

    @pytest.mark.parametrize(
        ("name", "content", "code", "line"),
        [
            ("fitted/p.csv", "tag,nop\ny 1,5\n", "duplicate-id", 2),
            ("fitted/p.csv", "tag,nop\nTBD,5\n", "invalid-value", 2),
            ("fitted/p.csv", "tag,nop\n,5\n", "missing-key", 2),
            ("fitted/p.csv", "tag,nop\nY2,many\n", "invalid-value", 2),
            ("fitted/p.csv", "tag,component\nY2,NOPE\n", "unknown-reference", 2),
            ("fitted/p.csv", "id,nop\nY2,5\n", "unreadable-file", 1),
            ("fitted/p.md", "---\ntag: Y2\n---\n", "file-not-read", 1),
            ("fitted/p.xls", "", "file-not-read", 1),
            ("fitted.csv", "tag,nop\nY2,5\n", "file-not-read", 1),
            ("../library/fitted/p.csv", "tag,nop\nY2,5\n", "file-not-read", 2),
        ],
    )
    def test_a_fault_is_an_error_with_its_row(self, valve, name, content, code, line):
        valve.write(name, content)
        outcome = valve.one(single(part()))
        assert (outcome.errors, outcome.finding(code).location.line, outcome.level) == ({code}, line, None)
