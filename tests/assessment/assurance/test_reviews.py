import datetime
import hashlib
import json

import pytest

from cases import bought, design, graph, hazard, part, single, stated, use
from mkdocs_safety_case.assessment.assurance.reviews import Dependencies
from mkdocs_safety_case.assessment.assurance.stamps import suffix_for
from mkdocs_safety_case.evidence.stamps.stamp_places import Subject, review_edits
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.standards.built_in_tables import built_in_text

DAY = datetime.date(2026, 1, 2)


def stamp(project, *names, by="Checker"):
    assessment = project.assess().assessment
    for name in names:
        machines = [each for each in assessment.machines if name in each.case.records or name == each.id]
        record = machines[0].case.records.get(name, machines[0].machine)
        for path, content in review_edits(Subject(record, machines, project.cases, True), by, DAY).items():
            write_file(path, content)


def changes(project, machine=0):
    reviews = project.assess().assessment.machines[machine].reviews
    assert all((review.state == "outdated") == bool(review.changed) for review in reviews.values())
    return {name: tuple(map(str, review.changed)) for (_, name), review in reviews.items() if review.changed}


@pytest.fixture
def reviewed(project):
    project.write("evidence/report.txt", "Line one\nLine two\n")
    project.record("components/c.md", id="CP", mttfd=100, source="Sheet")
    project.record("hazards/h.md", **hazard(graph("S2", "F1", "P1")))
    project.record("subsystems/s.md", **design("B", channel=[{"component": "CP", "qty": 2}]))
    project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=["report.txt"])
    project.function(
        "SS", hazards=["HZ"], title="Stop", body="It stops.\nAt once.\n", extra={"Ticket": ["T-1"]}
    )
    project.function(bought("e", "S2"), id="APART")
    stamp(project, "SF", "APART", "CP", "HZ", "SS", "VR", "m")
    return project


def test_a_fresh_stamp_holds(reviewed):
    outcome = reviewed.assess()
    review = outcome.machine.review_of(outcome.function.function)
    assert (review.state, review.stamp.by, review.stamp.date, outcome.codes) == (
        "reviewed",
        "Checker",
        DAY,
        set(),
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "outdated", "cause"),
    [
        (
            "components/c.md",
            "mttfd: 100",
            "mttfd: 100.0001",
            {"CP", "SS", "SF", "VR"},
            "component CP changed",
        ),
        ("subsystems/s.md", "qty: 2", "qty: 3", {"SS", "SF", "VR"}, "subsystem SS changed"),
        ("hazards/h.md", "Reasoned", "Guessed", {"HZ", "SF", "VR"}, "hazard HZ changed"),
        ("functions/SF.md", "At once", "Soon", {"SF", "VR"}, "function SF changed"),
        ("functions/SF.md", "T-1", "T-2", {"SF", "VR"}, "function SF changed"),
        ("functions/SF.md", "Ticket", "Order", {"SF", "VR"}, "function SF changed"),
        ("verifications/v.md", "passed", "open", {"SF", "VR"}, "verification VR changed"),
        ("evidence/report.txt", "two", "2", {"SF", "VR"}, "file report.txt of VR changed"),
    ],
)
def test_a_change_outdates_exactly_what_depends_on_it(reviewed, file, old, new, outdated, cause):
    reviewed.edit(f"m/{file}", old, new)
    assert changes(reviewed) == dict.fromkeys(outdated, (cause,))
    findings = [finding for finding in reviewed.assess().findings if finding.code == "review-outdated"]
    assert {finding.record for finding in findings} == outdated
    assert all(cause in finding.message and not finding.is_error for finding in findings)


@pytest.mark.parametrize(
    ("setting", "outdated"),
    [
        ("rating: pfhd", {"SS", "SF", "APART"}),
        ("risk_method: generic", {"HZ", "SF", "APART"}),
        ("title: Loader", set()),
    ],
)
def test_machine_settings(reviewed, setting, outdated):
    reviewed.edit("m/machine.md", "id: m", f"id: m\n{setting}")
    assert changes(reviewed) == dict.fromkeys(outdated, (f"setting {setting.partition(':')[0]} changed",)) | {
        "m": ("machine m changed",)
    }


@pytest.mark.parametrize(
    ("table", "old", "new", "outdated"),
    [
        ("iso-15998-2", "S1, F1, a, b", "S1, F1, a, a", {"HZ", "SF"}),
        ("rating", "[low, a,", "[low, b,", {"SS", "SF"}),
        ("series", "[a, 3]", "[a, 2]", {"SF", "APART"}),
        ("pfhd-bands", "[a, 1e-4]", "[a, 2e-4]", {"SS", "SF"}),
    ],
)
def test_a_changed_table_outdates_what_used_it(reviewed, table, old, new, outdated):
    reviewed.write("tables/t.md", built_in_text(table))
    assert changes(reviewed) == {}
    reviewed.edit("m/tables/t.md", old, new)
    assert changes(reviewed) == dict.fromkeys(outdated, (f"table {table} changed",))


def test_added_and_removed_items_are_named(reviewed):
    (reviewed.cases / "m/evidence/report.txt").unlink()
    assert changes(reviewed)["SF"] == ("file report.txt of VR changed",)
    reviewed.record("verifications/v.md", id="NEW", verifies=["CP"])
    assert changes(reviewed) == {
        "SF": (
            "file report.txt of VR was removed",
            "verification NEW was added",
            "verification VR was removed",
        )
    }


def test_how_it_is_written_changes_nothing(reviewed):
    reviewed.edit(
        "m/components/c.md", "id: CP\nmttfd: 100", "# A comment\nMTTFd: 876 000 h\ncomplex: no\nid: 'CP'"
    )
    reviewed.edit("m/functions/SF.md", "It stops.\n", "\nIt stops. \n")
    (reviewed.cases / "m/functions/deep").mkdir()
    (reviewed.cases / "m/functions/SF.md").rename(reviewed.cases / "m/functions/deep/renamed.md")
    for path in (path for path in reviewed.cases.rglob("*") if path.is_file()):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert changes(reviewed) == {}


def test_moving_a_hazard_to_its_own_file_changes_nothing(project):
    project.write("functions/f.md", "---\nid: SF\nhazards:\n  - {id: HZ, scenarios: [{mplr: a}]}\n---\n")
    stamp(project, "SF")
    project.edit("m/functions/f.md", "{id: HZ, scenarios: [{mplr: a}]}", "HZ")
    project.record("hazards/h.md", **hazard({"mplr": "a"}))
    assert changes(project) == {}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("hash: v1:", "hash: v1:0", "was edited"),
        (' component CP"', ' component X"', "was edited"),
        ("hash: v1:", "hash: v2:", "does not know"),
    ],
)
def test_a_stamp_that_cannot_be_checked_is_outdated(reviewed, old, new, words):
    reviewed.edit("m/functions/SF.md", old, new)
    assert words in changes(reviewed)["SF"][0]


def test_what_a_function_mutes_or_relies_on(project):
    project.function(bought("e", "S1"), id="MUTED", mplr="b")
    project.function(bought("e", "S2"), id="RIVAL", mplr="c")
    project.function(bought("e", "S3"), id="PARTNER")
    reduction = {"hazard": "HZ-SF", "kind": "redundant-control", "function": "PARTNER"}
    project.function(bought("e"), mutes=["MUTED"], conflicts_with=["RIVAL"], reductions=[reduction])
    stamp(project, "SF")
    project.function(bought("d", "S1"), id="MUTED", mplr="b")
    assert changes(project) == {}
    project.function(bought("d", "S1"), id="MUTED", mplr="d")
    project.function(bought("e", "S2"), id="RIVAL", mplr="a")
    project.function(bought("d", "S3"), id="PARTNER")
    assert changes(project)["SF"] == (
        "MPLr of MUTED changed",
        "MPLr of RIVAL changed",
        "hazard HZ-MUTED changed",
        "subsystem S3 changed",
    )


def test_a_librarys_record_is_stamped_for_each_machine(project):
    project.function(design("B", channel=[{"component": "CP"}]), folder="../library/functions")
    project.record("../library/components/c.md", id="CP", mttfd=50)
    project.machine(functions=["SF"])
    project.record("../m2/machine.md", id="m2", functions=["SF"], rating="pfhd")
    stamp(project, "SF", "CP")
    assert (changes(project, 0), changes(project, 1)) == ({}, {})
    project.machine(functions=["SF"], mission_time=25)
    project.record("../m3/machine.md", id="m3", functions=["SF"])
    assert (changes(project, 0), changes(project, 1)) == ({"SF": ("setting mission_time changed",)}, {})
    assert list(changes(project, 2)) == ["SF"]


def test_a_librarys_verification_is_outdated_by_what_it_verifies(project):
    project.record("../library/components/c.md", id="CP", mttfd=50)
    project.record("../library/verifications/v.md", id="VR", verifies=["CP"])
    project.function(design("B", channel=[{"component": "CP"}]))
    stamp(project, "VR")
    assert changes(project) == {}
    project.edit("library/components/c.md", "50", "40")
    assert changes(project) == {"VR": ("component CP changed",)}


@pytest.mark.parametrize(("by", "own"), [("a.  writer", True), ("Checker", False)])
def test_a_review_by_the_author(project, by, own):
    project.function(bought("e"), author=["Someone", "A. Writer"])
    stamp(project, "SF", by=by)
    assert (project.assess().codes, project.assess().errors) == (
        {"reviewer-is-author"} if own else set(),
        set(),
    )
    project.machine(require_reviews=True)
    assert [(f.code, f.record) for f in project.assess().findings if f.is_error] == [
        ("reviewer-is-author", "SF")
    ] * own


def test_a_machine_can_make_reviews_mandatory(project):
    assert project.one(bought("e")).codes == set()
    project.machine(require_reviews=True)
    assert project.assess().finding("not-reviewed").record == "SF"
    stamp(project, "SF")
    assert project.assess().errors == set()
    project.edit("m/functions/SF.md", "Stopped", "Halted")
    assert (project.assess().errors, project.assess().key_at("review-outdated")) == (
        {"review-outdated"},
        "review",
    )


def test_stamp_format_1_is_fixed(project):
    """Stored stamps must hold in every later release, so the form that is hashed is spelt out here."""

    def short(value):
        return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]

    project.write("evidence/a.txt", "x\r\n")
    project.record(
        "components/c.md",
        "\nOne  \n\nTwo\n",
        id="CP",
        title="A  valve",
        mttfd="37,5",
        complex=True,
        evidence=["a.txt", "gone"],
        tasks=[{"task": "Look"}],
    )
    project.record("hazards/h.md", **hazard(stated("c")))
    machine = project.assess().machine
    meaning = {
        "id": "CP",
        "title": "A valve",
        "mttfd": "75/2",
        "complex": "True",
        "evidence": ["a.txt", "gone"],
        "tasks": [{"task": "Look"}],
        "body": "One\n\nTwo",
    }
    assert Dependencies(machine).of(machine.case.records["CP"]) == {
        "component CP": short(meaning),
        "file a.txt of CP": hashlib.sha256(b"x\n").hexdigest()[:16],
        "file gone of CP": "missing",
    }
    assert Dependencies(machine).of(machine.case.records["HZ"]) == {
        "hazard HZ": short({"id": "HZ", "scenarios": [{"mplr": "c", "source": "Assessment"}]}),
        "setting form": short("None"),
        "setting risk_method": short("None"),
    }


def test_an_unused_subsystem_and_a_machine_named_like_a_librarys_record_can_be_stamped(project):
    project.record("subsystems/s.md", **bought("e"))
    stamp(project, "SS")
    assert project.assess().machine.reviews["subsystem", "SS"].state == "reviewed"
    project.function(bought("e", "S2"), folder="../library/functions")
    project.record("../library/components/c.md", id="m")
    project.machine(functions=["SF"])
    machine = project.assess().machine
    assert (
        list(Dependencies(machine).of(machine.machine)),
        suffix_for(machine.machine, machine.case),
    ) == (["machine m"], "")


@pytest.mark.parametrize(
    ("setting", "cause"), [("border_tolerance: yes", "border_tolerance"), ("rule_set: 2", "rule_set")]
)
def test_a_later_setting_counts_once_it_is_switched_on(reviewed, setting, cause):
    reviewed.edit("m/machine.md", "rule_set: 1", setting)
    assert changes(reviewed) == {
        **dict.fromkeys(("SF", "APART", "SS"), (f"setting {cause} was added",)),
        "m": ("machine m changed",),
    }


def test_a_fitted_part_is_reviewed_with_what_uses_it(reviewed):
    reviewed.write("fitted/parts.csv", "tag,component,location\nY1,CP,Rear\n")
    reviewed.record("subsystems/s.md", **single(use("Y1")))
    stamp(reviewed, "SF", "SS", "VR", "m")
    assert changes(reviewed) == {}
    reviewed.edit("m/fitted/parts.csv", "Rear", "Front")
    assert changes(reviewed) == dict.fromkeys(("SF", "SS", "VR", "m"), ("part Y1 changed",))
    reviewed.edit("m/fitted/parts.csv", "Front", "Rear")
    reviewed.edit("m/components/c.md", "100", "90")
    assert changes(reviewed) == dict.fromkeys(("SF", "SS", "VR", "CP"), ("component CP changed",))


def test_a_librarys_function_is_reviewed_with_each_machines_own_parts(project):
    project.function(single(use("Y1")), folder="../library/functions")
    for name in "mn":
        project.record(f"../{name}/components/c.md", id=f"CP-{name}", mttfd=100)
        project.record(
            f"../{name}/machine.md", id=name, functions=["SF"], fitted=[use("Y1", component=f"CP-{name}")]
        )
    stamp(project, "SF")
    project.edit("n/components/c.md", "100", "90")
    assert (changes(project, 0), changes(project, 1)) == ({}, {"SF": ("component CP-n changed",)})


@pytest.mark.parametrize(
    ("ours", "theirs", "outdated"),
    [
        ({"b10d": 1e6, "nop": 10}, 5, True),
        ({"b10d": 1e6, "nop": 10}, 10, False),
        ({"b10d": 1e6}, 5, True),
        ({"typical": "pneumatic"}, 5, True),
        ({"typical": "hydraulic"}, 5, False),
        ({"typical": "mechanical"}, 5, False),
        ({"mttfd": 50, "nop": 10}, 5, False),
        ({"mttfd": 50}, 5, False),
    ],
)
def test_operations_that_another_function_adds_outdate_a_review_that_rests_on_them(
    project, ours, theirs, outdated
):
    project.function(single(part(tag="Y1", **ours)))
    stamp(project, "SF")
    project.function(single(part(tag="Y1", b10d=1e6, nop=theirs), id="S2"), id="OTHER")
    assert changes(project) == ({"SF": ("part Y1 was added",)} if outdated else {})


def test_becoming_a_redundant_control_outdates_a_review(project):
    project.function(bought("d", "S2"), id="OTHER")
    stamp(project, "OTHER")
    reduction = {
        "hazard": "HZ",
        "kind": "redundant-control",
        "function": "OTHER",
        "independence": "Own supply",
    }
    project.function(bought("d"), hazards=[hazard(graph("S3", "F2", "P2"))], reductions=[reduction])
    assert changes(project) == {"OTHER": ("MPLr as a redundant control was added",)}
    stamp(project, "OTHER")
    project.edit("m/functions/SF.md", "S3", "S2")
    project.edit("m/functions/SF.md", "F2", "F1")
    assert changes(project) == {"OTHER": ("MPLr as a redundant control changed",)}


@pytest.mark.parametrize(
    ("file", "name"),
    [("components/c", "CP"), ("hazards/h", "HZ"), ("subsystems/s", "SS"), ("verifications/v", "VR")],
)
def test_a_reviewer_who_wrote_any_record_under_review_is_its_author(reviewed, file, name):
    reviewed.edit(f"m/{file}.md", f"id: {name}", f"id: {name}\nauthor: Writer, Some")
    stamp(reviewed, "SF", "APART", by="some writer")
    outcome = reviewed.assess()
    finding = outcome.finding("reviewer-is-author")
    assert (finding.record, f"the author of {name}." in finding.message) == ("SF", True)


def test_a_verifications_review_holds_its_own_components_and_the_machines_its_fitted_parts(project):
    project.record("components/c.md", id="CP", mttfd=100, source="Sheet")
    project.machine(fitted=[{"tag": "B1", "component": "CP"}])
    project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed")
    project.function(single(use("B1")))
    stamp(project, "VR", "m")
    project.edit("m/machine.md", "tag: B1", "tag: B1\n  location: Cab")
    assert set(changes(project)) == {"VR", "m"}


def test_to_drop_the_yes_of_a_claim_is_a_change(project):
    project.function(single(part(well_tried="yes, Proven")))
    stamp(project, "SF")
    project.edit("m/functions/SF.md", "yes, Proven", "Proven")
    assert changes(project) == {"SF": ("subsystem SS changed",)}
